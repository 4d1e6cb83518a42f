"""Decide whether the graph stays in compressed rows or becomes a bit matrix."""

from maxclique_core.graphs import sparse
from maxclique_mpi import engines
from maxclique_mpi.model import co_component
from maxclique_mpi.options.checks import algorithm_of, switched_on
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.co_components import splits_all
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.system.deadline import Deadline


def is_large_and_sparse(vertex_count: int, row_entries: int) -> bool:
    large = vertex_count > tuning.SPARSE_ABOVE_VERTICES
    return large and row_entries < tuning.SPARSE_BELOW_DENSITY * vertex_count**2


def _has_sparse_rows(instance: Instance) -> bool:
    in_rows = instance.matrix is None
    return in_rows and is_large_and_sparse(instance.size, len(instance.rows.neighbours))


def has_long_rows(instance: Instance) -> bool:
    """Tell whether it is a graph of conflicts that is too large for a matrix."""
    return instance.lists_conflicts and instance.size > co_component.MATRIX_VERTICES


def outgrows_the_cache(instance: Instance) -> bool:
    large = has_long_rows(instance) and instance.size > tuning.CACHED_VERTICES
    return large and _takes_rows(instance) and _has_sparse_rows(instance)


def number_breadth_first(instance: Instance, deadline: Deadline) -> None:
    """Neighbours then lie close in memory, which speeds up all that follows."""
    instance.keep(sparse.components(instance.rows.offsets, instance.rows.neighbours)[0])
    instance.use_conflicts(instance.rows)


def _takes_rows(instance: Instance) -> bool:
    options = instance.options
    if options.maximal_by_weight:  # A root's earlier neighbours do not show what is maximal.
        return False
    return not algorithm_of(options).published and options.order in ("auto", "degeneracy")


def may_peel(instance: Instance) -> bool:
    return not instance.lists_conflicts and _takes_rows(instance) and _has_sparse_rows(instance)


def peel(instance: Instance, deadline: Deadline) -> list[str]:
    """Put a large sparse graph in core order, without the cores that cannot beat the cutoff."""
    rows = instance.rows.offsets, instance.rows.neighbours
    order, core_numbers = sparse.core_order(*rows)
    if instance.allows("heuristic"):
        instance.know(sparse.greedy_clique(*rows, order, core_numbers, len(rows[1]) // 2))
    if switched_on(instance.options, "reductions") and instance.weights is None:
        core_numbers = core_numbers[core_numbers >= min(instance.cutoff, instance.size)]
    instance.was_reduced = len(core_numbers) < instance.size
    if proof := instance.postsolve.proof:
        proof.peel(instance.postsolve.names[order[len(core_numbers) :][::-1]])
    instance.keep(order[: len(core_numbers)])
    # A vertex has at most its core number of earlier neighbours.
    large = is_large_and_sparse(instance.size, 2 * int(core_numbers.sum()))
    if large and engines.ENGINES.permits_default(instance.options):  # No other searches by roots.
        instance.core_bound, instance.resort = int(core_numbers.max()) + 1, True
    return ["reductions"] if instance.was_reduced else []


def wants_matrix(instance: Instance) -> bool:
    """Few conflicts among many vertices are first reduced as they are."""
    factored = splits_all(instance) and switched_on(instance.options, "reductions")
    if instance.lists_conflicts and (instance.allows("reductions") or factored):
        return not _has_sparse_rows(instance)
    return instance.matrix is None and instance.core_bound is None


def wants_matrix_after_all(instance: Instance) -> bool:
    if instance.sole_engine or not instance.lists_conflicts:
        return False
    if instance.goal.wants_all and not all(c.fits_matrix for c in instance.components()):
        return True
    return not (has_long_rows(instance) and _takes_rows(instance) and _has_sparse_rows(instance))


def build_matrix(instance: Instance, deadline: Deadline) -> None:
    instance.use_matrix()
