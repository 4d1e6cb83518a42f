"""What the root peer needs of whoever supervises the run."""

from __future__ import annotations

from typing import Protocol

from maxclique_mpi.schedules.reports import Detail, Report
from maxclique_mpi.search.model.incumbents import Incumbents
from maxclique_mpi.search.model.subproblems import Packed
from maxclique_mpi.search.phases.base import Phases


class Supervision(Protocol):
    phases: Phases
    exhausted: bool  # the peer sets it when no phase is left

    @property
    def wake_time(self) -> float: ...
    def census_due(self, now: float) -> Detail | None: ...
    def signalled(self, number: int) -> None: ...
    def incumbent_improved(self, incumbents: Incumbents) -> None: ...
    def cliques_listed(self, cliques: Packed) -> None: ...
    def is_hopeless(self, seconds_left: float, now: float) -> bool: ...
    def census_taken(
        self, detail: Detail, report: Report, incumbents: Incumbents, now: float
    ) -> None: ...
