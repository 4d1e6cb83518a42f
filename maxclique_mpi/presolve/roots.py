"""Make the first subproblems, choose each co-component's favourite engine, and give them to it."""

from maxclique_mpi import engines
from maxclique_mpi.memory import require_memory
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.node_pool import PoolState
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.system.deadline import Deadline

# Where conflicts are few, the default engine's stack takes so much for each pair of vertices.
STACK_BYTES_PER_PAIR = 4


def _root(instance: Instance, component: CoComponent) -> Packed:
    """A published algorithm must not prune with a bound that its paper does not have."""
    unaided = algorithm_of(instance.options).published and not instance.options.theta
    bound = max(component.bound, component.size) if unaided else component.bound
    weight = component.size / instance.size
    return subproblems.node([], component.vertices, bound, component.slot, weight)


def make_roots(instance: Instance, deadline: Deadline) -> None:
    components, slack = instance.components(), sum(instance.component_bounds) - instance.cutoff
    # A co-component matters only if it can lift the rest, at their best, above the cutoff.
    instance.incumbents.raise_to([component.bound - max(0, slack) for component in components])
    if instance.core_bound is not None:
        instance.roots = subproblems.roots(instance.size, instance.component_bounds[0])
    elif not algorithm_of(instance.options).phased:  # Phases make their own.
        instance.roots = subproblems.join(_root(instance, component) for component in components)


def choose_favourites(instance: Instance, deadline: Deadline) -> None:
    rivals = engines.ENGINES.permitted(instance.options)
    for component in instance.components():
        if deadline.expired or component.gap <= 0:
            continue
        if favourite := next((engine for engine in rivals if engine.is_favourite(component)), None):
            instance.favourites[component.index] = favourite.name
        elif not component.fits_matrix and engines.ENGINES.default in rivals:
            purpose = f"searching the complement of {component.size:,} vertices"
            require_memory(STACK_BYTES_PER_PAIR * component.size**2, purpose)


def first_pools(problem: Problem, roots: Packed) -> dict[int, PoolState]:
    """Each race's favourite gets its roots. One that gets none makes its own."""
    table = engines.ENGINES
    by_race = {0: roots} if problem.sole_engine else subproblems.by_slot(roots)
    scaled = (lambda own: own) if problem.sole_engine else subproblems.as_whole
    return {
        table.pool(table.favourite(problem, race), race): PoolState(scaled(own))
        for race, own in by_race.items()
        if len(own)
    }
