"""The pass that solves a small graph outright. Every other test has it switched off."""

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxclique_mpi import generators, solve
from maxclique_mpi.presolve import tuning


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


def test_an_unfinished_search_proves_nothing_and_leaves_its_clique(monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_SEARCH_SECONDS", 0.05)
    result = solve(generators.gnp(500, 0.9, 1), time_limit=0.5, threads=1)
    (step,) = (step for step in result.steps if step["name"] == "first search")
    assert (result.status, step["vertices"]) == ("time_limit", 500)
    assert 0 < step["floor"] <= result.size


@pytest.mark.parametrize(
    "options",
    [{"engines": "dolls"}, {"algorithm": "bbmc"}, {"certify": True}, {"heuristic": "off"}],
)
def test_a_method_that_was_asked_for_is_used(options):
    assert "first search" not in passes(solve(generators.gnp(40, 0.5, 1), **options))


def test_it_goes_with_a_checkpoint_a_listing_and_a_canonical_answer(tmp_path):
    graph = generators.gnp(60, 0.5, 1)
    every = sorted(map(sorted, solve(graph, all=True, algorithm="bron-kerbosch").cliques))
    assert sorted(map(sorted, solve(graph, all=True).cliques)) == every
    assert solve(graph, canonical=True).clique == every[0]
    for _ in range(2):
        result = solve(graph, checkpoint=tmp_path / "run")
        assert (result.status, result.engine) == ("optimal", "bitset")
        assert sorted(result.clique) in every
