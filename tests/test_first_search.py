"""The step that solves a small graph outright. Every other test has it switched off."""

import pickle

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxclique_mpi import InputError, SolverError, generators, solve
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.run import tuning


@pytest.fixture(autouse=True, scope="module")
def _switched_on():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("MAXCLIQUE_OFF")
        patch.setattr(tuning, "FIRST_SEARCH_SECONDS", 60.0)
        yield


def passes(result):
    return [step["name"] for step in result.steps]


@given(oracle.graphs(most=30), oracle.seeds, st.booleans(), st.booleans(), st.booleans())
def test_every_question_about_one_optimum(adjacency, seed, weighted, complement, ends):
    weights = np.random.default_rng(seed).integers(-1, 9, len(adjacency))
    worth = weights.clip(0) if weighted else np.ones_like(weights)
    graph = nx.from_numpy_array(oracle.complement(adjacency) if complement else adjacency)
    cliques = list(nx.find_cliques(graph))
    best = max((worth[clique].sum() for clique in cliques), default=0)
    options = {"weights": weights if weighted else None, "complement": complement}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "FIRST_SEARCH_SECONDS", 60.0 if ends else 2e-5)
        result = solve(adjacency, **options)
        assert (result.status, result.upper_bound) == ("optimal", best)
        assert solve(adjacency, lower_bound=best, **options).status == "none"
        assert solve(adjacency, decide=best + 1, **options).status == "none"
        if best:
            assert solve(adjacency, decide=best, **options).status == "found"
            assert solve(adjacency, lower_bound=best - 1, **options).upper_bound == best
            with_first = max(worth[c].sum() for c in cliques if 0 in c)
            with_first += min(0, weights[0]) * weighted
            assert solve(adjacency, containing=[0], **options).upper_bound == with_first


def test_a_small_solve_starts_no_worker():
    result = solve(generators.gnp(100, 0.5, 1), threads=4)
    assert passes(result)[-1] == "first search"
    assert (result.method, result.engine, result.messages) == ("search", "bitset", 0)
    assert result.nodes > 10


def test_an_unfinished_search_proves_nothing(monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_SEARCH_SECONDS", 0.05)
    result = solve(generators.gnp(500, 0.9, 1), time_limit=0.5, threads=1)
    assert result.status == "time_limit" and "first search" not in passes(result)


@given(oracle.graphs(most=25), oracle.seeds, st.booleans(), st.integers(0, 20), st.integers(1, 9))
def test_the_maximal_cliques_above_a_weight(adjacency, seed, complement, above, limit):
    weights = np.random.default_rng(seed).integers(-1, 9, len(adjacency))
    graph = nx.from_numpy_array(oracle.complement(adjacency) if complement else adjacency)
    every = nx.find_cliques(graph.subgraph(np.flatnonzero(weights >= 0)))
    wanted = sorted(sorted(clique) for clique in every if weights[clique].sum() > above)
    options = {"weights": weights, "complement": complement, "maximal": True, "lower_bound": above}
    result = solve(adjacency, **options)
    assert sorted(result.cliques) == wanted and result.count == len(wanted)
    assert result.status == ("optimal" if wanted else "none")
    some = solve(adjacency, limit=limit, **options)
    assert len(some.cliques) == min(limit, len(wanted)) and all(c in wanted for c in some.cliques)
    assert (some.status == "found") == (len(wanted) >= limit)
    assert all(weights[clique].sum() <= some.upper_bound for clique in wanted)


@pytest.mark.parametrize("size", [9, 64, 65, 130, 200, 300, 512, 700])
@pytest.mark.parametrize(
    "options",
    [{}, {"weighted": True}, {"cover": True}, {"lower_bound": 99}, {"decide": 2}, {"decide": 99}],
    ids=str,
)
def test_it_reports_what_the_other_steps_would(size, options, monkeypatch):
    graph = generators.gnp(size, 0.75 if "cover" in options else 0.3, size)
    graph = graph.with_weights(np.arange(size) / 4)
    first = solve(graph, threads=1, **options)
    assert passes(first) == ["first search"]
    monkeypatch.setenv("MAXCLIQUE_OFF", "first search")
    other = solve(graph, threads=1, **options)
    assert first.to_dict().keys() == other.to_dict().keys()
    assert first.steps[0].keys() == other.steps[0].keys()
    assert (first.status, first.notes, first.weight) == (other.status, other.notes, other.weight)
    if first.status == "found":
        assert first.upper_bound >= solve(graph).size
    elif first.status == "optimal":
        assert (first.upper_bound, first.cover_size) == (other.upper_bound, other.cover_size)


def test_a_graph_is_prepared_once_for_all_weights_but_not_for_its_complement(monkeypatch):
    graph, calls = generators.gnp(30, 0.3, 1), []
    solve(generators.gnp(5, 0.5, 1))
    prepare = kernel.prepare_small
    monkeypatch.setattr(kernel, "prepare_small", lambda *a: calls.append(a[2]) or prepare(*a))
    for seed in range(3):
        weights = np.random.default_rng(seed).random(30)
        solve(graph, weights=weights)
        solve(graph, weights=weights, complement=True)
    assert calls == [False, True]
    assert not pickle.loads(pickle.dumps(graph)).prepared


def test_remembered_options_do_not_let_a_bad_value_pass():
    graph, seen = generators.gnp(9, 0.5, 1), []
    result = solve(graph, complement=True, on_incumbent=seen.append)
    assert [each.clique for each in seen] == [result.clique]
    for value in (1, [True]):
        with pytest.raises(InputError, match="True or False"):
            solve(graph, complement=value)


@pytest.mark.parametrize(
    "options",
    [{"engines": "dolls"}, {"algorithm": "bbmc"}, {"certify": True}, {"heuristic": "off"}],
)
def test_a_method_that_was_asked_for_is_used(options):
    assert "first search" not in passes(solve(generators.gnp(40, 0.5, 1), **options))


@pytest.mark.parametrize("bound", [2, 4])
def test_a_bound_that_the_clique_does_not_meet_is_no_proof(monkeypatch, bound):
    triangle = nx.complete_graph(3)
    assert solve(triangle).size == 3
    monkeypatch.setattr(kernel, "search_small", lambda *_: ([[0, 1, 2]], bound, 1))
    with pytest.raises(SolverError, match=f"a clique of 3 and a bound of {bound}"):
        solve(triangle)
