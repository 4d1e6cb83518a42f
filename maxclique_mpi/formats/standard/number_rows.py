"""A line of numbers for each vertex, which METIS and LAD have in common."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs.text_scan import scan_rows
from maxclique_mpi.formats.text.source import Source


@dataclass
class NumberRows:
    source: Source
    #: All rows, end to end; -1 stands for a word that is no natural number.
    values: NDArray[np.int64]
    lengths: NDArray[np.int64]
    positions: NDArray[np.int64]

    @classmethod
    def scan(cls, source: Source, start: int, count: int, may_be_blank: bool) -> NumberRows:
        """Exactly `count` rows. Blank lines are ignored if the other lines are enough."""
        # One row too many is enough to refuse a long file of another kind.
        for row_limit in (count + 1, len(source.data)):
            values, offsets, positions = scan_rows(source.data, start, row_limit)
            lengths = np.diff(offsets)
            filled = np.flatnonzero(lengths)
            if len(filled) > count or positions[-1] == len(source.data):
                break
        if len(filled) >= count or not may_be_blank:
            rows = filled
        else:
            rows = np.arange(max(min(count, len(lengths)), filled.max(initial=-1) + 1))
        if len(rows) > count:
            position = positions[rows[count]]
            raise source.error(f"more rows than the {count:,} vertices", int(position))
        if len(rows) < count:
            raise source.error(
                f"the file ends after {len(rows):,} of {count:,} rows: it may be a cut download",
                len(source.data),
            )
        return cls(source, values, lengths[rows], positions[rows])

    @property
    def starts(self) -> NDArray[np.int64]:
        return np.cumsum(self.lengths) - self.lengths

    def words(self) -> Iterator[list[str]]:
        """Each row as text, for numbers that are not natural."""
        for position in self.positions.tolist():
            yield re.findall(r'[^ \t\r",;]+', self.source.line_at(position))

    def require(self, holds: NDArray[np.bool_], cause: str) -> None:
        """Raise for the first row of which `holds` is false."""
        if not holds.all():
            raise self.source.error(cause, int(self.positions[holds.argmin()]))

    def pairs(
        self, leading: int, first: int, step: int = 1
    ) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Edges to every `step`th number after a row's `leading` ones, counted from `first`."""
        count, heads = len(self.lengths), self.values
        if leading:
            heads = np.delete(heads, (self.starts[:, None] + np.arange(leading)).ravel())
        heads = heads[::step]
        tails = np.repeat(np.arange(count), (self.lengths - leading) // step)
        valid = (heads >= first) & (heads < first + count)
        if not valid.all():
            index = valid.argmin()
            found = f"vertex {heads[index]} is" if heads[index] >= 0 else "a word is no number, or"
            position = int(self.positions[tails[index]])
            raise self.source.error(f"{found} outside {first} to {first + count - 1}", position)
        heads -= first
        return tails, heads
