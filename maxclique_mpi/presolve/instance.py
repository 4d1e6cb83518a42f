"""The passes work on what is left of the input, an instance that is valid after every change."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maxclique_core.graphs import sparse
from maxclique_mpi import engines
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.goal import Goal
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.model.matrices import density_of, graph_of, induced_graph, matrix_of
from maxclique_mpi.model.problem import Matrix, Problem, Vertices
from maxclique_mpi.model.subproblems import NOTHING
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import algorithm_of, switched_on
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.postsolve import Postsolve


def value_of(graph: Graph, vertices: list[int], weighted: bool) -> int:
    if not weighted:
        return len(vertices)
    assert graph.weights is not None
    return int(graph.weights[vertices].sum())


class Instance:
    """The graph is a bit matrix of the searched graph, or else compressed rows: of that graph, or
    with `lists_conflicts` of its complement. `postsolve` leads from it back to the input."""

    def __init__(self, graph: Graph, options: Options, goal: Goal) -> None:
        self.graph, self.options, self.goal = graph, options, goal
        names = np.arange(graph.vertex_count, dtype=np.int32)
        cutoff = max(goal.cutoff, goal.start_value) if goal.start else goal.cutoff
        self.postsolve = Postsolve(names, known=list(goal.start), cutoff=cutoff)
        if options.certify:
            from maxclique_mpi.proofs.presolve_steps import PresolveSteps

            self.postsolve.proof = PresolveSteps()
        self.weights: NDArray[np.int64] | None = graph.weights if options.weighted else None
        self.matrix: Matrix | None = None
        self.lists_conflicts = options.complement
        self._source = graph
        self._members: Vertices | None = None  # Only these vertices of `_source` are left.
        #: The graph is no longer a subgraph of the input, so a checkpoint has to hold it.
        self.rewritten = False
        #: If the graph is searched by roots, in a core order, no clique is larger than this.
        self.core_bound: int | None = None
        self.resort = False
        self.was_reduced = False  # The core and truss reductions have dropped something.
        self.sole_engine: str | None = None  # A pass has prepared the graph for this engine alone.
        self.component_ends = [graph.vertex_count] if graph.vertex_count else []
        self.component_bounds: list[int] = []
        self.favourites: dict[int, str] = {}
        #: A pass stopped short so that the search would have some of the time limit.
        self.hurried = False
        self.groups: dict[int, Vertices] = {}
        self.symmetric = False
        self.knowledge = Knowledge(1)
        self.roots = NOTHING  # These are the first subproblems.
        self.nodes = 0
        self.notes: list[str] = []
        self._components: list[CoComponent] | None = None

    @property
    def size(self) -> int:
        return len(self.postsolve.names)

    @property
    def cutoff(self) -> int:
        """Only cliques of the instance that are worth more than this are wanted."""
        return max(0, self.postsolve.cutoff - self.postsolve.offset)

    @property
    def rows(self) -> Graph:
        if self.matrix is not None:
            return graph_of(self.matrix)
        if self._members is not None:
            self._source, self._members = induced_graph(self._source, self._members), None
        return self._source

    def uncopied_rows(self) -> tuple[Graph, Vertices]:
        """Return a graph in rows, and the vertices of it that the instance has."""
        everyone = np.arange(self.size, dtype=np.int32)
        return self._source, everyone if self._members is None else self._members

    def value_of(self, clique: list[int]) -> int:
        return len(clique) if self.weights is None else int(self.weights[clique].sum())

    def allows(self, switch: str) -> bool:
        """Tell whether a switch that may cost all optima but one is on, and the goal bears that."""
        return switched_on(self.options, switch) and not self.goal.wants_all

    def copy(self) -> Instance:
        """Return one that stays valid if a pass is broken off in the middle of a change."""
        twin, old = copy(self), self.postsolve
        proof = old.proof and replace(old.proof, blocks=old.proof.blocks[:])
        twin.postsolve = replace(old, fixed=old.fixed[:], stack=old.stack[:], proof=proof)
        return twin

    # The passes change the instance through these.

    def use_matrix(self, matrix: Matrix | None = None) -> None:
        if matrix is None:
            matrix = matrix_of(self.rows, self.lists_conflicts)
        self.matrix, self.lists_conflicts = matrix, False

    def use_conflicts(self, conflicts: Graph | None = None) -> None:
        if conflicts is None and self.matrix is not None:
            conflicts = graph_of(kernel.complement_of(self.matrix))
            self.rewritten = True  # The truss reduction may have added conflicts.
        if conflicts is not None:
            self._source, self._members = conflicts, None
            self.matrix, self.lists_conflicts = None, True

    def rename(self, vertices: ArrayLike) -> None:
        """Keep these vertices, as one co-component, for a pass that supplies their graph itself."""
        chosen = np.asarray(vertices, dtype=np.int32)
        self.postsolve.names = self.postsolve.names[chosen]
        self.weights = None if self.weights is None else self.weights[chosen]
        self.component_ends = [len(chosen)] if len(chosen) else []
        self.component_bounds, self._components = [], None

    def keep(self, vertices: ArrayLike, component_ends: list[int] | None = None) -> None:
        """Keep only these vertices, in this order."""
        chosen = np.asarray(vertices, dtype=np.int32)
        self.rename(chosen)
        self.component_ends = component_ends or self.component_ends
        if self.matrix is not None:
            self.matrix = kernel.submatrix(self.matrix, chosen)
        else:
            self._members = chosen if self._members is None else self._members[chosen]

    def fix(self, clique: list[int]) -> None:
        """These join every clique. The caller then drops them, and all that conflict with them."""
        self.postsolve.fixed += self.postsolve.names[clique].tolist()
        self.postsolve.offset += self.value_of(clique)

    def know(self, clique: list[int]) -> None:
        """Take a clique of the instance as the one to beat, if it is the best so far."""
        postsolve, weighted = self.postsolve, self.options.weighted
        restored = postsolve.restore(clique)
        value = value_of(self.graph, restored, weighted)
        if not postsolve.known or value > value_of(self.graph, postsolve.known, weighted):
            postsolve.known, postsolve.cutoff = restored, max(postsolve.cutoff, value)

    # The search sees the instance through these.

    def components(self) -> list[CoComponent]:
        """They are made once, for the passes that follow the last change of the graph."""
        if self._components is None:
            draft, indices = self._draft(), range(len(self.component_ends))
            self.knowledge = Knowledge(draft.slot_count)
            self._components = [CoComponent(draft, index, self.knowledge) for index in indices]
        return self._components

    @property
    def incumbents(self) -> Incumbents:
        return self.knowledge.incumbents

    def open_components(self) -> Iterator[CoComponent]:
        """Yield those that have a matrix, and whose bound is not met."""
        for component in self.components() if self.core_bound is None else ():
            if component.fits_matrix and component.incumbent < component.bound:
                yield component

    def problem(self) -> Problem:
        """Freeze what the passes have found."""
        draft = self._components[0].problem if self._components else self._draft()
        return replace(
            draft,
            component_bounds=tuple(self.component_bounds),
            first_values=self.incumbents.values[: draft.component_slots].tolist(),
            favourites=dict(self.favourites),
            groups=dict(self.groups),
            symmetric=self.symmetric,
        )

    def _draft(self) -> Problem:
        """It shares the instance's bounds and favourites, so that the passes see each other's."""
        goal = replace(self.goal, cutoff=self.postsolve.cutoff)
        goal = goal.beyond(len(self.postsolve.fixed), self.postsolve.offset)
        problem = Problem(self.size, algorithm_of(self.options).rule_for(self.options), goal=goal)
        if not self.size:
            return problem
        problem = replace(
            problem,
            weights=self.weights,
            component_ends=self.component_ends,
            component_bounds=self.component_bounds,
            favourites=self.favourites,
            resort=self.resort,
            **self._graph_fields(problem.rule),
        )
        table = engines.ENGINES
        claims = (e for e in table.rows if e.name == self.sole_engine or e.takes_alone(problem))
        unraced = goal.wants_all or algorithm_of(self.options).published or problem.by_roots
        if sole := next(claims, table.default if unraced else None):
            by_size = sole.tallies_by_size or bool(sole.counting_order and goal.optimum is None)
            return replace(problem, sole_engine=sole.name, tallies_by_size=by_size)
        return problem

    def _graph_fields(self, rule: str) -> dict[str, Any]:
        if self.matrix is None and not self.lists_conflicts:
            source, members = self.uncopied_rows()
            rows = source.offsets, source.neighbours
            offsets, earlier = sparse.induced_rows(*rows, members, not self.goal.maximal)
            return {"offsets": offsets, "neighbours": earlier}
        fields: dict[str, Any] = {"matrix": self.matrix, "heuristic": self.allows("heuristic")}
        if self.matrix is None:
            rows = self.rows.offsets, self.rows.neighbours
            fields |= {"offsets": rows[0], "neighbours": rows[1], "lists_conflicts": True}
            density = 1 - len(rows[1]) / self.size / np.diff(self.component_ends, prepend=0).max()
        else:
            density = density_of(self.matrix)
            if rule == "SAMPLING_BOUND":
                fields["colours"] = kernel.greedy_colours(self.matrix)
        dense = bool(density > tuning.REDUCE_ABOVE_DENSITY)
        return fields | {"reduce": dense and self.allows("reductions")}
