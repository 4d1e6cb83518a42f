"""A node's bound by the programme, and the rows that its solution violates."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from maxclique_mpi.search.engines.branch_and_cut.programme import (
    Certificate,
    Mask,
    Numbers,
    Programme,
)
from maxclique_mpi.search.kernel import partition_kernel
from maxclique_mpi.search.model.problem import Matrix

# A set is added if the fractional clique exceeds 1 on it by this much; weaker ones only cost time.
VIOLATION = 0.02
# Slack sets are dropped when there are more than so many a vertex. No set is added to a programme
# with so many entries, which keeps a step short and bounds the memory.
SETS_PER_VERTEX = 2
MOST_ENTRIES = 300_000
# Growing a set costs a few passes over the matrix. A step grows sets for so many words of it.
WORDS_PER_STEP = 1 << 20


@dataclass
class OpenNode:
    clique: list[int]
    candidates: Mask  # never changed in place
    bound: int
    estimate: float  # the bound before rounding; it only steers


class Relaxation:
    """Bounds the nodes of one graph, adding the independent sets that its solutions violate."""

    def __init__(self, conflicts: Matrix, weights: Numbers, counted: Mask) -> None:
        self.programme = Programme(weights, counted)
        self.counted = counted
        self.most_counted = len(weights)  # in a clique that beats the incumbent
        self._grower = partition_kernel().ClassGrower(conflicts)
        self._seeds_per_step = max(1, WORDS_PER_STEP // conflicts.size)

    def room(self, node: OpenNode) -> int:
        return self.most_counted - int(self.counted[node.clique].sum())

    def step(self, node: OpenNode, incumbent: int) -> Certificate:
        """Lower the node's bound, and drop the candidates that no better clique has."""
        weight = int(self.programme.weights[node.clique].sum())
        room = self.room(node)
        certificate = self.programme.step(node.candidates, room, incumbent - weight)
        node.bound = min(node.bound, weight + certificate.bound)
        node.estimate = weight + certificate.total * 2.0**certificate.exponent
        if self.programme.solved and node.bound > incumbent:
            margin = certificate.margin_over(incumbent + 1 - weight)
            node.candidates = node.candidates & (certificate.surplus <= min(margin, 2**62))
        return certificate

    def separate(self) -> Generator[None, None, bool]:
        """Add violated sets, pausing now and then. Returns whether there were any."""
        programme, values = self.programme, self.programme.values
        seeds = np.argsort(-values, kind="stable")[: np.count_nonzero(values)].tolist()
        sets, entries = [], 0
        for tried, members in enumerate(self._grower.heavier_than(1 + VIOLATION, values, seeds), 1):
            if members:
                sets.append(members)
                entries += len(members)
            if entries > MOST_ENTRIES:
                break
            if tried % self._seeds_per_step == 0:
                yield
        crowded = len(programme.sets) > SETS_PER_VERTEX * len(values)
        if sets and (crowded or programme.entries > MOST_ENTRIES):
            programme.drop_slack_sets()
        if not sets or programme.entries > MOST_ENTRIES:
            return False
        programme.add(sets)
        return True
