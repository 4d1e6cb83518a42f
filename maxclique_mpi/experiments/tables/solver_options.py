"""Solver options as an experiment holds them: a mapping from `Options` field to value."""

import argparse
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, NoReturn

from maxclique_mpi import options as declared
from maxclique_mpi.errors import InputError

FIELDS = {field.name: field for field in fields(declared.Options)}
#: Options that only say how work is shared, and so have no place in the serial run.
PARALLEL_ONLY = {"schedule", "threads", "kappa", "serial_start"} | {
    name
    for name, field in FIELDS.items()
    if field.metadata["group"] in (declared.MANAGER, declared.STEAL, declared.SIMULATION)
}
REFUSED = {
    "simulate": "use --run simulated",
    "checkpoint": "a resumed run has no comparable time",
}


def check(options: Mapping[str, Any], where: str) -> None:
    """Catch a misspelt option before any run. The solver itself judges combinations."""
    for name, value in options.items():
        if name not in FIELDS:
            raise InputError(f"{where}: the solver has no option {name!r}")
        if name in REFUSED:
            raise InputError(f"{where}: an experiment cannot set {name}: {REFUSED[name]}")
        kind, choices = FIELDS[name].metadata["type"], FIELDS[name].metadata.get("choices")
        if type(value) not in ((int, float) if kind is float else (kind,)):
            raise InputError(f"{where}: {name} must be of type {kind.__name__}, not {value!r}")
        if choices and value not in choices:
            raise InputError(f"{where}: {name} must be one of {', '.join(choices)}")


def canonical(options: Mapping[str, Any]) -> dict[str, Any]:
    """One spelling for one run: sorted, and without defaults."""
    return {
        name: FIELDS[name].metadata["type"](value)
        for name, value in sorted(options.items())
        if value != FIELDS[name].default
    }


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def to_flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, value in options.items():
        flags += [flag_of(name)] if value is True else [flag_of(name), str(value)]
    return flags


class _FlagParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"solver flags: {message}")


def from_flags(flags: Sequence[str]) -> dict[str, Any]:
    parser = _FlagParser(add_help=False, allow_abbrev=False, argument_default=argparse.SUPPRESS)
    for name, field in FIELDS.items():
        if field.metadata["type"] is bool:
            parser.add_argument(flag_of(name), action="store_true")
        else:
            parser.add_argument(flag_of(name), type=field.metadata["type"])
    options = vars(parser.parse_args(flags))
    check(options, "solver flags")
    return options
