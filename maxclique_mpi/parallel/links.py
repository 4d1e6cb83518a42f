"""A tree links the workers. A subtree is a range of addresses, so it stays on few nodes."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.transports.base import KIND, Message, Transport

ROOT = 0


class Position(NamedTuple):
    parent: int | None
    subtree: range
    children: tuple[range, ...]  # Each child's subtree starts with the child.


def _child_subtrees(subtree: range, group_size: int) -> tuple[range, ...]:
    below = subtree[1:]
    if len(below) <= group_size:
        count = len(below)
    else:
        count = min(group_size, -(-len(below) // (group_size + 1)))
        count = max(count, 2)
    cuts = [len(below) * i // max(1, count) for i in range(count + 1)]
    return tuple(below[start:stop] for start, stop in pairwise(cuts))


def position_of(address: int, worker_count: int, group_size: int) -> Position:
    parent, subtree = None, range(worker_count)
    while subtree.start != address:
        parent = subtree.start
        subtree = next(child for child in _child_subtrees(subtree, group_size) if address in child)
    return Position(parent, subtree, _child_subtrees(subtree, group_size))


class Links:
    """A worker sends through these, which count the messages for a snapshot to compare."""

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
