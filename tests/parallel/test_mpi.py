"""Run by every rank, under pytest-mpi. test_under_mpirun.py launches this file."""

import signal
import time
from contextlib import closing

import methods
import networkx as nx
import numpy as np
import oracle
import pytest

from maxclique_mpi import InputError, SolverError, generators, memory, solve
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.parallel.executor import Executor
from maxclique_mpi.presolve import pipeline
from maxclique_mpi.run import assembly
from maxclique_mpi.run.assembly import open_world, read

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
    for size in range(200, 400, 40):  # a rank that waits for a core can miss a short search
        adjacency = oracle.random_adjacency(size, 0.7, 1)
        options = {"algorithm": "bbmc", "lower_bound": solve(adjacency, comm).size, "threads": 1}
        result = solve(adjacency, comm, schedule=schedule, **options)
        assert result.nodes == solve(adjacency, **options).nodes
        if shared := all(rank["nodes"] for rank in result.per_rank):
            break
    assert shared
    assert solve(adjacency, comm, algorithm="greedy", schedule=schedule).status == "heuristic"


def test_weights_and_listing(comm):
    adjacency = oracle.random_adjacency(50, 0.6, 2)
    weights = np.arange(50) % 7 + 1
    result = solve(adjacency, comm, weights=weights)
    assert result.weight == oracle.heaviest_clique(adjacency, weights)
    listed = solve(adjacency, comm, maximal=True)
    assert listed.count == len(oracle.maximal_cliques(adjacency))
    assert comm.rank or sorted(listed.cliques) == oracle.maximal_cliques(adjacency)


@pytest.fixture
def sharing(monkeypatch):
    """The module, with windows for small arrays too. `opened` lists those of past solves."""
    from maxclique_mpi.parallel.transports.mpi import sharing

    opened, close = [], sharing.Sharing.close
    monkeypatch.setattr(sharing, "SHARE_ABOVE_BYTES", 1000)
    monkeypatch.setattr(sharing, "opened", opened, raising=False)
    monkeypatch.setattr(sharing.Sharing, "close", lambda s: (opened.extend(s.windows), close(s)))
    return sharing


def solve_sparse_graph(comm):
    assert solve(generators.planted(3000, 0.005, 9, seed=1), comm, **oracle.BARE).size == 9


def test_a_large_graph_is_shared_in_one_window(comm, sharing):
    solve_sparse_graph(comm)
    assert len(sharing.opened) == 2  # the offsets and the neighbours


def test_without_windows_each_rank_gets_a_copy(comm, sharing, monkeypatch):
    def refuse(*_):
        raise sharing.MPI.Exception(sharing.MPI.ERR_WIN)

    monkeypatch.setattr(sharing, "_allocate", refuse)
    solve_sparse_graph(comm)
    assert not sharing.opened


def test_copies_that_do_not_fit_are_refused(comm, sharing, monkeypatch):
    monkeypatch.setattr(sharing, "_shared_memory_fits", lambda _: comm.rank != 1)
    monkeypatch.setattr(memory, "ALWAYS_FITS", 0)
    monkeypatch.setattr(memory, "memory_limit", lambda: 12_000)
    with closing(open_world(comm)) as world, pytest.raises(InputError, match="a copy for each"):
        world.broadcast_with_arrays(Problem(0, "", matrix=np.zeros(1000, dtype=np.uint64)))


class Unreadable:
    def __reduce__(self):
        return int, ("not a number",)


@pytest.mark.parametrize(("value", "cause"), [(lambda: 0, "pickle"), (Unreadable(), "on rank 1")])
def test_an_error_in_a_broadcast_reaches_every_rank(comm, value, cause):
    with pytest.raises(SolverError, match=cause), closing(open_world(comm)) as world:
        world.broadcast(value)


def test_a_solve_inside_an_exception_handler_is_not_taken_for_a_failure(comm):
    try:
        raise KeyError
    except KeyError:
        assert solve(nx.petersen_graph(), comm).size == 2


@pytest.mark.parametrize("culprit", [0, 1])
def test_a_signal_to_any_rank_stops_presolve(comm, culprit, monkeypatch):
    def endless(_, deadline):
        while not deadline.expired:
            time.sleep(0.001)

    def read_and_signal(*arguments):
        assembled = read(*arguments)
        if comm.rank == culprit:
            signal.raise_signal(signal.SIGINT)
        return assembled

    monkeypatch.setattr(pipeline, "PASSES", [pipeline.Pass("endless", endless)])
    monkeypatch.setattr(assembly, "read", read_and_signal)
    result = solve(oracle.random_adjacency(100, 0.5, 1), comm)
    assert (result.status, result.signal) == ("interrupted", "SIGINT")
    assert 0 < result.size < result.upper_bound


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
        monkeypatch.setattr(Executor, "run", lambda *_: 1 / 0)
    with pytest.raises(SolverError, match="ZeroDivisionError"):
        solve(oracle.random_adjacency(300, 0.9, 1), comm)
    monkeypatch.undo()
    assert solve(nx.petersen_graph(), comm).size == 2


def test_a_time_limit_gives_a_clique_and_a_bound(comm):
    result = solve(generators.planted(500, 0.9, 58, seed=1), comm, time_limit=0.2, threads=2)
    assert result.status == "time_limit"
    assert 0 < result.size < result.upper_bound
    assert result.upper_bound >= 58


def test_a_sweep_divides_its_memory_by_the_ranks_on_its_node(comm, monkeypatch):
    from maxclique_mpi.engines.narrow_order import exchange

    budgets, begin = [], exchange.ExchangeSchedule.__init__

    def noting(schedule, *arguments):
        begin(schedule, *arguments)
        budgets.append(schedule._most_bytes)

    # Rank 0 is alone on its node, and the others share one. Both have 128 processors.
    host = type("Host", (), {"nodename": f"node{min(comm.rank, 1)}"})
    monkeypatch.setattr("os.uname", lambda: host)
    monkeypatch.setattr("os.cpu_count", lambda: 128)
    monkeypatch.setattr(exchange, "memory_limit", lambda: 2**34)
    monkeypatch.setattr(exchange.ExchangeSchedule, "__init__", noting)
    options = {"complement": True, "engines": "narrow-order"}
    assert solve(nx.random_regular_graph(5, 60, seed=1), comm, **options).status == "optimal"
    beside = comm.size - 1 if comm.rank else 1
    assert set(budgets) <= {2**34 // exchange.COPIES // beside} and (budgets or comm.rank)


def test_only_rank_0s_options_count_for_a_built_graph(comm):
    graph = generators.moon_moser(3)
    assert solve(graph, comm, threads=0 if comm.rank else 1).size == 3
    with pytest.raises(InputError, match="--threads"):
        solve(graph, comm, threads=1 if comm.rank else 0)
