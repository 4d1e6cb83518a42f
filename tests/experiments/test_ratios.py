from pathlib import Path

import pytest

from maxclique_mpi.experiments.benchmark.instances import Instance
from maxclique_mpi.experiments.benchmark.race import Heat, Outcome, cross_check
from maxclique_mpi.experiments.benchmark.report import (
    Ratio,
    geometric_mean,
    shuffle_slowdown,
    speed_up,
)


def heat(expected=None, shuffle=None, **outcomes):
    return Heat(Instance(Path("g"), "g", expected=expected, shuffle=shuffle), 0, 0, outcomes)


def solved(*times, answer=3):
    return Outcome("solved", list(times), [answer])


def stopped(seconds):
    return Outcome("stopped", [seconds])


@pytest.mark.parametrize(
    ("ours", "a", "b", "text"),
    [
        (solved(1, 2, 9), solved(8), solved(6), "3.00"),
        (solved(2), solved(8), stopped(8), "4.00"),
        (solved(2), stopped(10), stopped(10), ">5.00"),
        (stopped(10), solved(5), stopped(10), "<0.500"),
        (stopped(10), stopped(10), stopped(10), "?"),
        (solved(2), Outcome("wrong", [0.1]), solved(4), "2.00"),
        (Outcome("failed", [0.1]), solved(4), solved(4), "None"),
    ],
)
def test_ratio_to_the_fastest_peer(ours, a, b, text):
    assert str(speed_up(heat(ours=ours, a=a, b=b), "ours", ["a", "b"])) == text


@pytest.mark.parametrize(
    ("first", "second", "text"), [("=", "=", "4.00"), ("=", ">", ">4.00"), ("<", ">", "?")]
)
def test_the_mean_inherits_bounds(first, second, text):
    assert str(geometric_mean([Ratio(2, first), Ratio(8, second), Ratio(1, "?"), None])) == text


def test_shuffled_times_are_compared_with_the_original():
    heats = [heat(shuffle=seed, us=solved(time)) for seed, time in ((None, 2), (1, 2), (2, 8))]
    assert str(shuffle_slowdown(heats, "us")) == "2.00"


@pytest.mark.parametrize(
    ("expected", "answers", "wrong"),
    [(None, [3, 3, 4], "c"), (4, [3, 3, 4], "ab"), (None, [3, 4], "ab"), (None, [3], "")],
)
def test_cross_check(expected, answers, wrong):
    race = heat(expected, **{"abc"[at]: solved(1, answer=size) for at, size in enumerate(answers)})
    cross_check(race)
    assert "".join(name for name, run in race.outcomes.items() if run.status == "wrong") == wrong
