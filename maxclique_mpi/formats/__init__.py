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
from maxclique_mpi.formats.catalogue import CATALOGUE, Format, format_of_name
from maxclique_mpi.formats.detect import decide_format
from maxclique_mpi.formats.labels import is_numbered
from maxclique_mpi.formats.request import NO_COLUMNS, NO_EDGE_WEIGHTS, Request
from maxclique_mpi.formats.text import files
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.graph import Graph

__all__ = ["FORMATS", "READ_FORMATS", "read_graph", "write_graph"]

#: These formats are written as well as read.
FORMATS = tuple(name for name, entry in CATALOGUE.items() if entry.is_written)
READ_FORMATS = tuple(CATALOGUE)


def _named(format: str, choices: Sequence[str]) -> Format:
    if format not in choices:
        cause = f"{format} is only read" if format in CATALOGUE else f"unknown format {format!r}"
        raise InputError(f"{cause}; choose from {', '.join(choices)}")
    return CATALOGUE[format]


def _function(verb: str, format: str) -> Any:
    module = importlib.import_module(f"{__name__}.{CATALOGUE[format].module}")
    return getattr(module, f"{verb}_{format.replace('-', '_')}", None) or getattr(module, verb)


def _read(
    path: str | os.PathLike[str], format: str | None, request: Request
) -> tuple[Graph, Format]:
    """Load the bytes, decide once what they are, and call one reader."""
    if format is not None:
        _named(format, READ_FORMATS)
    source = Source.load(path, format_given=format is not None)
    source.insists, source.request = format == "edgelist", request
    format = decide_format(source, format)
    chosen = CATALOGUE[format]
    if request.rule and not chosen.has_edge_weights:
        raise source.error(NO_EDGE_WEIGHTS)
    if request.columns and chosen.module != CATALOGUE["edgelist"].module:
        raise source.error(NO_COLUMNS.format(kind=format))
    graph: Graph = _function("read", format)(source)
    return replace(graph, notes=(*source.notes, *graph.notes)), chosen


def load_vertices(vertices: Any, request: Request) -> tuple[Any, Request]:
    """Load the list of all vertices, if there is one. It can change how the pairs are read."""
    if vertices is None:
        return None, request
    from maxclique_mpi.formats.vertex_tables.lists import VertexList

    listed = VertexList(vertices)
    return listed, replace(request, needs_families=listed.needs_families)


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
) -> Graph:
    """Read a file, or standard input for "-". Remarks go in the graph's `notes`.

    `columns` names a table's two columns of vertices, and perhaps that of the values. Only pairs
    whose value (its magnitude, if `absolute`) is at least `threshold` and at most `at_most` are
    edges. `vertices` lists all the vertices. `weights` is the path of a table of vertex and weight.
    """
    request = Request.of(threshold, columns, at_most=at_most, absolute=absolute)
    try:
        listed, request = load_vertices(vertices, request)
        graph, chosen = _read(path, format, request)
    except MemoryError:
        raise InputError(f"{os.fspath(path)}: there is not enough memory to read it") from None
    graph = listed.complete(graph) if listed else graph
    return with_weight_table(graph, weights, chosen.omits_isolated and not listed)


def write_graph(
    graph: Graph, path: str | os.PathLike[str], format: str | None = None
) -> tuple[str, ...]:
    """Write a file, or standard output for "-". Return warnings of what the format cannot keep.

    The format follows the name, and is DIMACS for a name that says nothing.
    """
    format = format or format_of_name(os.fspath(path)) or "dimacs"
    chosen = _named(format, FORMATS)
    files.save(path, _function("write", format)(graph))
    losses = []
    if not chosen.keeps_labels and not is_numbered(graph, 0):
        losses.append(f"warning: {format} has no labels; the vertices are now numbered from 0")
    if not chosen.keeps_weights and graph.weights is not None:
        losses.append(f"warning: {format} has no vertex weights; they were left out")
    if graph.weight_problem:
        losses.append(f"warning: the weights were left out: {graph.weight_problem}")
    return tuple(losses)
