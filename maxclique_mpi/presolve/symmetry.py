"""Decide whether symmetry is worth looking for, and branch on the orbits at the root."""

from __future__ import annotations

from maxclique_core.search.subproblem_header import BOUND, KIND
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.search.engines import Workbench, permits_bitset
from maxclique_mpi.search.model import subproblems
from maxclique_mpi.search.model.frontier import WHOLE
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.subproblems import ORBITAL_NODE, Packed
from maxclique_mpi.search.symmetry import automorphisms
from maxclique_mpi.search.symmetry.branching import orbital_branches
from maxclique_mpi.system.deadline import Deadline

# `auto` first searches for about as long as importing the library takes.
PROBE_SECONDS = 0.05
PROBE_NODES = 60_000
MOST_SECONDS = 5.0  # for the orbits, or half of the time that is left
# Orbits take a part back to the bitset search. Another engine gives it up only for large ones.
LED_ORBIT_SHARE = 0.05


def has_roots(instance: Instance) -> bool:
    return bool(len(instance.start.subproblems)) and permits_bitset(instance.options)


def _looks_symmetric(part: Part, insisted: bool) -> bool:
    led = part.index in part.problem.favourites and not insisted
    share = LED_ORBIT_SHARE if led else automorphisms.ORBIT_SHARE
    return automorphisms.may_be_symmetric(part.matrix, part.weights, share)


def _probe(instance: Instance, deadline: Deadline) -> None:
    """Search briefly, keeping the cliques found."""
    clock, start = deadline.clock, instance.start
    search = Workbench(instance.problem(), instance.incumbents, clock, 0).new_search(WHOLE)
    search.add(start.subproblems)
    while not search.idle and search.nodes < PROBE_NODES and (left := deadline.left):
        before, (nodes, seconds) = search.nodes, clock.budget(left)
        if found := search.run(min(nodes, PROBE_NODES - before), seconds):
            instance.incumbents.offer(*found)
        clock.charge(search.nodes - before)
    if search.idle:
        start.subproblems, start.nodes = subproblems.NOTHING, search.nodes
        instance.favourites.clear()


def _first_branches(part: Part, root: Packed, deadline: Deadline) -> list[Packed] | None:
    """Down to where there is something to share. The peers take it from there."""
    branches = orbital_branches(part, root, deadline)
    while branches and len(branches) == 1 and branches[0][KIND] == ORBITAL_NODE:
        if (deeper := orbital_branches(part, branches[0], deadline)) is None:
            break
        branches = deeper
    return branches


def branch_on_orbits(instance: Instance, deadline: Deadline) -> None:
    insisted = instance.options.symmetry == "on"
    symmetric = [part for part in instance.open_parts() if _looks_symmetric(part, insisted)]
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
    for part in symmetric:
        if (branches := _first_branches(part, roots[part.index], budget)) is not None:
            roots[part.index] = subproblems.join(branches)
            bound = max([part.incumbent, *(int(branch[BOUND]) for branch in branches)])
            instance.part_bounds[part.index] = min(part.bound, bound)
            instance.postsolve.methods.append("symmetry")
            part.problem.orbital = True
            instance.favourites.pop(part.index, None)  # the trials are sized for the kernel
    instance.start.subproblems = subproblems.join(roots)
    instance.hurried |= budget.expired and hurries
