"""The subproblems of the core-guided search are the tasks of its three solvers."""

from maxclique_core.search.subproblem_header import KIND
from maxclique_mpi.engines.core_guided import tuning
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.search.shared_pool import SharedPool

ROLE = subproblems.FIRST_OWN_KIND
#: One finds the next core. The others try to meet the bound, by learning clauses and by walking.
ROLES = FIND, LEARN, WALK = range(3)


def role(component: CoComponent, which: int, facts: int) -> Packed:
    """The role builds on so many facts."""
    packed = subproblems.node([], [which, facts], component.bound, component.slot)
    packed[KIND] = ROLE
    return packed


def is_close(shared: SharedPool) -> bool:
    """Cores lower the engine's own bound, so a better one from elsewhere does not help them."""
    component = shared.component
    bound = min(shared.bound, shared.problem.component_bounds[component.index])
    return bound - component.incumbent <= max(tuning.CLOSE * bound, 1)
