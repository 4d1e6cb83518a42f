"""Every rank runs the solve command: rank 0 reads and prints, and the others only search."""

from __future__ import annotations

import argparse
import contextlib
import io
import signal
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from maxclique_mpi.cli import EXIT_FAILURE, EXIT_INTERRUPTED, EXIT_USAGE, say
from maxclique_mpi.cli.arguments import reading_of
from maxclique_mpi.cli.flags import parse
from maxclique_mpi.cli.outputs import Outputs
from maxclique_mpi.cli.progress import ProgressDisplay
from maxclique_mpi.errors import InputError, SolverError
from maxclique_mpi.formats import read_graph
from maxclique_mpi.graph import Graph
from maxclique_mpi.options import Options
from maxclique_mpi.parallel.transports import launching
from maxclique_mpi.run.callbacks import Callbacks
from maxclique_mpi.solver import run
from maxclique_mpi.system.signals import STOP_SIGNALS, Signals
from maxclique_mpi.system.standard_input import LaunchersInput

if TYPE_CHECKING:
    from mpi4py import MPI

SIGNAL_EXIT_BASE = 128  # A shell reports a death by signal in this way.
STANDARD_INPUT_NAMES = {"-", "/dev/stdin"}


def take_part(arguments: Sequence[str], signals: Signals) -> int:
    stdin = LaunchersInput()
    independent = "--independent" in arguments
    if _reads_standard_input(arguments):
        stdin.prepare(signals, independent)
    try:
        comm = launching.launcher_communicator(independent)
    except launching.ReportedElsewhere:
        return 0  # On a failure here, the launcher might kill the task that is about to report.
    # MPI may have put in handlers of its own. With MPICH's for SIGUSR1, a blocked read goes on.
    signals.catch(STOP_SIGNALS)
    if comm is not None and comm.Get_rank() != 0:
        return _follow(arguments, comm, signals)
    try:
        return _lead(*parse(arguments), comm, signals, stdin)
    except KeyboardInterrupt:
        number = signal.Signals(signals.received or signal.SIGINT)
        say(f"stopped by {number.name} before the search began")
        return SIGNAL_EXIT_BASE + number


def _parse_silently(arguments: Sequence[str]) -> tuple[argparse.Namespace, dict[str, Any]]:
    with contextlib.redirect_stdout(io.StringIO()):
        return parse(arguments)


def _reads_standard_input(arguments: Sequence[str]) -> bool:
    with contextlib.suppress(InputError, SystemExit):  # Both come again once MPI has started.
        return not STANDARD_INPUT_NAMES.isdisjoint(arguments) and (
            _parse_silently(arguments)[0].graph in STANDARD_INPUT_NAMES
        )
    return False


def _follow(arguments: Sequence[str], comm: MPI.Intracomm, signals: Signals) -> int:
    """Every rank meets the same errors, and rank 0 reports them."""
    try:
        _, given = _parse_silently(arguments)
        launching.launch_warnings(comm, given.get("threads"))
        run(None, comm, given, Callbacks(), signals)
    except InputError:
        return EXIT_USAGE
    except SolverError:
        return EXIT_FAILURE
    except KeyboardInterrupt:
        pass  # Only rank 0 knows which signal it was, so the exit status is left to it.
    return 0


def _lead(
    flags: argparse.Namespace,
    given: dict[str, Any],
    comm: MPI.Intracomm | None,
    signals: Signals,
    stdin: LaunchersInput,
) -> int:
    display = ProgressDisplay(sys.stderr)
    shown: set[str] = set()

    def note(text: str) -> None:
        if text.startswith("warning") or not flags.quiet:
            display.clear()
            shown.add(text)
            say(text)

    for warning in launching.launch_warnings(comm, given.get("threads")):
        note(warning)
    callbacks = Callbacks(progress=None if flags.quiet else display, on_note=note)
    with contextlib.ExitStack() as cleanup:
        cleanup.callback(display.clear)
        opened: list[Outputs] = []

        def read(options: Options) -> Graph:
            """This runs inside the solve, so that a bad destination ends every rank."""
            stdin.report(note)
            outputs = cleanup.enter_context(Outputs(flags, options, note))
            opened.append(outputs)
            if outputs.cliques:
                callbacks.writer = outputs.cliques
            elif outputs.keeps_incumbents:
                callbacks.on_incumbent = outputs.keep
            return read_graph(flags.graph, **reading_of(flags))

        result = run(read, comm, given, callbacks, signals)
        display.clear()
        if not opened[0].finish(result):
            return EXIT_FAILURE
    if result.status == "memory_limit":
        # Even a quiet run must say how much memory it wanted, which one of the notes does.
        for text in result.notes:
            if text not in shown:
                say(text)
        return EXIT_FAILURE  # A job script must not requeue a run that would stop here again.
    return EXIT_INTERRUPTED if result.signal == "SIGINT" else 0
