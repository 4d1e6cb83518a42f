"""The phases of the search through all subsets."""

from __future__ import annotations

import numpy as np

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.search.phases import Phase, Phases


class SubsetPhases(Phases):
    """Try the subsets of each size in turn, until a size has no clique. `phase` is that size."""

    def next_phase(self, incumbents: Incumbents) -> Phase | None:
        size = int(incumbents.values[0]) + 1
        if size <= self.phase or size > self.problem.vertex_count:
            return None
        self.phase = size
        everything = subproblems.node([], np.arange(self.problem.vertex_count), size)
        return Phase(everything, np.array([size - 1]))

    def component_bounds(self, incumbents: Incumbents, unsearched: Packed) -> list[int]:
        value = int(incumbents.values[0])
        refuted = not len(unsearched) and (value < self.phase or value >= self.problem.vertex_count)
        return [min(value, bound) if refuted else bound for bound in self.problem.component_bounds]
