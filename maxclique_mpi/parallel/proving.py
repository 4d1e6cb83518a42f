"""A proving worker takes jobs from the root. It returns their receipts, and the jobs they left."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from maxclique_core.proofs.checker import Checker
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.subproblems import NOTHING, Packed, pack_arrays, unpack_arrays
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.links import ROOT
from maxclique_mpi.parallel.proof_manager import (
    EXIT,
    HURRY,
    JOBS,
    OUT_OF_MEMORY,
    RESULTS,
    STOP,
    ProofManager,
)
from maxclique_mpi.parallel.transports.base import KIND, PAYLOAD, SOURCE, Message, Transport
from maxclique_mpi.proofs import tuning
from maxclique_mpi.proofs.jobs import Job, pack_bytes, pack_jobs, unpack_jobs
from maxclique_mpi.proofs.piece import Method, Piece, Surroundings, Urgency
from maxclique_mpi.system.signals import Signals


@dataclass(frozen=True, eq=False, repr=False)
class ProofTask:
    """Every rank gets the input itself, so that its checkers judge the steps against that."""

    offsets: np.ndarray
    neighbours: np.ndarray
    weights: np.ndarray | None
    complement: bool
    ends_at: float = math.inf
    records: bool = False

    def new_checker(self) -> Checker:
        return Checker(self.offsets, self.neighbours, self.weights, self.complement)

    @property
    def graph(self) -> Graph:
        return Graph(self.offsets, self.neighbours, range(len(self.offsets) - 1), self.weights)


def task_for(graph: Graph, weighted: bool, complement: bool) -> ProofTask:
    offsets = np.ascontiguousarray(graph.offsets, dtype=np.int64)
    neighbours = np.ascontiguousarray(graph.neighbours, dtype=np.int32)
    weights = np.ascontiguousarray(graph.weights, dtype=np.int64) if weighted else None
    return ProofTask(offsets, neighbours, weights, complement)


class ProvingWorker:
    def __init__(
        self,
        address: int,
        transport: Transport,
        task: ProofTask,
        methods: Callable[[str], Method],
        signals: Signals | None,  # Only one worker of a process needs them.
        manager: ProofManager | None,
    ) -> None:
        self._address, self._transport, self._methods = address, transport, methods
        self._signals, self._manager = signals, manager
        common = transport, task.ends_at, transport.worker_count, task.records
        self._surroundings = Surroundings(task.graph, task.new_checker(), *common)
        self._jobs: deque[tuple[int, Job]] = deque()  # The first is in hand, once there is a piece.
        self._piece: Piece | None = None
        self._slices: Iterator[None] = iter(())
        self._started = self._shares_from = 0.0
        self._urgency = Urgency.NONE
        self._results: list[Packed] = []
        self._nodes, self._seconds = 0, 0.0  # These are not reported yet.
        self.finished = False
        if manager:
            manager.begin(transport.worker_count, self._send)

    @property
    def wake_time(self) -> float:
        return self._manager.wake_time if self._manager else math.inf

    def _send(self, destination: int, kind: int, payload: Packed = NOTHING) -> None:
        message = messages.compose(kind, self._address, destination, (), payload)
        if destination == self._address:
            self.receive(message)
        else:
            self._transport.send(message)

    def receive(self, message: Message) -> None:
        kind, payload = message[KIND], message[PAYLOAD:]
        if kind == JOBS:
            numbers, jobs = unpack_arrays(payload)
            self._jobs.extend(zip(numbers.tolist(), unpack_jobs(jobs), strict=True))
        elif kind == HURRY:
            self._hurry(Urgency(payload[0]))
        elif kind == EXIT:
            self.finished = True
        elif self._manager:
            self._manager.receive(kind, int(message[SOURCE]), payload)

    def _hurry(self, urgency: Urgency) -> None:
        """Jobs that are not begun are the cheapest to share."""
        kept = 1 if self._piece or urgency is Urgency.SHARE else 0
        given = [self._jobs.pop()[0] for _ in range(len(self._jobs) - kept)]
        if self._jobs and (urgency is Urgency.SAVE or not given):
            self._urgency = max(self._urgency, urgency)
        if given:
            self._report(given)

    def _report(self, given_back: list[int]) -> None:
        payload = pack_arrays([[self._nodes, int(1e9 * self._seconds)], given_back, *self._results])
        self._results, self._nodes, self._seconds = [], 0, 0.0
        self._send(ROOT, RESULTS, payload)

    def step(self) -> bool:
        if self._signals and self._signals.received and not self.finished:
            self._send(ROOT, STOP, np.array([self._signals.received]))
            self._signals = None
        if self._manager:
            self._manager.step(self._transport.now(), self._nodes)
        if self.finished or not self._jobs:
            return False
        try:
            self._work()
        except MemoryError as error:  # The piece's claim stays open, so nothing false can follow.
            self._jobs.clear()
            self._piece, self._slices = None, iter(())
            wanted = next((size for size in error.args if isinstance(size, int)), 0)
            self._send(ROOT, OUT_OF_MEMORY, np.array([wanted]))
        return True

    def _work(self) -> None:
        (number, job), now = self._jobs[0], self._transport.now()
        if (piece := self._piece) is None:
            piece = self._piece = Piece(job, self._surroundings)
            self._slices = self._methods(job.advice.method)(piece)
            self._started, self._shares_from = now, math.inf
        elif self._shares_from == math.inf:
            self._shares_from = self._started + tuning.LEAST_RUN * (now - self._started)
        if self._urgency is Urgency.SAVE or now >= self._shares_from:
            piece.urgency = max(piece.urgency, self._urgency)
        has_ended = next(self._slices, True)
        self._nodes, piece.nodes = self._nodes + piece.nodes, 0
        self._seconds += self._transport.now() - now
        if not has_ended:
            return
        receipt, jobs, record = piece.finish()
        self._results.append(pack_arrays([[number], receipt, pack_jobs(jobs), pack_bytes(record)]))
        self._jobs.popleft()
        self._piece, self._urgency = None, Urgency.NONE
        if jobs or not self._jobs:
            self._report([])
