"""A stopped presolve still gives a greedy clique and a true bound, in a moment."""

import numpy as np

from maxclique_core.graphs import sparse
from maxclique_mpi.model.matrices import colouring_bound
from maxclique_mpi.presolve.bounds import heaviest
from maxclique_mpi.presolve.core_truss import greedy_clique
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.system.deadline import Deadline, OutOfTime

GRACE = 0.05  # The fallback may take about so many seconds.
GREEDY_STEPS = 1_000_000  # So many take some milliseconds on a sparse graph.


def _bracket(instance: Instance) -> tuple[list[int], int]:
    cliques = instance.incumbents.cliques.values()
    if len(cliques) == len(instance.component_ends):
        return [v for _, _, clique in cliques for v in clique], sum(instance.component_bounds)
    if instance.matrix is not None:
        return greedy_clique(instance.matrix), colouring_bound(instance.matrix, instance.weights)
    rows = instance.rows.offsets, instance.rows.neighbours
    if instance.lists_conflicts:
        from maxclique_core.bounds.clique_cover import cover_bound
        from maxclique_core.heuristics.annealing import greedy_independent_set

        clique = greedy_independent_set(*rows, instance.weights).tolist()
        return clique, cover_bound(*rows, instance.weights)
    order, core_numbers = sparse.core_order(*rows)
    clique = sparse.greedy_clique(*rows, order, core_numbers, GREEDY_STEPS)
    return clique, heaviest(instance, int(core_numbers.max()) + 1)


def _glance(instance: Instance) -> tuple[list[int], int]:
    """Read only the rows of one clique. One of k vertices needs k of degree k - 1 or more."""
    rows, vertices = instance.uncopied_rows()
    if instance.lists_conflicts:
        from maxclique_core.heuristics.annealing import first_free_set

        clique = first_free_set(rows.offsets, rows.neighbours, vertices).tolist()
        return clique, heaviest(instance, instance.size)
    degrees, places = np.diff(rows.offsets), np.full(rows.vertex_count, -1, np.int32)
    places[vertices] = np.arange(instance.size)
    clique, candidates = [], vertices
    while len(candidates):
        row = rows.row(vertex := candidates[degrees[candidates].argmax()])
        candidates = np.intersect1d(candidates, row, True) if clique else row[places[row] >= 0]
        clique.append(int(places[vertex]))
    at_least = np.bincount(degrees)[::-1].cumsum()[::-1]
    return clique, heaviest(instance, int((at_least > np.arange(len(at_least))).sum()))


def give_up(instance: Instance) -> None:
    """Leave nothing to search, and raise the cutoff to a bound on all that is dropped."""
    try:
        with Deadline(at=GRACE).polling():
            clique, bound = _bracket(instance)
    except OutOfTime:
        clique, bound = _glance(instance)
    if len(instance.component_bounds) == len(instance.component_ends):
        bound = min(bound, sum(instance.component_bounds))
    if not instance.goal.wants_all:
        instance.know(clique)
    instance.postsolve.cutoff = instance.postsolve.upper_bound([bound])
    instance.keep([])
