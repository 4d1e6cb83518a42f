"""Check a vertex cover, as the independent set that it leaves."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from maxclique_mpi.formats.solutions.checking import Verdict, check_solution
from maxclique_mpi.formats.solutions.files import Solution, label_text
from maxclique_mpi.graph import Graph


def uncovered(graph: Graph, cover: list[str]) -> list[str]:
    named = set(cover)
    return [name for name in map(label_text, graph.labels) if name not in named]


def check_cover(graph: Graph, cover: Solution) -> Verdict:
    """Check the cover whose vertices are in `cover.clique`."""
    names = cover.clique or []
    # Without the edges, all that is checked is the names, the size and the weight.
    edgeless = replace(graph, offsets=np.zeros_like(graph.offsets), neighbours=graph.neighbours[:0])
    if not (verdict := check_solution(edgeless, replace(cover, complement=True))).valid:
        return verdict
    rest = Solution(uncovered(graph, names), complement=True)
    if not (verdict := check_solution(graph, rest)).valid:
        return Verdict(False, f"{verdict.message}, and the cover has neither")
    weight = "" if cover.weight is None else f" and weight {cover.weight}"
    return Verdict(True, f"a vertex cover of size {len(names)}{weight}")


def check_claims(graph: Graph, solution: Solution) -> Verdict:
    """Check the solution's cliques, its cover, or both."""
    if solution.cover is None:
        return check_solution(graph, solution)
    verdict = check_cover(graph, solution.cover)
    if solution.clique is None or not verdict.valid:
        return verdict
    rest = check_solution(graph, solution)
    return Verdict(True, f"{verdict.message}, and {rest.message}") if rest.valid else rest
