"""Listed cliques are written as they come, and then the result, as text or as one JSON object."""

import os
import sys
import zlib
from collections.abc import Callable
from typing import Any, BinaryIO

from maxclique_mpi.cli.rendering import as_json, as_text, as_word
from maxclique_mpi.errors import InputError
from maxclique_mpi.model.batches import Punctuation
from maxclique_mpi.result import Result
from maxclique_mpi.system.atomic import is_stream, open_output, writing

TEXT = Punctuation(b"", b" ", b"\n")
JSON = Punctuation(b",\n[", b", ", b"]")  # The very first comma is left out.
JSON_START = b'{"cliques": ['
TAIL_BYTES = 1 << 16  # A resumed listing knows its file by so many bytes before the mark.


def _tail_checksum(path: str, length: int) -> int:
    with open(path, "rb") as file:
        file.seek(max(0, length - TAIL_BYTES))
        return zlib.crc32(file.read(min(length, TAIL_BYTES)))


class CliqueFile:
    """Without a path, it writes to standard output."""

    def __init__(self, path: str | None, in_json: bool) -> None:
        self._path, self._in_json = path, in_json
        self.punctuation = JSON if in_json else TEXT
        self.word: Callable[[Any], str] = as_word
        if in_json:
            import json

            self.word = json.dumps
        self.resumable = path is not None and not is_stream(path)
        self._file: BinaryIO | None = None
        self._length = 0

    def _append(self, data: bytes | memoryview) -> None:
        with writing("the cliques"):
            if self._file is None:  # It opens late, so that bad input spares an older file.
                self._file = open_output(self._path) if self._path else sys.stdout.buffer
            self._file.write(data)
            self._file.flush()
        self._length += len(data)

    def write(self, text: memoryview) -> None:
        if self._in_json and not self._length:
            self._append(JSON_START)
            text = text[1:]
        self._append(text)

    def mark(self) -> dict[str, Any]:
        checksum = 0
        if self._file and self._path:
            with writing("the cliques"):
                os.fsync(self._file.fileno())
                checksum = _tail_checksum(self._path, self._length)
        return {"json": self._in_json, "bytes": self._length, "checksum": checksum}

    def resume(self, mark: dict[str, Any]) -> None:
        path, length = self._path, mark["bytes"]
        if not path or not length:
            return
        with writing("the cliques"):
            if not os.path.exists(path) or os.path.getsize(path) < length:
                raise self._refuse("it is missing or cut short")
            if _tail_checksum(path, length) != mark["checksum"]:
                raise self._refuse("it holds something else")
            if mark["json"] != self._in_json:
                raise self._refuse(f"it was begun as {'JSON' if mark['json'] else 'text'}")
            os.truncate(path, length)
            self._file, self._length = open(path, "ab"), length  # noqa: SIM115

    def _refuse(self, cause: str) -> InputError:
        return InputError(
            f"{self._path}: cannot resume the listing in this file: {cause}; "
            "name the checkpoint's own --output, or delete the checkpoint to start again"
        )

    def finish(self, result: Result) -> None:
        if self._in_json:
            start = b"" if self._length else JSON_START
            self._append(start + b"\n], " + as_json(result)[1:].encode())
        else:  # The result goes in comments, so that the file stays a plain list of cliques.
            self._append("".join(f"# {line}\n" for line in as_text(result).splitlines()).encode())

    def close(self) -> None:
        if self._file and self._path:
            with writing("the cliques"):
                self._file.close()
