"""The cliques of these graphs are edge-disjoint k-factors of a small graph."""

import re
from collections.abc import Iterator
from itertools import combinations, count, islice

from maxclique_mpi.errors import InputError
from maxclique_mpi.generators.pairwise import MAX_VERTICES, overlap_graph, require_vertices
from maxclique_mpi.generators.parameters import whole_number
from maxclique_mpi.graph import Graph

MAX_BASE_VERTICES = 64
# Dead ends can take exponential time without reaching the limit on factors.
MAX_PARTIAL_FACTORS = 5_000_000

Edge = tuple[int, int]


def named_graph(name: str) -> Graph | None:
    """Return the cube, the Petersen graph, a complete graph such as "K9", or else None."""
    if name == "cube":
        size = 8
        edges = [(u, v) for u, v in combinations(range(size), 2) if (u ^ v).bit_count() == 1]
    elif name == "petersen":
        size = 10
        edges = [(u, v) for u in range(5) for v in ((u + 1) % 5, u + 5)]
        edges += [(u + 5, (u + 2) % 5 + 5) for u in range(5)]
    elif re.fullmatch(r"K[0-9]{1,9}", name):
        size = whole_number("the order of a complete graph", int(name[1:]), 2, MAX_BASE_VERTICES)
        edges = list(combinations(range(size), 2))
    else:
        return None
    tails, heads = zip(*edges, strict=True)
    return Graph.from_index_pairs(size, tails, heads, labels=range(1, size + 1))


def factorisation(graph: Graph | str, k: int) -> Graph:
    """Join the k-factors of `graph` that share no edge.

    `graph` is a Graph, "cube", "petersen" or a complete graph such as "K9". With n vertices and
    m edges, a clique of 2m / nk factors is a k-factorisation. Labels read "1-2+3-4".
    """
    base = named_graph(graph) if isinstance(graph, str) else graph
    if not isinstance(base, Graph):
        raise InputError(f"graph must be a Graph, 'cube', 'petersen' or like 'K9', not {graph!r}")
    size = whole_number("the graph's vertex count", base.vertex_count, 1, MAX_BASE_VERTICES)
    k = whole_number("k", k, 1)
    later = [[v for v in base.row(u).tolist() if v > u] for u in range(size)]
    edges = [(u, v) for u in range(size) for v in later[u]]
    may_exist = size * k % 2 == 0 and all(len(base.row(u)) >= k for u in range(size))
    factors = list(islice(_factors(later, k), MAX_VERTICES + 1)) if may_exist else []
    require_vertices(len(factors))
    names = base.labels_of(range(size))
    labels = ["+".join(f"{names[u]}-{names[v]}" for u, v in factor) for factor in factors]
    numbers = {edge: number for number, edge in enumerate(edges)}
    edge_sets = [[numbers[edge] for edge in factor] for factor in factors]
    return overlap_graph(labels, edge_sets, len(edges), 0)


def _factors(later: list[list[int]], k: int) -> Iterator[tuple[Edge, ...]]:
    """Give each vertex in turn the edges that it still lacks, to its `later` neighbours."""
    lacking = [k] * len(later)
    tried = count()

    def extend(u: int, chosen: tuple[Edge, ...]) -> Iterator[tuple[Edge, ...]]:
        if next(tried) > MAX_PARTIAL_FACTORS:
            raise InputError(f"the graph is too large to list its {k}-factors")
        if u == len(later):
            yield chosen
            return
        for partners in combinations([v for v in later[u] if lacking[v]], lacking[u]):
            for v in partners:
                lacking[v] -= 1
            yield from extend(u + 1, chosen + tuple((u, v) for v in partners))
            for v in partners:
                lacking[v] += 1

    return extend(0, ())
