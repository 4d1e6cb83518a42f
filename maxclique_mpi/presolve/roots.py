"""The first subproblems, and the engine that shares out each part."""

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
    for (
        part
    ) in parts:  # a part matters only if it can lift the rest, at their best, above the floor
        instance.incumbents.offer(part.slot, max(0, min(part.bound - slack, part.bound)), [])
    if instance.core_bound is not None:
        instance.start.subproblems = subproblems.roots(instance.size, instance.part_bounds[0])
    elif algorithm_of(instance.options).phases == "parts":  # other phases make their own
        instance.start.subproblems = subproblems.join(_root(instance, part) for part in parts)


def choose_engines(instance: Instance, deadline: Deadline) -> None:
    for part in instance.parts():
        if deadline.expired or part.incumbent >= part.bound:
            continue
        if leader := next((engine for engine in engines.NODE_ENGINES if engine.leads(part)), None):
            instance.part_engines[part.index] = leader.name
        elif not part.fits_matrix:
            purpose = f"searching the complement of {part.size:,} vertices"
            require_memory(STACK_BYTES_PER_PAIR * part.size**2, purpose)
