"""The first subproblems, and each part's favourite engine."""

from __future__ import annotations

from maxclique_mpi.memory import require_memory
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.search import engines
from maxclique_mpi.search.model import subproblems
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.subproblems import Packed
from maxclique_mpi.system.deadline import Deadline

# The bitset search's stack on a part with few conflicts, for each pair of its vertices.
STACK_BYTES_PER_PAIR = 4


def _root(instance: Instance, part: Part) -> Packed:
    """A published algorithm must not prune with a bound that its paper does not have."""
    unaided = algorithm_of(instance.options).published and not instance.options.theta
    bound = max(part.bound, part.size) if unaided else part.bound
    return subproblems.node([], part.vertices, bound, part.slot, part.size / instance.size)


def make_roots(instance: Instance, deadline: Deadline) -> None:
    parts, slack = instance.parts(), sum(instance.part_bounds) - instance.floor
    # A part matters only if it can lift the rest, at their best, above the floor.
    for part in parts:
        instance.incumbents.offer(part.slot, max(0, min(part.bound - slack, part.bound)), [])
    if instance.core_bound is not None:
        instance.start.subproblems = subproblems.roots(instance.size, instance.part_bounds[0])
    elif algorithm_of(instance.options).phases == "parts":  # other phases make their own
        instance.start.subproblems = subproblems.join(_root(instance, part) for part in parts)


def choose_favourites(instance: Instance, deadline: Deadline) -> None:
    rivals = [engines.ENGINES[row] for row in engines.permitted_rows(instance.options)]
    for part in instance.parts():
        if deadline.expired or part.gap <= 0:
            continue
        if favourite := next((engine for engine in rivals if engine.is_favourite(part)), None):
            instance.favourites[part.index] = favourite.name
        elif not part.fits_matrix and engines.permits_bitset(instance.options):
            purpose = f"searching the complement of {part.size:,} vertices"
            require_memory(STACK_BYTES_PER_PAIR * part.size**2, purpose)
