"""Bytes to and from files and the standard streams, through any compression."""

import importlib
import io
import os
import sys
import zlib
from collections.abc import Iterable
from contextlib import ExitStack
from itertools import chain

from maxclique_mpi.errors import InputError
from maxclique_mpi.memory import require_memory
from maxclique_mpi.system.atomic import open_output

#: Suffix: the standard library's module, and how the data begins.
COMPRESSORS = {
    ".gz": ("gzip", (b"\x1f\x8b",)),
    ".bz2": ("bz2", tuple(b"BZh%d" % level for level in range(1, 10))),
    ".xz": ("lzma", (b"\xfd7zXZ\x00",)),
}
UNREADABLE = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; use gzip, bzip2 or xz",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file; save it as CSV",
    b"\x93NUMPY": "a numpy array; load it in Python and pass it to solve",
    b"PAR1\x15": "a Parquet file; load it with pandas and pass it to solve, or save it as CSV",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file itself",
}
CHUNK_BYTES = 1 << 22
# A file may unpack to this much, and beyond it to this many times its packed size. Real graphs
# shrink about tenfold, and even the edge lines of a complete graph under a hundredfold.
FREE_UNPACKED_BYTES = 1 << 27
MAX_UNPACKING_RATIO = 250


def display_name(path: str | os.PathLike[str]) -> str:
    return "standard input" if path == "-" else os.fsdecode(path)


def _decompress(data: bytes, module_name: str, file_bytes: int) -> bytes:
    module = importlib.import_module(module_name)
    packed, plain = io.BytesIO(data), io.BytesIO()
    try:
        with module.open(packed) as stream:
            while chunk := stream.read(CHUNK_BYTES):
                require_memory(2 * (plain.tell() + len(chunk)), "the decompressed text")
                plain.write(chunk)
                used = file_bytes * packed.tell() // len(data)
                if plain.tell() > max(FREE_UNPACKED_BYTES, MAX_UNPACKING_RATIO * used):
                    raise InputError(
                        f"it unpacks to more than the limit of {FREE_UNPACKED_BYTES >> 20} MiB and "
                        f"{MAX_UNPACKING_RATIO} times its size; if it is a graph, unpack it first"
                    )
    except (EOFError, OSError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
        raise InputError(f"the {module_name} data is cut short or damaged ({error})") from None
    return plain.getvalue()


def load(path: str | os.PathLike[str]) -> bytes:
    """A file's content, decompressed if its first bytes say so."""
    try:
        if path == "-":
            data = sys.stdin.buffer.read()
        else:
            with open(path, "rb") as file:
                require_memory(os.fstat(file.fileno()).st_size, "the file")
                data = file.read()
        file_bytes = len(data)
        for module_name, magic in COMPRESSORS.values():
            if data.startswith(magic):
                data = _decompress(data, module_name, file_bytes)
        for start, kind in UNREADABLE.items():
            if data.startswith(start):
                raise InputError(f"this is {kind}")
        if data[257:263] == b"ustar\0" or data[257:265] == b"ustar  \0":
            raise InputError("this is a tar archive; unpack it")
    except (OSError, ValueError) as error:
        raise InputError(f"{display_name(path)}: {getattr(error, 'strerror', error)}") from None
    return data


def save(path: str | os.PathLike[str], chunks: Iterable[bytes]) -> None:
    """Write a file, compressed if its name says so."""
    rest = iter(chunks)
    # A writer refuses a graph before its first chunk, which must not cost an existing file.
    chunks = chain([next(rest, b"")], rest)
    if path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.writelines(chunks)
        sys.stdout.buffer.flush()
        return
    suffix = os.path.splitext(path)[1].lower()
    try:
        with ExitStack() as stack:
            file = stack.enter_context(open_output(path))
            if suffix in COMPRESSORS:
                module = importlib.import_module(COMPRESSORS[suffix][0])
                level = {"compresslevel": 6} if suffix == ".gz" else {}  # 9 is far slower
                file = stack.enter_context(module.open(file, "wb", **level))
            file.writelines(chunks)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
