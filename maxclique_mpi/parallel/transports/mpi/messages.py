"""This transport carries the workers' messages between ranks."""

import os
import threading
from collections import deque
from collections.abc import Callable

import numpy as np
from mpi4py import MPI

from maxclique_mpi.parallel.transports.base import DESTINATION, Message, pause_after
from maxclique_mpi.parallel.transports.mpi.collectives import ranks_on_node, wait
from maxclique_mpi.parallel.transports.threads import ThreadTransport

MESSAGE_TAG, ABORT_TAG, SIGNAL_TAG, POST_TAG = range(4)


class MpiTransport(ThreadTransport):
    """Only a rank's first thread calls MPI; the others leave their messages in the outbox."""

    def __init__(self, comm: MPI.Intracomm, clock: Callable[[], float], threads: int) -> None:
        super().__init__(clock, threads, comm.Get_rank(), comm.Get_size())
        self._comm = comm
        self.workers_on_node = threads * ranks_on_node(comm)
        self._caller = threading.get_ident()
        self._outbox: deque[Message] = deque()
        self._requests: list[MPI.Request] = []
        self._buffers: list[Message] = []
        self._status = MPI.Status()
        self._sent_to = np.zeros(comm.Get_size(), dtype=np.int64)
        self._received_here = 0

    def send(self, message: Message) -> None:
        if int(message[DESTINATION]) in self.addresses:
            super().send(message)
        elif threading.get_ident() == self._caller:
            self._start_send(message, int(message[DESTINATION]) // self.threads, MESSAGE_TAG)
        else:
            self._outbox.append(message)
            self.inboxes[0].put(None)  # This wakes the first thread.

    def _start_send(self, message: Message, rank: int, tag: int) -> None:
        self._requests.append(self._comm.Isend([message, MPI.INT64_T], rank, tag))
        self._buffers.append(message)
        self._sent_to[rank] += 1

    def _receive(self) -> Message | None:
        status = self._status
        # Open MPI makes progress only after a probe has missed, so a miss is tried again.
        probed = self._comm.Improbe(status=status) or self._comm.Improbe(status=status)
        if probed is None:
            return None
        message = np.empty(status.Get_count(MPI.INT64_T), dtype=np.int64)
        probed.Recv([message, MPI.INT64_T])
        self._received_here += 1
        return message

    def exchange(self) -> None:
        while self._outbox:
            self.send(self._outbox.popleft())
        while (message := self._receive()) is not None:
            if self._status.Get_tag() == ABORT_TAG:
                self.abandoned = True
            else:
                super().send(message)
        if self._requests and MPI.Request.Testall(self._requests):
            self._requests, self._buffers = [], []

    def pause(self, index: int, waited: float) -> float:
        return pause_after(waited) if index == 0 else super().pause(index, waited)

    def abort_others(self) -> None:
        for rank in range(len(self._sent_to)):
            if rank != self._comm.Get_rank():
                self._start_send(np.zeros(1, dtype=np.int64), rank, ABORT_TAG)

    def drain(self) -> int:
        """Receive whatever an error left in flight, and complete every send. Collective.

        Returns the messages that all the ranks' workers received.
        """
        totals = np.append(self._sent_to, self.messages)
        wait(self._comm.Iallreduce(MPI.IN_PLACE, totals))
        while self._received_here < totals[self._comm.Get_rank()]:
            if self._receive() is None:
                os.sched_yield()
        for request in self._requests:
            wait(request)
        return int(totals[-1])
