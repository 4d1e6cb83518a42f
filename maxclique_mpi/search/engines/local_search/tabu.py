"""Tabu search on a part's bit matrix."""

from __future__ import annotations

from collections.abc import Iterator

from maxclique_mpi.search.engines.interface import Effort, Finding, SideEngine, Turn
from maxclique_mpi.search.engines.partition import walk_takes_over
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.model.parts import Part

# A better clique saves the more the sooner it is found, so a long search gets its share in advance.
EFFORT = Effort(0.05, 0.005, foresight=16.0)
# Within this gap of the part's bound, a lucky find would end its whole search.
SMALL_GAP = 2
SMALL_GAP_EFFORT = Effort(1.0, 0.05)


def tabu_search(part: Part, turn: Turn) -> Iterator[Finding]:
    search = kernel.TabuSearch(part.matrix, part.weights, part.seed)
    while not walk_takes_over(part):
        moves = search.moves
        value, clique = search.run(part.incumbent, *turn.budget) or (part.incumbent, None)
        effort = SMALL_GAP_EFFORT if part.bound - value <= SMALL_GAP else EFFORT
        yield Finding(clique, nodes=search.moves - moves, effort=effort)


TABU = SideEngine(
    "tabu search", tabu_search, lambda part: part.fits_matrix, EFFORT, exact=False, seeded=True
)
