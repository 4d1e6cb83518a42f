"""When every best clique is wanted: fix the vertices that are in all, and drop those in none.

The reductions that solve a graph with few conflicts keep just one optimum, so a listing cannot use
them. But they can answer its questions: is the graph worth less without this vertex, or with it?
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs import sparse
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.matrices import induced_graph, matrix_of
from maxclique_mpi.presolve.factors import component_labels, group, has_factors
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.presolve.small_search import SmallSearch
from maxclique_mpi.system.deadline import Deadline

FEW_CONFLICTS = 4  # for each vertex; with more, the reductions rarely finish
# What one answer may cost: edge visits, and a search of what the reductions leave.
REDUCTION_WORK = 5_000_000
SMALL_REST = 128
SMALL_REST_NODES = 2000
# A component is left to the search after so many probes in a row that removed nothing. One that got
# no answer cost the most, and counts as several.
PATIENCE = 64
UNANSWERED = 8
COUNTED_AT_ONCE = 24  # vertices of a component that is counted sooner than probed

Numbers = NDArray[np.int64]


def may_probe(instance: Instance) -> bool:
    return instance.goal.optimum is not None and has_factors(instance)


def _best_value(conflicts: Graph, weights: Numbers, weighted: bool) -> int | None:
    from maxclique_core.reductions.independent_set import Reducer

    if not conflicts.edge_count:
        return int(weights.sum())
    reducer = Reducer(conflicts.offsets, conflicts.neighbours, weights if weighted else None)
    reducer.run(REDUCTION_WORK)
    rest, offsets, neighbours, rest_weights = reducer.remaining()
    if not len(rest):
        return reducer.offset
    if len(rest) > SMALL_REST:
        return None
    search = SmallSearch(
        matrix_of(Graph(offsets, neighbours, range(len(rest))), True), rest_weights
    )
    clique = search.largest_clique(range(len(rest)), 2**62, SMALL_REST_NODES)
    value = len(clique) if rest_weights is None else int(rest_weights[clique].sum())
    return reducer.offset + value if search.finished else None


class _Prober:
    """Its arrays are by vertex of the instance. Removing a vertex never changes the best cliques,
    so the known one stays best in every component."""

    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        names, given = instance.postsolve.names, instance.graph.weights
        self._weighted, self._deadline = instance.weights is not None, deadline
        self._weights = np.ones(instance.size, dtype=np.int64)
        if self._weighted and given is not None:  # without the search's units for a weight of 0
            self._weights = given[names]
        self._known = np.isin(names, instance.goal.optimum or ()) & (self._weights > 0)
        self._smallest = 2 if instance.goal.wants_cliques else COUNTED_AT_ONCE
        self._probed = np.zeros(instance.size, dtype=bool)
        self.dropped = self._probed.copy()
        self.fixed = self._probed.copy()

    def probe_component(self, component: CoComponent) -> None:
        if component.size < self._smallest:
            return
        waiting = [
            (component.conflicts, np.arange(component.vertices.start, component.vertices.stop))
        ]
        while waiting and not self._deadline.expired:
            conflicts, members = waiting.pop()
            if self._settle_a_vertex(conflicts, members):
                left = np.flatnonzero(~(self.dropped[members] | self.fixed[members]))
                rest = induced_graph(conflicts, left)
                grouped, ends = sparse.components(rest.offsets, rest.neighbours)
                pieces = (p for p in np.split(grouped, ends[:-1]) if len(p) >= self._smallest)
                waiting += [(induced_graph(rest, p), members[left[p]]) for p in pieces]

    def _settle_a_vertex(self, conflicts: Graph, members: Numbers) -> bool:
        """Those with the most conflicts go first: without them the component falls apart."""
        weights, known, strikes = self._weights[members], self._known[members], 0
        optimum = int(weights[known].sum())
        by_degree = np.argsort(-np.diff(conflicts.offsets), kind="stable")
        for vertex in by_degree[~self._probed[members[by_degree]]]:
            if strikes >= PATIENCE or self._deadline.expired:
                break
            self._probed[members[vertex]] = True
            others = weights > 0
            others[vertex] = False
            if not known[vertex]:
                others[conflicts.row(vertex)] = False
            rest = induced_graph(conflicts, np.flatnonzero(others))
            value = _best_value(rest, weights[others], self._weighted)
            if value is not None and known[vertex] and value < optimum:
                self.fixed[members[vertex]] = self.dropped[members[conflicts.row(vertex)]] = True
                return True
            if value is not None and not known[vertex] and value + weights[vertex] < optimum:
                self.dropped[members[vertex]] = True
                return True
            strikes += UNANSWERED if value is None else 1
        return False


def probe_vertices(instance: Instance, deadline: Deadline) -> None:
    labels = component_labels(instance)
    if labels.min() < labels.max():
        group(instance, labels)
    prober = _Prober(instance, deadline)
    components = [component for component in instance.components() if component.size > 1]
    # A listing searches all components together, where the slack of their bounds adds up.
    slack_adds_up = instance.goal.wants_cliques and len(components) > 1
    for component in components:
        small = slack_adds_up and component.size <= SMALL_REST
        if small or component.conflict_count <= FEW_CONFLICTS * component.size:
            prober.probe_component(component)
    instance.fix(np.flatnonzero(prober.fixed).tolist())
    instance.keep(np.flatnonzero(~(prober.fixed | prober.dropped)))
    if prober.dropped.any():
        instance.postsolve.methods.append("probing")
