"""Each racer's fraction of the time is a pure function of its prior and of its time left."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from maxclique_mpi.portfolio import tuning


class Standing(NamedTuple):
    prior: float
    spent: float  # This and `left` are in core-seconds.
    left: float


def trial_seconds(prior: float, core_seconds: float) -> float:
    return float(tuning.TRIAL * math.sqrt(prior) * core_seconds**tuning.TRIAL_POWER)


def _odds(standing: Standing, core_seconds: float) -> float:
    left = max(standing.left, tuning.LEAST_LEFT * standing.spent)
    distance = math.log1p(min(left / core_seconds, tuning.HORIZON))
    return float(standing.prior / max(distance, 1e-3) ** tuning.SHARPNESS)


def allocate(
    standings: Mapping[int, Standing], core_seconds: float, ahead: float
) -> dict[int, float]:
    """Divide the next `ahead` core-seconds of a race that has had `core_seconds`."""
    end = core_seconds + ahead
    odds = {key: _odds(standing, end) for key, standing in standings.items()}
    fractions, left = {}, 1.0
    # No racer more than doubles the time that its estimate rests on. The next best get the rest.
    for key in sorted(standings, key=lambda key: standings[key].spent / odds[key]):
        prior, spent, _ = standings[key]
        earned = min(left * odds[key] / sum(odds.values()), spent / ahead)
        owed = (trial_seconds(prior, end) - spent) / ahead
        fractions[key] = max(earned, min(owed, math.sqrt(prior)), 1e-9)
        left -= earned
        del odds[key]
    total = sum(fractions.values())
    return {key: fractions[key] / total for key in standings}
