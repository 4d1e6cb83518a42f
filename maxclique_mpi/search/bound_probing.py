"""In upper-bound probing, an engine refutes ever smaller cutoffs, from the top down.

A search proves nothing until it is nearly done. Refuting a value well above the incumbent costs a
tiny part of that, and gives a stopped run something to show. A subproblem's slot names its cutoff,
so no message has to.
"""

import copy
import math
from typing import cast

import numpy as np

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.incumbents import Find, Incumbents
from maxclique_mpi.model.node_pool import PoolState
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options import Options
from maxclique_mpi.search import tuning
from maxclique_mpi.search.contract import Engine, Search, Translated
from maxclique_mpi.search.phases import Phase, Phases
from maxclique_mpi.search.shared_pool import SharedPool

MOST_LEVELS = 4096  # Checkpoints depend on this number.


def _levels(component: CoComponent) -> Packed:
    """List the cutoffs by slot, evenly down from presolve's bound."""
    top = component.problem.component_bounds[component.index]
    return top - math.ceil(top / MOST_LEVELS) * np.arange(min(top, MOST_LEVELS) + 1)


def probing_search(engine: Engine, shared: SharedPool) -> Search:
    component, raised = shared.component, copy.copy(shared)
    cutoffs = raised.cutoffs = np.maximum(_levels(component), component.incumbent)

    def translate(found: Find | None) -> Find | None:
        if (value := max(component.incumbent, found[1] if found else 0)) > cutoffs[-1]:
            np.maximum(cutoffs, value, out=cutoffs)
        return found and (component.slot, found[1], found[2])

    return cast(Search, Translated(engine.search(raised), translate))


class BoundProbing(Phases):
    """`phase` is the slot whose cutoff is being refuted."""

    def __init__(self, shared: SharedPool, saved: PoolState | None, options: Options) -> None:
        super().__init__(saved, is_tree=False)
        self._shared, self._levels = shared, _levels(shared.component)

    def next_phase(self, incumbents: Incumbents) -> Phase | None:
        component = self._shared.component
        self._shared.prove(int(self._levels[self.phase]))
        stride = max(1, int(tuning.PROBING_STRIDE * component.gap))
        slot = int(np.count_nonzero(self._levels > component.bound - stride))
        if slot == len(self._levels) or self._levels[slot] <= component.incumbent:
            return None  # The last step is the ordinary search.
        self.phase = slot
        return Phase(subproblems.node([], component.vertices, component.bound, slot))
