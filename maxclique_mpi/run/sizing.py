"""Turn core time into a job: the ranks that stay efficient, their time, and the sbatch line."""

from __future__ import annotations

import math
import shlex
from collections.abc import Sequence

# Each rank should search for this long, and for so many times the serial part: then starting up,
# presolve and the search's tail together cost under a tenth.
LEAST_SECONDS_A_RANK = 30.0
SERIAL_FACTOR = 20
MOST_RANKS = 1024  # The efficiency falls beyond this, as docs/scaling.md shows.
EFFICIENCY = 0.9
MARGIN_SECONDS = 180  # The scripts stop the solver up to so long before the wall time.
LONGEST_JOB = 12 * 3600  # A longer one is requeued from its checkpoint.


def rank_count(core_seconds: float, serial_seconds: float) -> int:
    """Return a power of two."""
    most = core_seconds / max(LEAST_SECONDS_A_RANK, SERIAL_FACTOR * serial_seconds)
    return 1 << int(math.log2(min(max(most, 1), MOST_RANKS)))


def wall_seconds(core_seconds: float, serial_seconds: float, ranks: int) -> float:
    if ranks == 1:
        return core_seconds
    return serial_seconds + max(0.0, core_seconds - serial_seconds) / (ranks * EFFICIENCY)


def sbatch_line(ranks: int, seconds: float, graph: str, flags: Sequence[str]) -> str:
    """`seconds` is the longest that the job is expected to take."""
    minutes = math.ceil(min(seconds + MARGIN_SECONDS, LONGEST_JOB) / 60)
    script = ["jobs/solve.sbatch", graph]
    if seconds + MARGIN_SECONDS > LONGEST_JOB and "--checkpoint" not in flags:
        script = ["jobs/long.sbatch", graph, "run"]
    time = f"--time={minutes // 60}:{minutes % 60:02}:00"
    return shlex.join(["sbatch", f"--ntasks={ranks}", time, *script, *flags])
