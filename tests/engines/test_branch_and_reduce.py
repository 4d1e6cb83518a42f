"""Branch and reduce against the oracle: whole, split, listed, and under every schedule."""

import functools
from collections import Counter

import methods
import numpy as np
import oracle
import pytest
from conflict_graphs import adjacency_of, best_independent_set, checked_value, rows_of
from engine_cases import shared_pool_of

from maxclique_core.engines.branch_and_reduce import BranchAndReduce
from maxclique_core.heuristics import annealing
from maxclique_mpi import solve
from maxclique_mpi.engines import branch_and_reduce
from maxclique_mpi.graph import Graph
from maxclique_mpi.parallel.transports import simulated

NO_BOUND = 2**61


@functools.cache
def hard_graph(seed):
    """(conflicts, weights, optimum): blocks that resist the rules, joined only through hubs."""
    random = np.random.default_rng(seed)
    sizes, hubs = random.integers(14, 25, random.integers(1, 5)), int(random.integers(1, 5))
    size = sizes.sum() + hubs
    conflicts = np.zeros((size, size), dtype=bool)
    blocks = np.split(np.arange(hubs, size), np.cumsum(sizes)[:-1])
    for block in blocks:
        for _ in range(random.integers(3, 5)):
            cycle = random.permutation(block)
            conflicts[cycle, np.roll(cycle, 1)] = True
    conflicts[:hubs] = random.random((hubs, size)) < 0.25
    conflicts |= conflicts.T
    np.fill_diagonal(conflicts, False)
    weights = random.integers(10, random.choice([12, 30, 2**40]), size) if seed % 2 else None
    return conflicts, weights, optimum_by_blocks(conflicts, weights, hubs, blocks)


def optimum_by_blocks(conflicts, weights, hubs, blocks):
    values = []
    for mask in range(2**hubs):
        chosen = [hub for hub in range(hubs) if mask >> hub & 1]
        if conflicts[np.ix_(chosen, chosen)].any():
            continue
        value = checked_value(conflicts, weights, chosen)
        for block in blocks:
            free = block[~conflicts[np.ix_(chosen, block)].any(axis=0)]
            left = None if weights is None else weights[free]
            value += best_independent_set(conflicts[np.ix_(free, free)], left)[0]
        values.append(value)
    return max(values)


def new_search(conflicts, weights):
    search = BranchAndReduce(*rows_of(conflicts), weights)
    search.load([], np.arange(len(conflicts), dtype=np.int32), NO_BOUND)
    return search


def step(search, conflicts, weights, best, nodes):
    found = search.run(best, nodes, 10.0)
    if found is None:
        return best
    assert best < found[0] == checked_value(conflicts, weights, found[1])
    return found[0]


@pytest.mark.parametrize("head_start", [False, True])
def test_the_optimum_is_found(head_start):
    """With an incumbent just below the optimum, every bound is as tight as it can be."""
    for seed in range(150):
        conflicts, weights, optimum = hard_graph(seed)
        search, best = new_search(conflicts, weights), (optimum - 1) * head_start
        while not search.idle:
            best = step(search, conflicts, weights, best, 10**6)
        assert best == optimum


@pytest.mark.parametrize("seed", range(8))
def test_deeper_searches_agree_with_a_clique_solver(seed):
    conflicts = oracle.random_adjacency(56, 0.12 + 0.02 * seed, seed)
    weights = np.random.default_rng(seed).integers(5, 20, 56) if seed % 2 else None
    masses = np.ones(56) if weights is None else weights
    optimum = oracle.heaviest_clique(oracle.complement(conflicts), masses)
    for shuffle in range(20):
        order = np.random.default_rng(shuffle).permutation(56)
        graph = conflicts[np.ix_(order, order)], None if weights is None else weights[order]
        search, best = new_search(*graph), optimum - 1 - shuffle % 2
        while not search.idle:
            best = step(search, *graph, best, 10**6)
        assert best == optimum


@functools.cache
def nested_graph(seed):
    """Two hard graphs and a hub between them: its components fall apart again."""
    (one, _, _), (other, _, _) = hard_graph(seed), hard_graph(seed + 1)
    random = np.random.default_rng(seed)
    size = len(one) + len(other) + 1
    conflicts = np.zeros((size, size), dtype=bool)
    conflicts[: len(one), : len(one)], conflicts[len(one) : -1, len(one) : -1] = one, other
    conflicts[-1, :-1] = conflicts[:-1, -1] = random.random(size - 1) < 0.3
    weights = random.integers(10, 30, size) if seed % 2 else None
    return conflicts, weights, optimum_by_components(conflicts, weights)


def optimum_by_components(conflicts, weights):
    """The vertex with most conflicts, in and out, with components apart."""
    rows = [sum(1 << int(u) for u in np.flatnonzero(row)) for row in conflicts]

    @functools.cache
    def best(left):
        if not left:
            return 0
        reached, fresh, degrees = 0, left & -left, []
        while fresh:
            v = fresh.bit_length() - 1
            reached |= 1 << v
            fresh = (fresh | rows[v] & left) & ~reached
            degrees.append(((rows[v] & left).bit_count(), v))
        if reached != left:
            return best(reached) + best(left ^ reached)
        v = max(degrees)[1]
        left ^= 1 << v
        return max(best(left), best(left & ~rows[v]) + (1 if weights is None else int(weights[v])))

    return best((1 << len(rows)) - 1)


def depth_of(node):
    """How many components, one inside the other, the node lies in."""
    return int(node[4][2]) if len(node[4]) else 0


def search_in_pieces(graph, best, random, hard_effort, keep_reduced=True):
    """Split and cut at random moments, and take the pieces in any order. (best, their depths)."""
    conflicts, weights, _ = graph
    search = BranchAndReduce(*rows_of(conflicts), weights, hard_effort)
    waiting, depths = [([], np.arange(len(conflicts), dtype=np.int32), NO_BOUND, 1.0)], Counter()
    eagerness = random.choice([0.05, 0.2, 0.5])
    while waiting:
        clique, candidates, bound, _, *reduced = waiting.pop(random.integers(len(waiting)))
        checked_value(conflicts, weights, clique)
        assert not conflicts[np.ix_(clique, candidates)].any()
        keep = keep_reduced or random.random() < 0.9
        search.load(clique, candidates, bound, *reduced * keep)
        while not search.idle:
            left = search.fraction_left
            if random.random() < 0.9:  # else a node is listed before it is even linked
                best = step(search, conflicts, weights, best, random.integers(1, 4))
            assert search.fraction_left <= left + 1e-9
            left, nodes = search.fraction_left, []
            if random.random() < eagerness:
                nodes += search.split()
            if random.random() < eagerness / 2:
                nodes += search.open_nodes()
                assert sum(node[3] for node in nodes) == pytest.approx(left)
                search.clear()
            depths.update(map(depth_of, nodes))
            waiting += nodes
    return best, depths


@pytest.mark.parametrize("hard_effort", [0, 1], ids=["exact alone", "with local search"])
@pytest.mark.parametrize("family, count", [(hard_graph, 150), (nested_graph, 40)])
def test_given_and_listed_nodes_cover_the_search(family, count, hard_effort):
    depths = Counter()
    for seed in range(count):
        graph, random = family(seed), np.random.default_rng(seed)
        start = (graph[2] - 1) * (seed % 4 < 2)
        best, seen = search_in_pieces(graph, start, random, hard_effort)
        assert best == graph[2]
        depths += seen
    assert min(depths[0], depths[1]) > 100
    assert depths[2] > 10 or family is hard_graph


def test_a_node_is_covered_by_its_clique_and_candidates_alone():
    for seed in range(100):
        graph, random = hard_graph(seed), np.random.default_rng(seed)
        assert search_in_pieces(graph, graph[2] - 1, random, 0, keep_reduced=False)[0] == graph[2]


def hard_components(weighted):
    """The rows of three sparse random graphs side by side, each worth thousands of nodes."""
    size, random = 105 if weighted else 125, np.random.default_rng(0)
    conflicts = np.zeros((3 * size, 3 * size), dtype=bool)
    for block in np.split(np.arange(3 * size), 3) * 3:
        cycle = random.permutation(block)
        conflicts[cycle, np.roll(cycle, 1)] = conflicts[np.roll(cycle, 1), cycle] = True
    return *rows_of(conflicts), random.integers(20, 30, 3 * size) if weighted else None


def rounds_to_finish(rows, solver_count, cut_every=None):
    """(optimum, rounds). In a round each solver searches 20 nodes, or takes one from another."""
    solvers = [BranchAndReduce(*rows) for _ in range(solver_count)]
    waiting = [([], np.arange(len(rows[0]) - 1, dtype=np.int32), NO_BOUND, 1.0)]
    best = rounds = 0
    while waiting or not all(solver.idle for solver in solvers):
        rounds += 1
        assert rounds < 10_000
        for solver in solvers:
            if solver.idle and not waiting:
                waiting += next(filter(None, (other.split() for other in solvers)), [])
            last = solver.nodes + 20
            while solver.nodes < last and (waiting or not solver.idle):
                if solver.idle:
                    clique, candidates, bound, _, *reduced = waiting.pop(0)
                    solver.load(clique, candidates, bound, *reduced)
                best, _ = solver.run(best, last - solver.nodes, 10.0) or (best, None)
            if cut_every and rounds % cut_every == 0:
                waiting[:0] = solver.open_nodes()
                solver.clear()
    return best, rounds


@pytest.mark.parametrize("weighted", [False, True])
def test_work_inside_components_is_shared_and_survives_cuts(weighted):
    rows = hard_components(weighted)
    optimum, alone = rounds_to_finish(rows, 1)
    best, shared = rounds_to_finish(rows, 8)
    assert best == optimum and shared < alone / 4
    best, cut = rounds_to_finish(rows, 1, cut_every=alone // 9)
    assert best == optimum and cut < 1.5 * alone


def test_the_fraction_left_falls_inside_components():
    rows = hard_components(weighted=False)
    search, best, lefts = BranchAndReduce(*rows), 0, []
    search.load([], np.arange(len(rows[0]) - 1, dtype=np.int32), NO_BOUND)
    while not search.idle:
        best, _ = search.run(best, 50, 10.0) or (best, None)
        lefts.append(search.fraction_left)
    assert np.abs(lefts - np.linspace(1, 0, len(lefts))).max() < 0.3
    assert len(set(lefts)) > 0.9 * len(lefts)


@pytest.mark.parametrize("heuristic", [False, True])
def test_a_hard_component_gets_a_local_search_only_if_heuristics_are_on(heuristic, monkeypatch):
    searches = []
    local_search = annealing.anneal
    monkeypatch.setattr(
        annealing, "anneal", lambda *given: searches.append(given) or local_search(*given)
    )
    offsets, neighbours, _ = hard_components(weighted=False)
    shared = shared_pool_of(
        oracle.complement(adjacency_of(offsets, neighbours)), None, heuristic=heuristic
    )
    solver, best, depths = branch_and_reduce._solver(shared), 0, set()
    solver.load([], np.arange(len(offsets) - 1, dtype=np.int32), NO_BOUND)
    while not solver.idle and 1 not in depths:
        best, _ = solver.run(best, 100, 10.0) or (best, None)
        depths.update(map(depth_of, solver.open_nodes()))
    assert 1 in depths, "a component was shared"
    assert bool(searches) == heuristic


def test_a_damaged_reduced_graph_is_refused():
    rows = hard_components(weighted=False)
    search, size = BranchAndReduce(*rows, 0), len(rows[0]) - 1
    search.load([], np.arange(size, dtype=np.int32), NO_BOUND)
    search.run(0, 30, 10.0)
    clique, candidates, bound, _, reduced = search.open_nodes()[0]
    search.clear()
    levels_end = 5 + 4 * reduced[2]
    damaged = [reduced[:3], reduced[:-1]]
    for place in [2, 3, 4, 5, *range(levels_end, len(reduced))]:
        damaged.append(reduced.copy())
        damaged[-1][place] = 2**40
    for integers in damaged:
        with pytest.raises(ValueError, match="reduced graph does not fit"):
            search.load(clique, candidates, bound, integers)
        assert search.idle


@pytest.mark.parametrize("clique, candidates", [([0], [0, 1]), ([], [1, 1]), ([], [5]), ([-1], [])])
def test_a_malformed_node_is_refused(clique, candidates):
    search = BranchAndReduce(*rows_of(np.zeros((5, 5), dtype=bool)), None)
    with pytest.raises(ValueError, match="distinct vertices from 0 to 4"):
        search.load(clique, np.array(candidates, dtype=np.int32), 5)


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_it_runs_under_every_schedule_and_resumes(schedule, monkeypatch, tmp_path):
    monkeypatch.setattr(simulated, "NODE_SECONDS", 1e-3)
    monkeypatch.setattr("maxclique_mpi.presolve.tuning.REDUCTION_TIME_FRACTION", 0)
    stopped = 0
    for seed in range(16):
        random = np.random.default_rng(seed)
        conflicts, weights, optimum = hard_graph(seed)
        graph = Graph.from_adjacency(conflicts)
        graph = graph if weights is None else graph.with_weights(weights)
        for limit in (random.uniform(0.001, 0.005), None):
            options = methods.schedule_options(schedule, random)
            options |= methods.simulation_options(random, 8)
            options |= {"heuristic": "off", "symmetry": "off", "cost_model": "nodes"}
            options |= {
                "engines": "branch-and-reduce",
                "complement": True,
                "weighted": weights is not None,
            }
            result = solve(graph, checkpoint=tmp_path / str(seed), time_limit=limit, **options)
            stopped += result.status == "time_limit"
        assert (result.status, result.upper_bound) == ("optimal", optimum)
        assert checked_value(conflicts, weights, list(result.clique)) == optimum
    assert stopped > 3
