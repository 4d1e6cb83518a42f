"""What the root worker needs of whoever supervises the run."""

from __future__ import annotations

from typing import Protocol

from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.parallel.reports import Detail, Report
from maxclique_mpi.search.phases import Phases


class Supervision(Protocol):
    phases: Phases
    exhausted: bool  # the worker sets it when no phase is left

    @property
    def wake_time(self) -> float: ...
    def snapshot_due(self, now: float) -> Detail | None: ...
    def signalled(self, number: int) -> None: ...
    def incumbent_improved(self, incumbents: Incumbents) -> None: ...
    def cliques_listed(self, cliques: Packed) -> None: ...
    def is_hopeless(self, seconds_left: float, now: float) -> bool: ...
    def snapshot_taken(
        self, detail: Detail, report: Report, incumbents: Incumbents, now: float
    ) -> None: ...
