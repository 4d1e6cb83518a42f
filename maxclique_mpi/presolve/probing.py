"""When every best clique is wanted, fix the vertices that are in all, and drop those in none.

The reductions that solve a graph with few conflicts keep just one optimum, so a listing cannot use
them. But they can answer its questions: is the graph worth less without this vertex, or with it?
"""

import numpy as np

from maxclique_core.graphs import sparse
from maxclique_core.reductions.independent_set import Reducer
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import induced_graph
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.co_components import Numbers, component_labels, group, splits_all
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.presolve.small_search import small_optimum
from maxclique_mpi.system.deadline import Deadline


def may_probe(instance: Instance) -> bool:
    return instance.goal.optimum is not None and splits_all(instance)


def _best_value(conflicts: Graph, weights: Numbers, weighted: bool) -> int | None:
    if not conflicts.edge_count:
        return int(weights.sum())
    reducer = Reducer(conflicts.offsets, conflicts.neighbours, weights if weighted else None)
    reducer.run(tuning.PROBE_WORK)
    if not reducer.size:
        return reducer.offset
    if reducer.size > tuning.SMALL_COMPONENT:
        return None
    _, offsets, neighbours, reduced_weights = reducer.remaining()
    matrix = kernel.matrix_from_rows(offsets, neighbours, True)
    best = small_optimum(matrix, reduced_weights, tuning.PROBE_NODES)
    return None if best is None else reducer.offset + best[0]


class _Prober:
    """Its arrays are by vertex of the instance. Removing a vertex never changes the best cliques,
    so the known one stays best in every component."""

    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        names, given = instance.postsolve.names, instance.graph.weights
        self._weighted, self._deadline = instance.weights is not None, deadline
        self._weights = np.ones(instance.size, dtype=np.int64)
        if self._weighted and given is not None:  # A weight of 0 has no unit here.
            self._weights = given[names]
        self._known = np.isin(names, instance.goal.optimum or ()) & (self._weights > 0)
        self.smallest = 2 if instance.goal.wants_cliques else tuning.COUNTED_AT_ONCE
        self._probed, self.dropped, self.fixed = np.zeros((3, instance.size), dtype=bool)

    def probe_component(self, component: CoComponent) -> None:
        span = component.vertices
        waiting = [(component.conflicts, np.arange(span.start, span.stop))]
        while waiting and not self._deadline.expired:
            conflicts, members = waiting.pop()
            if self._settle_a_vertex(conflicts, members):
                left = np.flatnonzero(~(self.dropped[members] | self.fixed[members]))
                rest = induced_graph(conflicts, left)
                grouped, ends = sparse.components(rest.offsets, rest.neighbours)
                pieces = (p for p in np.split(grouped, ends[:-1]) if len(p) >= self.smallest)
                waiting += [(induced_graph(rest, p), members[left[p]]) for p in pieces]

    def _settle_a_vertex(self, conflicts: Graph, members: Numbers) -> bool:
        """Probe the hubs first, because without them the component falls apart."""
        weights, known, strikes = self._weights[members], self._known[members], 0
        optimum = int(weights[known].sum())
        by_degree = np.argsort(-np.diff(conflicts.offsets), kind="stable")
        for vertex in by_degree[~self._probed[members[by_degree]]]:
            if strikes >= tuning.PROBE_PATIENCE or self._deadline.expired:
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
            strikes += tuning.UNANSWERED_PROBE if value is None else 1
        return False


def probe_vertices(instance: Instance, deadline: Deadline) -> list[str]:
    if (labels := component_labels(instance)).any():
        group(instance, labels)
    prober = _Prober(instance, deadline)
    components = [component for component in instance.components() if component.size > 1]
    # A listing searches all components together, where the slack of their bounds adds up.
    slack_adds_up = instance.goal.wants_cliques and len(components) > 1
    for component in components:
        small = slack_adds_up and component.size <= tuning.SMALL_COMPONENT
        few = component.conflict_count <= tuning.PROBED_CONFLICTS * component.size
        if (small or few) and component.size >= prober.smallest:
            prober.probe_component(component)
    instance.fix(np.flatnonzero(prober.fixed).tolist())
    instance.keep(np.flatnonzero(~(prober.fixed | prober.dropped)))
    return ["probing"] if prober.dropped.any() else []
