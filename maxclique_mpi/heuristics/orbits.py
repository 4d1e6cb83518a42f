"""Search among the unions of a subgroup's orbits, as the builders of codes do.

An orbit is admissible if it is a clique. Those of a subgroup are the vertices of a small weighted
graph, for the tabu search. A subgroup grows by one element at a time, while enough stay admissible.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.graph import Graph
from maxclique_mpi.heuristics.contract import Effort, Finding, Heuristic, Turn
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import matrix_of
from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.symmetry.groups import RandomElements, group_of, has_group, merged

MOST_CONFLICTS = 4_000_000  # each worker holds them in rows
# A subgroup is searched once its orbits' conflicts are so few, which keeps a step short.
MOST_ORBITS, MOST_ENTRIES = 2048, 500_000
SAMPLE = 32  # vertices, from which the admissible share is judged
# Each growing subgroup draws the share of the vertices that must stay admissible.
SHARES = (1.0, 0.5, 0.1)
PATIENCE = 20  # elements that may fail in a row
ELITE = 8  # the best subgroups, parts of which are grown again
# The moves of a search, for each orbit. It goes on while it improves and is this near the best.
MOVES_AN_ORBIT, NEAR, LONGEST_STEP = 10, 0.9, 20_000
ENTRIES_A_NODE = 10
LEADING, TRAILING = Effort(0.15, 0.1), Effort(0.03, 0.005, foresight=16.0)


class _Subgroup(NamedTuple):
    generators: list[Vertices]
    labels: Vertices  # each vertex's orbit


def _conflicts_of(
    conflicts: Graph, labels: Vertices, vertices: NDArray[np.intp]
) -> tuple[NDArray[np.intp], Vertices, NDArray[np.bool_]]:
    """Each conflict of these vertices, as its vertex's place and the other's orbit; and whether
    each vertex's orbit is admissible."""
    starts = conflicts.offsets[vertices]
    degrees = conflicts.offsets[vertices + 1] - starts
    places = np.repeat(np.arange(len(vertices)), degrees)
    entries = np.arange(len(places)) + (starts + degrees - np.cumsum(degrees))[places]
    others = labels[conflicts.neighbours[entries]]
    admissible = np.ones(len(vertices), dtype=bool)
    admissible[places[others == labels[vertices][places]]] = False
    return places, others, admissible


class _OrbitSearch:
    def __init__(self, component: CoComponent, turn: Turn) -> None:
        self._component, self._turn = component, turn
        self._random = np.random.default_rng(component.seed % 2**63)
        self._elements = RandomElements(group_of(component), self._random)
        self._elite: dict[int, list[Vertices]] = {}  # a subgroup for each of the best values
        self._leads_until = 0.0

    def _finding(self, nodes: int, clique: list[int] | None = None) -> Finding:
        if clique:
            self._leads_until = 2 * self._turn.spent + 0.1
        leads = self._component.is_large or self._turn.spent < self._leads_until
        return Finding(clique, nodes, LEADING if leads else TRAILING)

    def steps(self) -> Iterator[Finding]:
        random, component = self._random, self._component
        while True:
            group, share, failures = self._start(), random.choice(SHARES), 0
            if group.generators:
                yield from self._search(group)
            while failures < PATIENCE:
                element = self._candidate(group.generators)
                labels, failures = merged(group.labels, element), failures + 1
                yield self._finding(component.size)
                if labels.max() == group.labels.max():
                    continue
                sample = random.integers(component.size, size=SAMPLE)
                if _conflicts_of(component.conflicts, labels, sample)[2].mean() >= share:
                    group, failures = _Subgroup([*group.generators, element], labels), 0
                    yield from self._search(group)

    def _start(self) -> _Subgroup:
        """The trivial group, or as often some generators of one that scored well."""
        random, labels, kept = self._random, self._elements.identity, []
        if self._elite and random.random() < 0.5:
            generators = self._elite[random.choice(list(self._elite))]
            kept = [element for element in generators if random.random() < 0.7]
        for element in kept:
            labels = merged(labels, element)
        return _Subgroup(kept, labels)

    def _candidate(self, generators: list[Vertices]) -> Vertices:
        """Two random elements generate nearly everything. A generator's conjugate stays in the
        normal subgroups that hold it, such as a code's translations. And a power of the product of
        two involutions often commutes with both."""
        elements, kind = self._elements, self._random.integers(3)
        if not generators or kind == 0:
            return elements.power(elements.any())
        own = generators[self._random.integers(len(generators))]
        conjugate = elements.conjugate(own)
        return conjugate if kind == 1 else elements.power(own[conjugate])

    def _search(self, group: _Subgroup) -> Iterator[Finding]:
        component, labels, count = self._component, group.labels, int(group.labels.max()) + 1
        if (
            count > MOST_ORBITS
            or count * 2 * component.conflicts.edge_count > MOST_ENTRIES * component.size
        ):
            return
        members = np.empty(count, dtype=np.intp)
        members[labels] = np.arange(component.size)
        places, others, admissible = _conflicts_of(component.conflicts, labels, members)
        if not len(orbits := np.flatnonzero(admissible)):
            return
        matrix = matrix_of(Graph.from_index_pairs(count, places, others), True, orbits)
        weights = np.bincount(labels) * (
            1 if component.weights is None else component.weights[members]
        )
        search = kernel.TabuSearch(matrix, weights[orbits], int(self._random.integers(2**63)))
        yield self._finding(len(places) // ENTRIES_A_NODE)
        value, last = 0, MOVES_AN_ORBIT * len(orbits)
        while (moves := search.moves) < last:
            nodes, seconds = self._turn.budget
            clique = None
            if found := search.run(
                value, min(nodes, last - moves, LONGEST_STEP), max(seconds, 1e-3)
            ):
                value, chosen = found
                if value >= NEAR * component.incumbent:
                    last = max(last, 3 * search.moves)
                if value > component.incumbent:
                    clique = np.flatnonzero(np.isin(labels, orbits[chosen])).tolist()
            yield self._finding(search.moves - moves, clique)
        self._elite[value] = group.generators
        if len(self._elite) > ELITE:
            del self._elite[min(self._elite)]


def orbit_search(component: CoComponent, turn: Turn) -> Iterator[Finding]:
    yield from _OrbitSearch(component, turn).steps()


def _suits(component: CoComponent) -> bool:
    return has_group(component) and component.conflict_count <= MOST_CONFLICTS


ORBIT_SEARCH = Heuristic("orbit search", orbit_search, _suits)
