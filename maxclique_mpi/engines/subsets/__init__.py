"""Try the subsets of each size in turn, until a size has no clique."""

import numpy as np

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import CLOSED, Incumbents
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.node_pool import PoolState
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options import Options
from maxclique_mpi.search.contract import Engine
from maxclique_mpi.search.phases import Phase, Phases
from maxclique_mpi.search.shared_pool import SharedPool


class SubsetPhases(Phases):
    """`phase` is the size that is being tried."""

    def __init__(self, shared: SharedPool, saved: PoolState | None, options: Options) -> None:
        super().__init__(saved)
        self._vertex_count = shared.component.size

    def next_phase(self, incumbents: Incumbents) -> Phase | None:
        size = int(incumbents.values[0]) + 1
        if size <= self.phase or size > self._vertex_count:
            return None
        self.phase = size
        everything = subproblems.node([], np.arange(self._vertex_count), size)
        return Phase(everything, np.array([size - 1]))

    def bound(self, incumbents: Incumbents, unsearched: Packed) -> int:
        return CLOSED


SUBSETS = Engine(
    "subsets",
    lambda shared: kernel.Search(shared.problem, shared.cutoffs),
    prior=None,
    takes_alone=lambda problem: problem.rule == "SUBSETS",
    phases=SubsetPhases,
)
