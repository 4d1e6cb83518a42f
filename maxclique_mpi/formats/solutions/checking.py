"""A claimed solution is checked against a graph, in the graph's own labels."""

import math
from dataclasses import dataclass, replace

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.labels import is_numbered
from maxclique_mpi.formats.solutions.files import Solution, label_text
from maxclique_mpi.graph import Graph

# Another program may have added decimal weights in floating point.
FLOAT_SUM_ERROR = 1e-12


@dataclass(frozen=True)
class Verdict:
    valid: bool
    message: str


class _Checker:
    def __init__(self, graph: Graph, solution: Solution) -> None:
        self.graph, self.solution = graph, solution
        self.numbers = {label_text(label): number for number, label in enumerate(graph.labels)}

    def weight(self, names: list[str]) -> int | float:
        if self.graph.weight_problem:
            raise InputError(self.graph.weight_problem)
        if self.graph.weights is None:
            return len(names)
        return self.graph.unscaled(self.graph.weights[[self.numbers[name] for name in names]].sum())

    def weighs(self, names: list[str], claim: float) -> bool:
        weight = self.weight(names)
        if isinstance(weight, int) and not self.graph.weight_rounding:
            return claim == weight
        return math.isclose(
            claim, weight, rel_tol=FLOAT_SUM_ERROR, abs_tol=self.graph.weight_rounding
        )

    def fault(self, names: list[str]) -> str | None:
        """Say why these vertices are no clique, or return None."""
        for name in names:
            if name not in self.numbers:
                return f"the graph has no vertex {_printable(name)}"
        vertices = [self.numbers[name] for name in names]
        pair = self.graph.first_violation(vertices, self.solution.complement)
        if pair is None:
            return None
        first, second = (_printable(label_text(label)) for label in self.graph.labels_of(pair))
        if pair[0] == pair[1]:
            return f"vertex {first} is listed twice"
        kind = "an" if self.solution.complement else "no"
        return f"there is {kind} edge between {first} and {second}"

    def false_claim(self, names: list[str]) -> str | None:
        size, weight = self.solution.size, self.solution.weight
        if size is not None and size != len(names):
            return f"the size is given as {size}, but there are {len(names)} vertices"
        if weight is not None and not self.weighs(names, weight):
            return f"the weight is given as {weight}, but it is {self.weight(names)}"
        return None

    def verdict(self) -> Verdict:
        clique, cliques = self.solution.clique, self.solution.cliques
        noun = "independent set" if self.solution.complement else "clique"
        parts = []
        if clique is not None:
            if fault := self.fault(clique) or self.false_claim(clique):
                return Verdict(False, fault)
            weight = "" if self.solution.weight is None else f" and weight {self.solution.weight}"
            article = "an" if self.solution.complement else "a"
            parts.append(f"{article} {noun} of size {len(clique)}{weight}")
        first_listed: dict[frozenset[str], int] = {}
        for number, names in enumerate(cliques, 1):
            if fault := self.fault(names):
                return Verdict(False, f"in {noun} {number}, {fault}")
            if (earlier := first_listed.setdefault(frozenset(names), number)) != number:
                return Verdict(False, f"{noun} {number} repeats {noun} {earlier}")
        if cliques:
            parts.append(f"{len(cliques):,} listed {noun}{'s' * (len(cliques) > 1)}")
        return Verdict(True, ", and ".join(parts))


def _printable(name: str) -> str:
    return name if name.isprintable() else repr(name)


def check_solution(graph: Graph, solution: Solution) -> Verdict:
    """Tell whether the solution is what it claims to be. That it is maximum is not checked."""
    verdict = _Checker(graph, solution).verdict()
    if not verdict.valid and solution.may_count_from_zero and is_numbered(graph, 1):
        shifted = _Checker(replace(graph, labels=range(graph.vertex_count)), solution).verdict()
        if shifted.valid:
            return Verdict(True, f"{shifted.message}, if its vertices are counted from 0")
    return verdict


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
