"""A claimed solution is checked against a graph, in the graph's own labels."""

import math
from dataclasses import dataclass, replace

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
