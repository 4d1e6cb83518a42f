"""Many ranks run in one process, in virtual time, with the real schedules and the real kernel.

An event is one worker taking its messages and doing one step. Events run in order of their start,
and a message carries the time at which it was sent, so no worker sees the future.
"""

import gc
import heapq
import math
import random
import time
from itertools import count

import numpy as np

from maxclique_mpi.errors import SolverError
from maxclique_mpi.options import Options
from maxclique_mpi.parallel.transports.base import (
    DESTINATION,
    SOURCE,
    Endpoint,
    Message,
    T,
    Transport,
    WorkerFactory,
    World,
    pause_after,
    with_fields,
)

# The costs of `--cost-model nodes` are round figures near those of the default kernel.
# `--node-seconds` replaces the first, to stand for another machine.
NODE_SECONDS = 3e-7
STEP_SECONDS = 5e-6
CLOCK_READ_SECONDS = 1e-7  # With this, a loop until a deadline always ends.
# A sleep overruns by the kernel's timer slack, 50 microseconds by default on Linux.
SLEEP_OVERRUN = 5e-5


class SimulatedWorld(World, Transport):
    def __init__(self, options: Options) -> None:
        assert options.simulate is not None
        self.size = self.worker_count = self.workers_on_node = options.simulate
        self._options = options
        self._measured = options.cost_model == "measured"
        self._node_seconds = options.node_seconds or NODE_SECONDS
        self._random = random.Random(options.seed)
        self._sequence = count()
        self._events: list[tuple[float, int, int]] = []
        self._due: list[float] = []
        self._inboxes: list[list[tuple[float, int, Message]]] = []
        self._idle_since: list[float | None] = []
        self._last_arrival: dict[tuple[int, int], float] = {}
        self._sent = 0
        self.start_clock()

    def start_clock(self) -> None:
        self._begin_event(0.0)

    def _begin_event(self, virtual_time: float) -> None:
        self._virtual = virtual_time
        self._real = time.thread_time()

    def now(self) -> float:
        if self._measured:
            return self._virtual + time.thread_time() - self._real
        self._virtual += CLOCK_READ_SECONDS
        return self._virtual

    def budget(self, seconds: float) -> tuple[int, float]:
        if self._measured:
            return super().budget(seconds)
        return max(1, int(seconds / self._node_seconds)), 1e9

    def charge(self, nodes: int) -> None:
        if not self._measured:
            self._virtual += nodes * self._node_seconds

    def _flight_time(self, byte_count: int) -> float:
        return self._options.latency + byte_count / self._options.bandwidth

    def broadcast_with_arrays(self, value: T | None) -> T | None:
        """This is charged as a binomial tree, for the description and then for each array."""
        sizes = [] if value is None else [0, 0]
        with_fields(value, np.ndarray, lambda array: sizes.append(array.nbytes))
        rounds = math.ceil(math.log2(self.size))
        for byte_count in sizes:
            self._virtual += rounds * (self._flight_time(byte_count) + self._options.handling)
        return value

    def send(self, message: Message) -> None:
        self._virtual += self._options.handling
        departure = self.now()
        link = int(message[SOURCE]), int(message[DESTINATION])
        arrival = departure + self._flight_time(message.nbytes)
        arrival += self._random.random() * self._options.jitter
        arrival = self._last_arrival[link] = max(arrival, self._last_arrival.get(link, 0.0))
        heapq.heappush(self._inboxes[link[1]], (arrival, next(self._sequence), message))
        self._sent += 1
        self._notice(link[1], arrival)
        self._begin_event(departure)  # This bookkeeping is not the worker's work.

    def _notice(self, address: int, arrival: float) -> None:
        """A busy worker looks after its slice anyway; an idle one when its sleep ends."""
        idle_since = self._idle_since[address]
        if idle_since is not None:
            pause = pause_after(arrival - idle_since)
            delay = (pause + SLEEP_OVERRUN) / 2 if pause else 0.0
            self._schedule(address, max(arrival + delay, idle_since))

    def _schedule(self, address: int, due: float) -> None:
        if due < self._due[address]:
            self._due[address] = due
            heapq.heappush(self._events, (due, next(self._sequence), address))

    def run(self, make_workers: WorkerFactory, threads: int) -> int:
        collecting = gc.isenabled()
        gc.disable()  # One worker would be charged for walking the objects of all.
        try:
            return self._run(make_workers)
        finally:
            if collecting:
                gc.enable()

    def _run(self, make_workers: WorkerFactory) -> int:
        started, self._sent = self.now(), 0
        self._due = [math.inf] * self.size
        self._inboxes = [[] for _ in range(self.size)]
        self._idle_since = [None] * self.size
        workers: list[Endpoint] = []
        for address in range(self.size):
            self._begin_event(started)
            workers += make_workers(range(address, address + 1), self)
            self._schedule(address, self.now())
        running, ended = self.size, started
        while running:
            if not self._events:
                raise SolverError(f"simulated deadlock: {running} ranks wait for ever")
            due, _, address = heapq.heappop(self._events)
            worker, inbox = workers[address], self._inboxes[address]
            if due != self._due[address] or worker.finished:
                continue
            self._due[address] = math.inf
            self._idle_since[address] = None
            self._begin_event(due + (0 if self._measured else STEP_SECONDS))
            while inbox and inbox[0][0] <= due:
                self._virtual += self._options.handling
                worker.receive(heapq.heappop(inbox)[2])
            active = worker.step()
            now = self.now()
            if worker.finished:
                running, ended = running - 1, max(ended, now)
            elif active:
                self._schedule(address, now)
            else:
                self._idle_since[address] = now
                self._schedule(address, max(worker.wake_time, now))
                if inbox:
                    self._notice(address, inbox[0][0])
        if stranded := sum(map(len, self._inboxes)):
            raise SolverError(f"{stranded} simulated messages were never received")
        self._events.clear()
        self._begin_event(ended)
        return self._sent
