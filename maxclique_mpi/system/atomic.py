"""A file is replaced so that a crash at any moment leaves either the old one or the new."""

import contextlib
import fcntl
import os
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from maxclique_mpi.errors import InputError

MOST_LINKS = 40  # Linux follows as many


@contextlib.contextmanager
def writing(what: object) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {what}: {error.strerror}") from error


def _partial(path: Path) -> Path:
    """The name is fixed, so that killed runs do not litter the folder."""
    return path.with_name(f".{path.name}.partial")


def _descriptor(path: str | os.PathLike[str]) -> int | None:
    """Return the descriptor that a path such as /dev/stdout or /dev/fd/3 stands for."""
    descriptors, link = os.path.realpath("/dev/fd"), Path(path)
    for _ in range(MOST_LINKS):
        if link.name.isdecimal() and os.path.realpath(link.parent) == descriptors:
            return int(link.name)
        if not os.path.islink(link):
            break
        link = link.parent / link.readlink()
    return None


def is_stream(path: str | os.PathLike[str]) -> bool:
    """Tell whether this is a pipe, a device or a descriptor, which must never be replaced."""
    special = os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    return special or _descriptor(path) is not None


def open_output(path: str | os.PathLike[str]) -> BinaryIO:
    """Opening /dev/stdout anew would empty the log behind it, and fails on a launcher's socket."""
    descriptor = _descriptor(path)
    return open(path, "wb") if descriptor is None else open(descriptor, "wb", closefd=False)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Find out now, not after hours of search."""
    target = Path(os.path.realpath(path))
    if os.path.isdir(target):
        raise InputError(f"{path}: cannot write: it is a folder")
    try:
        if (descriptor := _descriptor(path)) is not None:
            if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
                raise InputError(f"{path}: cannot write: it is open only for reading")
        elif not is_stream(path):
            _partial(target).touch()
            _partial(target).unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from error


def replace_file(path: str | os.PathLike[str], data: bytes) -> None:
    if is_stream(path):
        with open_output(path) as stream:
            stream.write(data)
        return
    target = Path(os.path.realpath(path))
    partial = _partial(target)
    try:
        with partial.open("wb") as file:
            with contextlib.suppress(OSError):  # There may be no older file.
                os.chmod(partial, stat.S_IMODE(os.stat(target).st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except BaseException:
        with contextlib.suppress(OSError):
            partial.unlink()
        raise
    with contextlib.suppress(OSError):  # Some network file systems cannot sync a folder.
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
