"""A stand-in for the solver whose figures are known, so that tables can be checked exactly.

The serial run takes 8 s and 1,000 nodes (4 s when primed). Ranks run at efficiency 0.8, are busy
90% of the time, and visit 1,200 nodes. The seed selects a misbehaviour.
"""

import json
import os
import shlex
import sys

CRASH, WRONG, TIME_LIMIT, MEMORY_LIMIT = "101", "102", "103", "104"
COMMAND = shlex.join([sys.executable, "-I", "-S", __file__])
#: Starts one process and tells it the rank count.
LAUNCHER = "env FAKE_RANKS={ranks}"


def main(words):
    flags = dict(zip(words, [*words[1:], ""], strict=True))
    if log := os.environ.get("FAKE_LOG"):
        with open(log, "a") as stream:
            print(*words, file=stream)
    launched = flags.get("--simulate") or os.environ.get("FAKE_RANKS")
    if flags.get("--simulate") == "1" and "--cost-model" not in flags:  # That is a serial run.
        launched = None
    ranks, fault = int(launched or 1), flags.get("--seed") if launched else None
    if fault == CRASH:
        sys.exit("maxclique: error: out of luck")
    seconds = 10 / ranks if launched else 4.0 if "--lower-bound" in flags else 8.0
    nodes = 1200 if launched else 1000
    shares = [nodes // ranks + (10 if rank % 2 else -10) * (ranks > 1) for rank in range(ranks)]
    result = {
        "status": {TIME_LIMIT: "time_limit", MEMORY_LIMIT: "memory_limit"}.get(fault, "optimal"),
        "size": 4 if fault == WRONG else 3,
        "weight": 9 if "--weighted" in flags else None,
        "nodes": nodes,
        "seconds": seconds,
        "ranks": ranks,
        "version": "0.0",
        "mpi_library": "Fake MPI 1" if "FAKE_RANKS" in os.environ else None,
        "per_rank": [
            {"rank": rank, "nodes": share, "busy_seconds": 0.9, "idle_seconds": 0.1}
            for rank, share in enumerate(shares)
        ],
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main(sys.argv[1:])
