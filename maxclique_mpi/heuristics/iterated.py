"""The iterated local search works on the conflicts, in memory linear in their number."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxclique_mpi.heuristics import tuning
from maxclique_mpi.heuristics.contract import Finding, Heuristic, Turn
from maxclique_mpi.model.co_component import CoComponent

# So many row entries are read in the time of a node and in a second, and a step reads so many.
READS_A_NODE, READS_A_SECOND = 30, 5e7
SHORTEST_STEP, LONGEST_STEP = 20_000, 500_000


def iterated_local_search(component: CoComponent, turn: Turn) -> Iterator[Finding]:
    from maxclique_core.heuristics.swap_search import SwapSearch

    def from_incumbent() -> SwapSearch:
        start = np.array(component.best_clique(), dtype=np.int32)
        rows = component.conflicts.offsets, component.conflicts.neighbours, component.weights
        return SwapSearch(*rows, start, (component.seed + reads) % 2**63)

    between_reports = tuning.READS_A_VERTEX_BETWEEN_REPORTS * component.size
    reads = reported_at = 0
    search, started_from = from_incumbent(), component.incumbent
    while True:
        nodes, seconds = turn.budget
        step = int(min(nodes * READS_A_NODE, seconds * READS_A_SECOND, LONGEST_STEP))
        search.run(step := max(step, SHORTEST_STEP))
        reads += step
        clique = None
        due = reads - reported_at >= between_reports
        best = search.best_weight
        if best > component.incumbent and (due or best >= component.bound):
            clique, reported_at = search.best().tolist(), reads
        elif due and component.incumbent > max(search.best_weight, started_from):
            search, started_from, reported_at = from_incumbent(), component.incumbent, reads
        growing = reads <= 1.5 * reported_at + 3 * between_reports
        yield Finding(clique, step // READS_A_NODE, tuning.GROWING if growing else tuning.STALLED)


def has_few_conflicts(component: CoComponent) -> bool:
    if not component.fits_matrix:
        return True
    sparse = component.conflict_count <= tuning.MOST_CONFLICTS_A_VERTEX * component.size
    return sparse and component.size >= tuning.FEWEST_VERTICES


ITERATED_LOCAL_SEARCH = Heuristic("iterated local search", iterated_local_search, has_few_conflicts)
