"""An experiment is read from its TOML file. Whatever would fail hours later is refused now."""

import math
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, get_origin

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.files import check_table, read_toml, require_distinct
from maxclique_mpi.experiments.tables.columns import COLUMNS, PUBLISHED
from maxclique_mpi.experiments.tables.experiment import (
    FIGURES,
    SERIAL,
    Experiment,
    GraphEntry,
    Machine,
    Plot,
    Series,
    check_options,
)
from maxclique_mpi.experiments.tables.graph_sources import GENERATORS

SHIPPED = Path(__file__).with_name("definitions")
DEFAULT_COLUMNS = ["seconds", "speedup", "efficiency", "nodes", "node_ratio", "busy"]


def _keys(kind: Any, **others: type) -> dict[str, Any]:
    """Return the keys and types of the file's table for this dataclass."""
    return {f.name: get_origin(f.type) or f.type for f in fields(kind) if not f.kw_only} | others


EXPERIMENT_KEYS = _keys(Experiment, machine=object)
GRAPH_KEYS = _keys(GraphEntry, file=str, quick=object)
SERIES_KEYS = _keys(Series, quick=object)


def shipped_names() -> list[str]:
    """Sort the names in the papers' order, in which table 10 comes after table 9."""
    return sorted(
        (path.stem for path in SHIPPED.glob("*.toml")),
        key=lambda name: (name.partition("-")[0], len(name), name),
    )


def find_definitions(names: Sequence[str]) -> list[Path]:
    """Each name is a shipped experiment, a paper's prefix, `all`, or a file of the user's."""
    paths = []
    for name in names:
        matches = [s for s in shipped_names() if name in ("all", s, s.partition("-")[0])]
        if not matches and not Path(name).is_file():
            raise InputError(f"{name} is neither a file nor an experiment; see tables --list")
        paths += [SHIPPED / f"{match}.toml" for match in matches] or [Path(name)]
    paths = list(dict.fromkeys(paths))
    require_distinct([path.stem for path in paths], "experiments")
    return paths


def read_experiment(path: Path, quick: bool = False) -> Experiment:
    table = read_toml(path)
    check_table(table, str(path), EXPERIMENT_KEYS, required=("title", "graphs", "series"))
    for key in ("options", "serial", "protocol"):
        check_options(table.get(key, {}), f"{path}: {key}")
    # Published figures line up with the full-size series, whatever --quick makes of them.
    full_series = [_series(entry, where) for entry, where in _entries(table, "series", path, False)]
    series = [_series(entry, where) for entry, where in _entries(table, "series", path, quick)]
    graphs = [
        _graph(entry, where, path.parent, full_series)
        for entry, where in _entries(table, "graphs", path, quick)
    ]
    require_distinct([SERIAL, *(entry.name for entry in series)], f"{path}: series")
    require_distinct([entry.name for entry in graphs], f"{path}: graphs")
    columns = list(map(str, table.get("columns", DEFAULT_COLUMNS)))
    if unknown := set(columns) - set(COLUMNS):
        raise InputError(f"{path}: no column {min(unknown)!r}; they are {', '.join(COLUMNS)}")
    plots = table.get("plots", [{"x": "processors", "y": "speedup"}])
    table["plots"] = [_plot(entry, f"{path}: plots", columns, series) for entry in plots]
    table["notes"] = list(map(str, table.get("notes", ())))
    if "machine" in table:
        table["machine"] = _machine(table["machine"], f"{path}: machine")
    table |= {"graphs": graphs, "series": series, "columns": columns}
    return Experiment(**table, name=path.stem, quick=quick)


def _entries(table: dict[str, Any], key: str, path: Path, quick: bool) -> list[tuple[Any, str]]:
    """List the graphs or series. Under --quick, an entry's `quick` replaces keys or drops it."""
    kinds = GRAPH_KEYS if key == "graphs" else SERIES_KEYS
    entries = []
    for number, entry in enumerate(table[key], 1):
        where = f"{path}: {key} entry {number}"
        check_table(entry, where, kinds)
        changes = entry.get("quick", True)
        if not isinstance(changes, bool):
            check_table(changes, f"{where}: quick", kinds)
            entry = {**entry, **changes} if quick else entry
        if not (quick and changes is False):
            entries.append(({k: v for k, v in entry.items() if k != "quick"}, where))
    if not entries:
        raise InputError(f"{path}: no {key} to run")
    return entries


def _series(entry: dict[str, Any], where: str) -> Series:
    check_table(entry, where, SERIES_KEYS, required=("name", "ranks"))
    if not entry["ranks"] or any(type(ranks) is not int or ranks < 1 for ranks in entry["ranks"]):
        raise InputError(f"{where}: ranks must list positive integers")
    check_options(entry.get("options", {}), where)
    for name, values in entry.get("sweep", {}).items():
        if not isinstance(values, list) or not values:
            raise InputError(f"{where}: the sweep of {name} must list values")
        for value in values:
            check_options({name: value}, where)
    return Series(**entry)


def _graph(entry: dict[str, Any], where: str, folder: Path, series: list[Series]) -> GraphEntry:
    if sum(key in entry for key in ("generator", "file", "corpus")) != 1:
        raise InputError(f"{where}: give exactly one of generator, file and corpus")
    generator, arguments = entry.get("generator"), tuple(entry.get("arguments", ()))
    if generator is not None and generator not in GENERATORS:
        raise InputError(f"{where}: no generator {generator!r}; they are {', '.join(GENERATORS)}")
    if not all(type(argument) in (int, float) for argument in arguments):
        raise InputError(f"{where}: arguments must be numbers")
    if entry.get("samples", 1) < 1:
        raise InputError(f"{where}: samples must be at least 1")
    if generator is None and entry.keys() & {"keywords", "weights_mod"}:
        raise InputError(f"{where}: keywords and weights_mod apply only with a generator")
    if entry.get("weights_mod", 1) < 1:
        raise InputError(f"{where}: weights_mod must be at least 1")
    check_options(entry.get("options", {}), where)
    file = folder / entry["file"] if "file" in entry else None
    recipe = f"{generator}({', '.join(map(str, arguments))})"
    name = entry.get("name") or entry.get("corpus") or (file.name if file else recipe)
    published = _published(entry.get("published", {}), f"{where}: published", series)
    entry |= {"name": name, "file": file, "published": published}
    return GraphEntry(**entry)


def _published(
    table: dict[str, Any], where: str, series: list[Series]
) -> dict[tuple[Any, ...], dict[str, float]]:
    """Each column lists a figure for each row of its series; `nan` is a blank in the paper."""
    rows = {
        entry.name: [(entry.name, ranks, *swept.values()) for ranks, swept in entry.points()]
        for entry in [Series(SERIAL, [1]), *series]
    }
    check_table(table, where, dict.fromkeys(rows, dict))
    published: dict[tuple[Any, ...], dict[str, float]] = {}
    for name, columns in table.items():
        check_table(columns, f"{where}.{name}", dict.fromkeys(PUBLISHED, object))
        for column, given in columns.items():
            figures = given if isinstance(given, list) else [given]
            if len(figures) != len(rows[name]) or {*map(type, figures)} - {int, float}:
                raise InputError(f"{where}.{name}.{column} must list {len(rows[name])} numbers")
            for row, figure in zip(rows[name], figures, strict=True):
                if not math.isnan(figure):
                    published.setdefault(row, {})[column] = figure
    return published


def _plot(entry: Any, where: str, columns: list[str], series: list[Series]) -> Plot:
    check_table(entry, where, _keys(Plot), required=("x", "y"))
    across = ["processors", "series", *dict.fromkeys(name for s in series for name in s.sweep)]
    across += ["limit"] if "limit" in columns else []
    for axis, choices in (("x", across), ("y", columns)):
        if entry[axis] not in choices:
            raise InputError(f"{where}: {axis} must be one of {', '.join(choices)}")
    return Plot(**entry)


def _machine(entry: Any, where: str) -> Machine:
    """`entry` is the name of a shipped machine, or a table in the same form."""
    if isinstance(entry, str):
        shipped = read_toml(SHIPPED.with_name("machines.toml"))
        if entry not in shipped:
            raise InputError(f"{where}: there is no {entry!r}; they are {', '.join(shipped)}")
        entry = shipped[entry]
    kinds = {"name": str, **dict.fromkeys(FIGURES, object)}
    check_table(entry, where, kinds, required=("name", "node_seconds"))
    given = {
        key: entry[key] if isinstance(entry[key], dict) else {"value": entry[key]}
        for key in FIGURES
        if key in entry
    }
    for key, figure in given.items():
        check_table(figure, f"{where}: {key}", {"value": object, "source": str}, ("value",))
    figures = {key: figure["value"] for key, figure in given.items()}
    sources = {key: figure["source"] for key, figure in given.items() if "source" in figure}
    check_options(figures, where)
    return Machine(entry["name"], figures, sources)
