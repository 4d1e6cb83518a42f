"""Bytes go to and from files and the standard streams, through any compression."""

import importlib
import io
import os
import sys
import zlib
from collections.abc import Iterable
from contextlib import ExitStack
from functools import partial
from itertools import chain

from maxclique_mpi.errors import InputError
from maxclique_mpi.memory import require_memory
from maxclique_mpi.system.atomic import open_output, writing

#: Each suffix has a module of the standard library, and ways in which its data begins.
COMPRESSORS = {
    ".gz": ("gzip", (b"\x1f\x8b",)),
    ".bz2": ("bz2", tuple(b"BZh%d" % level for level in range(1, 10))),
    ".xz": ("lzma", (b"\xfd7zXZ\x00",)),
}
UNREADABLE = {
    b"\x28\xb5\x2f\xfd": "compressed with zstd; use gzip, bzip2 or xz",
    b"\xd0\xcf\x11\xe0": "an old Excel or Word file, or a locked one; save it as .xlsx or CSV",
    b"PAR1\x15": "a Parquet file; load it with pandas and pass it to solve, or save it as CSV",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file itself",
}
# A file may unpack to this much, and beyond it to this many times its packed size. Real graphs
# shrink about tenfold, and even the edge lines of a complete graph under a hundredfold.
FREE_UNPACKED_BYTES = 1 << 27
MAX_UNPACKING_RATIO = 250
CHUNK_BYTES = 1 << 22
# A compressed archive may hold a compressed file or a workbook.
MAX_LAYERS = 4


def _require_unpackable(plain_bytes: int, packed_bytes: int) -> None:
    if plain_bytes > max(FREE_UNPACKED_BYTES, MAX_UNPACKING_RATIO * packed_bytes):
        raise InputError(
            f"it unpacks to more than the limit of {FREE_UNPACKED_BYTES >> 20} MiB and "
            f"{MAX_UNPACKING_RATIO} times its size; if it is a graph, unpack it first"
        )
    require_memory(2 * plain_bytes, "the decompressed text")


def _decompress(data: bytes, module_name: str, file_bytes: int) -> bytes:
    module = importlib.import_module(module_name)
    packed, plain = io.BytesIO(data), io.BytesIO()
    try:
        with module.open(packed) as stream:
            while chunk := stream.read(CHUNK_BYTES):
                used = file_bytes * packed.tell() // len(data)
                _require_unpackable(plain.tell() + len(chunk), used)
                plain.write(chunk)
    except (EOFError, OSError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
        raise InputError(f"the {module_name} data is cut short or damaged ({error})") from None
    return plain.getvalue()


def _unpack(data: bytes) -> tuple[str, bytes]:
    name, file_bytes = "", len(data)
    for _ in range(MAX_LAYERS + 1):
        module = next((m for m, magic in COMPRESSORS.values() if data.startswith(magic)), None)
        if module:
            data = _decompress(data, module, file_bytes)
            continue
        is_zip = data.startswith((b"PK\x03\x04", b"PK\x05\x06"))
        if not (is_zip or data.startswith((b"ustar\0", b"ustar  \0"), 257)):
            return name, data
        from maxclique_mpi.formats.text.archives import from_tar, from_zip

        check = partial(_require_unpackable, packed_bytes=file_bytes)
        member = from_zip(data, check) if is_zip else from_tar(data, check)
        if member is None:
            return name, data
        name, data = member[0] or name, member[1]
    raise InputError(f"it is packed more than {MAX_LAYERS} times over; unpack it first")


def load(path: str | os.PathLike[str]) -> tuple[str, bytes]:
    """Return a file's name for messages, and its content, unpacked if its first bytes say so."""
    name = "standard input" if path == "-" else os.fsdecode(path)
    try:
        if path == "-":
            data = sys.stdin.buffer.read()
        else:
            with open(path, "rb") as file:
                require_memory(os.fstat(file.fileno()).st_size, "the file")
                data = file.read()
        member, data = _unpack(data)
        for start, kind in UNREADABLE.items():
            if data.startswith(start):
                raise InputError(f"this is {kind}")
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: {getattr(error, 'strerror', error)}") from None
    if member and not member.isprintable():
        member = repr(member)
    return name + f":{member}" * bool(member), data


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
    with writing(os.fspath(path)), ExitStack() as stack:
        file = stack.enter_context(open_output(path))
        if suffix in COMPRESSORS:
            module = importlib.import_module(COMPRESSORS[suffix][0])
            level = {"compresslevel": 6} if suffix == ".gz" else {}  # 9 is far slower
            file = stack.enter_context(module.open(file, "wb", **level))
        file.writelines(chunks)
