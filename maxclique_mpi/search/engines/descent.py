"""An upper bound that falls: refute ever smaller values, from the top down.

The main search proves nothing until it is nearly done. Refuting a value well above the incumbent
costs a tiny part of that, and gives a stopped run something to show.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from maxclique_mpi.search.engines.interface import Effort, Finding, SideEngine, Turn
from maxclique_mpi.search.engines.private import bitset_search
from maxclique_mpi.search.model import subproblems
from maxclique_mpi.search.model.parts import Part

STRIDE = 1 / 12  # of the gap: a longer one may never end, and shorter ones repeat more work


def descend(part: Part, turn: Turn) -> Iterator[Finding]:
    cutoff = np.zeros(1, dtype=np.int64)
    search = bitset_search(part, cutoff)
    while (gap := part.bound - part.incumbent) > 1:  # the last step is the main search itself
        cutoff[0] = part.bound - math.ceil(STRIDE * gap)
        search.add(subproblems.node([], range(part.size), part.bound))
        while not search.idle:
            nodes, clique = search.nodes, None
            if found := search.run(*turn.budget):
                _, cutoff[0], clique = found
            yield Finding(clique, nodes=search.nodes - nodes, seconds_left=math.inf)
        yield Finding(bound=int(cutoff[0]), nodes=1, seconds_left=math.inf)


DESCENT = SideEngine(
    "bound descent", descend, lambda part: part.fits_matrix, Effort(0.005, 0.005), after=0.5
)
