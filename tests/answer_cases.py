"""Seeded cases for --cover, --start, --canonical and --per-vertex, each checked by an oracle.

Run as a program, every rank of a launcher goes through some.
"""

import functools
from collections import Counter

import methods
import networkx as nx
import numpy as np
import oracle

from maxclique_mpi import Graph, solve


def conflicts_for(random):
    """Random, or near a partition into cliques, or in several components."""
    size, kind = int(random.integers(1, 41)), random.integers(4)
    if kind == 0:
        return oracle.random_adjacency(size, random.uniform(0.1, 0.95), random)
    adjacency = oracle.random_adjacency(size, random.uniform(0.5, 4) / size, random)
    groups = random.permutation(size) // random.integers(2, 5 if kind < 3 else 14)
    same = ~oracle.complement(groups[:, None] == groups) & ~np.eye(size, dtype=bool)
    return adjacency | same if kind < 3 else same & oracle.random_adjacency(size, 0.4, random)


def weights_for(size, random):
    low, high = methods.pick(random, (1, 3), (-1, 3), (0, 2), (1, 9))
    return methods.pick(random, None, random.integers(low, high, size))


def first_independent_set(conflicts, weights=None, required=()):
    """Each vertex gets a bonus above those of all later ones together."""
    size = len(conflicts)
    weights = [1] * size if weights is None else weights.tolist()
    rows = [sum(1 << u for u in np.flatnonzero(row).tolist()) for row in conflicts]

    @functools.cache
    def best(left):
        if not left:
            return 0
        members = [v for v in range(size) if left >> v & 1]
        piece, before = 1 << members[0], 0
        while piece != before:
            before = piece
            for v in members:
                piece |= rows[v] & left if piece >> v & 1 else 0
        if piece != left:
            return best(piece) + best(left ^ piece)
        v = max(members, key=lambda v: (rows[v] & left).bit_count())
        left ^= 1 << v
        taken = (weights[v] << size) + (1 << size - 1 - v) + best(left & ~rows[v])
        return max(taken, best(left)) if rows[v] & left else taken

    free = (v for v in range(size) if weights[v] > 0 and not conflicts[v, list(required)].any())
    bonus = best(sum(1 << v for v in free if v not in required))
    return sorted({*required, *(v for v in range(size) if bonus >> size - 1 - v & 1)})


def scrambled(adjacency, weights, random):
    """The same labelled graph, as another file would give it."""
    nodes = random.permutation(len(adjacency)).tolist()
    weights = None if weights is None else dict(enumerate(weights.tolist()))
    return Graph.from_edges(np.argwhere(np.triu(adjacency)), nodes, weights)


def worth(vertices, weights):
    return len(vertices) if weights is None else int(weights[vertices].sum())


def _case(seed):
    random = np.random.default_rng(seed)
    conflicts = conflicts_for(random)
    weights = weights_for(len(conflicts), random)
    required = methods.pick(random, [], [], [int(random.integers(len(conflicts)))])
    options = {"weighted": weights is not None, "containing": required, "threads": 1, "seed": seed}
    options["schedule"] = methods.pick(random, *methods.SCHEDULES)
    options |= methods.pick(random, {}, oracle.BARE)
    return random, conflicts, weights, options, first_independent_set(conflicts, weights, required)


def _either_way(conflicts, weights, random, options):
    options["complement"] = complement = bool(random.integers(2))
    return scrambled(conflicts if complement else oracle.complement(conflicts), weights, random)


def check_canonical(seed, comm=None, **more):
    random, conflicts, weights, options, first = _case(seed)
    graph = _either_way(conflicts, weights, random, options)
    result = solve(graph, comm, canonical=True, **options | more)
    assert (result.status, result.canonical, result.clique) == ("optimal", True, first), seed
    assert (result.size, result.upper_bound) == (len(first), worth(first, weights))
    return result


def check_cover(seed, comm=None, **more):
    random, conflicts, weights, options, first = _case(seed)
    graph, canonical = scrambled(conflicts, weights, random), seed % 3 == 0
    result = solve(graph, comm, cover=True, canonical=canonical, **options | more)
    smallest = [v for v in range(len(conflicts)) if v not in first]
    assert all(u in result.cover or v in result.cover for u, v in np.argwhere(conflicts))
    assert sorted(result.cover + result.clique) == list(range(len(conflicts)))
    assert (result.status, result.cover_size) == ("optimal", len(result.cover))
    assert worth(result.cover, weights) == result.cover_lower_bound == worth(smallest, weights)
    assert result.cover_weight == (None if weights is None else result.cover_lower_bound)
    assert not canonical or result.cover == smallest


def check_start(seed, comm=None, **more):
    random, conflicts, weights, options, first = _case(seed)
    graph = _either_way(conflicts, weights, random, options)
    start = first[: max(0, len(first) - random.integers(3))]
    result = solve(graph, comm, start=start, **options | more)
    assert (result.status, result.upper_bound) == ("optimal", worth(first, weights)), seed
    assert worth(result.clique, weights) == worth(first, weights)
    assert not conflicts[np.ix_(result.clique, result.clique)].any()
    stopped = solve(graph, comm, start=start, time_limit=0, **options | more)
    start = sorted({*start, *options["containing"]})
    assert worth(start, weights) <= worth(stopped.clique, weights) <= result.upper_bound
    assert stopped.upper_bound >= result.upper_bound


def counted_cliques(adjacency, weights=None, maximal=False, min_size=None, max_size=None, **rest):
    graph = nx.from_numpy_array(adjacency)
    cliques = nx.find_cliques(graph) if maximal else nx.enumerate_all_cliques(graph)
    cliques = [c for c in cliques if set(rest.get("containing", ())) <= set(c)]
    if maximal or min_size or max_size:
        return [c for c in cliques if (min_size or 1) <= len(c) <= (max_size or len(c))]
    best = max(worth(clique, weights) for clique in cliques)
    return [clique for clique in cliques if worth(clique, weights) == best]


def check_per_vertex(seed, comm=None, **more):
    random = np.random.default_rng(seed)
    sizes = methods.pick(random, [24], [14], [8, 6], [5, 4, 4, 1, 1])
    components = [oracle.random_adjacency(n, random.uniform(0.2, 0.65), random) for n in sizes]
    adjacency, least = oracle.joined(*components), int(random.integers(1, 7))
    weights = None
    options = methods.pick(
        random,
        {},
        {"weighted": True},
        {"maximal": True},
        {"maximal": True, "min_size": least, "max_size": least + 1},
        {"maximal": True, "algorithm": "bron-kerbosch"},
        {"min_size": least},
        {"max_size": least},
        {"min_size": least, "max_size": least + int(random.integers(3))},
    )
    if "weighted" in options:
        weights = np.append(2, random.integers(-1, 3, len(adjacency) - 1))
    options["containing"] = methods.pick(random, [], [], [0])
    cliques = counted_cliques(adjacency, weights, **options)
    options |= methods.schedule_options(methods.pick(random, *methods.SCHEDULES), random)
    options |= methods.pick(random, {"threads": 1}, oracle.BARE)
    graph = _either_way(oracle.complement(adjacency), weights, random, options)
    result = solve(graph, comm, count=True, per_vertex=True, **options | more)
    expected = Counter(vertex for clique in cliques for vertex in clique)
    assert result.count == len(cliques), seed
    assert result.per_vertex == {v: expected[v] for v in range(len(adjacency))}, seed


CHECKS = [check_canonical, check_cover, check_start, check_per_vertex]


def leave_all_to_the_search(patch):
    """`patch` sets an attribute."""
    from maxclique_mpi.run.canonical import tuning

    patch(tuning, "SMALL_GRAPH", -1)
    patch(tuning, "LEAST_EFFORT", 0)
    patch(tuning, "MOST_EFFORT", 0)


if __name__ == "__main__":
    from mpi4py import MPI

    from maxclique_mpi.parallel.transports.mpi import sharing

    leave_all_to_the_search(setattr)
    for seed in range(8):
        sharing.SHARE_ABOVE_BYTES = 0 if seed == 4 else 1 << 22
        for check in CHECKS:
            check(seed, MPI.COMM_WORLD)
    print("agreed")
