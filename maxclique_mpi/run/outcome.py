"""From the search's incumbents back to the input graph: the best clique and a true bound."""

from __future__ import annotations

from typing import NamedTuple

from maxclique_mpi.errors import SolverError
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.goal import Goal
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.presolve.instance import value_of
from maxclique_mpi.presolve.postsolve import Postsolve
from maxclique_mpi.search.phases import Phases


class Outcome(NamedTuple):
    graph: Graph
    goal: Goal
    postsolve: Postsolve
    phases: Phases

    def value(self, vertices: list[int]) -> int:
        return value_of(self.graph, vertices, self.phases.options.weighted)

    def unscaled(self, value: int) -> int | float:
        return self.graph.unscaled(value) if self.phases.options.weighted else value

    def best_clique(self, incumbents: Incumbents) -> list[int]:
        found = [
            vertex for clique in self.phases.component_cliques(incumbents) for vertex in clique
        ]
        cliques = filter(None, [self.postsolve.known, self.postsolve.restore(found)])
        return sorted(max(cliques, key=self.value, default=[]))

    def keep_if_better(self, clique: list[int]) -> None:
        """For the result only: the search does not prune with it."""
        cliques = filter(None, [self.postsolve.known, clique])
        self.postsolve.known = max(cliques, key=self.value, default=[])

    def checked_clique(self, incumbents: Incumbents) -> list[int]:
        clique = self.best_clique(incumbents)
        if pair := self.graph.first_violation(clique, self.phases.options.complement):
            first, second = self.graph.labels_of(pair)
            raise SolverError(f"the clique that was found is wrong at {first} and {second}")
        if self.goal.required and not set(self.goal.required) <= set(clique):
            raise SolverError("the clique that was found lacks a required vertex")
        return clique

    def upper_bound(self, incumbents: Incumbents, unsearched: Packed) -> int:
        """Presolve may have dropped cliques up to its cutoff; the search accounts for the rest."""
        return self.postsolve.upper_bound(self.phases.component_bounds(incumbents, unsearched))

    @property
    def root_bound(self) -> int:
        return self.postsolve.upper_bound(list(self.phases.problem.component_bounds))
