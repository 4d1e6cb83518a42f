"""An engine may be able to count alone, if the vertices are in its order."""

from maxclique_mpi.presolve.co_components import splits_all
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.search.contract import Engine
from maxclique_mpi.system.deadline import Deadline


def may_count_in_order(instance: Instance) -> bool:
    """A weight of 0 would make the best cliques those of several values."""
    goal, weights = instance.goal, instance.graph.weights
    if goal.maximal or not goal.only_counts or goal.per_vertex or not splits_all(instance):
        return False
    return instance.weights is None or weights is None or bool(weights.all())


def order_for(engine: Engine, instance: Instance, deadline: Deadline) -> None:
    assert engine.counting_order is not None
    if (order := engine.counting_order(instance.components()[0])) is not None:
        instance.use_conflicts()
        instance.keep(order)
        instance.sole_engine = engine.name
