"""`maxclique estimate GRAPH` says what the solve would cost, and sizes a job for it."""

import json
from collections.abc import Sequence

from maxclique_mpi.cli import say
from maxclique_mpi.cli.arguments import reading_of
from maxclique_mpi.cli.flags import Parser, parse
from maxclique_mpi.cli.progress import duration
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import read_graph
from maxclique_mpi.memory import in_words
from maxclique_mpi.options.checks import flags_of
from maxclique_mpi.result import Estimate
from maxclique_mpi.run.estimation import run_estimate

HELP = """usage: maxclique estimate GRAPH [--time-limit SECONDS] [--json] [solver options]

Estimate a solve's core time from a sample of its search tree, and size a job for it.

  --time-limit SECONDS  how long the estimate takes (default: 10)
  --ranks N             size the job for so many ranks
  --wall-time TIME      size it for this limit, written as for sbatch: 90, 4:00:00 or 2-12
  --checkpoint FILE     estimate what is left of this search; the file is only read
  --json                print one JSON object

The other options are those of the solve: see maxclique --help-all."""


def as_text(estimate: Estimate) -> str:
    what = "core time left" if estimate.earlier_seconds else "core time"
    interval = f"between {duration(estimate.low)} and {duration(estimate.high)}"
    return (
        f"{what}: {duration(estimate.core_seconds)} "
        f"({'measured: the search ended' if estimate.finished else interval})\n"
        f"incumbent: {estimate.incumbent}; upper bound: {estimate.upper_bound}\n"
        f"job: about {duration(estimate.wall_seconds)} on {estimate.ranks} "
        f"rank{'s' * (estimate.ranks > 1)} as fast as this core, "
        f"with {in_words(estimate.memory_bytes)} a node\n"
        f"{estimate.sbatch}"
    )


def main(arguments: Sequence[str]) -> int:
    if {"-h", "--help"} & set(arguments):
        print(HELP)
        return 0
    own = Parser(add_help=False, allow_abbrev=False)
    own.add_argument("--ranks", type=int)
    own.add_argument("--wall-time")
    job, rest = own.parse_known_args(arguments)
    flags, given = parse(rest)
    for name in ("output", "timeline", "explain"):
        if getattr(flags, name):
            raise InputError(f"--{name} belongs to the solve, not to its estimate")
    reading = reading_of(flags)
    words = [flags.graph, *flags_of(reading)]
    estimate = run_estimate(
        lambda _: read_graph(flags.graph, **reading), given, words, job.ranks, job.wall_time
    )
    for note in () if flags.quiet else estimate.notes:
        say(note)
    print(json.dumps(estimate.to_dict()) if flags.json else as_text(estimate))
    return 0
