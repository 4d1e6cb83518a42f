"""Python's own containers: a list of pairs, or a dict of neighbours."""

from collections.abc import Iterable, Mapping
from itertools import compress
from numbers import Real
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.objects.graphs import WEIGHT
from maxclique_mpi.formats.rules import NO_EDGE_WEIGHTS, SMALL_CLIQUE, Rule, is_complete
from maxclique_mpi.graph import Graph


def _is_listing(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _graph(rows: list[tuple[Any, ...]], nodes: Iterable[Any], rule: Rule | None) -> Graph:
    """From rows of two ends and perhaps a value, or a dict that holds it."""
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
    if rule is None and (
        0 in values
        or (len(set(values)) > 1 and is_complete(graph) and graph.vertex_count > SMALL_CLIQUE)
    ):
        raise InputError(
            "the values suggest that some of these pairs are no edges; pass threshold= or "
            "at_most=, or lists of neighbours"
        )
    return graph
