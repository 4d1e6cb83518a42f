"""An engine proves a job's claim through a piece, which has each step checked as it comes."""

from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maxclique_core.proofs.checker import Checker
from maxclique_mpi.errors import SolverError
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import memory_fits
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.problem import Matrix
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.proofs import tuning
from maxclique_mpi.proofs.files import Recorder
from maxclique_mpi.proofs.jobs import Advice, Job, assumed_claims, sweep_of, vertices_of
from maxclique_mpi.proofs.steps import Step, counted, encoded
from maxclique_mpi.system.deadline import Clock

#: The checker, the engine and the engine's conflicts each have a copy of a goal's matrix.
MATRIX_COPIES = 3

#: A method closes the top goal, by a proof or by assuming what is left. It yields between slices.
Method = Callable[["Piece"], Iterator[None]]


class Urgency(IntEnum):
    NONE = 0
    SHARE = 1  # Another worker is idle.
    SAVE = 2  # A checkpoint or the end of the run is due.


class Subgraph(NamedTuple):
    """This is the top goal, in the checker's numbering: no clique of it exceeds the limit."""

    matrix: Matrix
    weights: NDArray[np.int64] | None
    limit: int


class Proving(Protocol):
    """A compiled search writes its steps once it has been told to."""

    @property
    def nodes(self) -> int: ...
    def take_steps(self) -> bytes: ...


class Surroundings(NamedTuple):
    """A worker's pieces have these in common."""

    graph: Graph  # This is the input.
    checker: Checker
    clock: Clock
    ends_at: float
    worker_count: int
    records: bool


class Piece:
    def __init__(self, job: Job, surroundings: Surroundings) -> None:
        self.job, self.advice = job, job.advice
        self.graph, self.checker, self.clock, self.ends_at, self.worker_count, _ = surroundings
        self.urgency = Urgency.NONE  # Above that, the method soon assumes what it has left.
        self.nodes = 0
        self._recorder = Recorder() if surroundings.records else None
        self._assumed: list[Advice] = []
        states = [sweep_of(claim)[1] for claim in job.claims]
        goal = job.claims[0][: len(job.claims[0]) - len(states[0])]
        self.write(Step.CLAIM, goal, len(states), *map(counted, states))

    def check(self, steps: bytes) -> None:
        self.checker.check(steps)
        if self._recorder and steps:
            self._recorder.add(steps)
            if self._recorder.size > tuning.MOST_RECORD_BYTES:
                self.urgency = Urgency.SAVE

    def write(self, *numbers: ArrayLike) -> None:
        self.check(encoded(*numbers))

    @property
    def order(self) -> Packed:
        """Return the job's vertices as it advises to number them."""
        order = np.asarray(self.advice.order)
        return order if len(order) else vertices_of(self.job.claims[0])

    def focus(self, order: ArrayLike | None = None, step: Step = Step.FOCUS) -> Subgraph:
        """Number the living vertices from 0: in their present order, unless one is given."""
        listed = counted(np.flatnonzero(self.checker.alive()) if order is None else order)
        size = len(listed) - 1
        if not memory_fits(needed := MATRIX_COPIES * size * size // 8):
            raise MemoryError(needed)
        self.write(step, listed)
        return self.subgraph()

    def subgraph(self) -> Subgraph:
        weights = self.checker.weights()
        self.checker.copy_rows(matrix := kernel.new_matrix(len(weights)))
        weighted = weights.max(initial=1) > 1
        return Subgraph(matrix, weights if weighted else None, self.checker.limit)

    def run_slice(self, search: Proving, run: Callable[[int, float], object]) -> bytes:
        """Search for a slice, and return its steps."""
        before = search.nodes
        if run(*self.clock.budget(tuning.SLICE_SECONDS)):
            raise SolverError("the proof has met a clique above the bound that the search gave")
        self.nodes += search.nodes - before
        self.clock.charge(search.nodes - before)
        return search.take_steps()

    def assume(self, advice: Advice, *before: ArrayLike) -> None:
        """Leave the top goal to a later job, once the steps `before` have opened it."""
        self.write(*before, Step.ASSUME)
        self._assumed.append(advice)

    def assumed_already(self, advice: Advice, count: int) -> None:
        self._assumed += [advice] * count

    def hand_over(self, depth: int, advice: Advice) -> None:
        """Assume all goals above that depth."""
        for _ in range(self.checker.depth - depth):
            self.assume(advice)

    def finish(self) -> tuple[Packed, list[Job], bytes]:
        """Return the receipt, the jobs that are left, and the piece's part of a certificate."""
        receipt = self.checker.receipt()
        left = zip(assumed_claims(receipt), self._assumed, strict=True)
        jobs = [Job([claim], advice, self.job.family) for claim, advice in left]
        return receipt, jobs, self._recorder.finish() if self._recorder else b""
