"""These passes make the question one of positive weights and no required vertices."""

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.system.deadline import Deadline
from maxclique_mpi.weights import MAX_TOTAL_WEIGHT


def require_vertices(instance: Instance, deadline: Deadline) -> None:
    """Fix the required vertices, and keep what is compatible with them all."""
    graph, required = instance.graph, list(instance.goal.required)
    rows = np.concatenate([graph.row(vertex) for vertex in required])
    adjacent = np.bincount(rows, minlength=graph.vertex_count)
    compatible = adjacent == (0 if instance.options.complement else len(required))
    compatible[required] = False
    instance.fix(required)
    instance.keep(np.flatnonzero(compatible))


def has_worthless_vertices(instance: Instance) -> bool:
    return instance.weights is not None and instance.weights.min() <= 0


def drop_worthless(instance: Instance, deadline: Deadline) -> None:
    """No best clique needs a vertex of weight 0, and none has one of negative weight."""
    assert instance.weights is not None
    instance.keep(np.flatnonzero(instance.weights >= (0 if instance.goal.wants_all else 1)))
    zeros = int(np.count_nonzero(instance.weights == 0))
    if zeros and instance.goal.maximal and instance.postsolve.offset > instance.postsolve.cutoff:
        # The required vertices are enough, so every completion is wanted, whatever it weighs.
        instance.weights, instance.rewritten = np.maximum(instance.weights, 1), True
    if not zeros or instance.goal.maximal:  # Pivoting takes weights of 0.
        return
    # A listing needs them, and the search needs positive weights. So each gets a unit so small
    # that all together stay below a real one. A listing reports no value in these units.
    units, postsolve = zeros + 1, instance.postsolve
    if (int(instance.weights.sum()) + 1) * units > MAX_TOTAL_WEIGHT:
        raise InputError("the weights are too large to list cliques with vertices of weight 0")
    instance.weights, instance.rewritten = np.maximum(instance.weights * units, 1), True
    postsolve.cutoff = (postsolve.cutoff + 1) * units - 1
    postsolve.offset *= units
