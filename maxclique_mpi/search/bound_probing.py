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

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.incumbents import CLOSED, Entry, Incumbents
from maxclique_mpi.model.problem import Start
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options import Options
from maxclique_mpi.search.contract import Engine, Search, SharedPool, Translated
from maxclique_mpi.search.phases import Phase, Phases

STRIDE = 1 / 12  # of the gap: a longer one may never end, and shorter ones repeat more work
MOST_LEVELS = 4096  # checkpoints depend on it


def _levels(component: CoComponent) -> Packed:
    """The cutoffs, by slot: evenly down from presolve's bound."""
    top = component.problem.component_bounds[component.index]
    return top - math.ceil(top / MOST_LEVELS) * np.arange(min(top, MOST_LEVELS) + 1)


def probing_search(engine: Engine, shared: SharedPool) -> Search:
    component, raised = shared.component, copy.copy(shared)
    cutoffs = raised.cutoffs = np.maximum(_levels(component), component.incumbent)

    def translate(found: Entry | None) -> Entry | None:
        if (value := max(component.incumbent, found[1] if found else 0)) > cutoffs[-1]:
            np.maximum(cutoffs, value, out=cutoffs)
        return found and (component.slot, found[1], found[2])

    return cast(Search, Translated(engine.search(raised), translate))


class BoundProbing(Phases):
    """`phase` is the slot whose cutoff is being refuted."""

    complete = False

    def __init__(self, shared: SharedPool, saved: Start | None, options: Options) -> None:
        super().__init__(shared.component.problem, saved or Start(), options)
        self._shared, self._levels = shared, _levels(shared.component)

    def next_phase(self, incumbents: Incumbents) -> Phase | None:
        component = self._shared.component
        self._shared.prove(int(self._levels[self.phase]))
        slot = int(
            np.count_nonzero(self._levels > component.bound - max(1, int(STRIDE * component.gap)))
        )
        if slot == len(self._levels) or self._levels[slot] <= component.incumbent:
            return None  # the last step is the ordinary search
        self.phase = slot
        return Phase(subproblems.node([], component.vertices, component.bound, slot))

    def bound(self, incumbents: Incumbents, unsearched: Packed) -> int:
        return CLOSED
