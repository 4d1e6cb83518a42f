"""A certificate file is gzip members: one for the theorem, and then one for each piece.

Unpacked, it is a line that names the format, and then blocks of numbers. Each member's header
states the member's length, so that the ranks of `verify` can each read their own.
"""

import gzip
import io
import os
import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO

from maxclique_mpi.errors import InputError
from maxclique_mpi.system.atomic import writing

FORMAT_NAME = b"maxclique-mpi certificate "
FIRST_LINE = FORMAT_NAME + b"1\n"
#: This is gzip's header, with one extra field "MC" of 8 bytes.
MEMBER_START = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x0c\0MC\x08\0"
NUMBER = struct.Struct("<q")
MOST_BLOCK_NUMBERS = 2**31 - 1


class Recorder:
    """It compresses blocks into one member."""

    def __init__(self, first_line: bytes = b"") -> None:
        self._compressor = zlib.compressobj(1, wbits=-zlib.MAX_WBITS)
        self._parts: list[bytes] = []
        self.size = self._unpacked = self._checksum = 0
        self._write(first_line)

    def _write(self, data: bytes) -> None:
        self._parts.append(self._compressor.compress(data))
        self.size += len(self._parts[-1])
        self._unpacked += len(data)
        self._checksum = zlib.crc32(data, self._checksum)

    def add(self, block: bytes) -> None:
        self._write(NUMBER.pack(len(block) // NUMBER.size))
        self._write(block)

    def finish(self) -> bytes:
        trailer = struct.pack("<II", self._checksum, self._unpacked % 2**32)
        body = b"".join([*self._parts, self._compressor.flush(), trailer])
        return MEMBER_START + NUMBER.pack(len(MEMBER_START) + NUMBER.size + len(body)) + body


class CertificateWriter:
    """A resumed run cuts the file back to the length that its checkpoint gives."""

    def __init__(self, path: str, length: int) -> None:
        self.path, self.length = path, length
        if length and (not os.path.isfile(path) or os.path.getsize(path) < length):
            raise InputError(f"{path}: the certificate has less than the checkpoint says it has")
        with writing(path):
            self._file = open(path, "ab", buffering=0)  # noqa: SIM115  # `close` closes it.
            if os.path.isfile(path):
                self._file.truncate(length)

    def append(self, member: bytes) -> None:
        rest = memoryview(member)
        with writing(self.path):
            while rest:
                rest = rest[self._file.write(rest) :]
        self.length += len(member)

    def sync(self) -> None:
        if os.path.isfile(self.path):
            with writing(self.path):
                os.fsync(self._file.fileno())

    def close(self) -> None:
        self._file.close()


def members_of(file: BinaryIO) -> list[range]:
    """Return where each member lies."""
    size = file.seek(0, os.SEEK_END)
    members: list[range] = []
    while (start := file.seek(members[-1].stop if members else 0)) < size or not members:
        header = file.read(len(MEMBER_START) + NUMBER.size)
        if not header.startswith(MEMBER_START[: len(header)]) or not header:
            cause = "the certificate is damaged" if members else "not a maxclique-mpi certificate"
            raise InputError(f"{file.name}: {cause}")
        length = int.from_bytes(header[len(MEMBER_START) :], "little")
        if not len(MEMBER_START) + NUMBER.size < length <= size - start:
            raise InputError(f"{file.name}: the certificate is cut short")
        members.append(range(start, start + length))
    return members


def blocks_of(file: BinaryIO, member: range) -> Iterator[bytes]:
    file.seek(member.start)
    try:
        with gzip.open(io.BytesIO(file.read(len(member)))) as stream:
            if member.start == 0 and (line := stream.readline(100)) != FIRST_LINE:
                is_later = line.startswith(FORMAT_NAME)
                cause = "needs a newer release" if is_later else "is damaged"
                raise InputError(f"{file.name}: the certificate {cause}")
            while head := stream.read(NUMBER.size):
                (count,) = NUMBER.unpack(head)
                block = (
                    stream.read(NUMBER.size * count) if 0 <= count <= MOST_BLOCK_NUMBERS else b""
                )
                if len(block) != NUMBER.size * count:
                    raise EOFError
                yield block
    except (OSError, EOFError, zlib.error, struct.error):
        raise InputError(f"{file.name}: the certificate is damaged") from None
