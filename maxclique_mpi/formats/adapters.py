"""Turn what a caller has into a Graph. A library is touched only when the object is its own."""

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.objects.arrays import from_dense, from_sparse
from maxclique_mpi.formats.rules import checked_threshold, meet_threshold
from maxclique_mpi.graph import Graph
from maxclique_mpi.weights import Weights

DEFAULT_ATTRIBUTE = "weight"


def _is_instance(source: object, module: str, class_name: str) -> bool:
    # An object of a library that was never imported cannot exist.
    return isinstance(source, getattr(sys.modules.get(module), class_name, ()))


def _from_networkx(
    source: Any, attribute: str, threshold: float | None
) -> tuple[Graph, Sequence[Any]]:
    edges = source.edges()
    if threshold is not None:
        weights = [weight for _, _, weight in source.edges(data=DEFAULT_ATTRIBUTE)]
        edges = compress(edges, meet_threshold(weights, threshold))
    return Graph.from_edges(edges, source), [value for _, value in source.nodes(data=attribute)]


def _from_igraph(
    source: Any, attribute: str, threshold: float | None
) -> tuple[Graph, Sequence[Any]]:
    attributes = source.vs.attributes()
    names = source.vs["name"] if "name" in attributes else None
    try:
        if names is not None and (None in names or len(set(names)) < len(names)):
            names = None
    except TypeError:  # unhashable names cannot tell vertices apart either
        names = None
    pairs = np.array(source.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    if threshold is not None:
        weights = source.es[DEFAULT_ATTRIBUTE] if source.is_weighted() else [None] * len(pairs)
        pairs = pairs[meet_threshold(weights, threshold)]
    graph = Graph.from_index_pairs(source.vcount(), pairs[:, 0], pairs[:, 1], names)
    return graph, source.vs[attribute] if attribute in attributes else []


def _without_attributes(source: Any, format: str | None, threshold: float | None) -> Graph:
    if isinstance(source, Graph):
        if threshold is not None:
            raise InputError("a Graph has no edge weights; give the threshold to read_graph")
        return source
    if isinstance(source, str | os.PathLike):
        from maxclique_mpi.formats import read_graph

        return read_graph(source, format, threshold=threshold)
    if isinstance(source, np.ndarray):
        return from_dense(source, threshold)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source):
        return from_sparse(source, threshold)
    if _is_instance(source, "pandas", "DataFrame"):
        from maxclique_mpi.formats.objects.dataframes import from_dataframe

        return from_dataframe(source, threshold)
    raise InputError(
        f"cannot make a graph of a {type(source).__name__}; give a path, a networkx or igraph "
        "graph, a SciPy or numpy adjacency matrix, a DataFrame, or Graph.from_edges(pairs)"
    )


def _with_table(graph: Graph, path: str | os.PathLike[str]) -> Graph:
    if isinstance(path, str) and path != "-" and not os.path.exists(path):
        raise InputError(f"the graph has no node attribute {path!r}, and there is no such file")
    from maxclique_mpi.formats.vertex_tables.weights import apply_weight_table

    return apply_weight_table(graph, path)


def as_graph(
    source: Any,
    format: str | None = None,
    weights: Weights | str | os.PathLike[str] | None = None,
    threshold: float | None = None,
) -> Graph:
    """The Graph of a path, a networkx or igraph graph, an adjacency matrix or a DataFrame.

    `weights` is a sequence, a mapping or Series by label, a node attribute's name, or the path of
    a table. Without it, an attribute "weight" is used if it is valid, and is reported in
    `weight_problem` if not. With `threshold`, only entries or edge weights of at least that much
    are edges.
    """
    if format is not None and not isinstance(source, str | os.PathLike):
        raise InputError("a format applies only to a path")
    threshold = checked_threshold(threshold)
    attribute = weights if isinstance(weights, str) else DEFAULT_ATTRIBUTE
    if _is_instance(source, "networkx", "Graph"):
        graph, values = _from_networkx(source, attribute, threshold)
    elif _is_instance(source, "igraph", "Graph"):
        graph, values = _from_igraph(source, attribute, threshold)
    else:
        graph, values = _without_attributes(source, format, threshold), []
    if isinstance(weights, os.PathLike):
        return _with_table(graph, weights)
    if weights is not None and not isinstance(weights, str):
        return graph.with_weights(weights)
    if all(value is None for value in values):
        return _with_table(graph, weights) if weights is not None and graph.vertex_count else graph
    try:
        return graph.with_weights(values)
    except InputError as error:
        problem = f"node attribute {attribute!r}: {error}"
    if weights is not None:
        raise InputError(problem)
    return replace(graph, weight_problem=problem)
