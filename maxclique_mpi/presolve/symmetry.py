"""Decide whether symmetry is worth looking for; bound by the orbits, and branch on them."""

from __future__ import annotations

from maxclique_core.search.subproblem_header import BOUND, KIND
from maxclique_mpi.engines import SolverContext, permits_bitset
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.node_pool import WHOLE
from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.model.subproblems import ORBITAL_NODE, Packed
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.symmetry import automorphisms
from maxclique_mpi.symmetry.branching import orbital_branches
from maxclique_mpi.symmetry.fractional import component_bound
from maxclique_mpi.symmetry.groups import Permutations, orbits_of, publish_group
from maxclique_mpi.system.deadline import Deadline

# `auto` first searches for about as long as importing the library takes.
PROBE_SECONDS = 0.05
PROBE_NODES = 60_000
MOST_SECONDS = 5.0  # for the orbits, or half of the time that is left
MOST_SECONDS_IF_LARGE = 20.0  # likewise; bliss needs seconds for a million edges


def has_roots(instance: Instance) -> bool:
    return bool(len(instance.start.subproblems)) and permits_bitset(instance.options)


def _looks_symmetric(component: CoComponent, insisted: bool) -> bool:
    """Orbits take a co-component back to the bitset search. Another engine yields only to large ones."""
    led = component.index in component.problem.favourites and not insisted
    return automorphisms.may_be_symmetric(component.matrix, component.weights, led)


def _probe(instance: Instance, deadline: Deadline) -> None:
    """Search briefly, keeping the cliques found."""
    clock, start = deadline.clock, instance.start
    search = SolverContext(instance.problem(), instance.incumbents, clock, 0).new_search(WHOLE)
    search.add(start.subproblems)
    while not search.idle and search.nodes < PROBE_NODES and (left := deadline.left):
        before, (nodes, seconds) = search.nodes, clock.budget(left)
        if found := search.run(min(nodes, PROBE_NODES - before), seconds):
            instance.incumbents.offer(*found)
        clock.charge(search.nodes - before)
    if search.idle:
        start.subproblems, start.nodes = subproblems.NOTHING, search.nodes
        instance.favourites.clear()


def _use_group(
    instance: Instance, component: CoComponent, generators: Permutations, deadline: Deadline
) -> list[Vertices]:
    """Hand the group to the heuristics, and bound the co-component by its orbits, which are returned."""
    orbits = orbits_of(generators)
    if len(generators) and component.problem.heuristic and component.problem.portfolio:
        publish_group(component, generators)
    bound = max(component.incumbent, component_bound(component, orbits, deadline))
    instance.component_bounds[component.index] = min(component.bound, bound)
    return orbits


def bound_large_components(instance: Instance, deadline: Deadline) -> None:
    """Those that are too large for branching on orbits."""
    budget = deadline.within(min(MOST_SECONDS_IF_LARGE, deadline.left / 2))
    for component in instance.components() if automorphisms.library_installed() else ():
        if component.gap <= 0 or automorphisms.suits_any_thread(
            component.size, component.conflict_count
        ):
            continue
        if component.fits_matrix and not _looks_symmetric(component, False):
            continue
        if (generators := automorphisms.generators_of_large(component, budget)) is not None:
            before = component.bound
            _use_group(instance, component, generators, deadline)
            if component.bound < before:
                instance.postsolve.methods.append("orbit bound")


def _first_branches(
    instance: Instance, component: CoComponent, root: Packed, deadline: Deadline
) -> list[Packed] | None:
    """Down to where there is something to share. The workers take it from there."""
    if (
        generators := automorphisms.generators_of(component.matrix, component.weights, deadline)
    ) is None:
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


def branch_on_orbits(instance: Instance, deadline: Deadline) -> None:
    insisted = instance.options.symmetry == "on"
    symmetric = [
        component
        for component in instance.open_components()
        if _looks_symmetric(component, insisted)
    ]
    if symmetric and not insisted:
        _probe(instance, deadline.within(PROBE_SECONDS))
    if not symmetric or not has_roots(instance):
        return
    if not automorphisms.library_installed():
        instance.notes.append("the graph looks symmetric: the full extra (igraph) would use that")
        return
    hurries = deadline.left / 2 < MOST_SECONDS
    budget = deadline if insisted else deadline.within(min(MOST_SECONDS, deadline.left / 2))
    roots = list(subproblems.each(instance.start.subproblems))
    for component in symmetric:
        if (
            branches := _first_branches(instance, component, roots[component.index], budget)
        ) is not None:
            roots[component.index] = subproblems.join(branches)
            bound = max([component.incumbent, *(int(branch[BOUND]) for branch in branches)])
            instance.component_bounds[component.index] = min(component.bound, bound)
            instance.postsolve.methods.append("symmetry")
            component.problem.orbital = True
            instance.favourites.pop(component.index, None)  # the trials are sized for the kernel
    instance.start.subproblems = subproblems.join(roots)
    instance.hurried |= budget.expired and hurries
