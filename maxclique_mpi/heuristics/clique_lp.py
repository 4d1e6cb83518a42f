"""The clique LP bounds the conflicts' independent sets by a cover with cliques, at any size.

It is solved smoothly, after Haller and Savchynskyy. A vertex has the value exp(residual / T). Each
clique in turn sets its dual value so that its members' values add up to 1. Then new cliques are
grown where the values add up to more, and the temperature T falls.

Floating point only steers: any dual values are a bound, which the root adds up in integers.
Workers that share a border vertex split its weight, so that each is left the same residual.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from maxclique_mpi.heuristics import tuning
from maxclique_mpi.heuristics.contract import Effort, Finding, Heuristic, Turn
from maxclique_mpi.heuristics.team import READS_A_NODE, Team
from maxclique_mpi.model.cover import Cover
from maxclique_mpi.model.knowledge import Bound, Knowledge, Reason, Topic
from maxclique_mpi.model.matrices import induced_graph
from maxclique_mpi.model.subproblems import Packed, pack_arrays, unpack_arrays

READS_A_STEP = 200_000
LARGEST_EXPONENT = 50.0  # No value or factor is further from 1, so that none overflows.
FRACTION_BITS = 20


def _exponent(team: Team) -> int:
    """Dual values count in this power of two. No sum of them then exceeds 62 bits."""
    terms = 2 * (len(team.weights) + len(team.conflicts.neighbours)) * tuning.MOST_ENTRIES
    return max((int(team.weights.max()) * terms).bit_length() - 61, -FRACTION_BITS)


def _region_count(team: Team) -> int:
    most = len(team.weights) // tuning.SMALLEST_LP_REGION
    return min(most, team.region_count) if most > 1 else 1


class BestCover(NamedTuple):
    numbers: Packed  # They are a Cover's, whose dual values count in 2 ** `exponent`.
    bounds: Packed  # It gives each co-component this bound.
    exponent: int
    rounds: int


def best_cover(knowledge: Knowledge) -> BestCover | None:
    if (kept := knowledge.bulletins.get((Topic.BEST_COVER, 0))) is None:
        return None
    numbers, bounds, figures = unpack_arrays(kept.numbers)
    return BestCover(numbers, bounds, *figures.tolist())


class _Programme:
    """A worker has the cliques whose lowest region is its own."""

    def __init__(self, team: Team, turn: Turn) -> None:
        from maxclique_core.graphs.regions import next_to

        self._team, self._turn, rows = team, turn, team.conflicts
        self._count = _region_count(team)
        regions, borders = team.regions(self._count, 0)
        region = team.turn
        self._own = local = regions == region
        if self._count > 1:
            local = local | (next_to(rows.offsets, rows.neighbours, local) & (regions > region))
        self._vertices = vertices = np.flatnonzero(local)
        self._graph = rows if self._count == 1 else induced_graph(rows, vertices)
        self._own, self._shared = self._own[vertices], np.flatnonzero(borders[vertices])
        self._unit = 2.0 ** _exponent(team)
        self._weights = team.weights[vertices] / self._unit
        self._marks = np.full(len(vertices), -1, np.int32)
        self._random = np.random.default_rng(team.seed)
        self._cover, self._rounds = Cover.joined([]), 0
        if saved := best_cover(team.knowledge):
            cover, self._rounds = Cover.from_numbers(saved.numbers), saved.rounds
            own = np.minimum.reduceat(regions[cover.members], cover.starts[:-1]) == region
            self._cover = cover.only(own).renamed(local.cumsum() - 1)
        self._cover = self._cover._replace(duals=self._cover.duals.astype(np.float64))

    def steps(self) -> Iterator[Finding]:
        team, turn, level = self._team, self._turn, np.inf
        hottest, post_at, exchange_at = tuning.LP_HEAT * team.weights.mean() / self._unit, 0.0, 0.0
        # The workers that have a region also get the time of those that have none.
        many = team.worker_count / self._count
        falling = Effort(*(many * figure for figure in tuning.FALLING))._replace(foresight=1.0)
        effort, fell_at = falling, 0.0
        halving = tuning.LP_COOLING_ROUNDS * min(2, self._count)  # Borders follow more slowly.
        while True:
            for reads in self._round(hottest / (1 + self._rounds / halving)):
                yield Finding(None, reads // READS_A_NODE, effort)
            if self._count > 1:
                if (now := team.clock.now()) < exchange_at:
                    continue
                exchange_at = now + tuning.EXCHANGE_SECONDS
                self._exchange()
            self._rounds += 1
            if turn.spent >= post_at:
                post_at = tuning.POSTING_GROWTH * turn.spent
                duals = np.minimum(self._cover.duals, team.weights.max() / self._unit)
                cover = self._cover._replace(duals=duals.astype(np.int64)).renamed(self._vertices)
                team.post(Topic.COVER, pack_arrays([cover.packed(), [self._rounds]]))
                own = self._cover.duals.sum() + self._residuals().clip(0).sum()
                wanted = min(tuning.GAP_WORTH_CLOSING * team.gap / team.bounds.sum(), tuning.FALL)
                if own < level * (1 - wanted) or self._rounds < tuning.FIRST_ROUNDS:
                    level, fell_at = own, turn.spent
                effort = falling if turn.spent <= tuning.LP_PATIENCE * fell_at else tuning.LEVEL

    def _residuals(self) -> np.ndarray:
        return self._cover.residuals(self._weights)

    def _round(self, temperature: float) -> Iterator[int]:
        from maxclique_core.bounds.clique_lp import grow_violated, scale

        cover, rows = self._cover, (self._graph.offsets, self._graph.neighbours)
        if np.count_nonzero(cover.duals) < tuning.PAID_FRACTION * len(cover.duals):
            cover = self._cover = cover.only(cover.duals > 0)
        residuals, size = self._residuals(), len(self._weights)
        values = np.exp((residuals / temperature).clip(-4 * LARGEST_EXPONENT, LARGEST_EXPONENT))
        draws = self._random.random(size)
        seeds, covers = np.flatnonzero((values > draws) & self._own), [cover]
        room = tuning.MOST_ENTRIES * (size + len(rows[1])) - len(cover.members)
        step = max(1, int(READS_A_STEP / (1 + len(rows[1]) / size) ** 1.5))
        for first in range(0, len(seeds), step):
            own = seeds[first : first + step]
            luck = np.resize(draws[own], 64 + len(own))
            lengths, members, duals = grow_violated(
                *rows, luck, own, values, residuals, temperature, tuning.VIOLATED, self._marks
            )
            if (room := room - len(members)) < 0:
                break
            covers.append(Cover(np.append(0, lengths.cumsum()), members, duals))
            yield READS_A_STEP * len(own) // step
        starts, members, duals = self._cover = Cover.joined(covers)
        room_before = np.exp(np.minimum(duals / temperature, LARGEST_EXPONENT))
        rooms, step = room_before.copy(), 1 + READS_A_STEP * len(duals) // (1 + len(members))
        for first in list(range(0, len(duals), step)) * tuning.PASSES:
            scale(starts[first:], members, rooms[first : first + step], values, tuning.OVERSHOOT)
            yield min(READS_A_STEP, len(members))
        duals += temperature * np.log(rooms / room_before)
        duals[duals < 1] = 0
        yield size

    def _exchange(self) -> None:
        """Post what the own cliques pay on the border, and share out what all leave unpaid."""
        team, shared = self._team, self._vertices[self._shared]
        paid = (self._weights - self._residuals())[self._shared]
        team.post(Topic.BORDER, np.append(shared, paid.view(np.int64)))
        posted = [each.numbers.reshape(2, -1) for each in team.bulletins(Topic.BORDER)]
        vertices, amounts = np.hstack(posted)
        unpaid = team.weights[shared] / self._unit
        unpaid -= np.bincount(vertices, amounts.view(np.float64))[shared]
        self._weights[self._shared] = paid + unpaid / np.bincount(vertices)[shared]


def pool_covers(team: Team) -> tuple[int, int]:
    """Join the workers' covers and tighten them. Keep each co-component's best, and its bound."""
    if not list(team.unread(Topic.COVER)):
        return 0, 0
    from maxclique_core.bounds.clique_lp import descend

    posted = [unpack_arrays(each.numbers) for each in team.bulletins(Topic.COVER)]
    cover, exponent = Cover.joined([Cover.from_numbers(own) for own, _ in posted]), _exponent(team)
    weights = team.weights << -exponent if exponent < 0 else -(-team.weights >> exponent)
    residuals = cover.residuals(weights)
    for _ in range(tuning.DESCENTS):
        descend(*cover, residuals)
    totals, slots = team.totals(residuals.clip(0)), team.slots[cover.firsts]
    np.add.at(totals, slots, cover.duals)
    bounds = totals >> -exponent if exponent < 0 else totals << exponent
    numbers, old_bounds, *_ = best_cover(team.knowledge) or (cover.packed(), bounds + 1)
    if not (better := bounds < old_bounds).any():
        return 0, 0
    old = Cover.from_numbers(numbers)
    old = old.only(~better[team.slots[old.firsts]])
    cover = Cover.joined([old, cover.only(better[slots] & (cover.duals > 0))])
    bounds = np.minimum(bounds, old_bounds)
    team.post(Topic.BEST_COVER, pack_arrays([cover.packed(), bounds, [exponent, *posted[0][1]]]))
    bounds = np.maximum(bounds, team.values)
    for slot in (lowered := np.flatnonzero(bounds < team.bounds).tolist()):
        team.knowledge.prove(Bound(slot, int(bounds[slot]), Reason.RELAXATION))
    return 0, bool(lowered)


def _steps(team: Team, turn: Turn) -> Iterator[Finding]:
    if team.turn < _region_count(team):
        yield from _Programme(team, turn).steps()


CLIQUE_LP = Heuristic(
    "clique LP", _steps, Team.fits_in_memory, pool=pool_covers, waits=tuning.LP_WAIT, bounds=True
)
