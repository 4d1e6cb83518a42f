"""Turn core time into a job: its ranks, time and memory, and the sbatch line."""

import math
import operator
import re
import shlex
from collections.abc import Sequence

from maxclique_mpi.errors import InputError

# Each rank should search for this long, and for so many times the serial part: then starting up,
# presolve and the search's tail together cost under a tenth.
LEAST_SECONDS_A_RANK = 30.0
SERIAL_FACTOR = 20
MOST_RANKS = 1024  # The efficiency falls beyond this, as docs/scaling.md shows.
EFFICIENCY = 0.9
MARGIN_SECONDS = 180  # The scripts stop the solver up to so long before the wall time.
LONGEST_JOB = 12 * 3600  # A longer one is requeued from its checkpoint.
MOST_RANKS_A_NODE = 128
# Python, the libraries and MPI take so much on each rank. What was measured gets this factor.
RANK_BYTES, MEMORY_FACTOR = 150 << 20, 1.5


def rank_count(core_seconds: float, serial_seconds: float) -> int:
    """Return a power of two."""
    most = core_seconds / max(LEAST_SECONDS_A_RANK, SERIAL_FACTOR * serial_seconds)
    return 1 << int(math.log2(min(max(most, 1), MOST_RANKS)))


def ranks_within(limit: float, core_seconds: float, serial_seconds: float) -> int:
    """Return the fewest ranks that end in this wall time, or else the most that stay efficient."""
    counts = range(1, MOST_RANKS + 1)
    fitting = (
        n for n in counts if wall_seconds(core_seconds, serial_seconds, n) <= limit - MARGIN_SECONDS
    )
    return next(fitting, rank_count(core_seconds, serial_seconds))


def node_bytes(ranks: int, peak: int, searching: int) -> int:
    """Rank 0 reaches the trial's `peak`, and each other rank takes what `searching` added."""
    beside = min(ranks, MOST_RANKS_A_NODE)
    return int(beside * RANK_BYTES + MEMORY_FACTOR * (peak + (beside - 1) * searching))


def wall_seconds(core_seconds: float, serial_seconds: float, ranks: int) -> float:
    if ranks == 1:
        return core_seconds
    return serial_seconds + max(0.0, core_seconds - serial_seconds) / (ranks * EFFICIENCY)


def sbatch_line(ranks: int, seconds: float, limit: float, memory: int, words: Sequence[str]) -> str:
    """`seconds` is the longest that the job should take. `words` begin with the graph."""
    minutes = math.ceil(min(seconds + MARGIN_SECONDS, limit) / 60)
    script = ["jobs/solve.sbatch", *words]
    if seconds + MARGIN_SECONDS > limit and "--checkpoint" not in words:
        script = ["jobs/long.sbatch", words[0], "run", *words[1:]]
    time, size = f"--time={minutes // 60}:{minutes % 60:02}:00", f"--mem={(memory >> 20) + 1}M"
    return shlex.join(["sbatch", f"--ntasks={ranks}", size, time, *script])


def wall_limit(given: object) -> float:
    """Read seconds, or text in the forms of sbatch's --time, where a plain number is minutes."""
    seconds = given if isinstance(given, int | float) else 0
    if match := isinstance(given, str) and re.fullmatch(r"(\d+-)?(\d+(?::\d+){0,2})", given):
        parts = [int(part) for part in match[2].split(":")]
        units = (3600, 60, 1) if match[1] or len(parts) == 3 else (60, 1)
        seconds = 86_400 * int((match[1] or "0").rstrip("-")) + sum(map(operator.mul, parts, units))
    if not MARGIN_SECONDS < seconds < math.inf:
        raise InputError(f"--wall-time must be over three minutes, such as 4:00:00, not {given!r}")
    return seconds
