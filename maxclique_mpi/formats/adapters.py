"""What a caller has becomes a Graph. A library is touched only when the object is its own."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import load_vertices, read_graph, with_weight_table
from maxclique_mpi.formats.objects import graphs
from maxclique_mpi.formats.objects.arrays import from_dense, from_sparse
from maxclique_mpi.formats.request import NO_COLUMNS, Request
from maxclique_mpi.graph import Graph

#: These keywords say how to read a graph, besides `format`, `weights` and `threshold`.
READING_KEYWORDS = ("columns", "at_most", "absolute", "vertices", "separator")
LIBRARY_GRAPHS = (
    ("networkx", "Graph", graphs.from_networkx),
    ("igraph", "Graph", graphs.from_igraph),
    ("rustworkx", "PyGraph", graphs.from_rustworkx),
    ("rustworkx", "PyDiGraph", graphs.from_rustworkx),
)


def graph_reader(
    source: Any, format: Any, weights: Any, threshold: Any, options: dict[str, Any]
) -> Callable[[object], Graph]:
    """Put off `as_graph`, whose keywords leave a solver's `options`. Weights imply `weighted`."""
    if weights is not None:
        options.setdefault("weighted", True)
    reading = {name: options.pop(name) for name in READING_KEYWORDS if name in options}
    return lambda _: as_graph(source, format, weights, threshold, **reading)


def _is_instance(source: object, module: str, class_name: str) -> bool:
    # An object of a library that was never imported cannot exist.
    return isinstance(source, getattr(sys.modules.get(module), class_name, ()))


def _is_pairs(source: Any) -> bool:
    """Other libraries' tables and graphs are iterable too, but not over pairs."""
    is_plain = type(source).__module__.partition(".")[0] in ("builtins", "collections", "itertools")
    is_view = type(source).__name__.endswith(("EdgeView", "EdgeDataView", "EdgeList"))
    is_listing = isinstance(source, list | tuple | set) or (
        is_plain and isinstance(source, Iterable)
    )
    return is_view or (is_listing and not isinstance(source, bytes | Mapping))


def _from_object(source: Any, attribute: str, request: Request) -> graphs.Attributed:
    rule = request.rule
    if _is_instance(source, "pandas", "DataFrame"):
        from maxclique_mpi.formats.objects.dataframes import from_dataframe

        return from_dataframe(source, request), []
    if request.columns:
        raise InputError(NO_COLUMNS.format(kind=f"a {type(source).__name__}"))
    for module, class_name, convert in LIBRARY_GRAPHS:
        if _is_instance(source, module, class_name):
            return convert(source, attribute, rule)
    if isinstance(source, Graph):
        if rule:
            raise InputError("a Graph has no edge weights; give the threshold to read_graph")
        return source, []
    if isinstance(source, np.ndarray):
        return from_dense(source, rule), []
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source):
        return from_sparse(source, rule), []
    if _is_pairs(source):
        return graphs.from_pairs(source, rule), []
    if isinstance(source, Mapping):
        return graphs.from_neighbours(source, rule), []
    raise InputError(
        f"cannot make a graph of a {type(source).__name__}; give a path, a list of pairs, a dict "
        "of neighbours, a networkx, igraph or rustworkx graph, a matrix or a pandas DataFrame"
    )


def _table_path(weights: Any) -> Any:
    """Return the path of a table of weights, if that is what they are."""
    if isinstance(weights, str) and weights != "-" and not os.path.exists(weights):
        raise InputError(f"the graph has no node attribute {weights!r}, and there is no such file")
    return weights if isinstance(weights, str | os.PathLike) else None


def _with_attribute(graph: Graph, values: Any, attribute: str, is_asked: bool) -> Graph:
    try:
        return graph.with_weights(values)
    except InputError as error:
        problem = f"node attribute {attribute!r}: {error}"
    if is_asked:
        raise InputError(problem)
    return replace(graph, weight_problem=problem)


def _read_object(source: Any, weights: Any, vertices: Any = None, **reading: Any) -> Graph:
    listed, request = load_vertices(vertices, Request.of(**reading))
    attribute = weights if isinstance(weights, str) else graphs.WEIGHT
    graph, values = _from_object(source, attribute, request)
    if any(value is not None for value in values) and isinstance(weights, str | None):
        graph = _with_attribute(graph, values, attribute, is_asked=weights is not None)
        weights = None
    graph = listed.complete(graph) if listed else graph
    if isinstance(weights, str) and not graph.vertex_count:
        return graph
    omits_isolated = _is_pairs(source) or bool(graph.reading and graph.reading["columns"])
    return with_weight_table(graph, _table_path(weights), omits_isolated and not listed)


def as_graph(
    source: Any, format: Any = None, weights: Any = None, threshold: Any = None, **reading: Any
) -> Graph:
    """Make the Graph of a path, or of any object that `solve` takes.

    `weights` is a sequence, a mapping or Series by label, a node attribute's name, or the path of
    a table. Without it, an attribute "weight" is used if it is valid, and is reported in
    `weight_problem` if not. The other keywords are those of `read_graph`.
    """
    if isinstance(source, str | os.PathLike):
        table = _table_path(weights)
        graph = read_graph(source, format, threshold=threshold, weights=table, **reading)
    elif format is not None or reading.get("separator") is not None:
        raise InputError(f"a {'format' if format else 'separator'} applies only to a path")
    elif type(source) is Graph and not (reading or isinstance(weights, str | os.PathLike)):
        graph = source if threshold is None else _read_object(source, None, threshold=threshold)
    else:
        graph = _read_object(source, weights, threshold=threshold, **reading)
    is_given = weights is not None and not isinstance(weights, str | os.PathLike)
    return graph.with_weights(weights) if is_given else graph
