"""Replace a file so that a crash at any moment leaves either the old one or the new."""

import contextlib
import os
from pathlib import Path

from maxclique_mpi.errors import InputError


def _partial(path: Path) -> Path:
    """One fixed name, so that killed runs do not litter the folder."""
    return path.with_name(f".{path.name}.partial")


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def check_writable(path: str | os.PathLike[str]) -> None:
    """Find out now, not after hours of search."""
    target = Path(path).resolve()
    if target.is_dir():
        raise InputError(f"{path}: cannot write: it is a folder")
    if _is_stream(Path(path)):
        return
    try:
        _partial(target).touch()
        _partial(target).unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from error


def replace_file(path: str | os.PathLike[str], data: bytes) -> None:
    if _is_stream(Path(path)):  # a pipe or a device must be written to, never replaced
        Path(path).write_bytes(data)
        return
    target = Path(path).resolve()
    partial = _partial(target)
    try:
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError:
        partial.unlink(missing_ok=True)
        raise
    with contextlib.suppress(OSError):  # some network file systems cannot sync a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
