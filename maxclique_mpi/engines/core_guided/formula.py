"""The problem is stated as weighted MaxSAT, and rewritten core by core (the OLL algorithm).

Variable v + 1 says that vertex v is in the set, and each conflict is a hard clause. Each clique
of the cover has a soft literal, "the set meets it", worth its dual value. Throughout,

    weight of a set = bound - weight of the soft literals that it leaves false,

counting the totalizers' outputs that are not encoded yet, and the cores that are not relaxed yet.
A rewriting is a list of integers. It names soft literals by the order of their making, which does
not depend on how a library numbers its variables.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.engines.core_guided import tuning
from maxclique_mpi.engines.core_guided.sat import Clause, Totalizer
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.cover import Cover

# A rewriting starts with one of these. PAY is followed by a core, and HARDEN by the incumbent.
PAY, RELAX, HARDEN = range(3)


class Formula:
    def __init__(self, conflicts: Graph, weights: NDArray[np.int64] | None, cover: Cover) -> None:
        self.conflicts, self.weights, self.cover = conflicts, weights, cover
        self.bound = cover.total
        self.cutoff = 0  # Hardening has lost only sets that are worth this or less.
        size = conflicts.vertex_count
        self.last_variable = size + len(cover.duals)
        self.soft = dict(enumerate(cover.duals.tolist(), size + 1))
        #: These hard clauses follow the first ones, in the order of their making.
        self.added: list[Clause] = []
        #: These cores were paid for with these weights, and wait for `_relax`.
        self.unrelaxed: list[tuple[list[int], int]] = []
        # The literal "at most k of a core fail" has a totalizer, and a cost for each failure.
        self._counters: dict[int, tuple[Totalizer, int]] = {}
        self._clique_of: NDArray[np.int64] | None = None
        if weights is None:
            self._clique_of = np.empty(size, dtype=np.int64)
            self._clique_of[cover.members] = cover.owners()
        else:
            excess = -weights
            np.add.at(excess, cover.members, cover.duals[cover.owners()])
            for vertex in np.flatnonzero(excess).tolist():
                self.soft[-vertex - 1] = int(excess[vertex])
        self._literals = list(self.soft)
        self._places = {literal: place for place, literal in enumerate(self._literals)}

    def first_clauses(self) -> Iterator[list[Clause]]:
        """Yield the clauses of the conflicts and of the cliques, a batch at a time."""
        offsets, neighbours = self.conflicts.offsets, self.conflicts.neighbours
        for first in range(0, len(neighbours), tuning.ARCS_A_STEP):
            heads = neighbours[first : first + tuning.ARCS_A_STEP]
            tails = np.searchsorted(offsets, np.arange(first, first + len(heads)), "right") - 1
            needed = tails < heads
            if self._clique_of is not None:  # `set_of` resolves the conflicts inside a clique.
                needed &= self._clique_of[tails] != self._clique_of[heads]
            yield (-1 - np.column_stack((tails[needed], heads[needed]))).tolist()
        starts, variables = self.cover.starts, self.cover.members + 1
        for first in range(0, len(starts) - 1, tuning.CLIQUES_A_STEP):
            cuts = starts[first : first + tuning.CLIQUES_A_STEP + 1].tolist()
            literal = self.conflicts.vertex_count + 1 + first
            yield [
                [*variables[start:end].tolist(), -literal - index]
                for index, (start, end) in enumerate(pairwise(cuts))
            ]

    def set_of(self, model: list[int]) -> tuple[NDArray[np.int64], int]:
        """Return the independent set in a model, and its weight."""
        members = np.flatnonzero(np.array(model[: self.conflicts.vertex_count]) > 0)
        if self.weights is not None:
            return members, int(self.weights[members].sum())
        assert self._clique_of is not None
        members = members[np.unique(self._clique_of[members], return_index=True)[1]]
        return members, len(members)

    def losses_down_to(self, weight: int) -> int:
        """Return the most soft literals that a set of this weight leaves false."""
        return max(0, self.bound - weight) // min(self.soft.values(), default=1)

    def losing_at_most(self, losses: int) -> list[Clause]:
        """Return clauses that allow no loss or one. Their solver takes up no further rewriting."""
        if not losses:
            return [[literal] for literal in self.soft]
        if losses >= len(self.soft):
            return []
        counter = Totalizer([-literal for literal in self.soft], self.last_variable)
        return [*counter.clauses, [-counter.outputs[1]]]

    def payment(self, core: list[int]) -> list[int]:
        return [PAY, *map(self._places.__getitem__, core)]

    def can_harden(self, incumbent: int) -> bool:
        return bool(self.soft) and max(self.soft.values()) >= self.bound - incumbent

    def rewrite(self, numbers: list[int]) -> None:
        if numbers[0] == PAY:
            self._pay_for([self._literals[place] for place in numbers[1:]])
        elif numbers[0] == RELAX:
            self._relax()
        else:
            self._harden(numbers[1])

    def _pay_for(self, core: list[int]) -> None:
        """One of these soft literals is false in every model: take the least off each."""
        weight = min(self.soft[literal] for literal in core)
        self.bound -= weight
        for literal in core:
            self.soft[literal] -= weight
            if not self.soft[literal]:
                del self.soft[literal]
        self.unrelaxed.append((core, weight))

    def _relax(self) -> None:
        """Give a cost to the failures in each core beyond the first, which is paid for.

        Putting this off keeps the next cores disjoint, and so small.
        """
        for core, weight in self.unrelaxed:
            self.added.append([-literal for literal in core])
            for literal in core:
                if literal in self._counters:
                    counter, cost = self._counters.pop(literal)
                    if len(counter.outputs) < counter.size:
                        counter.grow(self.last_variable)
                        self._watch(counter, cost)
            if len(core) > 1:
                self._watch(Totalizer([-literal for literal in core], self.last_variable), weight)
        self.unrelaxed.clear()

    def _watch(self, counter: Totalizer, cost: int) -> None:
        self.added += counter.clauses
        self.last_variable = counter.last_variable
        literal = -counter.outputs[-1]
        self.soft[literal], self._counters[literal] = cost, (counter, cost)
        self._places[literal] = len(self._literals)
        self._literals.append(literal)

    def _harden(self, incumbent: int) -> None:
        """Require every soft literal that a set better than `incumbent` cannot afford to lose."""
        gap, self.cutoff = self.bound - incumbent, max(self.cutoff, incumbent)
        for literal in [literal for literal, weight in self.soft.items() if weight >= gap]:
            self.added.append([literal])
            del self.soft[literal]
