"""An experiment runs graphs under series of solver options, at several rank counts.

The fields of these classes are the keys of an experiment's file, and have the types of its values.
"""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from maxclique_mpi import options as declared
from maxclique_mpi.errors import InputError
from maxclique_mpi.options.checks import FIELDS, checked_value, flag_of

#: Each is a solver option of the same name.
FIGURES = {
    "node_seconds": "a node takes {:g} s",
    "latency": "the latency is {:g} s",
    "bandwidth": "a link carries {:g} bytes a second",
    "handling": "a send or receive takes {:g} s",
}
SERIAL = "serial"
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


@dataclass(frozen=True)
class Machine:
    name: str
    figures: Mapping[str, float]
    sources: Mapping[str, str]

    @property
    def options(self) -> dict[str, Any]:
        """Time is charged by the node, so it does not depend on the host of the simulation."""
        return {"cost_model": "nodes", **self.figures}

    def __str__(self) -> str:
        facts = (
            FIGURES[key].format(value) + (f" ({self.sources[key]})" if key in self.sources else "")
            for key, value in self.figures.items()
        )
        return f"{self.name}: {'; '.join(facts)}"


@dataclass(frozen=True)
class GraphEntry:
    """An entry is a file, or a generator's graph: `samples` of them, if it takes a seed."""

    name: str
    generator: str = ""
    arguments: list[int | float] = field(default_factory=list)
    samples: int = 1
    file: Path | None = None
    #: The corpus folder is searched for this name, with any of the usual endings.
    corpus: str = ""
    #: The generator gets these further arguments by name.
    keywords: dict[str, Any] = field(default_factory=dict)
    #: A generated graph's vertex i, counted from 1, then weighs i mod this, plus 1.
    weights_mod: int = 0
    options: dict[str, Any] = field(default_factory=dict)  # All its runs get these.
    #: The paper's figures are kept by (series, ranks, swept values) and then by column.
    published: dict[tuple[Any, ...], dict[str, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Series:
    name: str
    ranks: list[int]
    options: dict[str, Any] = field(default_factory=dict)
    sweep: dict[str, list[Any]] = field(default_factory=dict)
    simulated: bool = False  # It holds however the others are run.
    without: list[str] = field(default_factory=list)  # It drops these options of the graphs.

    def points(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Yield each row's rank count and swept options, in the table's order."""
        for ranks, *values in itertools.product(self.ranks, *self.sweep.values()):
            yield ranks, dict(zip(self.sweep, values, strict=True))


@dataclass(frozen=True)
class Plot:
    x: str
    y: str


@dataclass(frozen=True)
class Experiment:
    title: str
    graphs: list[GraphEntry]
    series: list[Series]
    columns: list[str]
    plots: list[Plot] = field(default_factory=list)
    source: str = ""
    notes: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    #: Only the serial run gets these options.
    serial: dict[str, Any] = field(default_factory=dict)
    #: Every parallel run gets these, so that work is distributed as in the paper.
    protocol: dict[str, Any] = field(default_factory=dict)
    #: The simulator stands for this machine, or else for this host on today's network.
    machine: Machine | None = None
    _: KW_ONLY  # The rest comes from the command line.
    name: str
    quick: bool = False
    overrides: dict[str, Any] = field(default_factory=dict)


def adjust(
    experiment: Experiment, graphs: list[Path], only: list[str], ranks: list[int], samples: int
) -> Experiment:
    """Return the experiment as the command line changes it."""
    entries, notes = experiment.graphs, experiment.notes
    if graphs:
        # The paper's figures stay when one graph stands in for its one graph.
        published = entries[0].published if len(entries) == len(graphs) == 1 else {}
        if published:
            notes = [*notes, f"The paper's figures are for its own {entries[0].name}."]
        are_distinct = len({path.name for path in graphs}) == len(graphs)
        entries = [
            GraphEntry(path.name if are_distinct else str(path), file=path, published=published)
            for path in graphs
        ]
    if only:
        entries = [e for e in entries if any(e.name == p or fnmatchcase(e.name, p) for p in only)]
        if not entries:
            raise InputError(f"{experiment.name}: no graph's name matches {' or '.join(only)}")
    if samples:
        entries = [replace(entry, samples=samples) for entry in entries]
    series = [replace(s, ranks=sorted(set(ranks)) or s.ranks) for s in experiment.series]
    return replace(experiment, graphs=entries, series=series, notes=notes)


def check_options(options: Mapping[str, Any], where: str) -> None:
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


def canonical_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Sort the options and drop the defaults, so that one run has one spelling."""
    values = {name: checked_value(name, value) for name, value in sorted(options.items())}
    return {name: value for name, value in values.items() if value != FIELDS[name].default}


def to_flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, value in options.items():
        flags += [flag_of(name)] if value is True else [flag_of(name), str(value)]
    return flags
