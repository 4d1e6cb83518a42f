"""The policy by itself, on engines that are only curves of progress."""

import math

import numpy as np
import pytest

from maxclique_mpi.model.incumbents import CLOSED
from maxclique_mpi.model.node_pool import Mark
from maxclique_mpi.portfolio.allocation import Standing, allocate
from maxclique_mpi.portfolio.estimate import History
from maxclique_mpi.portfolio.placement import NOBODY, Placement, Plan
from maxclique_mpi.search.contract import EVEN, LONG_SHOT, PLAUSIBLE


def tree(seconds, power=1.0):
    return seconds, lambda spent: Mark(spent, (spent / seconds) ** power, CLOSED)


def falling_bound(seconds, gap=20):
    return seconds, lambda t: Mark(
        t, 0.0, math.ceil(gap * (1 - math.log1p(t) / math.log1p(seconds)))
    )


def silent(seconds):
    return seconds, lambda spent: Mark(spent, 0.0, CLOSED)


def stuck_near_the_end():
    return math.inf, lambda spent: Mark(spent, 0.999 * (1 - math.exp(-20 * spent)), CLOSED)


def race(*racers):
    """Racers are (prior, curve). The whole time over that of the quickest alone."""
    histories, elapsed = [History() for _ in racers], 0.0
    while True:
        ahead = max(0.002, 0.1 * elapsed)
        standings = {
            key: Standing(prior, history.last.spent, history.left)
            for key, ((prior, _), history) in enumerate(zip(racers, histories, strict=True))
        }
        shares = allocate(standings, elapsed, ahead)
        assert sum(shares.values()) == pytest.approx(1)
        needs = [(e[1][0] - histories[k].last.spent) / shares[k] for k, e in enumerate(racers)]
        if min(needs) <= ahead:
            return (elapsed + min(needs)) / min(curve[0] for _, curve in racers)
        for key, (_, (_, mark)) in enumerate(racers):
            histories[key].note(mark(histories[key].last.spent + shares[key] * ahead), 0)
        elapsed += ahead


LOSERS = (EVEN, tree(1e9, 0.5)), (PLAUSIBLE, silent(math.inf)), (PLAUSIBLE, stuck_near_the_end())


@pytest.mark.parametrize("prior", [EVEN, PLAUSIBLE])
@pytest.mark.parametrize("curve", [tree(30), tree(30, 0.5), tree(30, 2), falling_bound(30)])
def test_the_winner_gets_nearly_all_the_time(prior, curve):
    assert race((prior, curve), *LOSERS) < 1.25


def test_a_long_shot_wins_once_its_progress_shows():
    assert race((LONG_SHOT, tree(30)), *LOSERS) < 1.25
    assert race((LONG_SHOT, tree(30, 2)), *LOSERS) < 2


def test_the_losers_share_shrinks_as_the_run_grows():
    losses = [race((EVEN, tree(seconds)), *LOSERS) - 1 for seconds in (3, 300, 30_000)]
    assert losses[0] > 2 * losses[1] > 4 * losses[2] > 0


def test_a_close_second_does_not_halve_the_speed():
    assert race((EVEN, tree(60)), (PLAUSIBLE, tree(30))) < 1.5


def test_an_engine_that_shows_nothing_still_gets_to_finish():
    assert race((PLAUSIBLE, silent(1)), (EVEN, tree(10_000))) < 200


@pytest.mark.parametrize("count", [1, 2, 3, 32, 500])
def test_a_plan_gives_each_pool_its_share_and_no_worker_too_much(count):
    random, placement = np.random.default_rng(count), Placement(count, moves_workers=True)
    for _ in range(50):
        shares = dict(zip((1, 3, 5, 7), random.dirichlet([0.5] * 4), strict=True))
        plan = Plan.unpack(placement.plan(shares, {}, set()).pack())
        own = [plan.for_subtree(range(w, w + 1)).fractions_of(w) for w in range(count)]
        assert [sum(own_fractions.values()) for own_fractions in own] == pytest.approx([1] * count)
        for pool, share in shares.items():
            got = sum(own_fractions.get(pool, 0) for own_fractions in own)
            assert got == pytest.approx(share * count, abs=1e-6 if count == 1 else 2.5)


def test_workers_stay_where_they_are_unless_the_shares_say_otherwise():
    placement = Placement(32, moves_workers=True)
    before = placement.plan({1: 0.5, 3: 0.3, 5: 0.2}, {}, set())
    after = placement.plan({1: 0.4, 3: 0.3, 5: 0.3}, {}, set())
    assert [home[:2] for home in before.homes] == [home[:2] for home in after.homes]
    moves = [pair for pair in zip(before.mains, after.mains, strict=True) if pair[0] != pair[1]]
    assert set(moves) == {(1, 5)}


def test_what_a_pool_cannot_use_goes_to_the_others():
    plan = Placement(32, moves_workers=True).plan({1: 0.99, 3: 0.01}, {1: 3}, set())
    assert [plan.mains.count(key) for key in (1, 3, NOBODY)] == [2, 28, 2]
