"""The commands build their parsers from these pieces, and read their graphs alike."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

from maxclique_mpi.cli import say
from maxclique_mpi.formats import READ_FORMATS, read_graph
from maxclique_mpi.graph import Graph

READING_KEYWORDS = ["format", "separator", "columns", "threshold", "at_most", "absolute"]
READING_KEYWORDS += ["vertices", "weights"]
#: This is `add_flag` for one parser or group.
AddFlag = Callable[..., None]


def command_parser(name: str, description: str, **details: Any) -> argparse.ArgumentParser:
    details["formatter_class"] = argparse.RawDescriptionHelpFormatter
    return argparse.ArgumentParser(f"maxclique {name}", description=description, **details)


def add_flag(group: Any, usage: str, help: str, **details: Any) -> None:
    """Add a flag such as `--seed N` or `-o/--output FILE`. One with no value is a switch."""
    name, *values = usage.split()
    if len(values) > 1:
        details |= {"nargs": len(values), "metavar": tuple(values)}
    elif values:
        details["metavar"] = values[0]
    elif name.startswith("-") and not details:
        details["action"] = "store_true"
    group.add_argument(*name.split("/"), help=help, **details)


def flag_group(parser: argparse.ArgumentParser, title: str) -> AddFlag:
    return partial(add_flag, parser.add_argument_group(title))


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not at least 1")
    return int(text)


def add_reading_flags(add: AddFlag) -> None:
    add("--separator MARK", "between a table's cells: space, tab, comma, semicolon, bar or a mark")
    text = "FROM TO [VALUE]: a table's columns, by title or by number from 1"
    add("--columns COLUMN", text, nargs="+")
    text = "an edge is a pair whose value, or matrix entry, is at least X"
    add("--threshold X", text, type=float)
    text = "an edge is a pair whose value, such as a distance, is at most X"
    add("--at-most X", text, type=float)
    add("--absolute", "compare the values' magnitudes with X")
    add("--vertices FILE", "all the vertices, so that those in no pair count")
    add("--weights FILE", "a table of vertex and weight; a solve is then --weighted")


def reading_of(flags: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords for `read_graph` that were given."""
    values = {name: getattr(flags, name) for name in READING_KEYWORDS}
    return {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in values.items()
        if value is not None and value is not False
    }


def graph_command(name: str, about: str, examples: str) -> tuple[argparse.ArgumentParser, AddFlag]:
    """Begin the parser of a command whose first argument is a graph to read."""
    parser = command_parser(name, about, epilog=examples)
    add_flag(parser, "graph", "the graph's file, or - for standard input")
    add = flag_group(parser, "reading the graph")
    add("--format FORMAT", "the graph's format: %(choices)s", choices=READ_FORMATS)
    add_reading_flags(add)
    return parser, partial(add_flag, parser)


def read_with_notes(path: str, **reading: Any) -> Graph:
    graph = read_graph(path, **reading)
    for note in graph.notes:
        say(note)
    return graph
