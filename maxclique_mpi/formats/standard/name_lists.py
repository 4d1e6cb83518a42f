"""Rows that are lists of names, which adjacency lists and SIF have in common."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats.text.table import Table, names_of


@dataclass
class NameLists:
    names: list[str]
    #: All rows, end to end, as places in `names`.
    ids: NDArray[np.int64]
    lengths: NDArray[np.int64]
    positions: NDArray[np.int64]

    @classmethod
    def scan(cls, table: Table, start: int) -> "NameLists":
        scan = table.scan(start, None)
        names, ids, _ = names_of(scan)
        filled = scan.widths > 0
        return cls(names, ids, scan.widths[filled], scan.positions[filled])

    @property
    def starts(self) -> NDArray[np.int64]:
        return np.cumsum(self.lengths) - self.lengths

    @property
    def firsts(self) -> NDArray[np.int64]:
        return self.ids[self.starts]

    def pairs(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Edges from each row's first name to its others."""
        return np.repeat(self.firsts, self.lengths - 1), np.delete(self.ids, self.starts)

    def is_first_row_apart(self) -> bool:
        """Whether no name of the first row comes again, as in a title or a header."""
        first, rest = np.split(self.ids, self.lengths[:1])
        return bool(len(first) and len(rest) and rest.min() > first.max())

    def begins_with_sentence(self) -> bool:
        """Whether the first row stands apart, and has the only name with a space."""
        has_spaces = (" " in name for name in self.names)
        return next(has_spaces) and not any(has_spaces) and self.is_first_row_apart()
