"""Without weights, each node has rows of its own, and a first-order method solves them roughly.

A bound has only to fall below the next integer, which takes a small part of the simplex's time.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from maxclique_core.engines import packing
from maxclique_mpi.engines.branch_and_cut import tuning
from maxclique_mpi.engines.branch_and_cut.relaxation import Certificate, OpenNode, WarmStart
from maxclique_mpi.model.problem import Matrix, Vertices


class RowAction:
    def __init__(self, conflicts: Matrix) -> None:
        self.values, self.weights = np.ones(len(conflicts)), np.ones(len(conflicts), np.int64)
        self._conflicts, self.solved = conflicts, False
        self._rows = self._root_rows = packing.Rows()
        self._node: OpenNode | None = None
        self._steps, self._cold = 0, True  # A cold node, like the root, has no warm start.

    @property
    def paid(self) -> packing.Rows:
        """These rows and their dual values gave the last certificate."""
        return self._rows

    def rounds(self, node: OpenNode) -> int:
        return tuning.WARM_ROUNDS if node.start else tuning.COLD_ROUNDS

    def _enter(self, node: OpenNode) -> None:
        self._node, self._steps, self._cold = node, 0, node.start is None
        rows, values, size = node.start or (self._root_rows, np.ones(len(self.values)), 0)
        self._rows = rows.within(node.candidates, node.clique[size:], values, tuning.MOST_SLACK)
        self.values = values * node.candidates

    def step(self, node: OpenNode, incumbent: int) -> Certificate:
        if node is not self._node:
            self._enter(node)
        rows, candidates, size = self._rows, node.candidates, len(node.clique)
        estimate = size + packing.ascend(rows, candidates, self.values, tuning.SWEEPS, tuning.STEP)
        certificate = Certificate(*packing.certify(rows, self.weights, candidates))
        node.estimate, self._steps = estimate, self._steps + 1
        wanted = max(incumbent, math.floor(estimate + tuning.NEARLY)) if self._cold else incumbent
        may_fall = estimate < wanted + 1 + tuning.NEARLY and size + certificate.bound > wanted
        enough = tuning.CLOSING_STEPS if may_fall else tuning.ROOT_STEPS if self._cold else 1
        self.solved = self._steps >= enough
        node.tighten(certificate, size, incumbent, self.solved)
        self.values *= node.candidates
        node.start = WarmStart(rows, self.values, size)
        return certificate

    def separate(self, node: OpenNode) -> Generator[None, None, bool]:
        """Add violated rows, pausing now and then. Tell whether there were any."""
        values, self._steps = self.values, 0
        order = np.argsort(-values, kind="stable").astype(np.int32)
        order, before = order[node.candidates[order]], self._rows.count
        cliques = packing.CliqueSearch(self._conflicts, self._rows, values, order)
        yield from self._add(cliques, order[: np.count_nonzero(values)])
        added = self._rows.count - before
        rows = self._rows = self._rows.within(node.candidates, [], values, tuning.MOST_SLACK)
        before = rows.count
        if added < tuning.FEW_CLIQUES * before:
            cuts = packing.ZeroHalfSearch(self._conflicts, rows, values, order)
            newest_first = np.arange(before)[:: -1 if self._cold else -tuning.STRIDE]
            yield from self._add(cuts, newest_first.astype(np.int32))
        return added > 0 or rows.count > before

    def _add(
        self, search: packing.CliqueSearch | packing.ZeroHalfSearch, seeds: Vertices
    ) -> Iterator[None]:
        for first in range(0, len(seeds), tuning.SEEDS_PER_STEP):
            if self._rows.entry_count > tuning.MOST_ENTRIES:
                return
            search.add_violated(seeds[first : first + tuning.SEEDS_PER_STEP], tuning.VIOLATION)
            yield

    def is_overfull(self, node: OpenNode) -> bool:
        return False

    def numbers(self) -> list[int]:
        return self._rows.numbers()

    def rows_for(self, node: OpenNode, places: Vertices) -> list[int]:
        """Return a waiting node's rows for `adopt`, with each candidate numbered by its place."""
        self._enter(node)
        return self._rows.numbers(places)

    def adopt(self, numbers: list[int]) -> None:
        self._root_rows = packing.Rows(numbers)
