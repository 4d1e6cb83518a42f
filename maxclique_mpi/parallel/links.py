"""A worker sends through its links, which know its place in the tree and count the messages."""

from __future__ import annotations

from collections.abc import Callable

from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.transports.base import KIND, Message, Transport
from maxclique_mpi.parallel.tree import position_of

ROOT = 0


class Links:
    def __init__(self, address: int, transport: Transport, group_size: int) -> None:
        self.address, self.transport = address, transport
        self.position = position_of(address, transport.worker_count, group_size)
        self.parent = self.position.parent
        self.children = [subtree.start for subtree in self.position.children]
        #: Each kind of message that is about no node pool has one, which takes source and payload.
        self.handlers: dict[int, Callable[[int, Message], None]] = {}
        self.sent = self.received = 0  # A snapshot's own messages are not counted.
        self.held: list[Message] | None = None  # It is a list during a snapshot.

    def count_received(self, kind: int) -> None:
        self.received += kind > messages.EXIT

    def send(self, destination: int, kind: int, *numbers: int, tail: Message | None = None) -> None:
        self._post(messages.compose(kind, self.address, destination, numbers, tail))

    def send_down(self, kind: int, *numbers: int, tail: Message | None = None) -> None:
        for child in self.children:
            self.send(child, kind, *numbers, tail=tail)

    def _post(self, message: Message) -> None:
        if message[KIND] > messages.EXIT:
            if self.held is not None:
                self.held.append(message)
                return
            self.sent += 1
        self.transport.send(message)

    def hold(self) -> None:
        self.held = self.held or []

    def release(self) -> None:
        held, self.held = self.held or [], None
        for message in held:
            self._post(message)
