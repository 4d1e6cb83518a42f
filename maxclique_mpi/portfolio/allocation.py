"""Each node pool's share of the time: a pure function of what has been measured."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

# In T core-seconds an engine of even prior gets TRIAL times T to this power, whatever it shows.
# That pays for a wrong guess, and its share shrinks as the run grows.
TRIAL, TRIAL_POWER = 0.1, 0.6
# A trial that is behind outweighs all the other shares by this factor at most.
MOST_OWED = 8.0
# The rest goes by this power of the logarithm of the time left. So a lead counts for much near the
# end, where the guesses are good, and for little while all are far from it.
SHARPNESS = 5
# Beyond this multiple of the time so far a guess says little: each further factor counts so much,
# up to that multiple, and the prior mostly decides.
HORIZON, BEYOND, NEVER = 300, 0.15, 1e12
# A node pool may look nearly done for long: it is taken to need this part of its time at least.
LEAST_LEFT = 0.5


class Standing(NamedTuple):
    prior: float
    spent: float  # core-seconds
    left: float


def trial_seconds(prior: float, core_seconds: float) -> float:
    return float(TRIAL * math.sqrt(prior) * core_seconds**TRIAL_POWER)


def _weight(standing: Standing, core_seconds: float) -> float:
    ratio = min(max(standing.left, LEAST_LEFT * standing.spent) / core_seconds, NEVER)
    distance = math.log1p(min(ratio, HORIZON)) + BEYOND * math.log(max(1.0, ratio / HORIZON))
    return standing.prior / max(distance, 1e-3) ** SHARPNESS


def allocate(
    standings: Mapping[int, Standing], core_seconds: float, ahead: float
) -> dict[int, float]:
    """Shares of the next `ahead` core-seconds of one co-component, after `core_seconds`."""
    end = core_seconds + ahead
    weights = {key: _weight(standing, end) for key, standing in standings.items()}
    shares, left = {}, 1.0
    # No share more than doubles the time that its guess rests on. The rest goes to the next best.
    for key in sorted(standings, key=lambda key: standings[key].spent / weights[key]):
        prior, spent, _ = standings[key]
        earned = min(left * weights[key] / sum(weights.values()), spent / ahead)
        owed = (trial_seconds(prior, end) - spent) / ahead
        shares[key] = max(earned, min(owed, math.sqrt(prior), MOST_OWED), 1e-9)
        left -= earned
        del weights[key]
    total = sum(shares.values())
    return {key: shares[key] / total for key in standings}
