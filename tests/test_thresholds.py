"""--decide and --lower-bound with real weights, against exact fractions."""

from fractions import Fraction

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxclique_mpi import InputError, generators, solve

ALONE = {"heuristic": "off", "threads": 1}
SWITCH = st.sampled_from(["auto", "off"])


def case(adjacency, seed):
    """Return weights in tenths, some 0 or negative, and each maximal clique's exact weight."""
    tenths = np.random.default_rng(seed).integers(-2, 9, len(adjacency))
    graph = nx.from_numpy_array(adjacency).subgraph(np.flatnonzero(tenths >= 0).tolist())
    cliques = (frozenset(clique) for clique in nx.find_cliques(graph))
    return tenths / 10, {c: Fraction(int(tenths[list(c)].sum()), 10) for c in cliques}


@given(oracle.graphs(most=24), oracle.seeds, st.sampled_from([-10, -5, 0, 5, 10]), SWITCH)
def test_a_threshold_near_the_optimum(adjacency, seed, hundredths, reductions):
    weights, cliques = case(adjacency, seed)
    best = max(cliques.values(), default=0)
    threshold = max(Fraction(1, 100), best + Fraction(hundredths, 100))
    options = {"weights": weights, "reductions": reductions, **ALONE}
    decided = solve(adjacency, decide=float(threshold), **options)
    assert decided.status == ("found" if best >= threshold else "none")
    assert decided.status == "none" or decided.weight >= float(threshold)
    above = solve(adjacency, lower_bound=float(threshold), **options)
    assert above.status == ("optimal" if best > threshold else "none")
    every = solve(adjacency, lower_bound=float(threshold), all=True, **options)
    assert every.count == (solve(adjacency, all=True, **options).count if best > threshold else 0)


@given(oracle.graphs(most=30), oracle.seeds, st.integers(0, 12), st.booleans(), SWITCH)
def test_the_maximal_cliques_above_a_weight(adjacency, seed, below, complement, reductions):
    weights, cliques = case(oracle.complement(adjacency) if complement else adjacency, seed)
    threshold = max(0, max(cliques.values(), default=0) - Fraction(below, 10))
    wanted = {clique for clique, weight in cliques.items() if weight > threshold}
    options = {"weights": weights, "lower_bound": float(threshold), "maximal": True}
    options |= {"complement": complement, "reductions": reductions}
    listed = solve(adjacency, threads=1, **options)
    assert (listed.count, set(map(frozenset, listed.cliques))) == (len(wanted), wanted)
    assert solve(adjacency, count=True, simulate=3, **options).count == len(wanted)
    first = solve(adjacency, limit=2, threads=1, **options).cliques
    assert len(first) == min(2, len(wanted)) and wanted >= set(map(frozenset, first))


@pytest.mark.parametrize("size, density", [(150, 0.3), (2500, 0.004)])
def test_maximal_cliques_above_a_weight_in_wide_and_sparse_graphs(size, density):
    adjacency = oracle.random_adjacency(size, density, 1)
    weights, cliques = case(adjacency, 1)
    wanted = {clique for clique, weight in cliques.items() if weight > Fraction(13, 10)}
    result = solve(adjacency, weights=weights, lower_bound=1.3, maximal=True, threads=2)
    assert len(wanted) > 100
    assert (result.count, set(map(frozenset, result.cliques))) == (len(wanted), wanted)


@given(oracle.graphs(most=20), oracle.seeds)
def test_maximal_cliques_above_a_weight_with_a_required_vertex(adjacency, seed):
    weights, cliques = case(adjacency, seed)
    for vertex in np.flatnonzero(weights >= 0)[:2].tolist():
        wanted = {c for c, weight in cliques.items() if vertex in c and weight > Fraction(1, 2)}
        options = {"lower_bound": 0.5, "maximal": True, "containing": [vertex], "threads": 1}
        assert set(map(frozenset, solve(adjacency, weights=weights, **options).cliques)) == wanted


def test_a_lower_bound_without_weights_lists_by_size():
    graph = generators.gnp(40, 0.5, 1)
    counts = solve(graph, maximal=True, count=True, lower_bound=4.0).counts
    assert counts and counts == solve(graph, maximal=True, count=True, min_size=5).counts


@pytest.mark.parametrize(
    "threshold, status",
    [(0.3, "found"), (0.1 + 0.2, "none"), (3e-1, "found"), (1e-20, "found"), (1e18, "none")],
)
def test_a_threshold_is_the_decimal_that_was_written(threshold, status):
    assert solve(nx.complete_graph(3), weights=[0.1] * 3, decide=threshold).status == status


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"decide": 2.5}, "whole number without --weighted"),
        ({"lower_bound": float("nan"), "weights": [1, 1]}, "must be at least 0"),
        ({"lower_bound": float("inf"), "weights": [1, 1]}, "must be at most"),
        ({"maximal": True, "weights": [1, 1]}, "without --lower-bound"),
    ],
)
def test_a_threshold_that_makes_no_sense(options, cause):
    with pytest.raises(InputError, match=cause):
        solve([(0, 1)], **options)


def test_an_answer_of_presolve_is_announced():
    seen = []
    result = solve(nx.path_graph(6), on_incumbent=seen.append)
    assert result.method == "forest"
    assert [each.size for each in seen] == [2]


def test_a_completion_of_no_weight_is_listed():
    options = {"lower_bound": 0.5, "maximal": True, "containing": [0]}
    result = solve([(0, 1), (0, 2)], weights={0: 1, 1: 0, 2: 1}, **options)
    assert sorted(map(sorted, result.cliques)) == [[0, 1], [0, 2]]


def test_a_count_above_a_weight_resumes(tmp_path):
    graph, weights = generators.gnp(150, 0.6, 1), np.arange(150) % 7 / 10
    options = {"weights": weights, "lower_bound": 3.05, "maximal": True, "count": True}
    legs = {"simulate": 2, "cost_model": "nodes", "checkpoint": tmp_path / "run"}
    assert solve(graph, time_limit=0.005, **options, **legs).status == "time_limit"
    with pytest.raises(InputError, match="lower-bound"):
        solve(graph, **options | {"lower_bound": 3.15}, **legs)
    assert solve(graph, **options, **legs).count == solve(graph, **options).count > 0
