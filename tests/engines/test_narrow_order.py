"""The sweep over a narrow order: its values and counts against the oracle, and its orders."""

import json
import math
from collections import Counter

import methods
import networkx as nx
import numpy as np
import oracle
import pytest
from engine_cases import UNAIDED, lattice, step_of, value_of

from maxclique_core.engines.narrow_order import Orderer
from maxclique_mpi import Graph, SolverError, generators, solve, write_graph
from maxclique_mpi.engines import narrow_order
from maxclique_mpi.engines.narrow_order import exchange, layers
from maxclique_mpi.engines.narrow_order.orders import narrowest_order, work_by_layer
from maxclique_mpi.formats.adapters import as_graph

NAME = "narrow-order"


def conflicts_of(seed):
    """(conflicts, weights): flat or random, with weights that tie often, seldom, or are huge."""
    random = np.random.default_rng(seed)
    if seed % 3:
        conflicts = lattice(6, methods.pick(random, 1, 2, 5), 0.8, seed)
    else:
        conflicts = oracle.random_adjacency(random.integers(1, 30), random.uniform(0, 0.5), random)
    low, high = methods.pick(random, (1, 2), (1, 2), (1, 4), (8, 10), (1, 200), (1, 2**56))
    return conflicts, random.integers(low, high, len(conflicts)) if high > 2 else None


def best_sets(conflicts, weights):
    """(their value, their number). With positive weights they are all maximal."""
    cliques = nx.find_cliques(nx.from_numpy_array(oracle.complement(conflicts)))
    values = [len(clique) if weights is None else int(weights[clique].sum()) for clique in cliques]
    return max(values), values.count(max(values))


@pytest.fixture
def always_sweeps(monkeypatch):
    monkeypatch.setattr(narrow_order, "_bits", lambda _: 0)
    monkeypatch.setattr("maxclique_mpi.engines.narrow_order.tuning.STATES_A_MESSAGE", 1)


@pytest.mark.parametrize("bucket", [1, 7, 1000])
def test_values_and_counts_are_the_oracles(bucket, always_sweeps, monkeypatch):
    monkeypatch.setattr("maxclique_mpi.engines.narrow_order.tuning.BUCKET", bucket)
    for seed in range(bucket, bucket + 90):
        conflicts, weights = conflicts_of(seed)
        value, count = best_sets(conflicts, weights)
        options = {"complement": True, "weights": weights, "simulate": 1 + seed % 4}
        assert value_of(solve(conflicts, engines=NAME, **UNAIDED, **options)) == value
        counted = solve(conflicts, count=True, **options)
        assert (counted.count, bool(step_of(counted, NAME))) == (count, True)


@pytest.mark.parametrize(("size", "density"), [(90, 0.5), (150, 0.7), (210, 0.85)])
def test_a_separator_of_several_words(size, density, always_sweeps):
    conflicts = oracle.random_adjacency(size, density, size)
    value, count = best_sets(conflicts, None)
    assert solve(conflicts, complement=True, engines=NAME, threads=1, **UNAIDED).size == value
    assert solve(conflicts, complement=True, count=True, threads=1).count == count


def count_of_tree(tree):
    """For each subtree, (size, number) of its largest sets without its root, and of any."""
    best, without = {}, {}
    for vertex in nx.dfs_postorder_nodes(tree, 0):
        left, taken = (0, 1), (1, 1)
        for child in filter(best.__contains__, tree[vertex]):
            left = left[0] + best[child][0], left[1] * best[child][1]
            taken = taken[0] + without[child][0], taken[1] * without[child][1]
        tie = left[0], left[1] + taken[1]
        without[vertex], best[vertex] = left, tie if left[0] == taken[0] else max(left, taken)
    return best[0]


@pytest.mark.parametrize("seed", range(3))
def test_a_tree_is_counted_beyond_any_machine_word(seed):
    tree = nx.from_prufer_sequence(np.random.default_rng(seed).integers(0, 2000, 1998).tolist())
    result = solve(tree, complement=True, count=True, threads=1)
    assert (result.size, result.count) == count_of_tree(tree)
    assert result.count > 2**128


@pytest.mark.parametrize("seed", range(6))
def test_a_count_is_shared_and_resumed(seed, always_sweeps, monkeypatch, tmp_path):
    graph, random = generators.unit_disk(9, 2, 0.9, seed), np.random.default_rng(seed)
    options = {"complement": True, "count": True}
    expected = solve(graph, reductions="off", threads=1, **options).count
    monkeypatch.setattr("maxclique_mpi.engines.narrow_order.tuning.BUCKET", 8)
    options |= {"checkpoint": tmp_path / "count", "cost_model": "nodes", "node_seconds": 1e-4}
    legs = []
    while not legs or legs[-1].status != "optimal":
        schedule = methods.pick(random, "manager", "steal", "static")
        ranks = {"simulate": 2 + len(legs) % 3, "schedule": schedule, "jitter": 1e-3}
        legs.append(solve(graph, time_limit=0.03 * 1.2 ** len(legs), **ranks, **options))
    assert legs[-1].count == expected
    assert sum(step["workers"] > 1 for leg in legs if (step := step_of(leg, NAME))) > 1


def test_real_ranks_exchange_their_states(launch, tmp_path):
    write_graph(generators.unit_disk(23, 9), path := tmp_path / "disk.clq")
    run = launch(3, path, "--complement", "--engines", NAME, "--heuristic", "off", "--json")
    result, alone = json.loads(run.stdout), solve(path, complement=True, engines=NAME, threads=1)
    assert (result["size"], result["engine"]) == (alone.size, NAME)
    assert next(step for step in result["steps"] if step["name"] == NAME)["workers"] > 1


@pytest.mark.parametrize("seed", range(3))
def test_a_shuffled_lattice_gets_an_order_as_cheap_as_its_rows(seed):
    kings = nx.strong_product(nx.path_graph(24), nx.path_graph(24))
    by_rows = nx.to_numpy_array(kings, sorted(kings), dtype=bool)
    shuffle = np.random.default_rng(seed).permutation(len(by_rows))
    graph = Graph.from_adjacency(by_rows[np.ix_(shuffle, shuffle)])
    order, _ = narrowest_order(graph)
    assert sorted(order) == list(range(len(by_rows)))
    orderer, rows = Orderer(graph.offsets, graph.neighbours), shuffle.argsort().astype(np.int32)
    ours, theirs = (work_by_layer(orderer.profile(o)[0]).sum() for o in (order, rows))
    assert ours <= theirs


@pytest.mark.parametrize("kept", [0, 1])
def test_a_sweep_that_loses_states_proves_nothing(kept, monkeypatch):
    def take_the_worst(self):
        piece = take(self)
        worst = np.argsort(piece.states[:, self.sweep.separator.words])[:kept]
        return piece._replace(states=piece.states[worst])

    take = layers.Layers.take
    monkeypatch.setattr(layers.Layers, "take", take_the_worst)
    with pytest.raises(SolverError, match="lost states"):
        solve(generators.unit_disk(16, 9), complement=True, engines=NAME, reductions="off")


def test_a_wide_graph_has_no_narrow_order():
    assert narrowest_order(as_graph(nx.gnp_random_graph(300, 0.05, seed=1)))[1] == np.inf


@pytest.fixture
def little_memory(monkeypatch):
    """For a worker of a simulated cluster, whose memory is divided among them."""

    def allow(byte_count, ranks):
        total = exchange.COPIES * byte_count * ranks
        monkeypatch.setattr(exchange, "memory_limit", lambda: total)
        return {"simulate": ranks, "complement": True, "cost_model": "nodes"}

    monkeypatch.setattr("maxclique_mpi.engines.narrow_order.tuning.BUCKET", 16)
    return allow


def test_more_ranks_add_memory_and_too_little_stops_the_run(little_memory):
    graph = generators.unit_disk(14, 9)
    answer = solve(graph, complement=True, engines="bitset", threads=1).size
    short = solve(graph, engines=NAME, **UNAIDED, **little_memory(2500, 1))
    assert (short.status, short.size <= answer < short.upper_bound) == ("memory_limit", True)
    assert "the narrow-order engine ran out of memory: it wanted" in short.notes[0]
    assert solve(graph, engines=NAME, **UNAIDED, **little_memory(2500, 12)).size == answer
    assert solve(graph, count=True, **little_memory(500, 2)).status == "memory_limit"


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_sweep_that_gives_up_proves_nothing(ranks, little_memory, tmp_path):
    graph = generators.unit_disk(13, 9)
    answer = solve(graph, complement=True, engines="bitset", threads=1).size
    options = UNAIDED | little_memory(200, ranks) | {"node_seconds": 1e-4}
    options |= {"engines": ["bitset", NAME], "checkpoint": tmp_path / "run"}
    swept = False
    for limit in (0.01, 0.02, 0.04, 0.08, 0.16, None):
        result = solve(graph, time_limit=limit, **options)
        assert result.size <= answer <= result.upper_bound
        swept |= bool((step_of(result, NAME) or {}).get("workers"))
    assert (swept, result.size, result.engine) == (True, answer, "bitset")


@pytest.mark.parametrize("bucket", [2, 4096])
def test_counts_of_every_size_are_the_oracles(bucket, monkeypatch):
    for name, value in {"BUCKET": bucket, "PIVOTED_SIZE": 0, "PIVOTED_VERTICES": 0}.items():
        monkeypatch.setattr(f"maxclique_mpi.engines.narrow_order.tuning.{name}", value)
    swept = 0
    for seed in range(40):
        graph = nx.gnm_random_graph(12 + seed % 7, 10 + seed % 5, seed)
        most, required = [None, 3, 6][seed % 3], [0] * (seed % 4 == 0)
        sets = nx.enumerate_all_cliques(nx.complement(graph))
        sizes = [len(s) for s in sets if set(required) <= set(s) and len(s) <= (most or 99)]
        least = 1 + seed % 2 * 2
        options = {"min_size": least, "max_size": most, "containing": required}
        result = solve(graph, complement=True, count=True, simulate=1 + seed % 3, **options)
        assert result.counts == Counter(size for size in sizes if size >= least)
        swept += bool(step_of(result, NAME))
    assert swept > 20


def test_the_independent_sets_of_a_path_and_a_grid(tmp_path):
    """They are binomial coefficients, and a term of OEIS A006506 less the empty set."""
    options = {"complement": True, "count": True, "min_size": 1}
    counts = solve(nx.path_graph(100), **options).counts
    assert counts == {size: math.comb(101 - size, size) for size in range(1, 51)}
    options |= {"checkpoint": tmp_path / "count", "cost_model": "nodes", "node_seconds": 1e-5}
    legs = []
    while not legs or legs[-1].status != "optimal":
        limit, ranks = 0.1 * 1.5 ** len(legs), 1 + len(legs) % 3
        legs.append(solve(nx.grid_2d_graph(9, 9), time_limit=limit, simulate=ranks, **options))
    assert len(legs) > 2 and legs[-1].count == 770_548_397_261_706
    assert solve(nx.grid_2d_graph(9, 9), simulate=1, **options).counts == legs[-1].counts
