"""An experiment holds solver options as a mapping from a field of `Options` to its value."""

from collections.abc import Mapping
from typing import Any

from maxclique_mpi import options as declared
from maxclique_mpi.errors import InputError
from maxclique_mpi.options.checks import FIELDS, checked_value, flag_of

#: These options only say how work is distributed, and so have no place in the serial run.
PARALLEL_ONLY = {"schedule", "threads", "kappa", "serial_start"} | {
    name
    for name, field in FIELDS.items()
    if field.metadata["group"] in (declared.MANAGER, declared.STEAL, declared.SIMULATION)
}
REFUSED = {
    "simulate": "use --run simulated",
    "checkpoint": "a resumed run has no comparable time",
    "containing": "its vertices belong to one graph",
}


def check(options: Mapping[str, Any], where: str) -> None:
    """Catch a misspelt option before any run. The solver itself judges combinations."""
    for name, value in options.items():
        if name not in FIELDS:
            raise InputError(f"{where}: the solver has no option {name!r}")
        if name in REFUSED:
            raise InputError(f"{where}: an experiment cannot set {name}: {REFUSED[name]}")
        try:
            checked_value(name, value)
        except InputError as error:
            raise InputError(f"{where}: {error}") from None


def canonical(options: Mapping[str, Any]) -> dict[str, Any]:
    """Sort the options and drop the defaults, so that one run has one spelling."""
    values = {name: checked_value(name, value) for name, value in sorted(options.items())}
    return {name: value for name, value in values.items() if value != FIELDS[name].default}


def to_flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, value in options.items():
        flags += [flag_of(name)] if value is True else [flag_of(name), str(value)]
    return flags
