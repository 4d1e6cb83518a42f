import math
import threading
from collections import Counter

import methods
import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maxclique_mpi import generators, iter_cliques, solve
from maxclique_mpi.model import co_component
from maxclique_mpi.presolve import co_components, forms, tuning


def where(seed):
    """Serially, on threads or on simulated ranks, under any schedule."""
    random = np.random.default_rng(seed)
    options = methods.schedule_options(methods.pick(random, *methods.SCHEDULES), random)
    place = methods.pick(random, {"threads": 1}, {"threads": 3}, None)
    return options | (place or methods.simulation_options(random, 20))


def check(adjacency, expected, seed, **question):
    listed = solve(adjacency, all=True, **question, **where(seed))
    assert sorted(listed.cliques) == expected
    assert listed.count == len(expected)
    counted = solve(adjacency, count=True, **question, **where(seed + 1))
    assert (counted.count, counted.cliques) == (len(expected), None)
    assert listed.counts == Counter(map(len, expected))
    if "weights" not in question and question.get("algorithm", "auto") == "auto":
        assert counted.counts == listed.counts


@given(oracle.graphs(most=36), oracle.seeds, st.sampled_from(["auto", "bron-kerbosch"]))
def test_maximum_cliques(adjacency, seed, algorithm):
    answer = oracle.clique_number(adjacency)
    expected = [clique for clique in oracle.maximal_cliques(adjacency) if len(clique) == answer]
    check(adjacency, expected, seed, algorithm=algorithm)


@given(oracle.graphs(most=30), oracle.seeds, st.integers(1, 9), st.integers(0, 5), st.booleans())
def test_maximal_cliques_in_a_range(adjacency, seed, least, spread, complement):
    sizes = range(least, least + spread + 1)
    expected = [clique for clique in oracle.maximal_cliques(adjacency) if len(clique) in sizes]
    given_graph = oracle.complement(adjacency) if complement else adjacency
    question = {"min_size": least, "max_size": sizes[-1], "complement": complement}
    check(given_graph, expected, seed, maximal=True, **question)


@given(oracle.graphs(most=18), oracle.seeds, st.integers(1, 7), st.integers(0, 4))
def test_all_cliques_in_a_range(adjacency, seed, least, spread):
    sizes = range(least, least + spread + 1)
    expected = [clique for clique in oracle.all_cliques(adjacency) if len(clique) in sizes]
    check(adjacency, expected, seed, min_size=least, max_size=sizes[-1])


@given(oracle.graphs(most=30), oracle.seeds)
def test_heaviest_cliques(adjacency, seed):
    weights = np.random.default_rng(seed).integers(1, 4, len(adjacency))
    best = oracle.heaviest_clique(adjacency, weights)
    expected = [c for c in oracle.maximal_cliques(adjacency) if weights[c].sum() == best]
    check(adjacency, expected, seed, weights=weights)


@pytest.mark.parametrize("size", [70, 140, 300])
def test_maximal_cliques_of_wider_graphs(size, instruction_set):
    adjacency = oracle.random_adjacency(size, 30 / size, size)
    check(adjacency, oracle.maximal_cliques(adjacency), size, maximal=True)


@given(oracle.graphs(most=26), oracle.seeds, st.integers(1, 6))
def test_listing_in_compressed_rows(adjacency, seed, least):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(forms, "is_large_and_sparse", lambda count, _: count > 0)
        maximal = [clique for clique in oracle.maximal_cliques(adjacency) if len(clique) >= least]
        check(adjacency, maximal, seed, maximal=True, min_size=least)
        exact = [
            clique for clique in oracle.all_cliques(adjacency[:16, :16]) if len(clique) == least
        ]
        check(adjacency[:16, :16], exact, seed, min_size=least, max_size=least)


def join_of_small_graphs(random):
    sizes = random.integers(1, 6, random.integers(2, 6))
    pieces = [oracle.random_adjacency(size, random.uniform(0, 0.7), random) for size in sizes]
    return oracle.shuffled(oracle.joined(*pieces), random)


@settings(max_examples=settings().max_examples // 2)  # each asks eight questions
@given(oracle.seeds, st.sampled_from(["matrix", "conflicts"]))
def test_cliques_of_a_join_multiply(seed, form):
    random = np.random.default_rng(seed)
    adjacency = join_of_small_graphs(random)
    every, maximal = oracle.all_cliques(adjacency), oracle.maximal_cliques(adjacency)
    least, most = sorted(random.integers(1, max(map(len, every)) + 2, 2).tolist())
    weights = random.integers(0, 3, len(adjacency))
    heaviest = max(weights[clique].sum() for clique in every)
    sizes = {"min_size": least, "max_size": most}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "PROBE_PATIENCE", methods.pick(random, 0, 1, 64))
        if form == "conflicts":
            patch.setattr(forms, "is_large_and_sparse", lambda count, _: count > 0)
            patch.setattr(co_component, "MATRIX_VERTICES", 5)
            patch.setattr(co_components, "MATRIX_VERTICES", 2)
        for question, expected in [
            ({}, [c for c in maximal if len(c) == max(map(len, maximal))]),
            ({"weights": weights}, [c for c in every if weights[c].sum() == heaviest]),
            (sizes, [c for c in every if least <= len(c) <= most]),
            (sizes | {"maximal": True}, [c for c in maximal if least <= len(c) <= most]),
        ]:
            check(oracle.complement(adjacency), expected, seed, complement=True, **question)


@given(oracle.seeds, st.booleans())
def test_probing_keeps_every_best_clique(seed, weighted):
    random = np.random.default_rng(seed)
    conflicts = oracle.random_adjacency(random.integers(8, 26), random.uniform(0.05, 0.4), random)
    weights = random.integers(1, 4 if weighted else 2, len(conflicts))
    maximal = oracle.maximal_cliques(oracle.complement(conflicts))
    best = max(weights[clique].sum() for clique in maximal)
    expected = [clique for clique in maximal if weights[clique].sum() == best]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "COUNTED_AT_ONCE", 2)
        patch.setattr(tuning, "PROBE_WORK", methods.pick(random, 1, 10**6))
        patch.setattr(tuning, "PROBE_NODES", methods.pick(random, 1, 10**6))
        check(
            conflicts, expected, seed, complement=True, **{"weights": weights} if weighted else {}
        )


@pytest.mark.parametrize("question", ["count", "all"])
def test_the_heaviest_sets_among_few_conflicts_take_few_nodes(question):
    """A colouring overestimates each odd cycle, and in a plain search that slack adds up."""
    conflicts = nx.disjoint_union_all([nx.cycle_graph(5)] * 60)
    conflicts.add_edges_from((vertex, vertex + 5) for vertex in range(1, 295, 5))
    options = {"complement": True, "weights": [5, 4, 5, 3, 3] * 60, "time_limit": 200}
    result = solve(conflicts, **options, **{question: True})
    assert (result.status, result.count, result.weight) == ("optimal", 1, 600)
    assert result.nodes < 1000


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("maximal", [False, True])
def test_counts_around_the_maximum_size(seed, maximal, tmp_path):
    """From the maximum size on, they are left to the bitset search."""
    adjacency = oracle.random_adjacency(45, 0.6, seed)
    sizes = Counter(
        map(len, (oracle.maximal_cliques if maximal else oracle.all_cliques)(adjacency))
    )
    for least in range(max(sizes) - 1, max(sizes) + 2):
        options = {"min_size": least, "maximal": maximal, "checkpoint": tmp_path / str(least)}
        first, again = (solve(adjacency, count=True, **options, **where(seed)) for _ in range(2))
        assert first.counts == again.counts == {s: n for s, n in sizes.items() if s >= least}
        assert first.status == again.status == ("optimal" if first.count else "none")
        assert ("pivot tree" in [step["name"] for step in first.steps]) == (least < max(sizes))


@pytest.mark.parametrize("reductions", ["on", "off"])
def test_counts_are_exact_at_any_size(reductions):
    result = solve(~np.eye(200, dtype=bool), count=True, min_size=1, reductions=reductions)
    assert result.counts == {size: math.comb(200, size) for size in range(1, 201)}
    assert result.count == 2**200 - 1
    assert result.to_dict()["counts"]["100"] == math.comb(200, 100)


def test_maximum_independent_sets_of_many_components():
    conflicts = nx.disjoint_union_all(
        [nx.cycle_graph(5), nx.path_graph(2), nx.empty_graph(1)] * 600
    )
    assert solve(conflicts, complement=True, count=True).counts == {2400: 10**600}


@pytest.mark.parametrize("n", [1, 2, 6, 60])
def test_the_families_with_many_maximal_cliques(n):
    assert solve(generators.felt(n), maximal=True, count=True).count == 5**n
    assert solve(generators.moon_moser(n), maximal=True, count=True).count == 3**n
    assert solve(generators.tarjan(3, n), maximal=True, count=True).count == 2**n


@pytest.mark.parametrize("question", [{"all": True}, {"count": True}])
def test_a_limit_stops_an_endless_listing(question):
    result = solve(generators.moon_moser(40), limit=1000, threads=3, **question)
    assert (result.status, result.count, result.size) == ("found", 1000, 40)
    assert result.cliques is None or len(set(map(tuple, result.cliques))) == 1000


def test_a_time_limit_marks_a_listing_as_incomplete():
    result = solve(generators.moon_moser(40), count=True, reductions=False, time_limit=0.1)
    assert result.status == "time_limit"


def test_a_callback_takes_the_place_of_the_list():
    seen = []
    result = solve(nx.cycle_graph("abcd"), all=True, on_clique=seen.append)
    assert (result.count, result.cliques) == (4, None)
    assert sorted(map("".join, seen)) == ["ab", "ad", "bc", "cd"]


def test_the_iterator_ends_its_search_when_closed():
    before = threading.active_count()
    assert len(list(iter_cliques(generators.felt(4)))) == 5**4
    endless = iter_cliques(generators.moon_moser(40), threads=2)
    assert len(next(endless)) == 40
    endless.close()
    assert threading.active_count() == before
