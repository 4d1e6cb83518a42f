"""The tabu search works on a co-component's bit matrix."""

from collections.abc import Iterator

from maxclique_mpi.heuristics import tuning
from maxclique_mpi.heuristics.contract import Finding, Heuristic, Turn
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.kernel import kernel


def tabu_search(component: CoComponent, turn: Turn) -> Iterator[Finding]:
    search = kernel.TabuSearch(component.matrix, component.weights, component.seed)
    own = component.incumbent
    while True:
        if component.incumbent > own:
            search.go_to(component.best_clique())
        moves = search.moves
        own, clique = search.run(component.incumbent, *turn.budget) or (component.incumbent, None)
        near = component.bound - own <= tuning.SMALL_GAP
        effort = tuning.SMALL_GAP_EFFORT if near else tuning.ROUTINE
        yield Finding(clique, search.moves - moves, effort)


TABU = Heuristic("tabu search", tabu_search, lambda component: component.fits_matrix)
