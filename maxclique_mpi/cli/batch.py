"""`maxclique batch` solves many graphs, and writes a row for each."""

import argparse
import os
import signal
import sys
import time
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any

from maxclique_mpi.batch.hand_out import finished_rows
from maxclique_mpi.batch.inputs import items_of
from maxclique_mpi.cli import EXIT_FAILURE, EXIT_INTERRUPTED, EXIT_USAGE, say
from maxclique_mpi.cli.arguments import add_flag, add_reading_flags, reading_of
from maxclique_mpi.cli.batch_rows import RowWriter
from maxclique_mpi.cli.flags import Parser, add_options
from maxclique_mpi.cli.outputs import check_paths
from maxclique_mpi.errors import InputError
from maxclique_mpi.options.checks import FIELDS, make_options, yields_cliques
from maxclique_mpi.parallel.transports import launching
from maxclique_mpi.system.signals import STOP_SIGNALS, Signals, ignore_stop_signals

ABOUT = """Solve many graphs, and write a line of JSON or a row of CSV for each, in order.
The solver's options (see maxclique --help-all) apply to each graph."""
EXAMPLES = """examples:
  geng -c 8 | maxclique batch - --csv
  mpirun -n 32 python -m maxclique_mpi batch graphs/ --output rows.csv --checkpoint run"""
FIRST_PROGRESS, PROGRESS_GROWTH, LONGEST_SILENCE = 2.0, 0.5, 60.0


def _parse(arguments: Sequence[str]) -> tuple[argparse.Namespace, dict[str, Any]]:
    parser = Parser(
        "maxclique batch",
        description=ABOUT,
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = partial(add_flag, parser)
    add("inputs INPUT", "a file, a folder, or a stream of graph6 or sparse6 (- too)", nargs="+")
    add("--output FILE", "write the rows here: CSV for .csv, else JSON lines")
    add("--csv", "write CSV")
    add("--json", "write JSON lines, which is the default")
    add("--quiet", "no progress")
    add("--independent", "work alone, without MPI, even if a launcher started several tasks")
    add("--format FORMAT", "the format of every input")
    add_reading_flags(add)
    add_options(lambda _, usage, text, **details: add(usage, argparse.SUPPRESS, **details))
    flags = parser.parse_args(arguments)
    names = FIELDS.keys() - {"checkpoint"}
    given = {name: value for name, value in vars(flags).items() if name in names}
    return flags, given | ({"weighted": True} if flags.weights else {})


def main(arguments: Sequence[str]) -> int:
    signals = Signals()
    signals.catch(STOP_SIGNALS)
    try:
        comm = launching.launcher_communicator("--independent" in arguments)
        signals.catch(STOP_SIGNALS)  # MPI may have put in handlers of its own.
        if comm is None or comm.Get_rank() == 0:
            return _lead(*_parse(arguments), comm, signals)
        try:
            _parse(arguments)
            list(finished_rows(iter(()), comm, {}, signals))
        except InputError:
            return EXIT_USAGE  # Rank 0 reports it.
        return 0
    except launching.ReportedElsewhere:
        return 0
    finally:
        ignore_stop_signals()


def _lead(flags: argparse.Namespace, given: dict[str, Any], comm: Any, signals: Signals) -> int:
    is_csv = flags.csv or (not flags.json and (flags.output or "").lower().endswith(".csv"))
    reading = reading_of(flags)
    question = {name: value for name, value in (given | reading).items() if name != "threads"}
    writer = RowWriter(flags.output, getattr(flags, "checkpoint", None), is_csv, question)

    def prepare() -> None:
        if "-" in flags.inputs and comm is not None and comm.Get_size() > 1:
            raise InputError("a launcher may garble standard input; name a file or a named pipe")
        if is_csv and yields_cliques(make_options(given)):
            raise InputError("a row of CSV has no room for a listing; add --count, or use --json")
        written = {"--checkpoint": getattr(flags, "checkpoint", None), "--output": flags.output}
        for path in filter(None, (*flags.inputs, flags.weights, flags.vertices)):
            check_paths({"an input": path, **written})
            for name in map(os.path.basename, filter(None, written.values())):
                check_paths({"a file in a folder of inputs": os.path.join(path, name), **written})
        writer.open()

    items = items_of(flags.inputs, reading)
    began, next_line = time.monotonic(), FIRST_PROGRESS
    finished = finished_rows(items, comm, given, signals, writer.is_done, prepare)
    with closing(writer), closing(finished):
        for rows in finished:
            writer.take(rows)
            if (seconds := time.monotonic() - began) >= next_line and not flags.quiet:
                next_line = seconds + min(PROGRESS_GROWTH * seconds, LONGEST_SILENCE)
                print(f"{seconds:.0f} s  {writer.finished:,} graphs done", file=sys.stderr)
    if writer.errors:
        say(f"{writer.errors:,} of the graphs could not be solved; their rows say why")
    if signals.received:
        say(f"stopped by {signal.Signals(signals.received).name}, with {writer.due:,} rows written")
        return EXIT_INTERRUPTED if signals.received == signal.SIGINT else EXIT_FAILURE
    return EXIT_FAILURE if writer.errors else 0
