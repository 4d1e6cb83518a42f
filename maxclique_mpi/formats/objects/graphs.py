"""Graphs are held by networkx, igraph and rustworkx, or in Python's own lists and dicts.

A library's graph comes back with its values of one node attribute.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import compress
from numbers import Real
from typing import Any

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.request import NO_EDGE_WEIGHTS, Rule, is_oddly_complete
from maxclique_mpi.graph import Graph

WEIGHT = "weight"
Attributed = tuple[Graph, Sequence[Any]]


def _distinct(names: list[Any]) -> list[Hashable] | None:
    """Return the names, if they tell the vertices apart."""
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
    ends = np.array([edge[:2] for edge in edges], np.int64).reshape(-1, 2)
    pairs = np.searchsorted(indices, ends)
    if rule:
        weights = [data.get(WEIGHT) if isinstance(data, dict) else data for _, _, data in edges]
        pairs = pairs[rule.keeps_attributes(weights)]
    labels = _distinct(payloads) or indices
    graph = Graph.from_index_pairs(len(indices), pairs[:, 0], pairs[:, 1], labels)
    return graph, [data.get(attribute) if isinstance(data, dict) else None for data in payloads]


def _is_listing(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _graph(rows: list[tuple[Any, ...]], nodes: Iterable[Any], rule: Rule | None) -> Graph:
    """Build from rows of two ends and perhaps a value, or a dict that holds it."""
    graph = Graph.from_edges((row[:2] for row in rows), nodes)
    if rule is None:
        return graph
    if any(len(row) < 3 for row in rows):
        raise InputError(NO_EDGE_WEIGHTS)
    values = [row[2].get(WEIGHT) if isinstance(row[2], Mapping) else row[2] for row in rows]
    kept = compress(rows, rule.keeps_attributes(values))
    return Graph.from_edges((row[:2] for row in kept), graph.labels)


def from_pairs(pairs: Iterable[Any], rule: Rule | None) -> Graph:
    """Under a rule, each pair is followed by its value."""
    rows, are_lists = [], True
    for pair in pairs:
        row = tuple(pair) if _is_listing(pair) and not isinstance(pair, Mapping) else ()
        has_value = len(row) == 3 and (rule is not None or isinstance(row[2], Mapping))
        if len(row) != 2 and not has_value:
            raise InputError(
                f"an edge must be two nodes, not {pair!r:.80}; with a value as the third, pass "
                "threshold= or at_most=; for a matrix, pass a numpy array"
            )
        rows.append(row)
        are_lists &= not isinstance(pair, tuple)
    if are_lists and rows and all(len(row) == len(rows) for row in rows):
        are_numbers = all(isinstance(cell, int | float) for row in rows for cell in row)
        if are_numbers and (rule or all(cell in (0, 1) for row in rows for cell in row)):
            raise InputError("these lists could be edges or a matrix; pass tuples or a numpy array")
    return _graph(rows, (), rule)


def from_neighbours(neighbours: Mapping[Any, Any], rule: Rule | None) -> Graph:
    """Each key has its neighbours, or a dict from each of them to a value."""
    rows: list[tuple[Any, ...]] = []
    for node, others in neighbours.items():
        if not _is_listing(others):
            raise InputError(f"the neighbours of {node!r} must be a list, not {others!r:.80}")
        if isinstance(others, Mapping):
            rows += [(node, other, value) for other, value in others.items()]
        else:
            rows += [(node, other) for other in others]
    graph = _graph(rows, neighbours, rule)
    values = [row[2] for row in rows if row[2:] and isinstance(row[2], Real) and row[0] != row[1]]
    if rule is None and (0 in values or (len(set(values)) > 1 and is_oddly_complete(graph))):
        raise InputError(
            "the values suggest that some of these pairs are no edges; pass threshold= or "
            "at_most=, or lists of neighbours"
        )
    return graph
