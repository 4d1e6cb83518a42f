"""Run by every rank, under pytest-mpi. test_under_mpirun.py launches this file."""

import methods
import networkx as nx
import numpy as np
import oracle
import pytest

from maxclique_mpi import InputError, SolverError, generators, solve
from maxclique_mpi.schedules.worker import Worker

pytestmark = [pytest.mark.mpi(min_size=2), pytest.mark.timeout(120)]


@pytest.fixture
def comm():
    from mpi4py import MPI

    return MPI.COMM_WORLD


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
@pytest.mark.parametrize("algorithm", methods.EXACT_ALGORITHMS)
def test_every_pair_agrees_with_the_oracle(comm, algorithm, schedule):
    for seed in range(3):
        random = np.random.default_rng([seed, comm.size])
        adjacency = methods.graph_for(algorithm, random)
        options = methods.algorithm_options(algorithm, random)
        options |= methods.schedule_options(schedule, random)
        graph = adjacency if comm.rank == 0 else None
        result = solve(graph, comm, threads=1 + (seed == 2), **options)
        oracle.assert_optimal(result, adjacency)
        assert (result.ranks, len(result.per_rank)) == (comm.size, comm.size)


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_a_longer_search_is_shared_and_visits_each_node_once(comm, schedule):
    adjacency = oracle.random_adjacency(200, 0.7, 1)
    options = {"algorithm": "bbmc", "lower_bound": solve(adjacency, comm).size, "threads": 1}
    result = solve(adjacency, comm, schedule=schedule, **options)
    assert result.nodes == solve(adjacency, **options).nodes
    assert all(rank["nodes"] for rank in result.per_rank)
    assert solve(adjacency, comm, algorithm="greedy", schedule=schedule).status == "heuristic"


def test_weights_and_listing(comm):
    adjacency = oracle.random_adjacency(50, 0.6, 2)
    weights = np.arange(50) % 7 + 1
    result = solve(adjacency, comm, weights=weights)
    assert result.weight == oracle.heaviest_clique(adjacency, weights)
    listed = solve(adjacency, comm, maximal=True)
    assert listed.count == len(oracle.maximal_cliques(adjacency))
    assert comm.rank or sorted(listed.cliques) == oracle.maximal_cliques(adjacency)


def test_a_large_graph_is_shared_in_one_window(comm, monkeypatch):
    from maxclique_mpi.transports import mpi

    windows, close = [], mpi.MpiWorld.close
    monkeypatch.setattr(mpi, "SHARE_ABOVE_BYTES", 1000)
    monkeypatch.setattr(mpi.MpiWorld, "close", lambda w: (windows.extend(w._windows), close(w)))
    graph = generators.planted(3000, 0.005, 9, seed=1)
    assert solve(graph, comm, **oracle.BARE).size == 9
    assert len(windows) == 2  # the offsets and the neighbours


def test_sub_communicators_and_the_callers_messages(comm):
    half = comm.Split(comm.rank % 2)
    mine = half.isend("mine", (half.rank + 1) % half.size, tag=0)
    result = solve(nx.complete_graph("abcde"[: 3 + comm.rank % 2]), half)
    assert (result.size, result.ranks) == (3 + comm.rank % 2, half.size)
    assert half.recv(tag=0) == "mine"
    mine.wait()
    half.Free()


def test_bad_input_is_raised_on_every_rank(comm):
    with pytest.raises(InputError, match=r"no-such\.clq"):
        solve("no-such.clq", comm)


@pytest.mark.parametrize("culprit", [0, 1])
def test_an_error_on_one_rank_ends_all(comm, culprit, monkeypatch):
    if comm.rank == culprit:
        monkeypatch.setattr(Worker, "run", lambda *_: 1 / 0)
    with pytest.raises(SolverError, match="ZeroDivisionError"):
        solve(oracle.random_adjacency(300, 0.9, 1), comm)
    monkeypatch.undo()
    assert solve(nx.petersen_graph(), comm).size == 2


def test_a_time_limit_gives_a_clique_and_a_bound(comm):
    result = solve(generators.planted(500, 0.9, 58, seed=1), comm, time_limit=0.2, threads=2)
    assert result.status == "time_limit"
    assert 0 < result.size < result.upper_bound
    assert result.upper_bound >= 58
