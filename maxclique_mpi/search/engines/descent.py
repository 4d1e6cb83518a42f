"""An upper bound that falls: an engine refutes ever smaller cutoffs, from the top down.

A search proves nothing until it is nearly done. Refuting a value well above the incumbent costs a
tiny part of that, and gives a stopped run something to show. A subproblem's slot names its cutoff,
so no message has to.
"""

from __future__ import annotations

import copy
import math
from typing import cast

import numpy as np

from maxclique_mpi.options import Options
from maxclique_mpi.search.engines.interface import Board, Engine, Search, Translated
from maxclique_mpi.search.model import subproblems
from maxclique_mpi.search.model.incumbents import CLOSED, Entry, Incumbents
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Start
from maxclique_mpi.search.model.subproblems import Packed
from maxclique_mpi.search.phases.base import Phase, Phases

STRIDE = 1 / 12  # of the gap: a longer one may never end, and shorter ones repeat more work
MOST_LEVELS = 4096  # checkpoints depend on it


def _levels(part: Part) -> Packed:
    """The cutoffs, by slot: evenly down from presolve's bound."""
    top = part.problem.part_bounds[part.index]
    return top - math.ceil(top / MOST_LEVELS) * np.arange(min(top, MOST_LEVELS) + 1)


def descending_search(engine: Engine, board: Board) -> Search:
    part, raised = board.part, copy.copy(board)
    cutoffs = raised.cutoffs = np.maximum(_levels(part), part.incumbent)

    def translate(found: Entry | None) -> Entry | None:
        if (value := max(part.incumbent, found[1] if found else 0)) > cutoffs[-1]:
            np.maximum(cutoffs, value, out=cutoffs)
        return found and (part.slot, found[1], found[2])

    return cast(Search, Translated(engine.search(raised), translate))


class Descent(Phases):
    """`phase` is the slot whose cutoff is being refuted."""

    complete = False

    def __init__(self, board: Board, saved: Start | None, options: Options) -> None:
        super().__init__(board.part.problem, saved or Start(), options)
        self._board, self._levels = board, _levels(board.part)

    def next_phase(self, incumbents: Incumbents) -> Phase | None:
        part = self._board.part
        self._board.prove(int(self._levels[self.phase]))
        slot = int(np.count_nonzero(self._levels > part.bound - max(1, int(STRIDE * part.gap))))
        if slot == len(self._levels) or self._levels[slot] <= part.incumbent:
            return None  # the last step is the ordinary search
        self.phase = slot
        return Phase(subproblems.node([], part.vertices, part.bound, slot))

    def bound(self, incumbents: Incumbents, unsearched: Packed) -> int:
        return CLOSED
