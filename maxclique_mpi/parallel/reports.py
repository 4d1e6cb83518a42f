"""Each worker gives a report for a snapshot, and their concatenation is the whole picture."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from maxclique_mpi.model.subproblems import NOTHING, Packed, join


class Detail(IntEnum):
    SUMMARY = 0  # Bounds and subtree weights are enough to show progress.
    FULL = 1  # A checkpoint needs every open subproblem.
    FINAL = 2  # The search stops too.


# Report.counters has a row for each worker, with these columns.
ADDRESS, SENT, RECEIVED, NODES, BUSY_NANOSECONDS, WORKING, COLUMNS = range(7)


@dataclass(eq=False, repr=False)
class Report:
    """Each field is the concatenation of its workers' own."""

    counters: Packed
    records: Packed
    subproblems: Packed
    timeline: Packed
    engines: Packed  # The rows are those of `Executor.accounts`.
    tallies: Packed  # The rows are those of `Engine.tallies`.

    @classmethod
    def empty(cls) -> Report:
        return cls(*[NOTHING] * len(cls.__annotations__))

    def column(self, index: int) -> Packed:
        return self.counters[index::COLUMNS]

    def total(self, index: int) -> int:
        return int(self.column(index).sum())

    @property
    def consistent(self) -> bool:
        """Workers send nothing between their first report and the RESUME. So if as many messages
        were received as sent, each arrived before its receiver reported: none is missed."""
        return self.total(SENT) == self.total(RECEIVED)

    def _sections(self) -> list[Packed]:
        return list(vars(self).values())

    def pack(self) -> Packed:
        sections = self._sections()
        return join([np.array([len(section) for section in sections], dtype=np.int64), *sections])

    @classmethod
    def unpack(cls, packed: Packed) -> Report:
        at, sections = len(cls.__annotations__), []
        for length in packed[:at].tolist():
            sections.append(packed[at : at + length])
            at += length
        return cls(*sections)

    @classmethod
    def merge(cls, reports: list[Report]) -> Report:
        return cls(*map(join, zip(*(report._sections() for report in reports), strict=True)))
