"""A tree links the workers. A subtree is a range of addresses, so it stays on few nodes."""

from __future__ import annotations

from typing import NamedTuple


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
    return tuple(
        below[len(below) * i // count : len(below) * (i + 1) // count] for i in range(count)
    )


def position_of(address: int, worker_count: int, group_size: int) -> Position:
    parent, subtree = None, range(worker_count)
    while subtree.start != address:
        parent = subtree.start
        subtree = next(child for child in _child_subtrees(subtree, group_size) if address in child)
    return Position(parent, subtree, _child_subtrees(subtree, group_size))
