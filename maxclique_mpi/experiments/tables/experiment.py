"""An experiment: graphs, by series of solver options, by rank counts."""

import fnmatch
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.tables.machines import Machine

SERIAL = "serial"


@dataclass(frozen=True)
class GraphEntry:
    """A generator's graph (`samples` of them, when it takes a seed), or a file."""

    name: str
    generator: str | None = None
    arguments: tuple[int | float, ...] = ()
    samples: int = 1
    file: Path | None = None
    #: The name to look for in the corpus folder, without its endings.
    corpus: str | None = None
    #: The generator's further arguments, by name.
    keywords: Mapping[str, Any] = field(default_factory=dict)
    #: A generated graph's vertex i, counted from 1, then weighs i mod this, plus 1.
    weights_mod: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)  # of all its runs
    #: The paper's figures, by (series, ranks, swept values) and then by column.
    published: Mapping[tuple[Any, ...], Mapping[str, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Series:
    name: str
    ranks: tuple[int, ...]
    options: Mapping[str, Any] = field(default_factory=dict)
    sweep: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    simulated: bool = False  # however the others are run
    without: tuple[str, ...] = ()  # options of the graphs that it leaves out

    def points(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """A row's rank count and swept options, in the table's order."""
        for ranks, *values in itertools.product(self.ranks, *self.sweep.values()):
            yield ranks, dict(zip(self.sweep, values, strict=True))


@dataclass(frozen=True)
class Plot:
    x: str
    y: str


@dataclass(frozen=True)
class Experiment:
    name: str
    title: str
    graphs: tuple[GraphEntry, ...]
    series: tuple[Series, ...]
    columns: tuple[str, ...]
    plots: tuple[Plot, ...] = ()
    source: str = ""
    notes: tuple[str, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    #: Options of the serial run only.
    serial: Mapping[str, Any] = field(default_factory=dict)
    #: The command line's options, which override the file's.
    overrides: Mapping[str, Any] = field(default_factory=dict)
    quick: bool = False
    #: Options of every parallel run: how the paper shares work, where the solver's default differs.
    protocol: Mapping[str, Any] = field(default_factory=dict)
    #: What the simulator stands for; without one, this host on today's network.
    machine: Machine | None = None

    @property
    def stem(self) -> str:
        return self.name + ("-quick" if self.quick else "")


def adjust(
    experiment: Experiment,
    graphs: Sequence[Path] = (),
    only: Sequence[str] = (),
    ranks: Sequence[int] = (),
    samples: int | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Experiment:
    """The experiment as the command line changes it."""
    entries, notes = experiment.graphs, experiment.notes
    if graphs:
        # The paper's figures stay when one graph stands in for its one graph.
        published = entries[0].published if len(entries) == len(graphs) == 1 else {}
        if published:
            notes += (f"The paper's figures are for its own {entries[0].name}.",)
        names = [path.name for path in graphs]
        names = names if len(set(names)) == len(names) else list(map(str, graphs))
        entries = tuple(
            GraphEntry(name, file=path, published=published)
            for name, path in zip(names, graphs, strict=True)
        )
    if only:
        entries = tuple(
            entry
            for entry in entries
            if any(entry.name == text or fnmatch.fnmatchcase(entry.name, text) for text in only)
        )
        if not entries:
            raise InputError(f"{experiment.name}: no graph's name matches {' or '.join(only)}")
    if samples:
        entries = tuple(replace(entry, samples=samples) for entry in entries)
    series = tuple(
        replace(s, ranks=tuple(sorted(set(ranks))) or s.ranks) for s in experiment.series
    )
    return replace(
        experiment, graphs=entries, series=series, notes=notes, overrides=overrides or {}
    )
