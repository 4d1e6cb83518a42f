"""Dynamic programming over a narrow order: the engine for lattices and other flat graphs.

cython_core/engines/narrow_order.pyx has the method. Workers exchange each layer's states by ranges.
"""

from __future__ import annotations

import math
from weakref import WeakKeyDictionary

from maxclique_mpi.options import Options
from maxclique_mpi.search.engines.interface import (
    DOMINANT,
    EVEN,
    LONG_SHOT,
    Board,
    Engine,
    Search,
)
from maxclique_mpi.search.model import subproblems
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Start, Vertices
from maxclique_mpi.search.phases.base import Phases
from maxclique_mpi.search.phases.layers import LayerPhases

# By the estimated bits of the largest layer's states, of which dominance leaves far fewer.
PROMISES = ((24, DOMINANT), (40, EVEN), (50, LONG_SHOT))
# Each state carries a bit for every vertex, and a wide frontier makes every step slow.
MOST_VERTICES, MOST_CONFLICTS = 30_000, 400_000

_orders: WeakKeyDictionary[Part, tuple[Vertices, float]] = WeakKeyDictionary()


def _order_of(part: Part) -> tuple[Vertices, float]:
    from maxclique_mpi.search.engines.narrow_order.orders import narrowest_order

    if part not in _orders:
        _orders[part] = narrowest_order(part.conflicts)
    return _orders[part]


def may_be_narrow(vertex_count: int, conflict_count: int) -> bool:
    """A frontier holds at least half of a vertex's conflicts, and usually more than all."""
    small = vertex_count <= MOST_VERTICES and conflict_count <= MOST_CONFLICTS
    return small and 10 * conflict_count <= vertex_count**2


def _obstacle(part: Part) -> str | None:
    if part.size > MOST_VERTICES or part.conflict_count > MOST_CONFLICTS:
        return f"it takes up to {MOST_VERTICES:,} vertices and {MOST_CONFLICTS:,} conflicts"
    return None


def _promise(part: Part) -> float:
    bits = _order_of(part)[1] if may_be_narrow(part.size, part.conflict_count) else math.inf
    return next((promise for most, promise in PROMISES if bits <= most), 0.0)


def _search(board: Board) -> Search:
    from maxclique_mpi.search.engines.narrow_order.layers import Layers

    return Layers(board)


def _phases(board: Board, saved: Start | None, options: Options) -> Phases:
    part = board.part
    if board.fact(0) is None:
        board.publish(0, _order_of(part)[0].tolist())
    start = saved or Start(subproblems.node([], [], part.bound, part.slot))
    return LayerPhases(part.problem, start, options)


NARROW_ORDER = Engine(
    "narrow-order",
    _search,
    _promise,
    _obstacle,
    phases=_phases,
    start_seconds=0.005,
    opens_quickly=False,
    exchanges=True,
)
