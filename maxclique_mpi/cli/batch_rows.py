"""A batch's rows are written in order, and a stopped batch goes on from them.

The checkpoint has the question on its first line, and then the rows that finished before their
turn. Both files only grow by whole lines, so a kill can at most cut off the last.
"""

import csv
import io
import json
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice
from typing import Any, BinaryIO

from maxclique_mpi.cli.rendering import as_word
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.labels import as_text_cell
from maxclique_mpi.result import BatchRow
from maxclique_mpi.system.atomic import open_output, writing

CHECKPOINT_MARK = "maxclique-mpi batch 1"
FIGURES = ("status", "vertices", "edges", "size", "weight", "upper_bound", "count", "seconds")
COLUMNS = ("graph", *FIGURES, "clique", "cover", "error")


def _csv_line(cells: Any) -> str:
    """No cell has a line break, so that a row is a line."""
    line = io.StringIO()
    cells = (as_text_cell(_one_line(cell)) if isinstance(cell, str) else cell for cell in cells)
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue()


def _one_line(text: str) -> str:
    return text.replace("\r", " ").replace("\n", " ").encode(errors="backslashreplace").decode()


def _whole_lines(file: BinaryIO) -> Iterator[str]:
    """Once they are all read, a line that was cut off is dropped from the file."""
    length = file.seek(0)
    for line in file:
        if line.endswith(b"\n"):
            length += len(line)
            yield line.decode(errors="replace")
    file.truncate(length)


class RowWriter:
    def __init__(
        self, output: str | None, checkpoint: str | None, is_csv: bool, question: dict[str, Any]
    ) -> None:
        self._output, self._checkpoint, self._is_csv = output, checkpoint, is_csv
        self._heading = json.dumps([CHECKPOINT_MARK, is_csv, question], sort_keys=True) + "\n"
        self._files = ExitStack()
        self._file: BinaryIO = sys.stdout.buffer
        self._journal: BinaryIO | None = None
        self._earlier: Iterator[str] = iter(())  # These rows are in the output already.
        self._ahead: dict[int, str] = {}
        self._written_before = self._asked = 0
        self.due = self.errors = 0  # So many rows are written, and so many have an error.

    @property
    def finished(self) -> int:
        return self.due + len(self._ahead)

    def open(self) -> None:
        if self._checkpoint and not self._output:
            raise InputError("--checkpoint needs --output, whose rows a batch goes on from")
        if self._checkpoint and os.path.exists(self._checkpoint) and self._output:
            self._resume(self._checkpoint, self._output)
            return
        if self._output:
            with writing(self._output):
                self._file = self._files.enter_context(open_output(self._output))
        self._write(self._file, _csv_line(COLUMNS) * self._is_csv)
        if self._checkpoint:
            self._journal = self._open(self._checkpoint, "wb")
            self._write(self._journal, self._heading)

    def _open(self, path: str, mode: Any) -> Any:
        with writing(path):
            return self._files.enter_context(open(path, mode))

    def _resume(self, checkpoint: str, output: str) -> None:
        if not os.path.exists(output):
            raise InputError(f"{output}: it is missing; delete {checkpoint} to start again")
        journal = self._journal = self._open(checkpoint, "a+b")
        journal.seek(0)
        if journal.readline() != self._heading.encode():
            raise InputError(f"{checkpoint}: it is not of a batch with these options")
        self._file = self._open(output, "a+b")
        self.due = sum(1 for _ in _whole_lines(self._file)) - self._is_csv
        self._earlier = _whole_lines(self._open(output, "r+b"))
        if self._is_csv and next(self._earlier, None) != _csv_line(COLUMNS):
            raise InputError(f"{output}: these are not the rows of a batch")
        saved = (line.split(" ", 1) for line in islice(_whole_lines(journal), 1, None))
        self._ahead = {int(index): row for index, row in saved if int(index) >= self.due}
        self._written_before = self.due

    def is_done(self, index: int, name: str) -> bool:
        """It is asked of every graph in turn. A row must be of the graph that is in its place."""
        self._asked = index + 1
        if index < self._written_before:
            line = next(self._earlier)
        elif (line := self._ahead.get(index, "")) == "":
            return False
        try:
            cells = next(csv.DictReader([line], COLUMNS)) if self._is_csv else json.loads(line)
            then, error = cells["graph"], cells.get("error")
        except (ValueError, KeyError, TypeError, csv.Error):
            raise InputError(f"{self._output}: row {index + 1:,} is damaged") from None
        if _one_line(then) not in (_one_line(name), as_text_cell(_one_line(name))):
            raise InputError(f"{self._output}: row {index + 1:,} is of {then}, and not of {name}")
        self.errors += bool(error)
        self.take([])
        return True

    def take(self, rows: list[tuple[int, BatchRow]]) -> None:
        self.errors += sum(row.error is not None for _, row in rows)
        self._ahead.update((index, self._line(row)) for index, row in rows)
        ready = []
        # A saved row waits until its graph's name has been checked.
        while self.due in self._ahead and self.due < self._asked:
            ready.append(self._ahead.pop(self.due))
            self.due += 1
        self._write(self._file, "".join(ready))
        if self._journal:
            early = (f"{index} {self._ahead[index]}" for index, _ in rows if index >= self.due)
            self._write(self._journal, "".join(early))

    def _line(self, row: BatchRow) -> str:
        if not self._is_csv:
            fields = row.result.to_dict() if row.result else {"status": "error", "error": row.error}
            return json.dumps({"graph": row.name, **fields}) + "\n"
        cells: dict[str, Any] = {"graph": row.name, "status": "error", "error": row.error}
        if result := row.result:
            cells |= {name: getattr(result, name) for name in FIGURES}
            cells["clique"] = " ".join(map(as_word, result.clique))
            cells["cover"] = " ".join(map(as_word, result.cover or ()))
        return _csv_line(map(cells.get, COLUMNS))

    def _write(self, file: BinaryIO, text: str) -> None:
        if text:
            with writing(self._output or "standard output"):
                file.write(text.encode())
                file.flush()

    def close(self) -> None:
        self._files.close()
