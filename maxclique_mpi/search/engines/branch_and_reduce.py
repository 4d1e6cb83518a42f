"""Branch and reduce on the conflicts, in compressed rows: the search for parts that have few."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import require_memory
from maxclique_mpi.search.engines.core_guided import CORE_GUIDED
from maxclique_mpi.search.engines.interface import (
    Effort,
    Finding,
    NodeEngine,
    NodeSolver,
    SideEngine,
    Turn,
)
from maxclique_mpi.search.engines.private import Progress, privately
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Vertices

BYTES_PER_VERTEX = 600
BYTES_PER_CONFLICT = 56
# It leads where a vertex has at most so many conflicts: folds then outrun the bitset search. Its
# weighted bound is the stronger one, and the larger the part, the more that folds gain.
LEADING_DEGREE = 9
LEADING_WEIGHTED_DEGREE = 14
LEADING_DENSITY = 1 / 16
# But the bitset search is quicker while it can propagate over all classes, of which it tracks 64.
TRACKED_CLIQUE = 62  # by a greedy clique
# Up to here it wins on some, such as geometric graphs, and is worth a second opinion.
SUITING_DEGREE = 32
# The bitset search finishes smaller parts before this engine is loaded.
LEAST_SIZE = 100

# A search for a set as large as the bound is favoured until it has had to refute so many bounds, or
# for so many seconds, on parts small enough for thousands of nodes in that time.
EAGER_REFUTATIONS = 2
EAGER_SECONDS = 10.0
EAGER_CONFLICTS = 200_000
EAGER, RESIGNED = Effort(1.0, 8.0), Effort(0.02, 0.01)

# What the structions leave is searched if it is at most this part of the vertices.
STRUCTION_YIELD = 0.7
STRUCTION_STEP = 100_000  # edge visits


def _new_solver(conflicts: Graph) -> NodeSolver:
    from maxclique_core.engines.branch_and_reduce import BranchAndReduce

    size, count = conflicts.vertex_count, conflicts.edge_count
    require_memory(
        BYTES_PER_VERTEX * size + BYTES_PER_CONFLICT * count,
        f"the search of {size:,} vertices with {count:,} conflicts",
    )
    return BranchAndReduce(conflicts.offsets, conflicts.neighbours, conflicts.weights)


def _solver(part: Part) -> NodeSolver:
    return _new_solver(replace(part.conflicts, weights=part.weights))


def _everyone(size: int) -> Vertices:
    return np.arange(size, dtype=np.int32)


def _has_degree_up_to(part: Part, degree: float) -> bool:
    return part.size >= LEAST_SIZE and 2 * part.conflict_count <= degree * part.size


def _leads(part: Part) -> bool:
    low = LEADING_DEGREE if part.weights is None else LEADING_WEIGHTED_DEGREE
    degree = min(max(low, LEADING_DENSITY * part.size), SUITING_DEGREE)
    if not part.fits_matrix:
        return True
    if not _has_degree_up_to(part, degree):
        return False
    return part.weights is not None or part.greedy_size() > TRACKED_CLIQUE


def _suits(part: Part) -> bool:
    return _has_degree_up_to(part, SUITING_DEGREE)


def _is_modest_and_unweighted(part: Part) -> bool:
    return part.weights is None and _suits(part) and part.conflict_count <= EAGER_CONFLICTS


def meet_the_bound(part: Part, turn: Turn) -> Iterator[Finding]:
    """When a set must meet every clique of a cover, each choice propagates. Problems that encode
    constraints often have such a set, which a search for any better one is slow to reach."""
    solver, refuted = _solver(part), 0
    while part.bound - part.incumbent > 1:  # the last step is the main search itself
        target, first_node = part.bound, solver.nodes
        solver.load([], _everyone(part.size), target)
        while not solver.idle and target == part.bound:
            nodes = solver.nodes
            if found := solver.run(target - 1, *turn.budget):
                yield Finding(found[1])
                return
            eager = turn.spent < EAGER_SECONDS and refuted < EAGER_REFUTATIONS
            yield Finding(None, None, solver.nodes - nodes, math.inf, EAGER if eager else RESIGNED)
        if solver.idle:
            refuted += solver.nodes - first_node > 1
            yield Finding(bound=target - 1, nodes=1, seconds_left=math.inf)
        solver.clear()


def search_after_structions(part: Part, turn: Turn) -> Iterator[Finding]:
    """Structions make weights, so presolve spares an unweighted graph. They dissolve meshes."""
    from maxclique_core.reductions.independent_set import Reducer, undo

    def restored(members: list[int]) -> list[int]:
        chosen = np.zeros(part.size, dtype=np.uint8)
        chosen[vertices[members]] = 1
        undo(records, chosen)
        return list(np.flatnonzero(chosen).tolist())

    rows = part.conflicts
    reducer = Reducer(rows.offsets, rows.neighbours, np.ones(part.size, dtype=np.int64))
    while not reducer.run(STRUCTION_STEP):
        yield Finding()
    if reducer.size > STRUCTION_YIELD * part.size:
        return
    vertices, offsets, neighbours, weights = reducer.remaining()
    records, offset = reducer.records(), reducer.offset
    solver = _new_solver(Graph(offsets, neighbours, range(len(vertices)), weights))
    solver.load([], _everyone(len(vertices)), part.bound - offset)
    progress = Progress(turn)
    while not solver.idle:
        nodes = solver.nodes
        found = solver.run(part.incumbent - offset, *turn.budget)
        clique = found and restored(found[1])
        yield progress.finding(clique, solver.nodes - nodes, solver.fraction_left)
    yield Finding(bound=part.incumbent)


BRANCH_AND_REDUCE = NodeEngine("branch and reduce", _solver, _leads)
PRIVATE_BRANCH_AND_REDUCE = privately(BRANCH_AND_REDUCE, _suits, Effort(0.1, 0.02))
TIGHT_SEARCH = SideEngine(
    "tight search",
    meet_the_bound,
    lambda part: _is_modest_and_unweighted(part) and not CORE_GUIDED.installed,
    RESIGNED,
    after=0.02,
)
STRUCTIONS = SideEngine(
    "structions", search_after_structions, _is_modest_and_unweighted, Effort(0.3, 0.05), after=0.02
)
