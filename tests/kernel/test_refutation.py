"""Propagation must lose no clique. Counting the good ones notices what a single optimum hides."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
import oracle
import pytest

from maxclique_mpi import Graph
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import matrix_of

pytestmark = pytest.mark.usefixtures("instruction_set")


def count_above(adjacency, cutoff, rule, weights=None, resort=True, split=False):
    """How many cliques are worth more than `cutoff`, and the nodes that it took."""
    size = len(adjacency)
    problem = SimpleNamespace(
        **dict.fromkeys(["offsets", "neighbours", "colours", "max_size"]),
        **dict.fromkeys(["reduce", "keep_cliques"], False),
        matrix=matrix_of(Graph.from_adjacency(adjacency), False),
        vertex_count=size,
        depth_limit=size,
        rule=rule,
        weights=weights,
        resort=resort,
        listing=True,
    )
    search = kernel.Search(problem, np.array([cutoff], dtype=np.int64))
    waiting = [subproblems.node([], range(size), 2**62)]
    while waiting:
        search.add(waiting.pop())
        while not search.idle:
            search.run(20 if split else 2**60)
            if split:
                waiting += subproblems.each(search.split())
    return int(search.clique_counts.sum()), search.nodes


def near_the_top(adjacency, start, least=30):
    """A cutoff with at least so many cliques above it, and their number by plain colouring."""
    for cutoff in range(start, 0, -1):
        count, _ = count_above(adjacency, cutoff, "BBMC")
        if count >= least:
            return cutoff, count
    raise AssertionError("too few cliques")


def best_cliques(adjacency):
    """Their size and their number."""
    sizes = [len(clique) for clique in oracle.maximal_cliques(adjacency)]
    return max(sizes), sizes.count(max(sizes))


@pytest.mark.parametrize("seed", range(12))
def test_relaxed_classes_keep_every_clique_of_a_dense_graph(seed):
    size, density = [(64, 0.92), (85, 0.9), (100, 0.87)][seed % 3]
    adjacency = oracle.random_adjacency(size, density, seed)
    cutoff, count = near_the_top(adjacency, 40)
    assert cutoff > 20
    details = {"resort": seed % 2 == 0, "split": seed % 4 < 2}
    assert count_above(adjacency, cutoff, "PROPAGATION", **details)[0] == count


@pytest.mark.parametrize("size", [120, 190, 250, 320, 380, 512, 600])
def test_relaxed_classes_at_every_width(size):
    """Uneven degrees give a wide graph a large clique that is easy to prove."""
    random = np.random.default_rng(size)
    affinity = 0.1 + 0.9 * np.exp(-((np.arange(size) / 90) ** 2))
    adjacency = np.triu(random.random((size, size)) < (affinity + affinity[:, None]) / 2, 1)
    adjacency |= adjacency.T
    cutoff, count = near_the_top(adjacency, 45, least=1000)
    assert cutoff > 20
    for resort in (False, True):
        assert count_above(adjacency, cutoff, "PROPAGATION", resort=resort)[0] == count


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("filler", [10, 45, 56])
def test_relaxed_classes_when_lanes_run_out_or_overflow(seed, filler):
    """The best cliques of a join are known from its parts. A vertex that joins every one of them
    takes a lane, and a long class overflows one."""
    random = np.random.default_rng(seed)
    drawn = (oracle.random_adjacency(20, 0.5, random) for _ in itertools.count())
    hard = itertools.islice(
        (component for component in drawn if best_cliques(component)[1] <= 2), 3
    )
    components = [*hard, np.zeros((9, 9), dtype=bool), *[np.zeros((1, 1), dtype=bool)] * filler]
    sizes, counts = zip(*map(best_cliques, components), strict=True)
    adjacency = oracle.joined(*[components[i] for i in random.permutation(len(components))])
    assert count_above(adjacency, sum(sizes) - 1, "PROPAGATION")[0] == math.prod(counts)


def test_relaxed_classes_prune():
    adjacency, cutoff = oracle.random_adjacency(110, 0.9, 1), 33
    nodes = {rule: count_above(adjacency, cutoff, rule)[1] for rule in ("PROPAGATION", "BBMC")}
    assert nodes["PROPAGATION"] * 40 < nodes["BBMC"]


@pytest.mark.parametrize("weight_range", [(4, 9), (1, 200), (1000, 2000), (2**49, 2**50)])
@pytest.mark.parametrize("size", [60, 90, 150, 250, 400, 1000, 1100])
def test_paying_from_conflicts_keeps_every_heavy_clique(size, weight_range):
    """A join is dense, yet its best cliques are known from its parts. Isolated vertices pad it."""
    random = np.random.default_rng([size, *weight_range])
    components = [oracle.random_adjacency(min(30, size // 3), 0.5, random) for _ in range(3)]
    weights = random.integers(*weight_range, (3, len(components[0])))
    sums = np.zeros(1, dtype=np.int64)
    for component, own in zip(components, weights, strict=True):
        values = sorted(own[clique].sum() for clique in oracle.all_cliques(component))
        sums = np.sort(np.add.outer(sums, values[-100:]).ravel())[-100:]
    padding, order = (0, size - weights.size), random.permutation(size)
    adjacency = np.pad(oracle.joined(*components), padding)[np.ix_(order, order)]
    weights = np.pad(weights.ravel(), padding, constant_values=1)[order]
    for resort in (False, True):
        count, _ = count_above(adjacency, sums[0], "WEIGHT_SPLITTING", weights, resort, resort)
        assert count == (sums > sums[0]).sum() > 0
