"""The fractional colouring bound: its certificates, and the search that they prune."""

import itertools
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import oracle
import pytest
from engine_cases import shared_pool_of

from maxclique_core.engines import packing
from maxclique_mpi import Graph, InputError, generators, solve
from maxclique_mpi.engines.branch_and_cut import search, tuning
from maxclique_mpi.engines.branch_and_cut.relaxation import Certificate
from maxclique_mpi.engines.branch_and_cut.search import BranchAndCut
from maxclique_mpi.model.matrices import as_booleans, matrix_of
from maxclique_mpi.search import contract

highspy = pytest.importorskip("highspy")

HEAVIEST = [None, 3, 1000, 2**40, 2**56]


def random_case(seed, most=30):
    random = np.random.default_rng(seed)
    size, heaviest = int(random.integers(1, most)), HEAVIEST[seed % len(HEAVIEST)]
    adjacency = oracle.random_adjacency(size, random.choice([0.3, 0.6, 0.8, 0.9]), seed)
    if heaviest is None:
        return adjacency, None
    # Weights that differ only in their last bits are beyond floating point.
    lightest = max(1, heaviest - 5) if seed % 2 else 1
    return adjacency, random.integers(lightest, heaviest + 1, size)


def prove(adjacency, weights, incumbent=0, orbital=False):
    """The value proved, and the steps that it took. Every bound on the way must be valid."""
    values = np.ones(len(adjacency), dtype=np.int64) if weights is None else weights
    answer = oracle.heaviest_clique(adjacency, values)
    shared, steps = shared_pool_of(adjacency, weights, symmetric=orbital), 0
    tree, best = BranchAndCut(shared), incumbent and answer - 1
    tree.load([], np.arange(len(adjacency)), shared.component.bound)
    while not tree.idle:
        steps += 1
        if found := tree.run(best, 1, 1e9):
            best, clique = found
            assert len(set(clique)) == len(clique)
            assert oracle.is_clique(adjacency, clique)
            assert best == values[clique].sum()
        assert max(best, shared.bound) >= answer
        assert max([best, *(node[2] for node in tree.open_nodes())]) >= answer
    assert best == answer
    return steps


def certify(weights, candidates, room, sets, duals):
    """The first set may hold `room` vertices of a clique."""
    rows = packing.Rows()
    for row, (members, dual) in enumerate(zip(sets, duals, strict=True)):
        rows.add(members.astype(np.int32), None, 1 if row else room, dual)
    return Certificate(*packing.certify(rows, weights, candidates))


def test_any_duals_give_a_valid_certificate():
    for seed in range(150):
        adjacency, weights = random_case(seed, 11)
        random, size = np.random.default_rng(seed), len(adjacency)
        weights = np.ones(size, dtype=np.int64) if weights is None else weights * 4
        candidates = random.random(size) < 0.8
        cliques = [c for c in oracle.all_cliques(adjacency) if candidates[c].all()]
        sets = [range(size), *oracle.maximal_cliques(oracle.complement(adjacency))]
        duals = random.random(len(sets)) * weights.max() / 2
        duals *= random.choice([0, 0, 1, 1, 1, 1, -1, np.nan, np.inf], len(sets))
        room = max(map(len, cliques), default=0)
        found = certify(weights, candidates, room, [np.array(s) for s in sets], duals)
        for clique in cliques:
            weight = int(weights[clique].sum())
            assert weight <= found.bound
            assert found.reduced_costs[clique].max() <= found.margin_over(weight)


def test_the_best_duals_give_the_fractional_bound():
    """A 5-cycle's five non-edges, at half a vertex's weight each."""
    sets = [np.arange(5), *(np.array([v, (v + 2) % 5]) for v in range(5))]
    duals = np.array([0, *[5.0] * 5])
    assert certify(np.full(5, 10), np.ones(5, dtype=bool), 5, sets, duals).bound == 25


@pytest.mark.parametrize("sharp", [False, True])
def test_the_search_is_exact(sharp):
    for seed in range(60):
        prove(*random_case(seed), incumbent=sharp)


def test_it_is_exact_without_rounding_to_find_the_answer(monkeypatch):
    monkeypatch.setattr(search.partition_kernel(), "clique_in_order", lambda conflicts, order: [])
    for seed in range(40):
        prove(*random_case(seed, 22), incumbent=True)


def test_it_is_exact_when_short_of_everything(monkeypatch):
    monkeypatch.setattr(tuning, "PIVOTS_PER_STEP", 2)
    monkeypatch.setattr(tuning, "MOST_ENTRIES", 50)
    monkeypatch.setattr(tuning, "MOST_STEPS", 2)
    monkeypatch.setattr(tuning, "MOST_NODES", 1)
    monkeypatch.setattr(tuning, "MOST_BYTES", 1000)
    monkeypatch.setattr(tuning, "SWEEPS", 1)
    for seed in range(30):
        prove(*random_case(seed, 20), incumbent=seed % 2)


@pytest.mark.parametrize("lost", [False, True])
def test_it_is_exact_when_highs_is_wrong(monkeypatch, lost):
    random = np.random.default_rng(0)

    def nonsense(highs):
        rows, columns = (0, 0) if lost else (highs.getNumRow(), highs.getNumCol())
        return SimpleNamespace(
            col_value=random.random(columns),
            row_dual=random.normal(size=rows),
        )

    monkeypatch.setattr(highspy.Highs, "getSolution", nonsense)
    for seed in range(10):
        adjacency, weights = random_case(seed, 9)
        prove(adjacency, np.ones(len(adjacency), dtype=np.int64) if weights is None else weights)


def symmetric_case(seed):
    """The edges and weights are unions of orbits of a shift along cycles of one length."""
    random = np.random.default_rng(seed)
    length = int(random.integers(2, 5))
    size = length * (24 // length)
    shift = np.roll(np.arange(size).reshape(-1, length), 1, axis=1).ravel()
    conflicts = oracle.random_adjacency(size, 0.35 / length, seed)
    for _ in range(length):
        conflicts = conflicts | conflicts[np.ix_(shift, shift)]
    weights = np.repeat(random.integers(5, 9, size // length), length) if seed % 2 else None
    return oracle.complement(conflicts), weights


def test_dropping_whole_orbits_is_exact_and_saves_steps(monkeypatch):
    """Without rows or rounding, only branching finds the answer."""
    pytest.importorskip("igraph")
    monkeypatch.setattr(search.partition_kernel(), "clique_in_order", lambda conflicts, order: [])
    monkeypatch.setattr(tuning, "FEW_CLIQUES", 0)
    cases = [symmetric_case(seed) for seed in range(50)]
    plain, orbital = (sum(prove(*case, True, on) for case in cases) for on in (False, True))
    assert orbital < plain


def test_a_level_bound_is_not_taken_for_a_small_tree():
    """The programme of a constraint problem is worth its variables until deep in the tree."""
    graph = generators.model_rb(30, 15, planted=False)
    shared = shared_pool_of(as_booleans(matrix_of(graph, False), graph.vertex_count), None)
    solver = BranchAndCut(shared)
    solver.load([], np.arange(graph.vertex_count, dtype=np.int32), 30)
    while solver.nodes < 30:
        solver.run(29, 10_000, 1.0)
        assert not solver.idle
    assert shared.component.bound == 30 and solver.fraction_left > 0.99


def test_a_limit_on_the_vertices_closes_a_packing_at_the_root():
    """Disjoint triples of 11 points: the cover allows 11 / 3 of them."""
    triples = [set(triple) for triple in itertools.combinations(range(11), 3)]
    adjacency = np.array([[not one & other for one in triples] for other in triples])
    assert prove(adjacency, np.full(len(triples), 30)) < 30


def test_light_vertices_that_a_fold_leaves_do_not_blind_that_limit():
    """Each conflicts with the triples through one point, which it stands for leaving out."""
    sets = [*map(set, itertools.combinations(range(11), 3)), {0}, {1}, {2}]
    adjacency = np.array([[not one & other for one in sets] for other in sets])
    assert prove(adjacency, np.array([30 if len(members) == 3 else 1 for members in sets])) < 30


@pytest.mark.parametrize("ranks", [1, 4])
def test_it_proves_a_packing_that_the_main_search_cannot(ranks):
    """Triples of 45 points weigh what their points do, less a penalty, and 15 of them tile."""
    random = np.random.default_rng(ranks)
    worth = random.integers(10**6, 10**9, 45)
    triples = [*random.permutation(45).reshape(15, 3)]
    triples += [random.choice(45, 3, replace=False) for _ in range(400)]
    penalties = np.concatenate([np.zeros(15, dtype=np.int64), random.integers(1, 10**6, 400)])
    adjacency = np.array([[not {*one} & {*other} for one in triples] for other in triples])
    graph = Graph.from_adjacency(adjacency).with_weights(worth[triples].sum(axis=1) - penalties)
    options = {"heuristic": "off", "cost_model": "nodes", "simulate": ranks, "time_limit": 2}
    result = solve(graph, weighted=True, **options)
    assert (result.status, result.weight) == ("optimal", worth.sum())
    assert result.engine == "branch-and-cut"


def test_only_weights_need_highs(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    monkeypatch.setattr(contract, "_is_installed", lambda module, names: module != "highspy")
    adjacency = oracle.random_adjacency(40, 0.7, 1)
    options = {"engines": "branch-and-cut", "heuristic": "off", "reductions": "off"}
    result = solve(adjacency, **options)
    assert (result.size, result.engine) == (oracle.clique_number(adjacency), "branch-and-cut")
    with pytest.raises(InputError, match="needs highspy"):
        solve(adjacency, weights=range(1, 41), **options)


@pytest.mark.parametrize("first", ["ours()", "theirs(); ours()"])
def test_a_callers_own_use_of_highs_goes_on_working(first):
    program = f"""
import highspy
from maxclique_mpi import generators, solve

class Counted(highspy.Highs):
    runs = 0

    def run(self):
        Counted.runs += 1
        return super().run()

def ours():
    highspy.Highs, before = Counted, Counted.runs
    slowly = dict(simulate=1, cost_model="nodes", node_seconds=1e-4, time_limit=5)
    solve(generators.gnp(300, 0.95, 1), weights=range(200, 500), **slowly)
    assert Counted.runs > before, "HiGHS was not used"

def theirs():
    highs = highspy.Highs()
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

{first}; theirs()
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=60, capture_output=True)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_tree_starts_before_the_root_is_finished(weighted, monkeypatch):
    monkeypatch.setattr(tuning, "ROOT_WINDOW", 1)
    monkeypatch.setattr(tuning, "ROUGH_GAIN", 1e9)
    splits, split_root = [], BranchAndCut._split_root
    monkeypatch.setattr(BranchAndCut, "_split_root", lambda *a: splits.append(split_root(*a)))
    options = {"heuristic": "off", "reductions": "off", "simulate": 4, "cost_model": "nodes"}
    for seed in range(8):
        adjacency = oracle.random_adjacency(45, 0.7, seed)
        weights = np.random.default_rng(seed).integers(1, 50, 45) if weighted else None
        best = solve(adjacency, weights=weights, engines="bitset").upper_bound
        result = solve(
            adjacency, weights=weights, engines="branch-and-cut", lower_bound=best - 1, **options
        )
        assert (result.status, result.upper_bound) == ("optimal", best)
    assert splits
