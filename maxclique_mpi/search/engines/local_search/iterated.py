"""Local search on a part's conflicts, in memory linear in their number."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxclique_mpi.search.engines.interface import Effort, Finding, SideEngine, Turn
from maxclique_mpi.search.model.parts import Part

# Below this size, or with more conflicts a vertex, the tabu search on the matrix does as well.
FEWEST_VERTICES = 300
MOST_CONFLICTS_A_VERTEX = 10
# Row entries read in the time of a node and in a second; the bounds on a step.
READS_A_NODE, READS_A_SECOND = 30, 5e7
SHORTEST_STEP, LONGEST_STEP = 20_000, 500_000
# Passing a large set around is dear.
READS_A_VERTEX_BETWEEN_REPORTS = 40

EFFORT = Effort(0.08, 0.005)
# While the set still grows, nothing else improves the answer as fast.
GROWING_EFFORT = Effort(1.0, 4.0)


def swap_search(part: Part, turn: Turn) -> Iterator[Finding]:
    from maxclique_core.heuristics.swap_search import SwapSearch

    rows = part.conflicts.offsets, part.conflicts.neighbours, part.weights
    start = np.array(part.incumbents.cliques.get(part.slot, (0, []))[1], dtype=np.int32)
    search = SwapSearch(*rows, start - np.int32(part.vertices.start), part.seed)
    between_reports = READS_A_VERTEX_BETWEEN_REPORTS * part.size
    reads = reported_at = 0
    while True:
        nodes, seconds = turn.budget
        step = int(min(nodes * READS_A_NODE, seconds * READS_A_SECOND, LONGEST_STEP))
        search.run(step := max(step, SHORTEST_STEP))
        reads += step
        clique = None
        due = reads - reported_at >= between_reports
        if search.best_weight > part.incumbent and (due or search.best_weight >= part.bound):
            clique, reported_at = search.best().tolist(), reads
        growing = reads <= 1.5 * reported_at + 3 * between_reports
        effort = GROWING_EFFORT if growing else EFFORT
        yield Finding(clique, nodes=step // READS_A_NODE, effort=effort)


def _suits(part: Part) -> bool:
    if not part.fits_matrix:
        return True
    sparse = part.conflict_count <= MOST_CONFLICTS_A_VERTEX * part.size
    return sparse and part.size >= FEWEST_VERTICES


SWAP_SEARCH = SideEngine("swap search", swap_search, _suits, EFFORT, exact=False, seeded=True)
