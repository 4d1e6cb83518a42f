"""The bitset branch and bound takes any problem. It also runs most of the published algorithms."""

from typing import Any

import numpy as np

from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.search.contract import LONG_SHOT, PLAUSIBLE, Engine, Search
from maxclique_mpi.search.shared_pool import SharedPool


def _search(shared: SharedPool) -> Search:
    if shared.problem.symmetric:
        from maxclique_mpi.engines.bitset.orbital import OrbitalSearch

        return OrbitalSearch(shared)
    return kernel.Search(shared.problem, shared.cutoffs)


def _prior(shared: SharedPool) -> float:
    component = shared.component
    return component.fits_matrix * (LONG_SHOT if component.is_large else PLAUSIBLE)


def _tallies(search: Any) -> Packed:
    """The kernel visits each clique, and knows only each slot's total."""
    counts = search.clique_counts
    slots = counts.nonzero()[0]
    return np.column_stack([slots, 0 * slots, 0 * slots, counts[slots]]).reshape(-1)


BITSET = Engine("bitset", _search, _prior, prover=f"{__name__}.proof", tallies=_tallies)
