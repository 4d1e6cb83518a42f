"""A stopped presolve still gives a greedy clique and a true bound, in about linear time."""

from __future__ import annotations

from maxclique_core.graphs import sparse
from maxclique_mpi.model.matrices import colouring_bound
from maxclique_mpi.presolve.bounds import heaviest
from maxclique_mpi.presolve.core_truss import greedy_clique
from maxclique_mpi.presolve.instance import Instance

GREEDY_STEPS = 1_000_000  # So many take some milliseconds on a sparse graph.


def _bracket(instance: Instance) -> tuple[list[int], int]:
    if len(instance.component_bounds) == len(instance.component_ends):
        cliques = instance.incumbents.cliques.values()
        if len(cliques) == len(instance.component_ends):
            return [v for _, _, clique in cliques for v in clique], sum(instance.component_bounds)
    if instance.matrix is not None:
        return greedy_clique(instance.matrix), colouring_bound(instance.matrix, instance.weights)
    rows = instance.rows.offsets, instance.rows.neighbours
    if instance.lists_conflicts:
        from maxclique_core.bounds.clique_cover import cover_bound
        from maxclique_core.heuristics.swap_search import greedy_independent_set

        clique = greedy_independent_set(*rows, instance.weights).tolist()
        return clique, cover_bound(*rows, instance.weights)
    order, core_numbers = sparse.core_order(*rows)
    clique = sparse.greedy_clique(*rows, order, core_numbers, GREEDY_STEPS)
    return clique, heaviest(instance, int(core_numbers.max()) + 1)


def give_up(instance: Instance) -> None:
    """Leave nothing to search, and raise the cutoff to a bound on all that is dropped."""
    clique, bound = _bracket(instance)
    if len(instance.component_bounds) == len(instance.component_ends):
        bound = min(bound, sum(instance.component_bounds))
    if not instance.goal.wants_all:
        instance.know(clique)
    instance.postsolve.cutoff = instance.postsolve.upper_bound([bound])
    instance.keep([])
