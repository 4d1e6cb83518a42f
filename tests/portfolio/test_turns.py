"""How one worker divides its time among node pools."""

from collections import Counter

import pytest

from maxclique_mpi.portfolio.turns import Turns

SLICE = 0.002


@pytest.mark.parametrize("presolve_seconds", [0.0, 0.3, 100.0])
def test_the_first_slices_go_by_the_fractions_however_long_presolve_took(presolve_seconds):
    turns, slices = Turns(), Counter()
    turns.follow({1: 0.5, 3: 0.25, 5: 0.25})
    for number in range(40):
        pool = turns.choose([1, 3, 5], presolve_seconds + number * SLICE, SLICE, hurried=False)
        turns.charge(pool, SLICE)
        slices[pool] += 1
    assert slices == pytest.approx({1: 20, 3: 10, 5: 10}, abs=1)
