"""The command line picks a command, and turns errors into one line and an exit status."""

import importlib
import io
import os
import re
import sys
from collections.abc import Sequence

from maxclique_mpi.errors import InputError, SolverError
from maxclique_mpi.switches import HIDDEN_FROM_IGRAPH
from maxclique_mpi.system.signals import STOP_SIGNALS, handlers_put_back

COMMANDS = ("solve", "batch", "estimate", "verify", "generate", "convert", "benchmark", "tables")
EXIT_FAILURE = 1
EXIT_USAGE = 2
EXIT_INTERRUPTED = 130


def say(message: str) -> None:
    print(f"maxclique: {message}", file=sys.stderr, flush=True)


def main(argv: Sequence[str] | None = None) -> int:
    """Run this process's command line, or `argv` for a caller that goes on afterwards."""
    if argv is None:
        return _run(sys.argv[1:])
    with handlers_put_back(STOP_SIGNALS):
        return _run(list(argv))


def _run(arguments: list[str]) -> int:
    """Each command is a module here with `main(arguments) -> exit status`."""
    # numpy would start a BLAS thread for every core on every rank, and the search uses none.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):  # Labels may not fit the locale's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    command = arguments.pop(0) if arguments and arguments[0] in COMMANDS else "solve"
    for at in range(len(arguments) - 1, 0, -1):  # argparse may take -1e-3 for a flag.
        if arguments[at - 1] in ("--threshold", "--at-most") and re.match(r"-[.\d]", arguments[at]):
            arguments[at - 1 : at + 1] = ["=".join(arguments[at - 1 : at + 1])]
    HIDDEN_FROM_IGRAPH.add("matplotlib")
    try:
        status: int = importlib.import_module(f"{__name__}.{command}").main(arguments)
        sys.stdout.flush()
    except InputError as error:
        say(f"error: {error}")
        return EXIT_USAGE
    except SolverError as error:
        say(f"internal error: {error}")
        return EXIT_FAILURE
    except MemoryError:
        say("error: out of memory")
        return EXIT_FAILURE
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
