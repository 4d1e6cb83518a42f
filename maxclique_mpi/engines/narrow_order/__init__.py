"""Dynamic programming over a narrow order: the engine for lattices and other flat graphs.

cython_core/engines/narrow_order.pyx has the method. Workers exchange each layer's states by ranges.
"""

from __future__ import annotations

import math
from weakref import WeakKeyDictionary

from maxclique_mpi.engines.narrow_order.phases import LayerPhases
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.problem import Start, Vertices
from maxclique_mpi.options import Options
from maxclique_mpi.search.contract import DOMINANT, EVEN, LONG_SHOT, Engine, Search, SharedPool
from maxclique_mpi.search.phases import Phases

# By the estimated bits of the largest layer's states, of which dominance leaves far fewer.
PRIORS = ((24, DOMINANT), (40, EVEN), (50, LONG_SHOT))
# Each state carries a bit for every vertex, and a wide separator makes every step slow.
MOST_VERTICES, MOST_CONFLICTS = 30_000, 400_000

_orders: WeakKeyDictionary[CoComponent, tuple[Vertices, float]] = WeakKeyDictionary()


def _order_of(component: CoComponent) -> tuple[Vertices, float]:
    from maxclique_mpi.engines.narrow_order.orders import narrowest_order

    if component not in _orders:
        _orders[component] = narrowest_order(component.conflicts)
    return _orders[component]


def may_be_narrow(vertex_count: int, conflict_count: int) -> bool:
    """A separator holds at least half of a vertex's conflicts, and usually more than all."""
    small = vertex_count <= MOST_VERTICES and conflict_count <= MOST_CONFLICTS
    return small and 10 * conflict_count <= vertex_count**2


def _obstacle(component: CoComponent) -> str | None:
    if component.size > MOST_VERTICES or component.conflict_count > MOST_CONFLICTS:
        return f"it takes up to {MOST_VERTICES:,} vertices and {MOST_CONFLICTS:,} conflicts"
    return None


def _prior(component: CoComponent) -> float:
    bits = (
        _order_of(component)[1]
        if may_be_narrow(component.size, component.conflict_count)
        else math.inf
    )
    return next((prior for most, prior in PRIORS if bits <= most), 0.0)


def _search(shared: SharedPool) -> Search:
    from maxclique_mpi.engines.narrow_order.layers import Layers

    return Layers(shared)


def _phases(shared: SharedPool, saved: Start | None, options: Options) -> Phases:
    component = shared.component
    if shared.fact(0) is None:
        shared.publish(0, _order_of(component)[0].tolist())
    start = saved or Start(subproblems.node([], [], component.bound, component.slot))
    return LayerPhases(component.problem, start, options)


NARROW_ORDER = Engine(
    "narrow-order",
    _search,
    _prior,
    _obstacle,
    phases=_phases,
    start_seconds=0.005,
    opens_quickly=False,
    exchanges=True,
)
