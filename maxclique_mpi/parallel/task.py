"""Rank 0 broadcasts a task before each search."""

from __future__ import annotations

from dataclasses import dataclass

from maxclique_mpi.model.batches import Encoding
from maxclique_mpi.model.knowledge import Record
from maxclique_mpi.model.problem import Problem


@dataclass(frozen=True, eq=False, repr=False)
class Task:
    """It is the problem and what is known of it. The subproblems stay with the root."""

    problem: Problem
    values: list[int]
    records: list[Record]
    seconds: float  # The runs that this one resumes took so long.
    ends_at: float  # The time limit ends then, on the run's clock.
    encoding: Encoding | None  # The workers finish listed cliques with this.
