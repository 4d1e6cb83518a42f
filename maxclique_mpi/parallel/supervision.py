"""The root worker needs this of whoever supervises the run."""

from __future__ import annotations

from typing import Protocol

from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.parallel.reports import Detail, Report
from maxclique_mpi.portfolio.portfolio import Portfolio


class Supervision(Protocol):
    portfolio: Portfolio

    @property
    def wake_time(self) -> float: ...
    @property
    def proof_deadline(self) -> float: ...
    def snapshot_due(self, now: float) -> Detail | None: ...
    def signalled(self, number: int) -> None: ...
    def incumbent_improved(self, knowledge: Knowledge) -> None: ...
    def cliques_listed(self, cliques: Packed) -> None: ...
    def snapshot_taken(
        self, detail: Detail, report: Report, knowledge: Knowledge, now: float
    ) -> None: ...
