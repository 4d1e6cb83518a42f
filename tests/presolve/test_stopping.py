"""Presolve under its deadline, and postsolve through a checkpoint."""

import itertools
import json
import math
import signal
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxclique_mpi import generators, solve
from maxclique_mpi.presolve import pipeline
from maxclique_mpi.run.root import Root
from maxclique_mpi.system.deadline import Deadline, OutOfTime


def expire_at_look(patch, look):
    looks = itertools.count()
    deadline = Deadline(signal_received=lambda: signal.SIGUSR1 * (next(looks) >= look))
    patch.setattr(Root, "deadline", lambda _: deadline)


@given(oracle.graphs(most=40), oracle.seeds, st.booleans(), st.booleans())
def test_a_stop_at_any_look_at_the_deadline_brackets_the_answer(first, seed, complement, weighted):
    ring = nx.to_numpy_array(nx.circulant_graph(13, [1, 5]), dtype=bool)
    adjacency = oracle.shuffled(oracle.joined(first, oracle.complement(ring)), seed)
    weights = np.random.default_rng(seed).integers(1, 9 if weighted else 2, len(adjacency))
    answer = oracle.heaviest_clique(adjacency, weights)
    graph = oracle.complement(adjacency) if complement else adjacency
    options = {"complement": complement, "weights": weights if weighted else None, "threads": 1}
    with pytest.MonkeyPatch.context() as patch:
        expire_at_look(patch, seed % 30)
        result = solve(graph, symmetry="on", **options)
    assert 0 < (result.weight or result.size) <= answer <= result.upper_bound
    assert (result.status == "optimal") == ((result.weight or result.size) == result.upper_bound)
    assert result.status == "optimal" or result.signal == "SIGUSR1"


@pytest.mark.parametrize("complement", [False, True])
def test_a_large_sparse_graph_gets_a_greedy_answer_and_no_matrix(complement, monkeypatch):
    monkeypatch.setattr("maxclique_mpi.presolve.instance.matrix_of", None)
    graph = generators.power_law(50_000, 300_000, 10, seed=1)
    result = solve(graph, complement=complement, time_limit=0)
    assert result.size <= result.upper_bound < 4 * result.size
    assert result.size > (20_000 if complement else 3)


def test_a_stopped_search_without_heuristics_has_a_greedy_clique():
    options = {"algorithm": "subsets", "simulate": 1, "cost_model": "nodes", "time_limit": 0.002}
    result = solve(generators.gnp(200, 0.7, 1), **options)
    assert result.status == "time_limit" and "search" in result.method
    assert result.size >= 12


def test_a_stopped_presolve_is_repeated_on_resuming(tmp_path):
    graph, saved = generators.gnp(90, 0.8, seed=1), tmp_path / "saved"
    assert solve(graph, checkpoint=saved, time_limit=0).status == "time_limit"
    assert not json.loads(saved.read_bytes().split(b"\n")[1])["layout"]["presolved"]
    resumed = solve(graph, checkpoint=saved)
    assert (resumed.status, resumed.size) == ("optimal", 20)
    assert resumed.earlier_seconds > 0


def test_presolve_keeps_to_real_time_on_a_clock_that_counts_nodes(monkeypatch):
    def endless(instance, deadline):
        assert deadline.left < 0.06
        while not deadline.expired:
            pass

    monkeypatch.setattr(pipeline, "PASSES", [pipeline.Pass("endless", endless)])
    monkeypatch.setattr("maxclique_mpi.parallel.transports.simulated.CLOCK_READ_SECONDS", 0.0)
    monkeypatch.setattr("maxclique_mpi.run.root.LEAST_REAL_SECONDS", 0.1)
    options = {"simulate": 2, "cost_model": "nodes", "time_limit": 0.05}
    assert solve(generators.gnp(50, 0.5, 1), **options).status == "time_limit"


def test_a_library_call_is_interrupted():
    matching = igraph.Graph(6000, [(2 * i, 2 * i + 1) for i in range(3000)])
    before = signal.getsignal(signal.SIGVTALRM)
    with pytest.raises(OutOfTime), Deadline(at=0.0).interrupting():
        matching.automorphism_group()
    assert signal.getsignal(signal.SIGVTALRM) == before
    assert signal.getitimer(signal.ITIMER_VIRTUAL) == (0, 0)


def test_a_matrix_beyond_the_address_space_limit_is_refused():
    program = (
        "import resource, maxclique_mpi as m;"
        "graph = m.Graph.from_index_pairs(100_000, [0], [1]);"
        "resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30));"
        "m.solve(graph, algorithm='bbmc')"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "OutOfMemory: searching a matrix of 100,000 vertices needs 5.0 GB" in done.stderr


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_folds_are_undone_after_resuming_on_other_ranks(seed, weighted, tmp_path):
    """Putting two vertices on a conflict adds exactly one to the independent set."""
    conflicts = oracle.random_adjacency(70, 0.25, seed)
    graph, unit = nx.from_numpy_array(conflicts), 5 if weighted else 1
    for index, (a, b) in enumerate(list(graph.edges)[::40]):
        graph.remove_edge(a, b)
        nx.add_path(graph, [a, 70 + 2 * index, 71 + 2 * index, b])
    answer = unit * (oracle.clique_number(oracle.complement(conflicts)) + (len(graph) - 70) // 2)
    options = {"complement": True, "heuristic": "off", "checkpoint": tmp_path / "saved"}
    options |= {"weights": [unit] * len(graph) if weighted else None, "cost_model": "nodes"}
    assert solve(graph, simulate=2, time_limit=1e-4, **options).status == "time_limit"
    layout = json.loads((tmp_path / "saved").read_bytes().split(b"\n")[1])["layout"]
    assert layout["rewrites"] == 1 and layout["part_ends"][-1] <= 70
    result = solve(graph, simulate=5, time_limit=math.inf, **options)
    assert (result.status, result.weight or result.size) == ("optimal", answer)
    assert not graph.subgraph(result.clique).edges


def test_the_result_says_what_each_step_did(tmp_path, launch):
    launch(None, "generate", "gnp", 150, 0.8, "-o", tmp_path / "graph.clq")
    done = launch(None, tmp_path / "graph.clq", "--json", "--explain", "--threads", 1)
    result = json.loads(done.stdout)
    steps = {step["name"]: step for step in result["steps"]}
    assert steps["greedy clique"]["floor"] <= result["size"] < steps["roots"]["upper_bound"]
    assert 0 < steps["bitset"]["seconds"] < result["seconds"]
    assert all(name in done.stderr for name in steps)
