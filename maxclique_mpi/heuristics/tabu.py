"""Tabu search on a co-component's bit matrix."""

from __future__ import annotations

from collections.abc import Iterator

from maxclique_mpi.engines.partition import has_tight_partition
from maxclique_mpi.heuristics.contract import ROUTINE, SMALL_GAP, Effort, Finding, Heuristic, Turn
from maxclique_mpi.heuristics.iterated import has_few_conflicts
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.kernel import kernel

SMALL_GAP_EFFORT = Effort(0.3, 0.02)


def tabu_search(component: CoComponent, turn: Turn) -> Iterator[Finding]:
    """It ends near the top of a tight partition, where single swaps are lost on wide plateaus."""
    search, own = (
        kernel.TabuSearch(component.matrix, component.weights, component.seed),
        component.incumbent,
    )
    while not (
        has_tight_partition(component) and component.colour_count - component.incumbent <= SMALL_GAP
    ):
        if component.incumbent > own:
            search.go_to(component.best_clique())
        moves = search.moves
        own, clique = search.run(component.incumbent, *turn.budget) or (component.incumbent, None)
        effort = SMALL_GAP_EFFORT if component.bound - own <= SMALL_GAP else ROUTINE
        yield Finding(clique, search.moves - moves, effort)


def _suits(component: CoComponent) -> bool:
    return component.fits_matrix and not (component.is_large and has_few_conflicts(component))


TABU = Heuristic("tabu search", tabu_search, _suits)
