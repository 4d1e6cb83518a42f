"""For one clique of each class, branch on the orbits of the input's group before the search.

A node has a clique, and vertices that earlier branches have ruled out. If a wanted clique below it
meets an orbit of the automorphisms that keep both sets, one of its images has any chosen vertex of
that orbit. The leaves may still hold several cliques of a class, which rank 0 tells apart.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import as_booleans
from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.symmetry.groups import orbits_of
from maxclique_mpi.system.deadline import Deadline


class _Node(NamedTuple):
    clique: list[int]
    candidates: Packed
    ruled_out: Packed  # Only those that would fit the clique matter.
    subtree_weight: float


def may_branch(instance: Instance) -> bool:
    return instance.goal.distinct and instance.matrix is not None


def _children(instance: Instance, node: _Node, orbits: list[Vertices]) -> Iterator[_Node]:
    """The vertices with the most conflicts go first: without them, the bounds fall soonest."""
    assert instance.matrix is not None
    open_vertices = np.isin(np.arange(instance.size), node.candidates)
    orbits = [own for orbit in orbits if len(own := orbit[open_vertices[orbit]])]
    rows = as_booleans(instance.matrix[[orbit[0] for orbit in orbits]], instance.size)
    degrees = (rows & open_vertices).sum(axis=1)
    closed = np.isin(np.arange(instance.size), node.ruled_out)
    weight = node.subtree_weight / len(orbits)
    for at in np.lexsort(([-len(orbit) for orbit in orbits], degrees)):
        candidates, ruled_out = (np.flatnonzero(rows[at] & m) for m in (open_vertices, closed))
        yield _Node([*node.clique, int(orbits[at][0])], candidates, ruled_out, weight)
        open_vertices[orbits[at]], closed[orbits[at]] = False, True


def _packed(instance: Instance, node: _Node) -> Packed:
    bound = instance.component_bounds[0]
    return subproblems.node(node.clique, node.candidates, bound, 0, node.subtree_weight)


def _cliques_below(instance: Instance, node: _Node) -> float:
    """Count them by a short search. Return infinity if that does not end."""
    search = kernel.Search(instance.problem(), instance.incumbents.values)
    search.add(_packed(instance, node))
    search.run(tuning.CLASS_TRIAL_NODES)
    return int(search.clique_counts.sum()) if search.idle else math.inf


def branch_by_classes(instance: Instance, deadline: Deadline) -> list[str]:
    """Open the nodes of the largest groups, since those would repeat the most."""
    from maxclique_mpi.symmetry.classes import InputGroup

    group = InputGroup(instance.graph, instance.options.weighted, instance.goal.required)
    names, places = instance.postsolve.names, np.full(instance.graph.vertex_count, -1)
    places[names], ages = np.arange(instance.size), count()
    heap: list[tuple[int, int, _Node]] = []
    leaves: list[_Node] = []

    def add(node: _Node) -> None:
        cliques = 1 if deadline.expired else _cliques_below(instance, node)
        is_wanted_itself = instance.value_of(node.clique) > instance.cutoff
        if cliques > tuning.FEW_CLIQUES and not is_wanted_itself:
            order = group.order(names[node.clique], names[node.ruled_out])
            heapq.heappush(heap, (-order, next(ages), node))
        elif cliques:
            leaves.append(node)

    add(_Node([], np.arange(instance.size), np.arange(0), 1.0))
    while heap and not deadline.expired and len(heap) + len(leaves) < tuning.MOST_CLASS_NODES:
        order, _, node = heapq.heappop(heap)
        if -order < tuning.SMALLEST_GROUP:
            leaves.append(node)
            continue
        generators = group.generators(names[node.clique], names[node.ruled_out])
        orbits = [places[orbit][places[orbit] >= 0] for orbit in orbits_of(generators)]
        if max(np.isin(orbit, node.candidates).sum() for orbit in orbits) <= 1:
            leaves.append(node)  # The group moves only vertices that no longer matter.
            continue
        for child in _children(instance, node, orbits):
            add(child)
    nodes = leaves + [node for *_, node in heap]
    if not any(node.clique for node in nodes):
        return []
    instance.roots = subproblems.as_whole(subproblems.join(_packed(instance, n) for n in nodes))
    return ["symmetry"]
