"""What GraphML and GML share: networkx does the parsing, when it is installed."""

from collections.abc import Callable
from typing import Any

from maxclique_mpi.formats.labels import plain_labels
from maxclique_mpi.formats.standard.attributes import attributed_graph
from maxclique_mpi.formats.text.libraries import optional_library, parsing
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.formats.writing import edge_blocks
from maxclique_mpi.graph import Graph
from maxclique_mpi.weights import FLOAT_DIGITS, weight_text


def import_networkx() -> Any:
    return optional_library("networkx", "GraphML or GML")


def _default(parsed: Any, kind: str) -> Any:
    """The weight of a node or edge that has none of its own."""
    defaults = parsed.graph.get(f"{kind}_default")
    return defaults.get("weight") if isinstance(defaults, dict) else None


def _plain_weight(graph: Graph, weight: int) -> int | float | str:
    """A weight as a number, or as text if a float would lose digits of it."""
    text, number = weight_text(weight, graph.weight_scale), graph.unscaled(weight)
    return number if isinstance(number, int) or len(text) <= FLOAT_DIGITS else text


def read_with(source: Source, parse: Callable[[Any], Any]) -> Graph:
    """Read what `parse(networkx)` returns. Distinct `label` or `name` attributes are labels."""
    with parsing(source.name):
        parsed = parse(import_networkx())
    default = {"weight": _default(parsed, "node")}
    nodes = [(node, default | attributes) for node, attributes in parsed.nodes(data=True)]
    edges = parsed.edges(data="weight", default=_default(parsed, "edge"))
    return attributed_graph(source, nodes, list(edges))


def to_networkx(graph: Graph) -> Any:
    result, labels = import_networkx().Graph(), [str(label) for label in plain_labels(graph)]
    result.add_nodes_from(labels)
    if graph.weights is not None:
        for label, weight in zip(labels, graph.weights.tolist(), strict=True):
            result.nodes[label]["weight"] = _plain_weight(graph, weight)
    for block in edge_blocks(graph):
        result.add_edges_from((labels[tail], labels[head]) for tail, head in block.tolist())
    return result
