"""Decide whether symmetry is worth looking for; bound by the orbits, and branch on them."""

from maxclique_core.search.subproblem_header import BOUND, KIND
from maxclique_mpi import engines
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.knowledge import Bound, Reason
from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.model.subproblems import ORBITAL_NODE, Packed
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.symmetry import automorphisms
from maxclique_mpi.symmetry.branching import orbital_branches
from maxclique_mpi.symmetry.fractional import component_bound
from maxclique_mpi.symmetry.groups import Permutations, few_generators, orbits_of
from maxclique_mpi.system.deadline import Deadline


def has_roots(instance: Instance) -> bool:
    return bool(len(instance.roots)) and engines.ENGINES.permits_default(instance.options)


def _looks_symmetric(component: CoComponent, insisted: bool) -> bool:
    """Orbits favour the default engine, so another favourite yields only to large ones."""
    led = component.index in component.problem.favourites and not insisted
    return automorphisms.may_be_symmetric(component.matrix, component.weights, led)


def _try_search(instance: Instance, deadline: Deadline) -> None:
    """Search briefly, and keep the cliques found. If the search ends, it is the proof."""
    clock, table = deadline.clock, engines.ENGINES
    context = SolverContext(instance.problem(), instance.knowledge, table, clock)
    search = context.new_search(table.pool(table.default, 0))
    search.add(instance.roots)
    most = tuning.SYMMETRY_TRIAL_NODES
    while not search.idle and search.nodes < most and (left := deadline.left):
        before, (nodes, seconds) = search.nodes, clock.budget(left)
        if found := search.run(min(nodes, most - before), seconds):
            instance.incumbents.offer(*found)
        clock.charge(search.nodes - before)
    if search.idle:
        instance.roots, instance.nodes = subproblems.NOTHING, search.nodes
        for component in instance.components():
            pool = table.pool(table.default, slot := component.slot)
            instance.knowledge.prove(Bound(slot, component.incumbent, Reason.EXHAUSTION, pool))


def _use_group(
    instance: Instance, component: CoComponent, generators: Permutations, deadline: Deadline
) -> list[Vertices]:
    """Keep the group for the heuristics, bound the co-component by its orbits, and return those."""
    orbits = orbits_of(generators)
    if len(generators) and component.problem.heuristic and not component.problem.sole_engine:
        instance.groups[component.index] = few_generators(generators)
    bound = max(component.incumbent, component_bound(component, orbits, deadline))
    instance.component_bounds[component.index] = min(component.bound, bound)
    return orbits


def bound_large_components(instance: Instance, deadline: Deadline) -> list[str]:
    """Bound those that are too large for branching on orbits."""
    budget = deadline.within(min(tuning.LARGE_GROUP_SECONDS, deadline.left / 2))
    before = sum(instance.component_bounds)
    for component in instance.components() if automorphisms.library_installed() else ():
        small = automorphisms.suits_any_thread(component.size, component.conflict_count)
        if component.gap <= 0 or small:
            continue
        if component.fits_matrix and not _looks_symmetric(component, False):
            continue
        if (generators := automorphisms.generators_of_large(component, budget)) is not None:
            _use_group(instance, component, generators, deadline)
    return ["orbit bound"] if sum(instance.component_bounds) < before else []


def _first_branches(
    instance: Instance, component: CoComponent, root: Packed, deadline: Deadline
) -> list[Packed] | None:
    """Branch down to where there is something to distribute. The workers take it from there."""
    generators = automorphisms.generators_of(component.matrix, component.weights, deadline)
    if generators is None:
        return None
    orbits = _use_group(instance, component, generators, deadline)
    root = root.copy()
    root[BOUND] = min(root[BOUND], component.bound)
    branches = orbital_branches(component, root, deadline, orbits)
    while branches and len(branches) == 1 and branches[0][KIND] == ORBITAL_NODE:
        if (deeper := orbital_branches(component, branches[0], deadline)) is None:
            break
        branches = deeper
    return branches


def branch_on_orbits(instance: Instance, deadline: Deadline) -> list[str]:
    insisted = instance.options.symmetry == "on"
    symmetric = [c for c in instance.open_components() if _looks_symmetric(c, insisted)]
    if symmetric and not insisted:
        _try_search(instance, deadline.within(tuning.SYMMETRY_TRIAL_SECONDS))
    if not symmetric or not has_roots(instance):
        return []
    if not automorphisms.library_installed():
        instance.notes.append("the graph looks symmetric: the full extra (igraph) would use that")
        return []
    hurries = deadline.left / 2 < tuning.GROUP_SECONDS
    budget = deadline if insisted else deadline.within(min(tuning.GROUP_SECONDS, deadline.left / 2))
    roots = list(subproblems.each(instance.roots))
    for component in symmetric:
        index = component.index
        if (branches := _first_branches(instance, component, roots[index], budget)) is not None:
            roots[index] = subproblems.join(branches)
            bound = max(component.incumbent, subproblems.largest_bound(roots[index]))
            instance.component_bounds[index] = min(component.bound, bound)
            instance.symmetric = True
            instance.favourites.pop(index, None)  # Only the default engine takes orbital nodes.
    instance.roots = subproblems.join(roots)
    instance.hurried |= budget.expired and hurries
    return ["symmetry"] if instance.symmetric else []
