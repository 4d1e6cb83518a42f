"""The flags that say how to read a graph, which every command that reads one shares."""

import argparse
from typing import Any

#: Each flag's name in Python, and what argparse needs.
READING_FLAGS: dict[str, dict[str, Any]] = {
    "columns": {
        "nargs": "+",
        "metavar": "COLUMN",
        "help": "FROM TO [VALUE]: a table's columns, by title or by number from 1",
    },
    "threshold": {
        "type": float,
        "metavar": "X",
        "help": "an edge is a pair whose value, or matrix entry, is at least X",
    },
    "at_most": {
        "type": float,
        "metavar": "X",
        "help": "an edge is a pair whose value, such as a distance, is at most X",
    },
    "absolute": {"action": "store_true", "help": "compare the values' magnitudes with X"},
    "vertices": {"metavar": "FILE", "help": "all the vertices, so that those in no pair count"},
    "weights": {
        "metavar": "FILE",
        "help": "a table of vertex and weight; a solve is then --weighted",
    },
}


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    for name, details in READING_FLAGS.items():
        parser.add_argument("--" + name.replace("_", "-"), **details)


def reading_of(flags: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `read_graph` that were given."""
    values = {name: getattr(flags, name) for name in ("format", *READING_FLAGS)}
    return {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in values.items()
        if value is not None and value is not False
    }
