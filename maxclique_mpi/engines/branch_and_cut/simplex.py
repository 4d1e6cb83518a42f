"""With weights: one programme for all nodes, which the simplex method solves to many digits."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from maxclique_mpi.engines.branch_and_cut import relaxation
from maxclique_mpi.engines.branch_and_cut.programme import Certificate, Mask, Numbers, Programme
from maxclique_mpi.engines.branch_and_cut.relaxation import VIOLATION, OpenNode
from maxclique_mpi.model.kernel import partition_kernel
from maxclique_mpi.model.problem import Matrix, Reals

ROUNDS = 2
# Slack sets are dropped when there are more than so many a vertex.
SETS_PER_VERTEX = 2
# Growing a set costs a few passes over the matrix. A step grows sets for so many words of it.
WORDS_PER_STEP = 1 << 20
COUNTING_STEPS = 200  # at most, to bound a better clique's size


class Simplex:
    """Bounds the nodes of one graph, adding the independent sets that its solutions violate."""

    def __init__(self, conflicts: Matrix, weights: Numbers, counted: Mask | None = None) -> None:
        # A fold leaves light vertices that stand for a difference between two choices. Counting
        # them would hide that the others' number is fractional.
        self._counted = 2 * weights >= np.median(weights) if counted is None else counted
        self._most_counted = len(weights)  # in a clique that beats the incumbent
        self.programme = Programme(weights, self._counted)
        self._conflicts, self._has_rows = conflicts, False
        self._grower = partition_kernel().ClassGrower(conflicts)
        self._seeds_per_step = max(1, WORDS_PER_STEP // conflicts.size)

    @property
    def values(self) -> Reals:
        return self.programme.values

    @property
    def solved(self) -> bool:
        return self.programme.solved

    def rounds(self, node: OpenNode) -> int:
        return ROUNDS

    def _room(self, node: OpenNode) -> int:
        return self._most_counted - int(self._counted[node.clique].sum())

    def is_overfull(self, node: OpenNode) -> bool:
        return self._room(node) < 0

    def step(self, node: OpenNode, incumbent: int) -> Certificate:
        weight = int(self.programme.weights[node.clique].sum())
        certificate = self.programme.step(node.candidates, self._room(node), incumbent - weight)
        node.estimate = weight + certificate.total * 2.0**certificate.exponent
        node.tighten(certificate, weight, incumbent, self.solved)
        return certificate

    def separate(self, node: OpenNode) -> Generator[None, None, bool]:
        programme, values = self.programme, self.programme.values
        seeds = np.argsort(-values, kind="stable")[: np.count_nonzero(values)].tolist()
        sets, entries = [], 0
        for tried, members in enumerate(self._grower.heavier_than(1 + VIOLATION, values, seeds), 1):
            if members:
                sets.append(members)
                entries += len(members)
            if entries > relaxation.MOST_ENTRIES:
                break
            if tried % self._seeds_per_step == 0:
                yield
        crowded = len(programme.sets) > SETS_PER_VERTEX * len(values)
        if sets and (crowded or programme.entries > relaxation.MOST_ENTRIES):
            programme.drop_slack_sets()
        if not sets or programme.entries > relaxation.MOST_ENTRIES:
            return False
        programme.add(sets)
        return True

    def finish_root(self, root: OpenNode) -> Generator[None, None, None]:
        """Bound the size of a better clique too. Rounding that down cuts where no set does."""
        counting = Simplex(self._conflicts, np.ones_like(self.programme.weights), self._counted)
        counting.programme.add(self.programme.sets[1:])
        count = OpenNode([], root.candidates & self._counted, len(self._counted), 0.0)
        for _ in range(COUNTING_STEPS):
            counting.step(count, -1)
            yield
            if counting.solved and not (yield from counting.separate(count)):
                break
        self._most_counted = count.bound

    def numbers(self) -> list[int]:
        numbers, self._has_rows = [self._most_counted], True
        for members in self.programme.tight_sets():
            numbers += [len(members), *members.tolist()]
        return numbers

    def adopt(self, numbers: list[int]) -> None:
        self._most_counted, sets, at = numbers[0], [], 1
        while not self._has_rows and at < len(numbers):
            sets.append(numbers[at + 1 : at + 1 + numbers[at]])
            at += 1 + numbers[at]
        self.programme.add(sets)
        self._has_rows = True
