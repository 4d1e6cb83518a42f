"""The root hands out a proof's jobs, the largest first, and takes in their receipts.

Nothing here is trusted: a job that is lost leaves its claim open in the checker's ledger.
"""

import heapq
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from typing import Protocol

import numpy as np

from maxclique_mpi.model.subproblems import NOTHING, Packed, pack_arrays, unpack_arrays
from maxclique_mpi.parallel.links import ROOT
from maxclique_mpi.proofs import tuning
from maxclique_mpi.proofs.jobs import Job, pack_jobs, unpack_bytes, unpack_jobs
from maxclique_mpi.proofs.piece import Urgency

JOBS = 0  # It goes down with the numbers of some jobs, and the jobs.
HURRY = 1  # It goes down with an urgency.
EXIT = 2  # It goes down, and ends the run. A piece that is still running is dropped.
RESULTS = 3  # It goes up with the nodes and time, the jobs given back, and each piece's results.
STOP = 4  # It goes up with the number of a signal.
OUT_OF_MEMORY = 5  # It goes up with the bytes that a piece wanted, or 0, and stops the run.


class Bookkeeper(Protocol):
    """The manager reports to this."""

    @property
    def stops_at(self) -> float: ...
    @property
    def saves_at(self) -> float: ...
    @property
    def shows_at(self) -> float: ...
    def accept(self, receipt: Packed, record: bytes) -> None: ...
    def save(self, jobs: list[Job]) -> None: ...
    def show(self, nodes: int, busy_workers: int) -> None: ...
    def signalled(self, number: int) -> None: ...
    def ran_out_of_memory(self, byte_count: int) -> None: ...


class ProofManager:
    def __init__(self, jobs: Iterable[Job], bookkeeper: Bookkeeper) -> None:
        self._bookkeeper = bookkeeper
        self._numbers = itertools.count()
        self._queue: list[tuple[int, int, Job]] = []
        self._held: dict[int, dict[int, Job]] = {}  # Each worker has these jobs, by their numbers.
        self._waiting: defaultdict[int, list[Job]] = defaultdict(list)
        self._unfinished: Counter[int] = Counter()  # A family has so many jobs that do not wait.
        self._hurried: set[int] = set()
        self._saving: set[int] = set()  # A checkpoint waits for these jobs, until `_gives_up_at`.
        self._gives_up_at = math.inf
        self._has_ended = False
        self.nodes: Counter[int] = Counter()  # These two go by worker.
        self.nanoseconds: Counter[int] = Counter()
        self._take_in(jobs)

    def begin(self, worker_count: int, send: Callable[[int, int, Packed], None]) -> None:
        self._send, self._worker_count = send, worker_count
        first = 1 if worker_count >= tuning.DEDICATED_FROM else ROOT
        self._held = {address: {} for address in reversed(range(first, worker_count))}

    @property
    def open_jobs(self) -> list[Job]:
        held = (job for jobs in self._held.values() for job in jobs.values())
        return [
            *(job for _, _, job in self._queue),
            *held,
            *itertools.chain(*self._waiting.values()),
        ]

    @property
    def wake_time(self) -> float:
        if self._gives_up_at < math.inf:
            return self._gives_up_at
        return min(self._bookkeeper.stops_at, self._bookkeeper.saves_at, self._bookkeeper.shows_at)

    def _enqueue(self, job: Job) -> None:
        heapq.heappush(self._queue, (-len(job.claims[0]), next(self._numbers), job))

    def _take_in(self, jobs: Iterable[Job]) -> None:
        for job in jobs:
            if job.advice.waits:
                self._waiting[job.family].append(job)
            else:
                self._unfinished[job.family] += 1
                self._enqueue(job)
        for family in [family for family in self._waiting if not self._unfinished[family]]:
            joined = self._waiting.pop(family)
            claims = [claim for job in joined for claim in job.claims]
            self._unfinished[family] += 1
            self._enqueue(Job(claims, joined[0].advice._replace(waits=False), family))

    def receive(self, kind: int, source: int, payload: Packed) -> None:
        if kind == STOP:
            self._bookkeeper.signalled(int(payload[0]))
        elif kind == OUT_OF_MEMORY:
            self._bookkeeper.ran_out_of_memory(int(payload[0]))
        else:
            self._take_results(source, payload)

    def _take_results(self, source: int, payload: Packed) -> None:
        (nodes, nanoseconds), given_back, *results = unpack_arrays(payload)
        self.nodes[source] += int(nodes)
        self.nanoseconds[source] += int(nanoseconds)
        self._hurried.discard(source)
        for number in given_back.tolist():
            self._saving.discard(number)
            self._enqueue(self._held[source].pop(number))
        for numbers, receipt, jobs, record in map(unpack_arrays, results):
            self._bookkeeper.accept(receipt, unpack_bytes(record))
            self._saving.discard(number := int(numbers[0]))
            self._unfinished[self._held[source].pop(number).family] -= 1
            self._take_in(unpack_jobs(jobs))

    def step(self, now: float, own_nodes: int) -> None:
        bookkeeper = self._bookkeeper
        if self._has_ended:
            return
        busy = [address for address, jobs in self._held.items() if jobs]
        if now >= bookkeeper.shows_at:
            bookkeeper.show(self.nodes.total() + own_nodes, len(busy))
        stopping = now >= bookkeeper.stops_at
        if self._gives_up_at == math.inf and (stopping or now >= bookkeeper.saves_at):
            self._gives_up_at = now + tuning.LAST_SECONDS
            self._saving = {number for address in busy for number in self._held[address]}
            for address in busy:
                self._send(address, HURRY, np.array([Urgency.SAVE]))
        is_due = self._gives_up_at < math.inf and (not self._saving or now >= self._gives_up_at)
        if (is_due and stopping) or not (busy or self._queue):
            self._has_ended = True
            for address in reversed(range(self._worker_count)):
                self._send(address, EXIT, NOTHING)
        elif not stopping:
            if is_due:
                bookkeeper.save(self.open_jobs)
                self._gives_up_at = math.inf
            self._balance()

    def _balance(self) -> None:
        idle = [address for address, jobs in self._held.items() if not jobs]
        while idle and self._queue:
            address, share = idle.pop(0), len(self._queue) // len(self._held) // tuning.BATCHES_LEFT
            batch = [
                heapq.heappop(self._queue) for _ in range(min(1 + share, tuning.LARGEST_BATCH))
            ]
            self._held[address] = jobs = {number: job for _, number, job in batch}
            self._send(address, JOBS, pack_arrays([list(jobs), pack_jobs(jobs.values())]))
        if len(idle) > len(self._hurried):
            # A job that has run for long is likely to have much left, and it has a low number.
            busy = sorted((min(jobs), address) for address, jobs in self._held.items() if jobs)
            others = [address for _, address in busy if address not in self._hurried]
            for address in others[: len(idle) - len(self._hurried)]:
                self._hurried.add(address)
                self._send(address, HURRY, np.array([Urgency.SHARE]))
