"""A sweep over a narrow order is one phase. Its schedule notes here how far it has come."""

from __future__ import annotations

import math

from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.search.phases import Phases


class LayerPhases(Phases):
    done = 0.0  # its share
    seconds_left = math.inf  # of one core

    def leading(self, unsearched: Packed) -> Packed:
        return NOTHING

    @property
    def unsampled_left(self) -> float | None:
        return self.seconds_left

    def progress(self, searched: float) -> float:
        return self.done
