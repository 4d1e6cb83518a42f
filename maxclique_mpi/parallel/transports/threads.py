"""Workers run on the threads of one process, which share the graph and the incumbents."""

import os
import queue
import threading
from collections.abc import Callable

from maxclique_mpi.parallel.transports.base import (
    DESTINATION,
    LONGEST_PAUSE,
    Endpoint,
    Message,
    Transport,
    WorkerFactory,
    World,
    pause_after,
)

# Between slices a thread needs the interpreter's lock, so slices lengthen beyond so many threads.
THREADS_AT_FULL_RATE = 16


class ThreadTransport(Transport):
    """The calling thread runs the first worker, and is the only one to call `exchange`."""

    def __init__(
        self, clock: Callable[[], float], threads: int, rank: int = 0, ranks: int = 1
    ) -> None:
        self._clock = clock
        self.threads = threads
        self.worker_count, self.workers_on_node = threads * ranks, threads
        self.slice_factor = max(1.0, threads / THREADS_AT_FULL_RATE)
        self.addresses = range(rank * threads, (rank + 1) * threads)
        # SimpleQueue's `get` would block for ever if it is woken just as the time-out passes.
        self.inboxes: list[queue.Queue[Message | None]] = [queue.Queue() for _ in self.addresses]
        self.abandoned = False
        self._received = [0] * threads
        self._errors: list[BaseException] = []

    @property
    def messages(self) -> int:
        """Count the messages that this process's workers received."""
        return sum(self._received)

    def now(self) -> float:
        return self._clock()

    def send(self, message: Message) -> None:
        self.inboxes[message[DESTINATION] - self.addresses.start].put(message)

    def exchange(self) -> None:
        """Move messages to and from other processes."""

    def pause(self, index: int, waited: float) -> float:
        """Say how long a thread may block on its inbox. A message ends that early."""
        return LONGEST_PAUSE if index == 0 else 50 * LONGEST_PAUSE

    def run(self, make_workers: WorkerFactory) -> None:
        workers = make_workers(self.addresses, self)
        others = []
        try:
            for index, worker in enumerate(workers[1:], 1):
                thread = threading.Thread(target=self._help, args=(index, worker), daemon=True)
                thread.start()
                others.append(thread)
            self._drive(0, workers[0])
            for thread in others:
                while thread.is_alive() and not self.abandoned:
                    self.exchange()
                    thread.join(pause_after(1e-3))
            self.exchange()
        finally:
            self.abandoned = True
            for inbox in self.inboxes:
                inbox.put(None)
            for thread in others:
                thread.join()
        if self._errors:
            raise self._errors[0]

    def _help(self, index: int, worker: Endpoint) -> None:
        try:
            self._drive(index, worker)
        except BaseException as error:
            self._errors.append(error)
            self.abandoned = True

    def _drive(self, index: int, worker: Endpoint) -> None:
        inbox = self.inboxes[index]
        active_at = self.now()
        timeout = 0.0
        while not worker.finished and not self.abandoned:
            if index == 0:
                self.exchange()
            if self._deliver(index, worker, timeout if inbox.empty() else 0.0) | worker.step():
                active_at, timeout = self.now(), 0.0
            elif not (timeout := self.pause(index, self.now() - active_at)):
                os.sched_yield()

    def _deliver(self, index: int, worker: Endpoint, timeout: float) -> bool:
        inbox, before = self.inboxes[index], self._received[index]
        while timeout or not inbox.empty():
            try:
                message = inbox.get(timeout=timeout or None)
            except queue.Empty:
                break
            timeout = 0.0
            if message is not None:
                self._received[index] += 1
                worker.receive(message)
        return self._received[index] > before


class ThreadWorld(World):
    """This world is a process on its own."""

    def run(self, make_workers: WorkerFactory, threads: int) -> int:
        transport = ThreadTransport(self.now, threads)
        transport.run(make_workers)
        return transport.messages
