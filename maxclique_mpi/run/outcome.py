"""Postsolve the search's knowledge into a clique of the input and a true bound, and check them."""

import math
from typing import NamedTuple

import numpy as np

from maxclique_mpi import engines
from maxclique_mpi.errors import SolverError
from maxclique_mpi.graph import Graph
from maxclique_mpi.heuristics.clique_lp import best_cover
from maxclique_mpi.model.goal import Goal
from maxclique_mpi.model.incumbents import CLOSED
from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options import Options
from maxclique_mpi.portfolio.portfolio import Portfolio
from maxclique_mpi.presolve.instance import value_of
from maxclique_mpi.presolve.pipeline import Presolved
from maxclique_mpi.run.input_checks import require_clique


class Answer(NamedTuple):
    clique: list[int]  # These are vertices of the input.
    upper_bound: int


class Outcome:
    """One goal's search leads to this, from what presolve or a checkpoint gave it."""

    def __init__(self, graph: Graph, goal: Goal, presolved: Presolved, options: Options) -> None:
        self.graph, self.goal, self.options = graph, goal, options
        self.problem, self.start = presolved.problem, presolved.start
        self.postsolve = presolved.postsolve
        self.portfolio = Portfolio(self.problem, self.start, engines.ENGINES, options)
        #: These cliques of the input count for the result, even if the search does not know them.
        self.other_cliques = [self.postsolve.known, self.start.clique, list(goal.start)]
        self._other_value = max(map(self.value, self.other_cliques))

    def value(self, vertices: list[int]) -> int:
        return value_of(self.graph, vertices, self.options.weighted)

    def unscaled(self, value: int) -> int | float:
        return self.graph.unscaled(value) if self.options.weighted else value

    def best_clique(self, knowledge: Knowledge) -> list[int]:
        cliques, slots = list(knowledge.incumbents.cliques.values()), self.problem.component_slots
        found = [vertex for slot, _, vertices in cliques if slot < slots for vertex in vertices]
        candidates = filter(None, [*self.other_cliques, self.postsolve.restore(found)])
        return sorted(max(candidates, key=self.value, default=[]))

    def _for_input(self, component_bounds: list[int]) -> int:
        """Presolve may have dropped cliques up to its cutoff, and an earlier run may be ahead."""
        return min(self.postsolve.upper_bound(component_bounds), self.start.upper_bound)

    @property
    def root_bound(self) -> int:
        return self._for_input(list(self.problem.component_bounds))

    def answer(self, knowledge: Knowledge, unsearched: Packed) -> Answer:
        """`unsearched` holds the open subproblems of a snapshot."""
        bounds = [bound.value for bound in self.portfolio.bounds(knowledge, unsearched)]
        return Answer(self.best_clique(knowledge), self._for_input(bounds))

    def gap(self, value: int, upper_bound: int) -> float:
        """Return the distance to the bound, as a fraction of the clique, or of the cover."""
        distance, weights = upper_bound - value, self.graph.weights
        if self.options.cover:
            total = weights.sum() if self.options.weighted and weights is not None else None
            value = (self.graph.vertex_count if total is None else int(total)) - value
        return distance / abs(value) if value else math.inf if distance else 0.0

    def gap_at_most(self, knowledge: Knowledge) -> float:
        """This needs neither a snapshot nor postsolve. A certified run counts only what it can
        certify when it stops."""
        cliques, slots = knowledge.incumbents.cliques, range(len(self.problem.component_ends))
        value = self.postsolve.offset + sum(cliques[s].value for s in slots if s in cliques)
        bounds = np.minimum(self.problem.component_bounds, knowledge.incumbents.ceilings[slots])
        bound = self._for_input([int(bounds.sum())])
        return self.gap(
            max(value, self._other_value),
            self.certifiable(knowledge) if self.options.certify else bound,
        )

    def certifiable(self, knowledge: Knowledge) -> int:
        """Return the bound that the clique LP's cover proves, if there is one."""
        best = best_cover(knowledge)
        return self.postsolve.upper_bound([int(best.bounds.sum())]) if best else CLOSED

    def check(self, answer: Answer) -> None:
        """Check the clique against the input itself, so that no fault of presolve can hide."""
        clique, upper_bound = answer
        require_clique(self.graph, clique, self.options.complement)
        if (clique or not self.goal.wants_all) and not set(self.goal.required) <= set(clique):
            raise SolverError("the clique that was found lacks a required vertex")
        if (value := self.value(clique)) > upper_bound:
            raise SolverError(f"a clique of {value} exceeds the proved bound of {upper_bound}")
