"""Tabu search on a part's bit matrix."""

from __future__ import annotations

from collections.abc import Iterator

from maxclique_mpi.search.engines.partition import has_tight_partition
from maxclique_mpi.search.helpers.interface import ROUTINE, SMALL_GAP, Effort, Finding, Helper, Turn
from maxclique_mpi.search.helpers.iterated import has_few_conflicts
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.model.parts import Part

SMALL_GAP_EFFORT = Effort(0.3, 0.02)


def tabu_search(part: Part, turn: Turn) -> Iterator[Finding]:
    """It ends near the top of a tight partition, where single swaps are lost on wide plateaus."""
    search, own = kernel.TabuSearch(part.matrix, part.weights, part.seed), part.incumbent
    while not (has_tight_partition(part) and part.colour_count - part.incumbent <= SMALL_GAP):
        if part.incumbent > own:
            search.go_to(part.best_clique())
        moves = search.moves
        own, clique = search.run(part.incumbent, *turn.budget) or (part.incumbent, None)
        effort = SMALL_GAP_EFFORT if part.bound - own <= SMALL_GAP else ROUTINE
        yield Finding(clique, search.moves - moves, effort)


def _suits(part: Part) -> bool:
    return part.fits_matrix and not (part.is_large and has_few_conflicts(part))


TABU = Helper("tabu search", tabu_search, _suits)
