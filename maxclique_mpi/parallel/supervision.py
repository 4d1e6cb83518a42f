"""The supervisor gives every worker a task, and then the root worker reports to it."""

from dataclasses import dataclass
from typing import Protocol

from maxclique_mpi.model.batches import Encoding
from maxclique_mpi.model.knowledge import Knowledge, Record
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.parallel.reports import Detail, Report
from maxclique_mpi.portfolio.portfolio import Portfolio


@dataclass(frozen=True, eq=False, repr=False)
class Task:
    """It is the problem and what is known of it. The subproblems stay with the root."""

    problem: Problem
    values: list[int]
    records: list[Record]
    seconds: float  # The runs that this one resumes took so long.
    ends_at: float  # The time limit ends then, on the run's clock.
    encoding: Encoding | None  # The workers finish listed cliques with this.


class Supervision(Protocol):
    portfolio: Portfolio

    @property
    def wake_time(self) -> float: ...
    def snapshot_due(self, now: float) -> Detail | None: ...
    def signalled(self, number: int) -> None: ...
    def incumbent_improved(self, knowledge: Knowledge) -> None: ...
    def gap_narrowed(self, knowledge: Knowledge) -> None: ...
    def cliques_listed(self, cliques: Packed) -> None: ...
    def snapshot_taken(
        self, detail: Detail, report: Report, knowledge: Knowledge, now: float
    ) -> None: ...
