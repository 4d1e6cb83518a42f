"""Each reduction against the oracle, with the heuristics off unless they supply its cutoff."""

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxclique_core.graphs import sparse
from maxclique_mpi import Graph, generators, solve
from maxclique_mpi.formats.adapters import as_graph
from maxclique_mpi.model import co_component as search_components
from maxclique_mpi.model.matrices import as_booleans, matrix_of
from maxclique_mpi.options.checks import make_options
from maxclique_mpi.presolve import forms, orders
from maxclique_mpi.presolve.clusters import cluster_bound
from maxclique_mpi.presolve.core_truss import core_and_truss
from maxclique_mpi.presolve.orders import choose_order
from maxclique_mpi.system.deadline import Deadline

REDUCING = oracle.BARE | {"reductions": "on"}


@st.composite
def joins(draw):
    random = np.random.default_rng(draw(oracle.seeds))
    count = random.choice([2, 3, 5, 25])
    components = [
        oracle.random_adjacency(random.integers(1, 25), random.uniform(0.1, 0.9), random)
        for _ in range(count)
    ]
    return components, oracle.joined(*components)


def check_with_floors(adjacency, answer, **options):
    oracle.assert_optimal(solve(adjacency, **options), adjacency, answer)
    if answer:
        oracle.assert_optimal(
            solve(adjacency, lower_bound=answer - 1, **options), adjacency, answer
        )
    above = solve(adjacency, lower_bound=answer, **options)
    assert (above.status, above.upper_bound, above.clique) == ("none", answer, [])
    assert solve(adjacency, decide=answer, **options).status == "found"
    assert solve(adjacency, decide=answer + 1, **options).status == "none"


@given(oracle.graphs(most=40), st.integers(0, 12))
def test_cleaning_keeps_every_clique_above_the_cutoff(adjacency, cutoff):
    matrix, kept = core_and_truss(
        matrix_of(Graph.from_adjacency(adjacency), False), cutoff, Deadline()
    )
    left = oracle.maximal_cliques(as_booleans(matrix, len(kept)))
    wanted = [clique for clique in oracle.maximal_cliques(adjacency) if len(clique) > cutoff]
    assert sorted(kept[clique].tolist() for clique in left if len(clique) > cutoff) == wanted


def test_cleaning_strips_all_but_a_planted_clique():
    matrix = matrix_of(generators.planted(300, 0.1, 20, seed=1), False)
    assert len(core_and_truss(matrix, 19, Deadline())[1]) == 20


@given(oracle.graphs())
def test_core_numbers(adjacency):
    graph = Graph.from_adjacency(adjacency)
    order, cores = sparse.core_order(graph.offsets, graph.neighbours)
    expected = nx.core_number(nx.from_numpy_array(adjacency))
    assert dict(zip(order.tolist(), cores.tolist(), strict=True)) == expected


@pytest.mark.parametrize("heuristic", ["off", "on"])
@given(oracle.graphs(), st.sampled_from(["auto", "auto", "bbmc"]))
def test_all_reductions_together(heuristic, adjacency, algorithm):
    options = REDUCING | {"heuristic": heuristic, "algorithm": algorithm}
    check_with_floors(adjacency, oracle.clique_number(adjacency), **options)


@given(oracle.graphs(most=16), st.sampled_from(["cliquer", "subsets"]), st.booleans())
def test_reductions_before_a_phased_algorithm(adjacency, algorithm, heuristic):
    adjacency = oracle.joined(adjacency, oracle.random_adjacency(6, 0.5, len(adjacency)))
    options = REDUCING | {"heuristic": heuristic, "algorithm": algorithm}
    check_with_floors(adjacency, oracle.clique_number(adjacency), **options)


@given(joins(), oracle.seeds, st.sampled_from(["manager", "steal", "static"]), st.booleans())
def test_components_of_the_complement(join, seed, schedule, heuristic):
    components, adjacency = join
    options = REDUCING | {"threads": 1 + seed % 3, "schedule": schedule, "heuristic": heuristic}
    answer = sum(map(oracle.clique_number, components))
    check_with_floors(oracle.shuffled(adjacency, seed), answer, **options)


@given(oracle.seeds)
def test_the_cluster_bound_of_a_near_join(seed):
    random = np.random.default_rng(seed)
    pieces = [oracle.random_adjacency(random.integers(6, 13), 0.35, random) for _ in range(5)]
    adjacency = oracle.joined(*pieces)
    adjacency &= ~oracle.random_adjacency(len(adjacency), random.uniform(0, 0.08), random)
    answer = oracle.clique_number(adjacency)
    assert (
        cluster_bound(matrix_of(Graph.from_adjacency(adjacency), False), 1000, Deadline()) >= answer
    )
    oracle.assert_optimal(solve(adjacency, **REDUCING), adjacency, answer)


@pytest.mark.parametrize("noise", [0.01, 0.04])
@pytest.mark.parametrize(
    ("piece", "clique", "copies"),
    [
        (nx.mycielski_graph(5), 2, 12),
        (nx.chvatal_graph(), 2, 30),
        (nx.complement(nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(5))), 4, 10),
    ],
    ids=["mycielski", "chvatal", "rooks"],
)
def test_clusters_are_found_under_noise(piece, clique, copies, noise):
    """Pieces that are almost fully joined. The last two hold tighter clusters of their own."""
    pieces = [nx.to_numpy_array(piece, dtype=bool)] * copies
    inside = np.kron(np.eye(copies), np.ones_like(pieces[0])).astype(bool)
    adjacency = oracle.joined(*pieces) & (inside | ~oracle.random_adjacency(len(inside), noise, 1))
    matrix = matrix_of(as_graph(oracle.shuffled(adjacency, 1)), False)
    assert cluster_bound(matrix, len(matrix), Deadline()) == clique * copies


def test_clusters_prove_what_colouring_cannot():
    """Twelve triangle-free graphs that need five colours each, almost fully joined."""
    adjacency = oracle.joined(*[nx.to_numpy_array(nx.mycielski_graph(5), dtype=bool)] * 12)
    adjacency &= ~oracle.random_adjacency(len(adjacency), 0.01, 1)
    result = solve(oracle.shuffled(adjacency, 1), time_limit=200)
    assert (result.status, result.size) == ("optimal", 24)
    assert "clusters" in result.method


@given(joins(), oracle.seeds)
def test_weighted_components(join, seed):
    components, adjacency = join
    weights = [
        np.random.default_rng(seed).integers(1, 100, len(component)) for component in components
    ]
    answer = sum(map(oracle.heaviest_clique, components, weights))
    for cutoff in (None, answer - 1):
        result = solve(adjacency, weights=np.concatenate(weights), lower_bound=cutoff, **REDUCING)
        assert (result.status, result.weight) == ("optimal", answer)


@pytest.mark.parametrize("complement", [False, True])
@given(oracle.graphs(), oracle.seeds, st.booleans(), st.booleans())
def test_the_paths_for_large_sparse_graphs(complement, adjacency, seed, heuristic, reductions):
    schedule = ["manager", "steal", "static"][seed % 3]
    options = {"heuristic": heuristic, "reductions": reductions, "threads": 1 + seed % 4}
    options |= {"schedule": schedule, "complement": complement}
    graph = oracle.complement(adjacency) if complement else adjacency
    weights = np.random.default_rng(seed).integers(1, 100, len(adjacency))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(forms, "is_large_and_sparse", lambda count, _: count > 0)
        patch.setattr(search_components, "MATRIX_VERTICES", [0, 20, 100][seed % 5 % 3])
        oracle.assert_optimal(solve(graph, **options), adjacency)
        heaviest = solve(graph, weights=weights, **options)
    assert heaviest.weight == oracle.heaviest_clique(adjacency, weights)


def test_a_large_sparse_graph_never_gets_a_matrix(monkeypatch):
    monkeypatch.setattr("maxclique_mpi.presolve.instance.matrix_of", None)
    graph = generators.power_law(50_000, 300_000, 30, seed=1)
    assert solve(graph, **oracle.BARE).size >= 30


@given(oracle.graphs(), st.sampled_from(["degeneracy", "colour", "degree", "natural"]))
def test_every_order(adjacency, order):
    oracle.assert_optimal(solve(adjacency, order=order, **oracle.BARE), adjacency)


def test_a_hidden_partition_is_chosen_and_a_random_graph_gets_none():
    classes = np.arange(400) // 20
    adjacency = oracle.random_adjacency(400, 0.88, 1)
    hidden = oracle.shuffled(adjacency & (classes[:, None] != classes), 1)
    for graph, expected in ((hidden, "colour"), (adjacency, "degeneracy")):
        matrix = matrix_of(Graph.from_adjacency(graph), False)
        assert choose_order(matrix, make_options({}), Deadline())[0] == expected


def test_no_partition_is_tried_where_it_would_outlast_a_time_limit(monkeypatch):
    monkeypatch.setattr(orders, "partition_order", lambda *_: pytest.fail("tried"))
    conflicts = Graph.from_edges(nx.circulant_graph(8000, [1, 2, 3]).edges)
    assert choose_order(matrix_of(conflicts, True), make_options({}), Deadline())[0] == "degeneracy"
