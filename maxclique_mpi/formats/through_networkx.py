"""What GraphML and GML share: networkx does the parsing, when it is installed."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.labels import plain_labels, typed_labels
from maxclique_mpi.formats.source import Source
from maxclique_mpi.formats.writing import edge_blocks
from maxclique_mpi.graph import Graph


def import_networkx() -> Any:
    try:
        import networkx
    except ImportError:
        raise InputError("GraphML and GML need networkx: pip install networkx") from None
    return networkx


def read_with(source: Source, parse: Callable[[Any], Any]) -> Graph:
    """Read what `parse(networkx)` returns. Distinct `label` or `name` attributes are labels."""
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = parse(import_networkx())
    except Exception as error:  # on bad input these parsers raise errors of many kinds
        raise source.error(" ".join(str(error).split())[:200] or "malformed") from None
    names = [str(node) for node in parsed]
    for attribute in ("name", "label"):
        texts = [str(value) for _, value in parsed.nodes(data=attribute) if value is not None]
        if len(set(texts)) == len(parsed):
            names = texts
    numbers = {node: number for number, node in enumerate(parsed)}
    ends = np.array([numbers[end] for edge in parsed.edges() for end in edge], dtype=np.int64)
    graph = source.build(typed_labels(names), ends[::2], ends[1::2])
    default = parsed.graph.get("node_default")
    default = default.get("weight") if isinstance(default, dict) else None
    weights = [value for _, value in parsed.nodes(data="weight", default=default)]
    return graph if all(value is None for value in weights) else source.weigh(graph, weights)


def to_networkx(graph: Graph) -> Any:
    result, labels = import_networkx().Graph(), [str(label) for label in plain_labels(graph)]
    result.add_nodes_from(labels)
    if graph.weights is not None:
        for label, weight in zip(labels, graph.weights.tolist(), strict=True):
            result.nodes[label]["weight"] = weight
    for block in edge_blocks(graph):
        result.add_edges_from((labels[tail], labels[head]) for tail, head in block.tolist())
    return result
