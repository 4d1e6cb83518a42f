import subprocess
import sys

import methods
import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxclique_mpi import Graph, InputError, generators, solve
from maxclique_mpi.engines.bitset import orbital as orbital
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.goal import Goal
from maxclique_mpi.options.checks import make_options
from maxclique_mpi.presolve import instance
from maxclique_mpi.presolve.pipeline import presolve
from maxclique_mpi.symmetry import automorphisms
from maxclique_mpi.system.deadline import Deadline

ORBITAL = oracle.BARE | {"symmetry": "on"}


@pytest.fixture(autouse=True, scope="module")
def short_trials():
    """So that graphs which an oracle can solve are branched on by the workers too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(orbital.tuning, "TRIAL_NODES", 1)
        yield


def circulant(random, most):
    size = int(random.integers(3, most))
    jumps = [jump for jump in range(1, size // 2 + 1) if random.random() < 0.55]
    return nx.circulant_graph(size, jumps)


@st.composite
def symmetric_graphs(draw):
    """Circulants, products and unions, their complements, and near misses of each."""
    random = np.random.default_rng(draw(oracle.seeds))
    small = nx.from_numpy_array(oracle.random_adjacency(random.integers(2, 8), 0.5, random))
    products = [nx.cartesian_product, nx.strong_product, nx.tensor_product]
    products += [nx.lexicographic_product, nx.disjoint_union]
    graph = circulant(random, 50)
    if random.random() < 0.6:
        graph = products[random.integers(len(products))](circulant(random, 9), small)
    adjacency = nx.to_numpy_array(graph, dtype=bool, weight=None)
    if random.random() < 0.5:
        adjacency = oracle.complement(adjacency)
    if random.random() < 0.3:
        a, b = random.choice(len(adjacency), 2, replace=False)
        adjacency[a, b] = adjacency[b, a] = not adjacency[a, b]
    return oracle.shuffled(adjacency, random)


@given(symmetric_graphs(), st.sampled_from(["manager", "steal", "static"]), st.booleans())
def test_orbital_branching(adjacency, schedule, reductions):
    answer = oracle.clique_number(adjacency)
    options = ORBITAL | {"schedule": schedule, "threads": 2, "reductions": reductions}
    for cutoff in (None, answer - 1):
        oracle.assert_optimal(solve(adjacency, lower_bound=cutoff, **options), adjacency, answer)


@given(symmetric_graphs(), oracle.seeds)
def test_automorphisms_must_keep_the_weights(adjacency, seed):
    random = np.random.default_rng(seed)
    weights = np.where(random.random(len(adjacency)) < random.choice([0, 0.05, 0.5]), 5, 2)
    result = solve(adjacency, weights=weights, **ORBITAL)
    assert result.weight == oracle.heaviest_clique(adjacency, weights)


@given(symmetric_graphs(), st.sampled_from(["bbmc", "kreher-stinson", "bron-kerbosch"]))
def test_with_published_algorithms(adjacency, algorithm):
    adjacency = adjacency[:30, :30]
    oracle.assert_optimal(solve(adjacency, algorithm=algorithm, **ORBITAL), adjacency)


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_the_workers_branch_on_orbits_and_a_checkpoint_keeps_that(schedule, tmp_path, monkeypatch):
    """Dense and sparse conflicts; the latter are reduced before their orbits are sought."""
    outcomes, branches = [], orbital.orbital_branches

    def counted(*arguments):
        outcomes.append(branches(*arguments))
        return outcomes[-1]

    monkeypatch.setattr(orbital, "orbital_branches", counted)
    monkeypatch.setattr("maxclique_mpi.presolve.tuning.REDUCTION_TIME_FRACTION", 0)
    monkeypatch.setattr(instance.tuning, "REDUCE_ABOVE_DENSITY", 0.5)
    for seed in range(12):
        random = np.random.default_rng(seed)
        product = nx.strong_product if seed % 2 else nx.cartesian_product
        conflicts = product(nx.cycle_graph(5 + seed % 3 * 2), nx.cycle_graph(5 + seed % 4 // 2 * 2))
        adjacency = oracle.complement(nx.to_numpy_array(conflicts, dtype=bool, weight=None))
        options = {"heuristic": "off", "symmetry": "on", "checkpoint": tmp_path / str(seed)}
        for limit in (0.003, None):
            place = methods.schedule_options(schedule, random)
            place |= methods.simulation_options(random, 6) | {"algorithm": "auto"}
            result = solve(adjacency, time_limit=limit, **place, **options)
        oracle.assert_optimal(result, adjacency)
    assert sum(map(bool, outcomes)) > 10


def test_bliss_knows_the_time_limit_in_the_search_too(monkeypatch):
    lefts = []
    monkeypatch.setattr(orbital, "orbital_branches", lambda *given: lefts.append(given[-1].left))
    options = {"simulate": 1, "cost_model": "nodes", "time_limit": 0.1}
    solve(generators.hamming(9, 3), heuristic="off", symmetry="on", **options)
    assert lefts and max(lefts) <= 0.1


def test_with_weights_the_orbits_tighten_the_bound():
    graph = Graph.from_edges(nx.cycle_graph(91).edges).with_weights([3] * 91)
    options = make_options(ORBITAL | {"complement": True, "weighted": True})
    assert presolve(graph, options, Goal(), Deadline()).problem.component_bounds == (135,)


def test_symmetry_proves_what_search_cannot():
    result = solve(generators.johnson(28, 2, 4), time_limit=100)
    assert (result.status, result.size) == ("optimal", 14)
    assert "symmetry" in result.method


def test_many_ranks_use_symmetry_as_one_does():
    result = solve(generators.johnson(32, 2, 4), simulate=200, time_limit=100)
    assert (result.status, result.size) == ("optimal", 16)
    assert "symmetry" in result.method


def test_a_transitive_graph_is_bounded_by_an_independent_set():
    options = make_options(ORBITAL)
    start = presolve(generators.johnson(20, 2, 4), options, Goal(), Deadline()).start
    (roots,) = start.pools.values()
    assert subproblems.largest_bound(roots.subproblems) == 190 // 19


def test_the_library_is_not_loaded_for_a_graph_without_symmetry():
    program = (
        "import sys, maxclique_mpi as m; m.solve(m.generators.gnp(200, 0.7));"
        "print(*{'igraph', 'scipy', 'networkx', 'mpi4py', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == ""


def test_an_old_igraph_is_never_interrupted(monkeypatch):
    timed, interrupting = [], Deadline.interrupting
    monkeypatch.setattr(
        Deadline, "interrupting", lambda self: timed.append(1) or interrupting(self)
    )
    for version in "0.11.9", "1.0.0":
        monkeypatch.setattr("igraph.__version__", version)
        assert "symmetry" in solve(generators.hamming(6, 3), **ORBITAL).method
        assert bool(timed) == (version == "1.0.0")


def test_without_the_library(monkeypatch):
    monkeypatch.setattr(automorphisms, "library_installed", lambda: False)
    assert solve(generators.johnson(14, 2, 4)).size == 7
    stopped = solve(generators.johnson(24, 2, 4), simulate=1, cost_model="nodes", time_limit=0.2)
    assert "the full extra" in stopped.notes[0]
    with pytest.raises(InputError, match="symmetry extra: pip install igraph"):
        solve(generators.johnson(14, 2, 4), symmetry="on")
