"""The fractional colouring bound: a clique has at most one vertex of each independent set.

HiGHS solves the linear programme over the sets found so far. Its dual values are only a proposal:
`certify` turns any numbers at all into a valid bound, in integers.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.model.problem import Reals, Vertices

Mask = NDArray[np.bool_]
Numbers = NDArray[np.int64]
# The heaviest vertex costs at most 2 to this power. HiGHS's tolerances are absolute: a higher one
# tells finer differences apart, until rounding errors exceed them.
COST_BITS = 20
# Pivots between two looks at the clock. Each restart factorises the basis anew.
PIVOTS_PER_STEP = 200
# Values below this are rounding errors.
NEGLIGIBLE = 1e-6
# A set that the solution leaves this far below 1 does not hold it back.
SLACK = 1e-3


class Certificate(NamedTuple):
    """No clique among the candidates weighs more than `total` times 2 ** `exponent`.

    One with vertex v stays below the total by at least `surplus[v]`, its reduced cost.
    """

    total: int
    surplus: Numbers
    exponent: int

    @property
    def bound(self) -> int:
        return _shifted(self.total, self.exponent)

    def margin_over(self, weight: int) -> int:
        """How much of the total may be lost before no clique reaches this weight."""
        return self.total + _shifted(-weight, -self.exponent)


def _shifted(value: int, exponent: int) -> int:
    """`value` times 2 ** `exponent`, rounded down."""
    return value << exponent if exponent >= 0 else value >> -exponent


def certify(
    weights: Numbers, candidates: Mask, room: int, sets: Sequence[Vertices], duals: Reals
) -> Certificate:
    """Pay each set its dual value, and each candidate what its sets leave uncovered.

    A clique has at most `room` vertices in the first set; the others are independent sets.
    """
    heaviest = int(weights.max())
    paid = np.flatnonzero(duals > 0)
    # As fine as 62 bits allow, for a sum of one capped dual a set and one weight a vertex.
    exponent = (heaviest * (len(paid) + len(weights))).bit_length() - 61
    demand = weights << -exponent if exponent < 0 else -(-weights >> exponent)
    amounts = np.ceil(np.ldexp(np.minimum(duals[paid], heaviest), -exponent)).astype(np.int64)
    surplus = -demand
    if len(paid):
        members = [sets[index] for index in paid.tolist()]
        np.add.at(surplus, np.concatenate(members), np.repeat(amounts, list(map(len, members))))
    surplus[~candidates] = 0
    total = int(amounts.sum()) - int(surplus[surplus < 0].sum())
    if duals[0] > 0:
        total += (room - 1) * int(amounts[0])
    return Certificate(total, surplus, exponent)


class Programme:
    """The heaviest fractional choice of candidates with at most 1 in each independent set."""

    def __init__(self, weights: Numbers, counted: Mask) -> None:
        """The first row limits the number of counted vertices."""
        import highspy

        size = len(weights)
        self.weights = weights
        self.sets: list[Vertices] = []
        self.entries = 0
        self.solved = False
        self.values = np.ones(size)
        self._statuses = highspy.HighsModelStatus
        self._unit = 2.0 ** max(0, int(weights.max()).bit_length() - COST_BITS)
        self._candidates = np.ones(size, dtype=bool)
        self._highs = highspy.Highs()
        self._set(output_flag=False, presolve="off", solver="simplex")
        self._set(simplex_iteration_limit=PIVOTS_PER_STEP)
        self._highs.addVars(size, np.zeros(size), np.ones(size))
        self._highs.changeColsCost(size, np.arange(size, dtype=np.int32), weights / -self._unit)
        self.add([np.flatnonzero(counted).astype(np.int32)])

    def add(self, sets: Sequence[Sequence[int] | Vertices]) -> None:
        if not sets:
            return
        rows = [np.asarray(members, dtype=np.int32) for members in sets]
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        count, entries = len(rows), int(starts[-1])
        lower, upper = np.full(count, -np.inf), np.ones(count)
        self._highs.addRows(
            count, lower, upper, entries, starts[:-1], np.concatenate(rows), np.ones(entries)
        )
        self.sets += rows
        self.entries += entries

    def _is_slack(self) -> Mask:
        slack = np.array([self.values[members].sum() < 1 - SLACK for members in self.sets])
        slack[0] = False
        return slack

    def tight_sets(self) -> list[Vertices]:
        return [self.sets[row] for row in np.flatnonzero(~self._is_slack())[1:].tolist()]

    def drop_slack_sets(self) -> None:
        slack = self._is_slack()
        self._highs.deleteRows(int(slack.sum()), np.flatnonzero(slack).astype(np.int32))
        self.sets = [members for members, goes in zip(self.sets, slack, strict=True) if not goes]
        self.entries = sum(map(len, self.sets))

    def step(self, candidates: Mask, room: int, cutoff: int) -> Certificate:
        """Pivot towards the best choice of candidates, with `room` in the first row, or until none
        is above `cutoff`. The dual simplex method has a bound to show at any point of the way."""
        changed = np.flatnonzero(candidates != self._candidates).astype(np.int32)
        upper = candidates[changed].astype(np.float64)
        self._highs.changeColsBounds(len(changed), changed, np.zeros(len(changed)), upper)
        self._candidates = candidates
        self._highs.changeRowBounds(0, -np.inf, room)
        self._set(objective_bound=-(cutoff + 0.99) / self._unit)
        self._run()
        self.solved = self._highs.getModelStatus() != self._statuses.kIterationLimit
        solution = self._highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual) * -self._unit
        if len(duals) != len(self.sets):  # HiGHS failed; branching still ends the search
            values, duals = np.full(len(candidates), 0.5), np.zeros(len(self.sets))
        self.values = np.where(candidates & (values > NEGLIGIBLE), values, 0)
        return certify(self.weights, candidates, room, self.sets, duals)

    def _run(self) -> None:
        """HiGHS keeps the number of threads of its first run, and fails any run that asks for
        another. So the caller's number is used if there is one, and ours is not left behind."""
        self._set(threads=1)
        self._highs.run()
        if self._highs.getModelStatus() == self._statuses.kNotset:
            self._set(threads=0)
            self._highs.run()
        elif hasattr(self._highs, "resetGlobalScheduler"):  # from highspy 1.8
            self._highs.resetGlobalScheduler(True)

    def _set(self, **options: bool | int | float | str) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
