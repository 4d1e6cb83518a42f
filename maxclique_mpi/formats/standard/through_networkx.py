"""What GraphML and GML share: networkx does the parsing, when it is installed."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.labels import plain_labels, typed_labels
from maxclique_mpi.formats.rules import UNWEIGHTED_EDGE
from maxclique_mpi.formats.text.numbers import exact_number
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.formats.writing import edge_blocks
from maxclique_mpi.graph import Graph
from maxclique_mpi.weights import FLOAT_DIGITS, weight_text

# Drawing programs nest about ten deep; Python's stack ends near five hundred.
MAX_DEPTH = 200


def check_depth(source: Source, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise source.error(f"it is nested {depth:,} deep, beyond the limit of {MAX_DEPTH}")


def import_networkx() -> Any:
    try:
        import networkx
    except ImportError:
        raise InputError("GraphML and GML need networkx: pip install networkx") from None
    return networkx


def _default(parsed: Any, kind: str) -> Any:
    """The weight of a node or edge that has none of its own."""
    defaults = parsed.graph.get(f"{kind}_default")
    return defaults.get("weight") if isinstance(defaults, dict) else None


def _number(value: Any) -> Any:
    """GML quotes what exceeds 32 bits, and GraphML may declare any attribute as text."""
    number = exact_number(value.strip()) if isinstance(value, str) else None
    return value if number is None else number


def _strong_edges(source: Source, parsed: Any, threshold: float) -> NDArray[np.bool_]:
    edges = parsed.edges(data="weight", default=_default(parsed, "edge"))
    try:
        return np.array([float(weight) for _, _, weight in edges]) >= threshold
    except (TypeError, ValueError, OverflowError):
        raise source.error(UNWEIGHTED_EDGE) from None


def _plain_weight(graph: Graph, weight: int) -> int | float | str:
    """A weight as a number, or as text if a float would lose digits of it."""
    text, number = weight_text(weight, graph.weight_scale), graph.unscaled(weight)
    return number if isinstance(number, int) or len(text) <= FLOAT_DIGITS else text


def read_with(source: Source, parse: Callable[[Any], Any]) -> Graph:
    """Read what `parse(networkx)` returns. Distinct `label` or `name` attributes are labels."""
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = parse(import_networkx())
    except MemoryError:
        raise
    except Exception as error:  # on bad input these parsers raise errors of many kinds
        raise source.error(" ".join(str(error).split())[:200] or "malformed") from None
    names = [str(node) for node in parsed]
    for attribute in ("name", "label"):
        texts = [str(value) for _, value in parsed.nodes(data=attribute) if value is not None]
        if len(set(texts)) == len(parsed):
            names = texts
    numbers = {node: number for number, node in enumerate(parsed)}
    ends = np.array([numbers[end] for edge in parsed.edges() for end in edge], dtype=np.int64)
    pairs = ends.reshape(-1, 2)
    if source.threshold is not None:
        pairs = pairs[_strong_edges(source, parsed, source.threshold)]
    graph = source.build(typed_labels(names), *pairs.T)
    nodes = parsed.nodes(data="weight", default=_default(parsed, "node"))
    weights = [_number(value) for _, value in nodes]
    return graph if all(value is None for value in weights) else source.weigh(graph, weights)


def to_networkx(graph: Graph) -> Any:
    result, labels = import_networkx().Graph(), [str(label) for label in plain_labels(graph)]
    result.add_nodes_from(labels)
    if graph.weights is not None:
        for label, weight in zip(labels, graph.weights.tolist(), strict=True):
            result.nodes[label]["weight"] = _plain_weight(graph, weight)
    for block in edge_blocks(graph):
        result.add_edges_from((labels[tail], labels[head]) for tail, head in block.tolist())
    return result
