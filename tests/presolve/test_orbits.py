"""The bound over orbits, the group of a large graph, and the search among unions of orbits."""

import itertools
import math
import threading

import networkx as nx
import numpy as np
import oracle
import pytest
from engine_cases import shared_pool_of

from maxclique_mpi import Graph, generators, solve
from maxclique_mpi.heuristics import ORBIT_SEARCH, TABU
from maxclique_mpi.heuristics.contract import Turn
from maxclique_mpi.model import co_component
from maxclique_mpi.presolve import theta
from maxclique_mpi.presolve.scs_process import ScsProcess
from maxclique_mpi.symmetry import automorphisms, fractional, groups, tuning
from maxclique_mpi.system.deadline import Deadline


def invariant_case(seed):
    """A random graph and weights that a random permutation keeps, with an orbit for each cycle."""
    random = np.random.default_rng(seed)
    lengths = random.choice([1, 2, 3, 5, 6, 7, 10], random.integers(1, 6))
    cycles = np.split(random.permutation(lengths.sum()), np.cumsum(lengths)[:-1])
    image, weights = np.zeros((2, lengths.sum()), dtype=np.int64)
    for cycle in cycles:
        image[cycle], weights[cycle] = np.roll(cycle, 1), random.integers(1, [6, 2**45][seed % 2])
    adjacency = oracle.random_adjacency(len(image), random.uniform(0.02, 0.2), random)
    for _ in range(math.lcm(*lengths)):
        adjacency |= adjacency[np.ix_(image, image)]
    if random.random() < 0.6:
        adjacency = oracle.complement(adjacency)
    return adjacency, weights if seed % 3 else None


def code(letters, length, distance):
    words = np.array(list(itertools.product(range(letters), repeat=length)))
    return oracle.shuffled((words[:, None] != words).sum(axis=2) >= distance, 0)


def component_with_group(adjacency, weights=None, seed=0):
    known = {}
    component = shared_pool_of(adjacency, weights, seed, groups=known).component
    found = automorphisms.generators_of(component.matrix, weights, Deadline())
    if len(found):
        known[0] = groups.few_generators(found)
    return component, groups.orbits_of(found)


def fractional_colouring(adjacency, weights):
    from scipy.optimize import linprog

    sets = oracle.maximal_cliques(oracle.complement(adjacency))
    rows = [np.isin(np.arange(len(adjacency)), members) for members in sets]
    return -linprog(-weights / weights.max(), rows, np.ones(len(rows))).fun * weights.max()


@pytest.mark.parametrize("large", [False, True])
def test_the_bound_lies_between_the_optimum_and_the_whole_programme(large, monkeypatch):
    if large:
        monkeypatch.setattr(fractional, "MATRIX_VERTICES", 0)
    for seed in range(150):
        adjacency, weights = invariant_case(seed)
        component, orbits = component_with_group(adjacency, weights)
        weights = np.ones(component.size, dtype=np.int64) if weights is None else weights
        bound = fractional.component_bound(component, orbits, Deadline())
        answer = oracle.heaviest_clique(adjacency, weights)
        assert answer <= bound <= fractional_colouring(adjacency, weights) * (1 + 1e-5)
        assert fractional.component_bound(component, orbits, Deadline(at=0)) >= answer


def test_any_amounts_give_a_true_bound():
    """The pentagon: one orbit, sets of two vertices, and cliques of two."""
    for amount in (0, -3, 0.1, 1, 2.4999, 2.5, 1e30, math.inf, math.nan):
        assert fractional.certified([5], np.array([[2]]), np.array([amount])) >= 2
    assert fractional.certified([5], np.array([[2]]), np.array([2.5])) == 2


def test_theta_over_orbitals_is_theta():
    """Products have several orbits, and orbitals that are not their own transposes."""
    reduced = 0
    with ScsProcess() as solver:
        for seed in range(12):
            random = np.random.default_rng(seed)
            small = nx.from_numpy_array(oracle.random_adjacency(2 + seed % 2, 0.5, random))
            small.add_edge(0, 0)  # its copy differs from the others
            large = nx.petersen_graph() if seed % 3 else nx.paley_graph(13).to_undirected()
            product = nx.to_numpy_array(nx.tensor_product(small, large), dtype=bool, weight=None)
            adjacency = oracle.shuffled(oracle.complement(product) if seed % 4 else product, seed)
            matrix = shared_pool_of(adjacency, None).component.matrix
            group = automorphisms.generators_of(matrix, None, Deadline())
            reduced += theta.orbitals_of(group, Deadline()) is not None
            bound = theta.theta_within(adjacency, Deadline(), None, solver, group)
            assert bound >= oracle.clique_number(adjacency)
            whole = theta.theta_within(adjacency, Deadline(), None, solver)
            assert bound == pytest.approx(whole, abs=1e-3)
    assert reduced >= 8


def test_the_theta_pass_uses_the_group(monkeypatch):
    monkeypatch.setattr(theta, "_Programme", None)
    result = solve(code(2, 7, 4), theta=True, reductions="off", threads=1)
    assert (result.status, result.size) == ("optimal", 8)
    assert "theta" in result.method


@pytest.fixture
def all_are_large(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_EDGES", -1)
    monkeypatch.setattr(tuning, "FEWEST_CONFLICTS_A_VERTEX", 0)


@pytest.mark.parametrize("large", [False, True])
def test_answers_without_heuristics(large, request, monkeypatch):
    if large:
        request.getfixturevalue("all_are_large")
        monkeypatch.setattr(tuning, "LARGE_ORBIT_FRACTION", 0.9)
    used = 0
    for seed in range(100):
        adjacency, weights = invariant_case(seed)
        result = solve(adjacency, weights=weights, **oracle.BARE | {"symmetry": "on"})
        answer = oracle.heaviest_clique(adjacency, [1] * 99 if weights is None else weights)
        assert (result.status, result.weight or result.size) == ("optimal", answer)
        used += ("orbit bound" if large else "symmetry") in result.method
    assert used > 10


def test_a_code_in_rows_gets_the_sphere_packing_bound(all_are_large, monkeypatch):
    monkeypatch.setattr(co_component, "MATRIX_VERTICES", 100)
    monkeypatch.setattr("maxclique_mpi.presolve.forms.is_large_and_sparse", lambda *_: True)
    conflicts = Graph.from_adjacency(oracle.complement(code(3, 6, 3)))
    result = solve(conflicts, complement=True, simulate=1, cost_model="nodes", time_limit=0.12)
    assert "orbit bound" in result.method
    assert result.upper_bound == 3**6 // 13


def test_the_estimate_covers_the_generators():
    finite = 0
    for graph in (
        code(3, 4, 3),
        code(2, 7, 3),
        code(4, 3, 2),
        nx.to_numpy_array(nx.cycle_graph(40)),
    ):
        component = shared_pool_of(graph.astype(bool), None).component
        most = automorphisms._most_generators(component.conflicts, None, Deadline())
        order = oracle._igraph(graph).count_automorphisms()
        assert len(automorphisms.generators_of(component.matrix, None, Deadline())) <= most
        assert math.log2(order) <= most + 1e-9
        finite += math.isfinite(most)
    assert finite == 4


def test_bliss_gets_no_large_graph_that_is_useless_or_unsafe(monkeypatch):
    monkeypatch.setattr(automorphisms, "_bliss", lambda *_: "called")

    def outcome(conflicts, seconds=math.inf):
        component = shared_pool_of(oracle.complement(conflicts), None).component
        return automorphisms.generators_of_large(component, Deadline(at=seconds))

    good = oracle.complement(code(3, 5, 3))
    regular = nx.to_numpy_array(nx.random_regular_graph(30, 300, seed=1), dtype=bool)
    twins = np.kron(nx.to_numpy_array(nx.cycle_graph(5)), np.ones((60, 60))).astype(bool)
    assert outcome(good) == "called"
    assert outcome(good, seconds=0) is None
    for conflicts in (oracle.random_adjacency(300, 0.2, 1), regular, twins):
        assert outcome(conflicts) is None
    in_a_thread = []
    thread = threading.Thread(target=lambda: in_a_thread.append(outcome(good)))
    thread.start()
    thread.join()
    assert in_a_thread == [None]


def best_of(heuristic, component, adjacency, nodes):
    turn = Turn()
    turn.budget = 5000, 10.0
    for finding in heuristic.steps(component, turn):
        if finding.clique:
            assert oracle.is_clique(adjacency, finding.clique)
            assert component.value_of(finding.clique) > component.incumbent
            component.incumbents.offer(0, component.value_of(finding.clique), finding.clique)
        if (nodes := nodes - max(1, finding.nodes)) < 0:
            return component.incumbent


def test_unions_of_orbits_are_cliques():
    optimal = 0
    for seed in range(60):
        adjacency, weights = invariant_case(seed)
        component, _ = component_with_group(adjacency, weights, seed)
        if ORBIT_SEARCH.suits(component):
            answer = oracle.heaviest_clique(adjacency, [1] * 99 if weights is None else weights)
            optimal += best_of(ORBIT_SEARCH, component, adjacency, 2000) == answer
    assert optimal > 10


def test_orbits_give_a_code_that_tabu_search_misses():
    """The best linear code of this length has 81 words."""
    adjacency = code(3, 7, 3)
    found = [
        best_of(heuristic, component_with_group(adjacency)[0], adjacency, 600_000)
        for heuristic in (ORBIT_SEARCH, TABU)
    ]
    assert found[0] >= 99 > found[1]


def test_every_rank_and_a_resumed_run_have_the_group(tmp_path):
    options = {"simulate": 3, "cost_model": "nodes", "checkpoint": tmp_path / "saved"}
    for _ in range(2):
        result = solve(generators.hamming(9, 3), time_limit=0.06, symmetry="on", **options)
        steps = {step["name"]: step for step in result.steps}
        assert steps["orbit search"]["workers"] == 3
    assert "symmetry" not in steps  # the second run had no presolve
