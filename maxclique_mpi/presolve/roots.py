"""The first subproblems, and each co-component's favourite engine."""

from __future__ import annotations

from maxclique_mpi import engines
from maxclique_mpi.memory import require_memory
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.system.deadline import Deadline

# The bitset search's stack on a co-component with few conflicts, for each pair of its vertices.
STACK_BYTES_PER_PAIR = 4


def _root(instance: Instance, component: CoComponent) -> Packed:
    """A published algorithm must not prune with a bound that its paper does not have."""
    unaided = algorithm_of(instance.options).published and not instance.options.theta
    bound = max(component.bound, component.size) if unaided else component.bound
    return subproblems.node(
        [], component.vertices, bound, component.slot, component.size / instance.size
    )


def make_roots(instance: Instance, deadline: Deadline) -> None:
    components, slack = instance.components(), sum(instance.component_bounds) - instance.cutoff
    # A co-component matters only if it can lift the rest, at their best, above the cutoff.
    for component in components:
        instance.incumbents.offer(
            component.slot, max(0, min(component.bound - slack, component.bound)), []
        )
    if instance.core_bound is not None:
        instance.start.subproblems = subproblems.roots(instance.size, instance.component_bounds[0])
    elif algorithm_of(instance.options).phases == "parts":  # other phases make their own
        instance.start.subproblems = subproblems.join(
            _root(instance, component) for component in components
        )


def choose_favourites(instance: Instance, deadline: Deadline) -> None:
    rivals = [engines.ENGINES[row] for row in engines.permitted_rows(instance.options)]
    for component in instance.components():
        if deadline.expired or component.gap <= 0:
            continue
        if favourite := next((engine for engine in rivals if engine.is_favourite(component)), None):
            instance.favourites[component.index] = favourite.name
        elif not component.fits_matrix and engines.permits_bitset(instance.options):
            purpose = f"searching the complement of {component.size:,} vertices"
            require_memory(STACK_BYTES_PER_PAIR * component.size**2, purpose)
