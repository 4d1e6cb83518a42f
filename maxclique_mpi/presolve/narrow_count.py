"""Where the conflicts have a narrow order, the best cliques are counted by a sweep over it."""

from __future__ import annotations

from maxclique_mpi.engines.narrow_order import may_be_narrow
from maxclique_mpi.presolve.co_components import splits_all
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.system.deadline import Deadline

MOST_BITS = 36  # of the largest layer's states, by the order's estimate


def may_sweep(instance: Instance) -> bool:
    """A weight of 0 makes the best cliques those of several values."""
    goal, weights = instance.goal, instance.graph.weights
    if goal.optimum is None or not goal.only_counts or goal.per_vertex or not splits_all(instance):
        return False
    if instance.weights is not None and weights is not None and not weights.all():
        return False
    return may_be_narrow(instance.size, instance.components()[0].conflict_count)


def order_for_sweep(instance: Instance, deadline: Deadline) -> None:
    from maxclique_mpi.engines.narrow_order.orders import narrowest_order

    order, bits = narrowest_order(instance.components()[0].conflicts)
    if bits <= MOST_BITS:
        instance.use_conflicts()
        instance.keep(order)
        instance.sweeps = True
