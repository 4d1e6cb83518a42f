"""This package reads and writes graph files.

A format's module has `read(source)` and `write(graph)`. Where formats share a module, a function
that serves only one has that one's name too, such as `write_csv`.
"""

import importlib
import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.catalogue import CATALOGUE, Format, format_of_name, suffix_of
from maxclique_mpi.formats.detect import decide_format
from maxclique_mpi.formats.labels import is_numbered
from maxclique_mpi.formats.request import NO_COLUMNS, NO_EDGE_WEIGHTS, Request
from maxclique_mpi.formats.text import files
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.graph import Graph

__all__ = ["FORMATS", "READ_FORMATS", "read_graph", "write_graph"]

#: These formats are written as well as read.
FORMATS = tuple(name for name, entry in CATALOGUE.items() if entry.is_written)
READ_FORMATS = tuple(CATALOGUE)
SHOWN_NAMES = 3


def _named(format: str, choices: Sequence[str]) -> Format:
    if format not in choices:
        cause = f"{format} is only read" if format in CATALOGUE else f"unknown format {format!r}"
        raise InputError(f"{cause}; choose from {', '.join(choices)}")
    return CATALOGUE[format]


def _function(verb: str, format: str) -> Any:
    module = importlib.import_module(f"{__name__}.{CATALOGUE[format].module}")
    return getattr(module, f"{verb}_{format.replace('-', '_')}", None) or getattr(module, verb)


def _first_names(source: Source, graph: Graph) -> None:
    """Show how a table's names came out, so that a person would see a misreading at once."""
    names = [shown(str(label)) for label in graph.labels[:SHOWN_NAMES]]
    names += ["..."] * (graph.vertex_count > len(names))
    opening = f"{source.notes.pop()};" if graph.reading else f"{source.name}:"
    source.notes.append(f"{opening} the vertices are {', '.join(names)}")


def _read(path: str | os.PathLike[str], format: str | None, request: Request) -> tuple[Graph, bool]:
    """Load the bytes, decide once what they are, and call one reader. Also tell whether vertices
    without edges may be missing."""
    if format is not None:
        _named(format, READ_FORMATS)
    source = Source.load(path, format)
    source.request = request
    format = decide_format(source, format)
    chosen = CATALOGUE[format]
    is_table = chosen.omits_isolated or format == "matrix"
    if request.rule and not chosen.has_edge_weights:
        raise source.error(NO_EDGE_WEIGHTS)
    if request.columns and chosen.module != CATALOGUE["edgelist"].module:
        raise source.error(NO_COLUMNS.format(kind=format))
    if request.separator is not None and not is_table:
        raise source.error(f"--separator applies to a table, and this is {format}")
    graph: Graph = _function("read", format)(source)
    source.notes += graph.notes
    if is_table and graph.vertex_count:
        _first_names(source, graph)
    is_counted = isinstance(graph.labels, range)
    return replace(graph, notes=tuple(source.notes)), chosen.omits_isolated and not is_counted


def load_vertices(vertices: Any, request: Request) -> tuple[Any, Request]:
    """Load the list of all vertices, if there is one. It can change how the pairs are read."""
    if vertices is None:
        return None, request
    from maxclique_mpi.formats.vertex_tables.lists import VertexList

    listed = VertexList(vertices)
    return listed, replace(request, qualifiers=tuple(listed.qualifiers))


def with_weight_table(graph: Graph, weights: Any, may_add: bool) -> Graph:
    """Apply the table of `weights`, if any. If `may_add`, its other names are isolated vertices."""
    if weights is None:
        return graph
    from maxclique_mpi.formats.vertex_tables.weights import apply_weight_table

    return apply_weight_table(graph, weights, may_add)


def read_graph(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    columns: Sequence[str | int] | None = None,
    threshold: float | None = None,
    at_most: float | None = None,
    absolute: bool = False,
    vertices: str | os.PathLike[str] | Iterable[Hashable] | None = None,
    weights: str | os.PathLike[str] | None = None,
    separator: str | None = None,
) -> Graph:
    """Read a file, or standard input for "-". Remarks go in the graph's `notes`.

    `columns` names a table's two columns of vertices, and perhaps that of the values. Only pairs
    whose value (its magnitude, if `absolute`) is at least `threshold` and at most `at_most` are
    edges. `vertices` lists all the vertices. `weights` is the path of a table of vertex and weight.
    `separator` stands between a table's cells: a character, or a name such as "tab" or "space".
    """
    request = Request.of(threshold, columns, separator, at_most=at_most, absolute=absolute)
    request = replace(request, has_weights=weights is not None)
    try:
        listed, request = load_vertices(vertices, request)
        graph, may_add = _read(path, format, request)
    except MemoryError:
        raise InputError(f"{os.fspath(path)}: there is not enough memory to read it") from None
    graph = listed.complete(graph) if listed else graph
    return with_weight_table(graph, weights, may_add and not listed)


def write_graph(
    graph: Graph, path: str | os.PathLike[str], format: str | None = None
) -> tuple[str, ...]:
    """Write a file, or standard output for "-". Return warnings of what the format cannot keep.

    The format follows the name, and is DIMACS for a name that says nothing.
    """
    losses, suffix = [], suffix_of(os.fspath(path))
    if not (format := format or format_of_name(os.fspath(path))):
        format = "dimacs"
        losses += [f"no format that is written ends in {suffix}, so this is DIMACS"] * bool(suffix)
    chosen = _named(format, FORMATS)
    files.save(path, _function("write", format)(graph))
    if not chosen.keeps_labels and not is_numbered(graph, 0):
        losses.append(f"warning: {format} has no labels; the vertices are now numbered from 0")
    if not chosen.keeps_weights and graph.weights is not None:
        losses.append(f"warning: {format} has no vertex weights; they were left out")
    if graph.weight_problem:
        losses.append(f"warning: the weights were left out: {graph.weight_problem}")
    return tuple(losses)
