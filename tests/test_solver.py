import signal

import networkx as nx
import numpy as np
import oracle
import pytest

from maxclique_mpi import Graph, InputError, SolverError, generators, solve
from maxclique_mpi.portfolio.portfolio import Portfolio
from maxclique_mpi.run import outcome, supervisor


def test_the_callers_nodes_come_back_and_nothing_is_printed(capfd):
    nodes = [object() for _ in range(3)]
    graph = nx.complete_graph(nodes)
    graph.add_edge(nodes[0], "tail")
    before = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
    for _ in range(3):
        assert solve(graph).clique == nodes
    assert [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)] == before
    assert capfd.readouterr() == ("", "")


def test_the_empty_graph():
    result = solve(Graph.from_edges([]))
    assert (result.status, result.size, result.clique, result.upper_bound) == ("optimal", 0, [], 0)


def test_progress_and_an_interrupt(monkeypatch):
    monkeypatch.setattr(supervisor, "PROGRESS_SECONDS", 0.02)
    seen = []

    def progress(report):
        seen.append(report)
        if len(seen) == 200 or (len(seen) >= 3 and report.nodes > seen[0].nodes):
            signal.raise_signal(signal.SIGINT)

    result = solve(generators.gnp(600, 0.9), progress=progress, threads=2)
    assert (result.status, result.signal) == ("interrupted", "SIGINT")
    assert 0 < seen[0].incumbent <= result.size < result.upper_bound <= seen[0].upper_bound
    assert seen[0].nodes < seen[-1].nodes
    assert seen[-1].workers == 2


def test_the_share_done_grows_to_nearly_all(monkeypatch):
    monkeypatch.setattr(supervisor, "PROGRESS_SECONDS", 0.0005)
    seen = []
    graph = generators.gnp(400, 0.5)
    solve(graph, progress=seen.append, simulate=3, cost_model="nodes")
    assert seen[0].share_done < 0.2 < seen[len(seen) // 2].share_done < 0.8 < seen[-1].share_done


def test_no_time_left_is_shown_while_nothing_is_done(monkeypatch):
    monkeypatch.setattr(supervisor, "PROGRESS_SECONDS", 0.02)
    monkeypatch.setattr(Portfolio, "unsampled_left", 0.24)
    seen, options = [], {"engines": "branch-and-cut", "simulate": 2, "cost_model": "nodes"}
    solve(generators.gnp(300, 0.7), progress=seen.append, time_limit=0.2, **options)
    assert {(progress.share_done, progress.seconds_left) for progress in seen} == {(0, None)}


def test_incumbents_are_reported_as_they_improve():
    sizes = []
    adjacency = oracle.random_adjacency(150, 0.7, 1)
    result = solve(adjacency, algorithm="bbmc", on_incumbent=lambda best: sizes.append(best.size))
    assert sizes == sorted(set(sizes))
    assert sizes[-1] == result.size


def test_a_wrong_clique_is_never_reported(monkeypatch):
    monkeypatch.setattr(outcome.Outcome, "best_clique", lambda *_: [0, 2])
    with pytest.raises(SolverError, match="wrong at 0 and 2"):
        solve(nx.cycle_graph(5))


def test_weights_must_be_asked_for_and_present():
    graph = Graph.from_edges([(1, 2), (3, 4)], nodes=[1, 2, 3, 4], weights=[1, 1, 5, 5])
    assert solve(graph, weighted=True).weight == 10
    assert solve(graph).notes == ["the vertex weights were ignored; --weighted uses them"]
    with pytest.raises(InputError, match="no vertex weights"):
        solve(nx.path_graph(3), weighted=True)


def test_weights_are_summed_in_64_bits():
    weights = np.full(70, 2**55) + np.arange(70)
    adjacency = oracle.random_adjacency(70, 0.5, 1)
    assert solve(adjacency, weights=weights).weight == oracle.heaviest_clique(adjacency, weights)


def test_a_complement_beyond_memory_is_refused_at_once():
    size = 3_000_000
    ring = np.arange(size)
    graph = Graph.from_index_pairs(size, ring, (ring + 1) % size)
    with pytest.raises(InputError, match=r"the complement of 3,000,000 vertices needs .* GB"):
        solve(graph, complement=True, reductions="off")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_limt": 1}, "try 'time_limit'"),
        ({"threads": 0}, "--threads must be at least 1"),
        ({"threads": 1.5}, "--threads must be a whole number"),
        ({"time_limit": float("nan")}, "--time-limit must be at least 0"),
        ({"algorithm": "fast"}, "--algorithm must be one of auto, bbmc"),
        ({"kappa": 2, "algorithm": "bron-kerbosch"}, "--kappa must be at most 1"),
        ({"split_depth": 2, "schedule": "steal"}, "only with --schedule manager"),
        ({"weighted": True, "algorithm": "bbmc"}, "only with --algorithm auto"),
        ({"lower_spawn_bound": 9, "upper_spawn_bound": 3}, "must not exceed"),
        ({"decide": 3, "lower_bound": 2}, "cannot be combined"),
        ({"all": True, "checkpoint": "x"}, "only a count, or a listing to a file"),
        ({"all": True, "symmetry": "on"}, "one clique of each orbit"),
        ({"limit": 3}, "--limit applies only with --all"),
        ({"latency": 1.0}, "only with --simulate"),
        ({"on_clique": print}, "add all=True"),
    ],
)
def test_bad_options_are_refused_with_the_cause(options, message):
    with pytest.raises(InputError, match=message):
        solve(nx.path_graph(3), **options)
