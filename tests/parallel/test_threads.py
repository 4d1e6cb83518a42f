import threading

import methods
import numpy as np
import oracle
import pytest

from maxclique_mpi import SolverError, solve
from maxclique_mpi.parallel.executor import Executor
from maxclique_mpi.parallel.links import position_of


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("schedule", methods.SCHEDULES)
@pytest.mark.parametrize("algorithm", methods.EXACT_ALGORITHMS)
def test_every_pair_agrees_with_the_oracle(algorithm, schedule, threads):
    for seed in range(10):
        random = np.random.default_rng([seed, threads])
        adjacency = methods.graph_for(algorithm, random)
        options = methods.algorithm_options(algorithm, random)
        options |= methods.schedule_options(schedule, random)
        oracle.assert_optimal(solve(adjacency, threads=threads, **options), adjacency)


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_the_greedy_heuristic_claims_no_proof(schedule):
    for seed in range(20):
        adjacency = oracle.random_adjacency(60, 0.6, seed)
        answer = oracle.clique_number(adjacency)
        options = {"algorithm": "greedy", "schedule": schedule, "threads": 1 + seed % 3}
        result = solve(adjacency, **options)
        assert result.status == "heuristic"
        assert 0 < result.size <= answer <= result.upper_bound
        assert solve(adjacency, decide=answer + 1, **options).status == "heuristic"
        assert solve(adjacency, decide=result.size, **options).status == "found"


def test_any_spawn_bounds(instruction_set):
    adjacency = oracle.random_adjacency(70, 0.6, 5)
    answer = oracle.clique_number(adjacency)
    for lower in (0, 1, 10, 30, 70, 10**12):
        for upper in (lower, lower + 1, lower + 15, 10**12):
            bounds = {"lower_spawn_bound": lower, "upper_spawn_bound": upper}
            result = solve(adjacency, **oracle.BARE | {"threads": 3}, **bounds)
            oracle.assert_optimal(result, adjacency, answer)
            assert result.instruction_set == instruction_set


def test_spawn_bounds_decide_who_searches():
    adjacency = oracle.random_adjacency(100, 0.6, 5)
    options = {"algorithm": "bbmc", "simulate": 4, "cost_model": "nodes", "manager": "dedicated"}

    def manager_nodes(**bounds):
        result = solve(adjacency, lower_bound=11, donation="off", **options, **bounds)
        return result.per_rank[0]["nodes"], result.nodes

    assert manager_nodes(split_depth=1)[0] == 1
    on_the_spot, total = manager_nodes(lower_spawn_bound=100)
    assert on_the_spot == total
    assert 1 < manager_nodes(upper_spawn_bound=40)[0] < manager_nodes(upper_spawn_bound=20)[0]


def test_an_error_in_one_thread_ends_all(monkeypatch):
    original = Executor.run

    def failing(self, *arguments):
        if threading.current_thread() is not threading.main_thread():
            raise SolverError("planted")
        return original(self, *arguments)

    monkeypatch.setattr(Executor, "run", failing)
    with pytest.raises(SolverError, match="planted"):
        solve(oracle.random_adjacency(300, 0.9, 1), threads=3)


@pytest.mark.parametrize("group_size", [2, 3, 32])
@pytest.mark.parametrize("count", [1, 2, 3, 4, 33, 34, 100, 1100])
def test_the_tree_links_every_worker_once(count, group_size):
    positions = [position_of(address, count, group_size) for address in range(count)]
    links = [(child.start, at) for at in range(count) for child in positions[at].children]
    assert sorted(links) == [(at, positions[at].parent) for at in range(1, count)]
    assert max(len(position.children) for position in positions) <= group_size
