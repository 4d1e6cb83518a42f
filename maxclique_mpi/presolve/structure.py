"""Decide whether symmetry is worth looking for, and put it to use."""

from __future__ import annotations

import numpy as np

from maxclique_mpi import subproblems
from maxclique_mpi.kernel import kernel
from maxclique_mpi.presolve import symmetry
from maxclique_mpi.presolve.pipeline import Task
from maxclique_mpi.problem import Layout, Problem, Start
from maxclique_mpi.rules import switched_on
from maxclique_mpi.subproblems import SHARE

MAX_EDGES = 20_000_000
# `auto` first searches for about as long as importing the library takes.
PROBE_NODES = 60_000
# The time for orbits below the root: this share of the search's estimated length, within limits.
TIME_SHARE = 0.05
LEAST_SECONDS = 0.2
MOST_SECONDS = 30.0


def _probe(problem: Problem, start: Start) -> float:
    """Search briefly, keeping the cliques found. Returns the estimated share that was done."""
    values = np.zeros(problem.slot_count, dtype=np.int64)
    for slot, value, _ in start.incumbents:
        values[slot] = max(values[slot], value)
    search = kernel.Search(problem, values)
    search.add(start.subproblems)
    while not search.idle and search.nodes < PROBE_NODES:
        if found := search.run(PROBE_NODES - search.nodes, 0.05):
            values[found[0]] = found[1]
            start.incumbents.append(found)
        else:
            break
    if search.idle:
        start.subproblems, start.nodes = subproblems.NOTHING, search.nodes
    left = sum(int(piece[SHARE]) for piece in subproblems.each(search.open_subproblems()))
    return 1 - left / subproblems.WHOLE_SHARE


def use_symmetry(task: Task, problem: Problem, layout: Layout, start: Start) -> None:
    """Replace the roots of `start` by orbital branches, where that is asked for or looks good."""
    options, matrix = task.options, problem.matrix
    if matrix is None or task.listing or not switched_on(options, "symmetry"):
        return
    if not len(start.subproblems) or not symmetry.may_be_symmetric(matrix, problem.weights):
        return
    seconds = MOST_SECONDS
    if options.symmetry == "auto":
        entries = int(kernel.degrees_of(matrix).sum())
        edges = min(entries, len(matrix) ** 2 - entries) // 2
        if edges > MAX_EDGES or not symmetry.library_installed():
            return
        started = task.clock()
        share_done = _probe(problem, start)
        estimate = (task.clock() - started) / max(share_done, 1e-12)
        if not len(start.subproblems):
            return
        seconds = min(max(TIME_SHARE * estimate, LEAST_SECONDS), MOST_SECONDS)
    if options.time_limit is not None:
        seconds = min(seconds, options.time_limit / 10)
    deadline = task.clock() + seconds

    branching = symmetry.OrbitalBranching(matrix, problem.weights)
    pieces = []
    for slot, (part, bound) in enumerate(zip(problem.parts, layout.part_bounds, strict=True)):
        incumbent = max(value for at, value, _ in start.incumbents if at == slot)
        packed = branching.subproblems(
            part, bound, incumbent, slot, lambda: task.clock() < deadline
        )
        for piece in subproblems.each(packed):
            piece[SHARE] *= len(part) / len(matrix)
        pieces.append(packed)
    if branching.used:
        start.subproblems = subproblems.join(pieces)
        layout.methods.append("symmetry")
