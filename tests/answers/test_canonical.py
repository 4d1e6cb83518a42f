import json
import signal

import answer_cases
import methods
import networkx as nx
import numpy as np
import oracle
import pytest

from maxclique_core.reductions.lexicographic import Sweep
from maxclique_mpi import Graph, InputError, solve
from maxclique_mpi.cli import main
from maxclique_mpi.cli.rendering import as_text
from maxclique_mpi.run.canonical import Chooser, choice

HARD = oracle.random_adjacency(60, 0.15, 3)


@pytest.mark.parametrize("effort", [0, 30, 10**6])
def test_the_sweep_from_the_last_optimum(effort):
    """The oracle answers its questions, so only the exchanges and refutations are on trial."""
    questions = 0
    for seed in range(150):
        random = np.random.default_rng(seed)
        conflicts = answer_cases.conflicts_for(random)
        size, graph = len(conflicts), Graph.from_adjacency(conflicts)
        weights = random.integers(1, methods.pick(random, 2, 2, 3), size)

        def last_optimum(vertices, required=(), conflicts=conflicts, weights=weights):
            back = vertices[::-1]
            component = conflicts[np.ix_(back, back)]
            return back[
                answer_cases.first_independent_set(component, weights[back], required)
            ].tolist()

        chosen = np.isin(range(size), last_optimum(np.arange(size))).astype(np.uint8)
        sweep = Sweep(graph.offsets, graph.neighbours, weights, chosen)
        while sweep.vertex < size:
            if (component := sweep.run(20, effort)) is not None:
                questions += 1
                best = last_optimum(component, [len(component) - 1])
                as_good = weights[best].sum() == weights[component] @ chosen[component]
                sweep.settle(best if as_good else None)
        first = answer_cases.first_independent_set(conflicts, weights)
        assert np.flatnonzero(chosen).tolist() == first, seed
    assert questions


def test_a_tight_partition_needs_no_search(monkeypatch):
    monkeypatch.setattr(choice, "_find", None)
    ladder = nx.to_numpy_array(nx.ladder_graph(300), dtype=bool)
    for seed in range(4):
        graph = answer_cases.scrambled(ladder, None, np.random.default_rng(seed))
        result = solve(graph, complement=True, canonical=True)
        assert result.clique == [*range(0, 300, 2), *range(301, 600, 2)]


@pytest.mark.parametrize("algorithm", methods.EXACT_ALGORITHMS)
def test_every_algorithm(algorithm, monkeypatch):
    answer_cases.leave_all_to_the_search(monkeypatch.setattr)
    for seed in range(5):
        adjacency = oracle.random_adjacency(13, 0.6, seed)
        graph = answer_cases.scrambled(adjacency, None, np.random.default_rng(seed))
        first = answer_cases.first_independent_set(oracle.complement(adjacency))
        assert solve(graph, canonical=True, algorithm=algorithm, threads=2).clique == first


@pytest.mark.parametrize("weighted", [False, True])
def test_a_large_sparse_graph(weighted):
    for seed in range(4):
        random = np.random.default_rng(seed)
        graph = nx.gnm_random_graph(2500, 14000, seed)
        weights = random.integers(1, 3, 2500) if weighted else None
        cliques = map(sorted, nx.find_cliques(graph))
        first = min(cliques, key=lambda clique: (-answer_cases.worth(clique, weights), clique))
        assert solve(graph, weights=weights, canonical=True, threads=1).clique == first


def test_the_order_of_labels():
    labels = [2, 2.5, 10, "10", "9", "B", "a", (1, "x"), ("x", 1), frozenset("ab"), frozenset("c")]
    assert solve(nx.complete_graph(labels[::-1]), canonical=True).clique == labels
    with pytest.raises(InputError, match="labels that can be sorted"):
        solve(nx.complete_graph([object(), object()]), canonical=True)
    with pytest.raises(InputError, match="neither of the labels"):
        solve(nx.complete_graph([float("nan"), 1]), canonical=True)


@pytest.mark.parametrize("status", ["time_limit", "interrupted"])
@pytest.mark.parametrize("stage", ["prepare", "_ask", "conclude"])
def test_a_stopped_run_claims_only_the_optimum(monkeypatch, stage, status):
    answer_cases.leave_all_to_the_search(monkeypatch.setattr)
    real = getattr(Chooser, stage)

    def stopping(self, *arguments):
        if status == "interrupted":
            signal.raise_signal(signal.SIGINT)
        else:
            self._root.ranks.world._started -= 1000
        return real(self, *arguments)

    monkeypatch.setattr(Chooser, stage, stopping)
    seen = []
    options = {"cover": True, "canonical": True, "time_limit": 500, **oracle.BARE}
    result = solve(HARD, on_incumbent=seen.append, **options)
    assert (result.status, result.canonical) == (status, False)
    assert result.signal == ("SIGINT" if status == "interrupted" else None)
    assert result.size == result.upper_bound == solve(HARD, complement=True).size
    assert ", proven, not canonical)" in as_text(result)
    assert {so_far.canonical for so_far in seen} == {False}


def test_a_checkpoint_keeps_the_proof(tmp_path):
    options = {"complement": True, "checkpoint": tmp_path / "saved", **oracle.BARE}
    stopped = solve(HARD, canonical=True, time_limit=0, **options)
    assert "not proven, not canonical" in as_text(stopped)
    solve(HARD, **options)
    resumed = solve(HARD, canonical=True, **options)
    assert resumed.earlier_seconds
    assert resumed.clique == solve(HARD, complement=True, canonical=True).clique


def test_a_lower_bound():
    path = nx.path_graph("dcba")
    assert solve(path, canonical=True, lower_bound=1).clique == ["a", "b"]
    assert solve(path, canonical=True, lower_bound=2).status == "none"


def test_the_output_file_ends_with_the_canonical_answer(tmp_path):
    (tmp_path / "graph.csv").write_text("source,target\nd,c\nc,b\nb,a\n")
    output = tmp_path / "best.json"
    assert main([str(tmp_path / "graph.csv"), "--canonical", "--output", str(output)]) == 0
    saved = json.loads(output.read_text())
    assert (saved["canonical"], saved["clique"]) == (True, ["a", "b"])
