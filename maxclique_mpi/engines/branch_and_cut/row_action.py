"""Without weights: each node has rows of its own, and a first-order method solves them roughly.

A bound has only to fall below the next integer, which takes a small part of the simplex's time.
"""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from maxclique_core.engines import packing
from maxclique_mpi.engines.branch_and_cut import relaxation
from maxclique_mpi.engines.branch_and_cut.programme import Certificate
from maxclique_mpi.engines.branch_and_cut.relaxation import VIOLATION, OpenNode, WarmStart
from maxclique_mpi.model.problem import Matrix, Vertices

# A step's sweeps over the rows, and their length: a longer one favours the duals over the values.
SWEEPS, STEP = 30, 0.7
# A solve takes more steps only at the root, or while its estimate is at most NEARLY too high to
# close the node.
ROOT_STEPS, MOST_STEPS, NEARLY = 3, 12, 0.02
SLACK = 0.1  # an unpaid row that is slacker is dropped
ROUNDS, COLD_ROUNDS = 1, 6  # with an ancestor's rows, and with only the root's
# Halves are sought once the new cliques are fewer than this share of the rows: from every row at
# the root, and from one in STRIDE below it.
FEW_CLIQUES, STRIDE = 0.2, 16
SEEDS_PER_STEP = 128


class RowAction:
    def __init__(self, conflicts: Matrix) -> None:
        self.values, self.solved = np.ones(len(conflicts)), False
        self._conflicts = conflicts
        self._rows = self._root_rows = packing.Rows()
        self._node: OpenNode | None = None
        self._steps, self._cold = 0, True  # as the root is: without an ancestor's solution

    def rounds(self, node: OpenNode) -> int:
        return ROUNDS if node.start else COLD_ROUNDS

    def _enter(self, node: OpenNode) -> None:
        self._node, self._steps, self._cold = node, 0, node.start is None
        rows, values, size = node.start or (self._root_rows, np.ones(len(self.values)), 0)
        self._rows = rows.within(node.candidates, node.clique[size:], values, SLACK)
        self.values = values * node.candidates

    def step(self, node: OpenNode, incumbent: int) -> Certificate:
        if node is not self._node:
            self._enter(node)
        size = len(node.clique)
        estimate = size + packing.ascend(self._rows, node.candidates, self.values, SWEEPS, STEP)
        certificate = Certificate(*packing.certify(self._rows, node.candidates), -packing.DUAL_BITS)
        node.estimate, self._steps = estimate, self._steps + 1
        wanted = max(incumbent, math.floor(estimate + NEARLY)) if self._cold else incumbent
        may_fall = estimate < wanted + 1 + NEARLY and size + certificate.bound > wanted
        self.solved = self._steps >= (MOST_STEPS if may_fall else ROOT_STEPS if self._cold else 1)
        node.tighten(certificate, size, incumbent, self.solved)
        self.values *= node.candidates
        node.start = WarmStart(self._rows, self.values, size)
        return certificate

    def separate(self, node: OpenNode) -> Generator[None, None, bool]:
        values, self._steps = self.values, 0
        order = np.argsort(-values, kind="stable").astype(np.int32)
        order, before = order[node.candidates[order]], self._rows.count
        cliques = packing.CliqueSearch(self._conflicts, self._rows, values, order)
        yield from self._add(cliques, order[: np.count_nonzero(values)])
        added = self._rows.count - before
        rows = self._rows = self._rows.within(node.candidates, [], values, SLACK)
        before = rows.count
        if added < FEW_CLIQUES * before:
            halves = packing.HalfSearch(self._conflicts, rows, values, order)
            newest_first = np.arange(before, dtype=np.int32)[:: -1 if self._cold else -STRIDE]
            yield from self._add(halves, newest_first.copy())
        return added > 0 or rows.count > before

    def _add(
        self, search: packing.CliqueSearch | packing.HalfSearch, seeds: Vertices
    ) -> Generator[None, None, None]:
        for first in range(0, len(seeds), SEEDS_PER_STEP):
            if self._rows.entry_count > relaxation.MOST_ENTRIES:
                return
            search.add_violated(seeds[first : first + SEEDS_PER_STEP], VIOLATION)
            yield

    def is_overfull(self, node: OpenNode) -> bool:
        return False

    def finish_root(self, root: OpenNode) -> Generator[None, None, None]:
        yield

    def numbers(self) -> list[int]:
        return self._rows.numbers()

    def adopt(self, numbers: list[int]) -> None:
        self._root_rows = packing.Rows(numbers)
