"""A loaded file has its text in one encoding, and makes notes and errors that name a line."""

import os
import re
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs import compressed_rows
from maxclique_core.graphs.text_scan import find_line
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.request import Request, Rule
from maxclique_mpi.formats.text import files
from maxclique_mpi.graph import Graph, loop_notes, require_room
from maxclique_mpi.weights import Weights

BINARY_DIMACS = re.compile(rb"[ \t]*(\d{1,18})[ \t\r]*\n(?=\s*[cp]\s)")
# Any other zip archive has been unpacked by now.
NUMPY_MARKS = (b"\x93NUMPY", b"PK\x03\x04")
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
SHOWN_CHARACTERS = 40
# No header or mark needs more of a line than this.
HEAD_BYTES = 1 << 12
# No longer line is cut into Python's strings. This holds a million names, or as many entries.
MAX_LINE_BYTES = 1 << 24


def shown(text: str) -> str:
    """Return a piece of a file, safe and short enough for a message."""
    return repr(text if len(text) <= SHOWN_CHARACTERS else text[:SHOWN_CHARACTERS] + "...")


def is_natural(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 100


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32, by its mark or by a first character that is ASCII in it."""
    if data[:2] not in (b"\xff\xfe", b"\xfe\xff") and b"\0" not in data[:4]:
        return None
    for encoding in WIDE_ENCODINGS:
        if data.startswith("\ufeff".encode(encoding)):
            return encoding
    for encoding in WIDE_ENCODINGS:
        if "\t" <= data[:4].decode(encoding, "ignore")[:1] <= "~":
            return encoding
    return None


def _decode_mixed(data: bytes) -> str:
    """Decode UTF-8 where it is valid and Windows-1252 elsewhere, as joined files need."""

    def legacy(match: re.Match[str]) -> str:
        # Five bytes are undefined; escaping them keeps distinct names distinct.
        return match[0].encode(errors="surrogateescape").decode("cp1252", "backslashreplace")

    return re.sub("[\udc80-\udcff]+", legacy, data.decode(errors="surrogateescape"))


@dataclass(eq=False, repr=False)
class Source:
    name: str
    data: bytes
    #: The user named this format, so a reader need not stop at another one.
    format: str | None = None
    request: Request = field(default_factory=Request)
    #: The data is in this format if it is not text.
    binary_format: str | None = None
    #: The commands that messages suggest name the file as the user gave it.
    path: str = "FILE"
    #: The text was not Unicode, and was taken for Windows-1252.
    guessed_encoding: bool = False
    notes: list[str] = field(default_factory=list)
    #: Detection and the reader share this table of the text.
    table: Any = field(default=None, init=False)

    @classmethod
    def load(cls, path: str | os.PathLike[str], format: str | None = None) -> Self:
        name, data = files.load(path)
        source = cls(name, data, format, path=os.fsdecode(path))
        if BINARY_DIMACS.match(data):
            source.binary_format = "dimacs-binary"
        elif data.startswith(NUMPY_MARKS):
            source.binary_format = "numpy"
        else:
            source._normalise()
        if find_line(source.data, 0, b"") == len(source.data):
            raise source.error("the file is empty")
        return source

    @property
    def rule(self) -> Rule | None:
        return self.request.rule

    @property
    def insists(self) -> bool:
        """The user wants every row read as an edge, whatever its cells look like."""
        return self.format == "edgelist"

    def _normalise(self) -> None:
        """Make the data UTF-8 with line feeds, without invisible characters."""
        data, encoding = self.data, _wide_encoding(self.data)
        if not encoding:
            self._require_text()
        if encoding or not data.isascii():
            try:
                text = data.decode(encoding or "utf-8")
            except UnicodeDecodeError:
                if encoding:
                    raise self.error(f"the {encoding} text is cut short or damaged") from None
                if len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:HEAD_BYTES])) > HEAD_BYTES // 32:
                    raise self.error("this is not text, nor a binary format read here") from None
                self.guessed_encoding = True
                text = _decode_mixed(data)
            if "\u2212" in text:  # A typographer's minus sign may begin a number.
                text = re.sub(r'\u2212(?<![^\s,;|"].)(?=\d)', "-", text)
            data = text.replace("\ufeff", "").replace("\u200b", "").replace("\xa0", " ").encode()
        if b"\r" in data and re.search(rb"\r[^\r\n]", data):
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        self.data = data.removesuffix(b"\x1a")  # DOS ends a file with this mark
        if encoding:
            self._require_text()

    def _require_text(self) -> None:
        if (position := self.data.find(b"\0")) >= 0:
            raise self.error("a zero byte: the file is damaged, or is not text", position)

    def starts(self, start: int, comments: str, find: Any = find_line) -> Iterator[int]:
        """Yield where each line begins that `find` does not pass over."""
        while (start := find(self.data, start, comments.encode())) < len(self.data):
            yield start
            start = self.after(start)

    def heads(self, comments: str = "") -> Iterator[tuple[int, str]]:
        """Yield the position and beginning of each line that is neither blank nor a comment."""
        for position in self.starts(0, comments):
            if (head := self.head_at(position)).strip():
                yield position, head

    def lines(self, start: int = 0, comments: str = "") -> Iterator[tuple[int, str]]:
        """Yield the position and whole text of each line that is neither blank nor a comment."""
        for position in self.starts(start, comments):
            if line := self.line_at(position):
                yield position, line

    def after(self, position: int) -> int:
        """Return where the next line begins."""
        return self.data.find(b"\n", position) + 1 or len(self.data)

    def head_at(self, position: int) -> str:
        head = self.data[position : min(self.after(position), position + HEAD_BYTES)]
        return head.decode(errors="replace").rstrip("\r\n")

    def line_at(self, position: int) -> str:
        self.require_short_line(position)
        return self.data[position : self.after(position)].decode(errors="replace").strip()

    def require_short_line(self, position: int) -> None:
        if self.after(position) - position > MAX_LINE_BYTES:
            raise self.error(
                f"the line is longer than the limit of {MAX_LINE_BYTES >> 20} MiB; "
                "write an edge on each line",
                position,
            )

    def place(self, position: int | None = None) -> str:
        if position is None:
            return self.name
        line = self.data.count(b"\n", 0, min(position, len(self.data) - 1)) + 1
        return f"{self.name}, line {line}"

    def error(self, cause: str, position: int | None = None) -> InputError:
        return InputError(f"{self.place(position)}: {cause}")

    def line_error(self, predicate: str, position: int) -> InputError:
        """Return an error that has the line at this position as its subject."""
        return self.error(f"{shown(self.head_at(position))} {predicate}", position)

    def expected(self, what: str, position: int, fix: str = "") -> InputError:
        return self.error(f"expected {what}, found {shown(self.head_at(position))}{fix}", position)

    def refuse_first(self, is_wrong: NDArray[Any], positions: NDArray[Any], cause: str) -> None:
        """Raise for the first row that is wrong, if there is one."""
        if is_wrong.any():
            raise self.error(cause, int(positions[is_wrong.argmax()]))

    @contextmanager
    def blamed(self, position: int | None = None) -> Iterator[None]:
        """Name this file in the errors of code that knows nothing of files."""
        try:
            yield
        except InputError as error:
            raise self.error(str(error), position) from None

    def note(self, remark: str, position: int | None = None) -> None:
        self.notes.append(f"{self.place(position)}: {remark}")

    def note_loops(self, count: int) -> None:
        for remark in loop_notes(count):
            self.note(remark)

    def warn(self, cause: str, position: int | None = None) -> None:
        self.notes.append(f"warning: {self.place(position)}: {cause}")

    def require_room(self, vertex_count: int, edge_count: int, position: int | None) -> None:
        with self.blamed(position):
            require_room(vertex_count, edge_count)

    def pair_error(self, position: int, words: Sequence[str], vertex_count: int) -> InputError:
        """Say why a line's words are not two vertices from 1 to `vertex_count`."""
        for word in words[:2]:
            if is_natural(word.removeprefix("-")) and not 1 <= int(word) <= vertex_count:
                return self.error(f"vertex {word} is outside 1 to {vertex_count}", position)
        return self.expected("two vertex numbers", position)

    def build(
        self,
        labels: Sequence[Hashable] | NDArray[np.int64],
        tails: NDArray[np.int64],
        heads: NDArray[np.int64],
        listed_twice: bool = False,
    ) -> Graph:
        """Return the graph of these vertex numbers, with one note on what was merged."""
        self.require_room(len(labels), len(tails), None)
        offsets, neighbours, loops = compressed_rows.from_pairs(len(labels), tails, heads)
        repeats = len(tails) - loops - len(neighbours) // (1 if listed_twice else 2)
        changes = [*loop_notes(loops)]
        if repeats > 0:
            changes.append(f"merged {repeats:,} repeated or reversed edge{'s' * (repeats > 1)}")
        if changes:
            self.note(" and ".join(changes))
        return Graph(offsets, neighbours, labels)

    def weigh(self, graph: Graph, weights: Weights) -> Graph:
        """Return the graph with these weights, or with the reason why they cannot be used."""
        try:
            return graph.with_weights(weights)
        except InputError as error:
            return replace(graph, weight_problem=f"{self.name}: {error}")
