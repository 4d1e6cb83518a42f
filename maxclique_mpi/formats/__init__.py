"""Read and write graph files. A format is a module with `read(source)` and `write(graph)`."""

import importlib
import os
from dataclasses import replace

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.catalogue import CATALOGUE, Format, format_of_name
from maxclique_mpi.formats.detect import detect_format, detect_sheet
from maxclique_mpi.formats.labels import is_numbered
from maxclique_mpi.formats.rules import NO_EDGE_WEIGHTS, checked_threshold
from maxclique_mpi.formats.text import files
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.graph import Graph

__all__ = ["FORMATS", "read_graph", "write_graph"]

FORMATS = tuple(CATALOGUE)


def _named(format: str) -> Format:
    if format not in CATALOGUE:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    return CATALOGUE[format]


def _read(path: str | os.PathLike[str], format: str | None, threshold: float | None) -> Graph:
    source = Source.load(path, format_given=format is not None)
    source.insists, source.threshold = format == "edgelist", threshold
    if format in ("csv", "tsv") and not source.is_binary:  # these say nothing of the table's kind
        format = detect_sheet(source) or format
    format = format or detect_format(source)
    chosen = _named(format)
    if source.is_binary and not format.startswith("dimacs"):
        raise source.error(f"this is binary DIMACS, not {format}")
    if source.is_binary:
        chosen = CATALOGUE["dimacs-binary"]
    if threshold is not None and not chosen.has_edge_weights:
        raise source.error(NO_EDGE_WEIGHTS)
    graph: Graph = importlib.import_module(f"{__name__}.{chosen.module}").read(source)
    return replace(graph, notes=tuple(source.notes))


def read_graph(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    threshold: float | None = None,
    weights: str | os.PathLike[str] | None = None,
) -> Graph:
    """Read a file, or standard input for "-". Remarks go in the graph's `notes`.

    With `threshold`, only entries or edge weights of at least that much are edges. `weights` is
    the path of a table of vertex and weight.
    """
    try:
        graph = _read(path, format, checked_threshold(threshold))
    except MemoryError:
        raise InputError(f"{os.fspath(path)}: there is not enough memory to read it") from None
    if weights is None:
        return graph
    from maxclique_mpi.formats.vertex_tables.weights import apply_weight_table

    return apply_weight_table(graph, weights)


def write_graph(
    graph: Graph, path: str | os.PathLike[str], format: str | None = None
) -> tuple[str, ...]:
    """Write a file, or standard output for "-". Returns warnings of what the format cannot keep.

    The format follows the name, and is DIMACS for a name that says nothing.
    """
    format = format or format_of_name(os.fspath(path)) or "dimacs"
    chosen = _named(format)
    writer = getattr(importlib.import_module(f"{__name__}.{chosen.module}"), chosen.writer)
    files.save(path, writer(graph))
    losses = []
    if not chosen.keeps_labels and not is_numbered(graph, 0):
        losses.append(f"warning: {format} has no labels; the vertices are now numbered from 0")
    if not chosen.keeps_weights and graph.weights is not None:
        losses.append(f"warning: {format} has no vertex weights; they were left out")
    if graph.weight_problem:
        losses.append(f"warning: the weights were left out: {graph.weight_problem}")
    return tuple(losses)
