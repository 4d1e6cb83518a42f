"""Dynamic programming over a narrow order is the engine for lattices and other flat graphs.

cython_core/engines/narrow_order.pyx has the method. Workers exchange each layer's states by ranges.
"""

import math
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from maxclique_core.search.subproblem_header import SUBTREE_WEIGHT, WHOLE_WEIGHT
from maxclique_mpi.engines.narrow_order import tuning
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.node_pool import PoolState
from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options import Options
from maxclique_mpi.search.contract import Engine, Search
from maxclique_mpi.search.phases import Phases
from maxclique_mpi.search.shared_pool import SharedPool

# Each state carries a bit for every vertex, and a wide separator makes every step slow.
MOST_VERTICES, MOST_CONFLICTS = 30_000, 400_000

_orders: WeakKeyDictionary[CoComponent, tuple[Vertices, float]] = WeakKeyDictionary()


def order_of(component: CoComponent) -> tuple[Vertices, float]:
    from maxclique_mpi.engines.narrow_order.orders import narrowest_order

    if component not in _orders:
        _orders[component] = narrowest_order(component.conflicts)
    return _orders[component]


def _obstacle(component: CoComponent) -> str | None:
    if component.size > MOST_VERTICES or component.conflict_count > MOST_CONFLICTS:
        return f"it takes up to {MOST_VERTICES:,} vertices and {MOST_CONFLICTS:,} conflicts"
    return None


def _bits(component: CoComponent) -> float:
    """A separator holds at least half of a vertex's conflicts, so a dense graph is never narrow."""
    dense = 10 * component.conflict_count > component.size**2
    return math.inf if dense or _obstacle(component) else order_of(component)[1]


def _prior(shared: SharedPool) -> float:
    bits = _bits(shared.component)
    return next((prior for most, prior in tuning.PRIORS if bits <= most), 0.0)


def _counting_order(component: CoComponent) -> Vertices | None:
    if component.problem.goal.optimum is None:
        return order_of(component)[0] if _suits_every_size(component) else None
    return order_of(component)[0] if _bits(component) <= tuning.MOST_COUNTING_BITS else None


def _suits_every_size(component: CoComponent) -> bool:
    """No state is then dropped, and each comes in many sizes, with counts as long as the graph."""
    from maxclique_core.graphs.sparse import components

    if (component.problem.goal.max_size or math.inf) <= tuning.PIVOTED_SIZE:
        return False
    if _bits(component) > tuning.MOST_BITS_BY_SIZE - 2 * math.log2(component.size):
        return False
    _, ends = components(component.conflicts.offsets, component.conflicts.neighbours)
    return bool(np.diff(ends, prepend=0).max() > tuning.PIVOTED_VERTICES)


def _search(shared: SharedPool) -> Search:
    from maxclique_mpi.engines.narrow_order.layers import Layers

    return Layers(shared)


def _phases(shared: SharedPool, saved: PoolState | None, options: Options) -> Phases:
    from maxclique_mpi.engines.narrow_order.layers import LayerPhases

    component = shared.component
    if shared.fact(0) is None and not shared.problem.listing:
        shared.publish(0, order_of(component)[0].tolist())
    return LayerPhases(saved or PoolState(subproblems.node([], [], 0, component.slot)))


def _holds_all_credit(pieces: Packed) -> bool:
    return sum(int(piece[SUBTREE_WEIGHT]) for piece in subproblems.each(pieces)) == WHOLE_WEIGHT


def _schedule(asked_for: Any) -> Any:
    from maxclique_mpi.engines.narrow_order.exchange import ExchangeSchedule

    return ExchangeSchedule


NARROW_ORDER = Engine(
    "narrow-order",
    _search,
    _prior,
    _obstacle,
    start_seconds=0.005,
    phases=_phases,
    accounts_for=_holds_all_credit,
    opens_quickly=False,
    schedule=_schedule,
    prover=f"{__name__}.proof",
    counting_order=_counting_order,
)
