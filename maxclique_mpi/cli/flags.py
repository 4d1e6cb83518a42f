"""The flags of the solve command are made from the options' declarations."""

import argparse
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

from maxclique_mpi.cli.arguments import AddFlag, add_flag, add_reading_flags, flag_group
from maxclique_mpi.errors import InputError
from maxclique_mpi.options import COMMON, LONG_RUNS, METHOD, QUESTION, SIMULATION
from maxclique_mpi.options.checks import FIELDS, flag_of
from maxclique_mpi.version import __version__

HELP_WIDTH = 80
DESCRIPTION = "Find a maximum clique, and prove that there is none larger."
EXAMPLES = """examples:
  maxclique graph.clq
  mpirun -n 32 python -m maxclique_mpi graph.clq
  maxclique graph.clq --time-limit 3600 --checkpoint run.ckpt --output best.json
  maxclique network.csv --complement --json
  maxclique graph.clq --decide 20

other commands, each with its own --help:
  batch, estimate, generate, convert, verify, benchmark, tables"""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Raise, so that one rank reports it, in one line."""
        raise InputError(f"{message} (see --help)")


class _HelpAll(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        build_parser(everything=True).print_help()
        parser.exit()


def add_options(add: AddFlag) -> None:
    for field in FIELDS.values():
        details = dict(field.metadata)
        group, text = details.pop("group"), details.pop("help")
        if field.name == "timeline":
            continue  # The command takes a picture's file name instead.
        if details["type"] is bool:
            details = {"action": "store_true"}
        elif details["type"] is tuple:
            details |= {"type": str, "nargs": "+"}
        elif field.default is not None:
            text += f" (default: {field.default})"
        details = {key: details[key] for key in details.keys() - {"minimum", "maximum"}}
        add(group, flag_of(field.name), text, default=argparse.SUPPRESS, **details)


def build_parser(everything: bool = False) -> Parser:
    """Every flag is accepted; without `everything` the help shows only the common ones."""
    parser = Parser(
        prog="maxclique",
        usage="maxclique GRAPH [options]",
        description=DESCRIPTION,
        epilog=EXAMPLES,
        # With a width, argparse does not load shutil and the compression modules to ask for one.
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=HELP_WIDTH),
        add_help=False,
        allow_abbrev=False,
    )
    groups: dict[str, Any] = {}

    def add(group: str, usage: str, help: str, **details: Any) -> None:
        if group not in groups:
            groups[group] = flag_group(parser, group)
        shown = everything or group == COMMON
        groups[group](usage, help if shown else argparse.SUPPRESS, **details)

    add_flag(parser, "graph GRAPH", "the graph's file, or - for standard input")
    add(COMMON, "--json", "print the result as one JSON object")
    add_options(add)
    text = "keep the best result here: DIMACS for .sol, text for .txt, else JSON"
    add(COMMON, "--output FILE", text)
    add(COMMON, "--format FORMAT", "the graph's format, if it cannot be recognised")
    add_reading_flags(partial(add, QUESTION))
    add(METHOD, "--explain", "print what each pass and engine did")
    add(COMMON, "--quiet", "no progress and no notes, only warnings")
    add(COMMON, "-h/--help", "show the common options", action="help")
    add(COMMON, "--help-all", "show all the options", action=_HelpAll, nargs=0)
    add(COMMON, "--version", "show the version", action="version", version=__version__)
    text = "work alone, without MPI, even if a launcher started several tasks"
    add(LONG_RUNS, "--independent", text)
    add(SIMULATION, "--timeline PICTURE", "draw what each rank did, real or not")
    return parser


def parse(arguments: Sequence[str]) -> tuple[argparse.Namespace, dict[str, Any]]:
    """Return the command's own flags, and the solver's options that were given."""
    flags = build_parser().parse_args(arguments)
    given = {name: value for name, value in vars(flags).items() if name in FIELDS}
    if given.pop("timeline") is not None:
        given["timeline"] = True
    if flags.weights is not None:
        given["weighted"] = True
    return flags, given


def parse_options(arguments: Sequence[str]) -> dict[str, Any]:
    """Parse flags that may only be the solver's options."""
    parser = Parser(add_help=False, allow_abbrev=False)
    add_options(lambda group, *words, **details: add_flag(parser, *words, **details))
    return vars(parser.parse_args(arguments))
