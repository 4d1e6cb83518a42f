"""Search among the unions of a subgroup's orbits, as the builders of codes do.

An orbit is admissible if it is a clique. Those of a subgroup are the vertices of a small weighted
graph, for the tabu search. A subgroup grows by one element at a time, while enough stay admissible.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.graph import Graph
from maxclique_mpi.heuristics import tuning
from maxclique_mpi.heuristics.contract import Finding, Heuristic, Turn
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import matrix_of
from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.symmetry.groups import RandomElements, merged

MOST_CONFLICTS = 4_000_000  # Each worker holds them in rows.
LONGEST_STEP = 20_000  # A step makes at most so many moves.
ENTRIES_A_NODE = 10


class _Subgroup(NamedTuple):
    generators: list[Vertices]
    labels: Vertices  # Each vertex has the number of its orbit.


def _conflicts_of(
    conflicts: Graph, labels: Vertices, vertices: NDArray[np.intp]
) -> tuple[NDArray[np.intp], Vertices, NDArray[np.bool_]]:
    """List each conflict of these vertices, as its vertex's place and the other's orbit. Also
    tell whether each vertex's orbit is admissible."""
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
        self._elements = RandomElements(component.problem.groups[component.index], self._random)
        self._elite: dict[int, list[Vertices]] = {}  # Each of the best values has a subgroup.
        self._leads_until = 0.0

    def _finding(self, nodes: int, clique: list[int] | None = None) -> Finding:
        if clique:
            self._leads_until = 2 * self._turn.spent + 0.1
        leads = self._component.is_large or self._turn.spent < self._leads_until
        return Finding(clique, nodes, tuning.LEADING if leads else tuning.TRAILING)

    def steps(self) -> Iterator[Finding]:
        random, component = self._random, self._component
        while True:
            group, fraction, failures = self._start(), random.choice(tuning.ADMISSIBLE_FRACTIONS), 0
            if group.generators:
                yield from self._search(group)
            while failures < tuning.PATIENCE:
                element = self._candidate(group.generators)
                labels, failures = merged(group.labels, element), failures + 1
                yield self._finding(component.size)
                if labels.max() == group.labels.max():
                    continue
                sample = random.integers(component.size, size=tuning.ADMISSIBLE_SAMPLE)
                if _conflicts_of(component.conflicts, labels, sample)[2].mean() >= fraction:
                    group, failures = _Subgroup([*group.generators, element], labels), 0
                    yield from self._search(group)

    def _start(self) -> _Subgroup:
        """Take the trivial group, or as often some generators of one that scored well."""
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
            count > tuning.MOST_ORBITS
            or count * 2 * component.conflicts.edge_count
            > tuning.MOST_ORBIT_ENTRIES * component.size
        ):
            return
        members = np.empty(count, dtype=np.intp)
        members[labels] = np.arange(component.size)
        places, others, admissible = _conflicts_of(component.conflicts, labels, members)
        if not len(orbits := np.flatnonzero(admissible)):
            return
        matrix = matrix_of(Graph.from_index_pairs(count, places, others), True, orbits)
        each = 1 if component.weights is None else component.weights[members]
        weights = np.bincount(labels) * each
        search = kernel.TabuSearch(matrix, weights[orbits], int(self._random.integers(2**63)))
        yield self._finding(len(places) // ENTRIES_A_NODE)
        value, last = 0, tuning.MOVES_AN_ORBIT * len(orbits)
        while (moves := search.moves) < last:
            nodes, seconds = self._turn.budget
            clique = None
            step = min(nodes, last - moves, LONGEST_STEP)
            if found := search.run(value, step, max(seconds, 1e-3)):
                value, chosen = found
                if value >= tuning.NEAR * component.incumbent:
                    last = max(last, 3 * search.moves)
                if value > component.incumbent:
                    clique = np.flatnonzero(np.isin(labels, orbits[chosen])).tolist()
            yield self._finding(search.moves - moves, clique)
        self._elite[value] = group.generators
        if len(self._elite) > tuning.ELITE:
            del self._elite[min(self._elite)]


def orbit_search(component: CoComponent, turn: Turn) -> Iterator[Finding]:
    yield from _OrbitSearch(component, turn).steps()


def _suits(component: CoComponent) -> bool:
    has_group = component.index in component.problem.groups
    return has_group and component.conflict_count <= MOST_CONFLICTS


ORBIT_SEARCH = Heuristic("orbit search", orbit_search, _suits)
