"""The graphs of networkx, igraph and rustworkx, each with its values of one node attribute."""

from collections.abc import Hashable, Sequence
from itertools import compress
from typing import Any

import numpy as np

from maxclique_mpi.formats.rules import Rule
from maxclique_mpi.graph import Graph

WEIGHT = "weight"
Attributed = tuple[Graph, Sequence[Any]]


def _distinct(names: list[Any]) -> list[Hashable] | None:
    """The names, if they tell the vertices apart."""
    try:
        return names if None not in names and len(set(names)) == len(names) else None
    except (TypeError, ValueError):
        return None


def from_networkx(source: Any, attribute: str, rule: Rule | None) -> Attributed:
    edges = source.edges()
    if rule:
        weights = [weight for _, _, weight in source.edges(data=WEIGHT)]
        edges = compress(edges, rule.keeps_attributes(weights))
    return Graph.from_edges(edges, source), [value for _, value in source.nodes(data=attribute)]


def from_igraph(source: Any, attribute: str, rule: Rule | None) -> Attributed:
    attributes = source.vs.attributes()
    names = _distinct(source.vs["name"]) if "name" in attributes else None
    pairs = np.array(source.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    if rule:
        weights = source.es[WEIGHT] if source.is_weighted() else [None] * len(pairs)
        pairs = pairs[rule.keeps_attributes(weights)]
    graph = Graph.from_index_pairs(source.vcount(), pairs[:, 0], pairs[:, 1], names)
    return graph, source.vs[attribute] if attribute in attributes else []


def from_rustworkx(source: Any, attribute: str, rule: Rule | None) -> Attributed:
    """The labels are the nodes' payloads if those tell them apart, else their indices."""
    indices, payloads = list(source.node_indices()), source.nodes()
    edges = list(source.weighted_edge_list())
    # The indices increase, with gaps where nodes were removed.
    pairs = np.searchsorted(
        indices, np.array([edge[:2] for edge in edges], np.int64).reshape(-1, 2)
    )
    if rule:
        weights = [data.get(WEIGHT) if isinstance(data, dict) else data for _, _, data in edges]
        pairs = pairs[rule.keeps_attributes(weights)]
    labels = _distinct(payloads) or indices
    graph = Graph.from_index_pairs(len(indices), pairs[:, 0], pairs[:, 1], labels)
    return graph, [data.get(attribute) if isinstance(data, dict) else None for data in payloads]
