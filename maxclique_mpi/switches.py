"""Switches for a developer's experiments. docs/architecture.md shows their use.

MAXCLIQUE_OFF names the passes, heuristics and engines to leave out. MAXCLIQUE_TUNING replaces
entries of the packages' `tuning` tables, which hold the tuned numbers and the corrections.
"""

import importlib
import os
from collections.abc import Collection

from maxclique_core.bits.cpu import variable
from maxclique_mpi.errors import InputError

#: igraph imports matplotlib's pyplot if it can, which takes longer than most searches. Only the
#: command line names it here: a library must leave igraph's drawing intact for its caller.
HIDDEN_FROM_IGRAPH: set[str] = set()


def _entries(name: str) -> list[str]:
    return [entry.strip() for entry in os.environ.get(name, "").split(",") if entry.strip()]


def is_off(name: str) -> bool:
    """Tell whether MAXCLIQUE_OFF names this pass, heuristic or engine."""
    return "MAXCLIQUE_OFF" in os.environ and name in _entries("MAXCLIQUE_OFF")


def is_experiment() -> bool:
    """Tell whether a switch is set. The first search then stands aside, as it knows none."""
    return bool(variable(b"MAXCLIQUE_OFF") or variable(b"MAXCLIQUE_TUNING"))


def apply_switches(known_names: Collection[str]) -> None:
    """Refuse a misspelt switch, which would spoil an experiment, and set the tuned numbers."""
    for name in _entries("MAXCLIQUE_OFF"):
        if name not in known_names:
            raise InputError(f"MAXCLIQUE_OFF: {name!r} is none of {', '.join(known_names)}")
    for entry in _entries("MAXCLIQUE_TUNING"):
        path, _, value = entry.partition("=")
        package, _, name = path.rpartition(".")
        try:
            table = importlib.import_module(f"maxclique_mpi.{package}.tuning")
            setattr(table, name, type(getattr(table, name))(float(value)))
        except (ImportError, AttributeError, TypeError, ValueError) as error:
            raise InputError(f"MAXCLIQUE_TUNING: cannot set {entry!r}: {error}") from error
