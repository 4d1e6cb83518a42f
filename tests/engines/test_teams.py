"""The annealing and the clique LP, which work on all co-components at once."""

import networkx as nx
import numpy as np
import oracle
import pytest
from engine_cases import step_of
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from sparse_cases import disks, random_case

from maxclique_core.graphs.regions import grow_regions
from maxclique_core.heuristics.annealing import Annealing, anneal, first_free_set, merge
from maxclique_mpi import Graph, solve
from maxclique_mpi.heuristics import tuning
from maxclique_mpi.heuristics.annealing import ANNEALING
from maxclique_mpi.heuristics.clique_lp import CLIQUE_LP, best_cover
from maxclique_mpi.heuristics.contract import Turn
from maxclique_mpi.heuristics.team import Team
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.cover import Cover
from maxclique_mpi.model.knowledge import Knowledge, pack_records, unpack_records
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.portfolio.portfolio import Portfolio

REPEATABLE = {"complement": True, "cost_model": "nodes"}
HEAVIEST = st.sampled_from([None, 4, 200, 2**56])


class StepClock:
    time = 0.0

    def now(self):
        return self.time


def teams_of(graph, weights, count=1, ends=None, knowledge=None, limit=np.inf):
    size, clock = graph.vertex_count, StepClock()
    ends = ends or [size]
    fields = {"weights": weights, "component_ends": ends, "component_bounds": [2**62] * len(ends)}
    problem = Problem(size, "PROPAGATION", None, graph.offsets, graph.neighbours, True, **fields)
    knowledge = knowledge or Knowledge(len(ends))
    components = [CoComponent(problem, 0, knowledge, seed) for seed in range(count)]
    return [Team(components[at], clock, range(at, count), limit) for at in range(count)]


def run(heuristic, teams, steps):
    """Each worker takes a step in each millisecond."""
    turns = [Turn() for _ in teams]
    running = [heuristic.steps(team, turn) for team, turn in zip(teams, turns, strict=True)]
    for _ in range(steps):
        teams[0].clock.time += 0.001
        for own, turn in zip(running, turns, strict=True):
            turn.spent += 0.001
            if teams[0].clock.time >= turn.rests_until:
                next(own, None)
        heuristic.pool(teams[0])


def ones_unless(weights, graph):
    return np.ones(graph.vertex_count, np.int64) if weights is None else weights


@pytest.mark.parametrize("heaviest", [None, 4, 2**50])
def test_annealing_reaches_the_answer_of_small_graphs(heaviest):
    for seed in range(40):
        graph, weights, answer = random_case(seed, heaviest)
        weights = ones_unless(weights, graph)
        held, weight = anneal(graph.offsets, graph.neighbours, weights, 300_000)
        assert graph.first_violation(np.flatnonzero(held), complement=True) is None
        assert weights[held].sum() == weight == answer


@given(oracle.seeds, HEAVIEST)
def test_a_merge_takes_the_heavier_side_of_each_component(seed, heaviest):
    graph, weights, _ = random_case(seed, heaviest)
    weights, size = ones_unless(weights, graph), graph.vertex_count
    rows, random = (graph.offsets, graph.neighbours), np.random.default_rng(seed)
    orders = [random.permutation(size).astype(np.int32) for _ in range(2)]
    first, second = (set(order[first_free_set(*rows, order)].tolist()) for order in orders)
    conflicts = nx.Graph({vertex: graph.row(vertex).tolist() for vertex in range(size)})
    assert nx.is_dominating_set(conflicts, first) and not conflicts.subgraph(first).edges
    sides = [
        (c & first, c & second) for c in nx.connected_components(conflicts.subgraph(first | second))
    ]
    best = sum(max(weights[list(side)].sum() for side in pair) for pair in sides)
    held = np.isin(np.arange(size), list(first))
    gain = merge(*rows, weights, held, np.array(list(second)))
    assert weights[held].sum() == weights[list(first)].sum() + gain == best
    assert graph.first_violation(np.flatnonzero(held), complement=True) is None


@given(oracle.seeds, st.integers(1, 9))
def test_only_borders_touch_another_region(seed, count):
    graph = random_case(seed, None)[0]
    seeds = np.random.default_rng(seed).permutation(graph.vertex_count)
    regions, borders = grow_regions(graph.offsets, graph.neighbours, count, seeds)
    assert 0 <= regions.min() <= regions.max() < count
    assert borders.tolist() == [
        (regions[graph.row(v)] < own).any() for v, own in enumerate(regions)
    ]


def test_regions_are_even_and_compact_and_a_random_graph_has_one():
    teams = teams_of(disks(20_000, 10, 1), None, 9)
    regions, borders = teams[0].regions(teams[0].region_count, 5)
    assert len(sizes := np.bincount(regions)) == 8
    assert sizes.max() < 1.3 * sizes.min() and borders.mean() < 0.1
    ends = np.random.default_rng(1).integers(20_000, size=(2, 100_000))
    assert teams_of(Graph.from_index_pairs(20_000, *ends), None, 9)[0].region_count == 1


@given(oracle.seeds, HEAVIEST, st.integers(1, 4))
def test_the_clique_lp_bounds_each_co_component_in_integers(seed, heaviest, workers):
    cases = [random_case(seed + offset, heaviest, most=25) for offset in range(2)]
    (first, *_), (second, *_) = cases
    ends = [first.vertex_count, first.vertex_count + second.vertex_count]
    offsets = np.append(first.offsets, second.offsets[1:] + first.offsets[-1])
    graph = Graph(offsets, np.append(first.neighbours, second.neighbours + ends[0]), range(ends[1]))
    weights = np.concatenate([ones_unless(own, part) for part, own, _ in cases])
    with pytest.MonkeyPatch.context() as patch:
        limits = {"SMALLEST_REGION": 1, "SMALLEST_LP_REGION": 1, "MOST_BORDER": 1}
        for name, value in limits.items():
            patch.setattr(tuning, name, value)
        teams = teams_of(graph, weights, workers, ends)
        run(CLIQUE_LP, teams, 150)
    best = best_cover(teams[0].knowledge)
    assert teams[0].bounds.tolist() == best.bounds.tolist()
    starts, members, duals = Cover.from_numbers(best.numbers)
    unit, shift = 2 ** max(0, -best.exponent), max(0, best.exponent)
    lacking, totals = [weight * unit for weight in weights.tolist()], [0, 0]
    for clique, dual in zip(np.split(members, starts[1:]), duals.tolist(), strict=False):
        assert dual >= 0 and graph.first_violation(clique) is None
        totals[int(clique[0] >= ends[0])] += dual << shift
        for vertex in clique:
            lacking[vertex] -= dual << shift
    for vertex, amount in enumerate(lacking):
        totals[vertex >= ends[0]] += max(0, amount)
    for (part, own, answer), total, bound in zip(cases, totals, best.bounds.tolist(), strict=True):
        exact = answer if heaviest != 2**56 else answer * (1 - 1e-12)
        assert exact <= total // unit <= bound, (part, own)


def fractional_bound(graph, weights):
    conflicts = nx.Graph({v: graph.row(v).tolist() for v in range(graph.vertex_count)})
    rows = [np.isin(np.arange(len(weights)), clique) for clique in nx.find_cliques(conflicts)]
    return -linprog(-weights, np.array(rows), np.ones(len(rows))).fun


@pytest.mark.parametrize("workers", [1, 4])
@pytest.mark.parametrize("spread", [1.0, 12.0], ids=["even weights", "weights of any size"])
def test_the_clique_lp_converges_alone_and_by_regions(workers, spread, monkeypatch):
    for name in ("SMALLEST_REGION", "SMALLEST_LP_REGION"):
        monkeypatch.setattr(tuning, name, 100)
    graph = disks(1000, 12, 2)
    weights = (100 * np.exp(spread * np.random.default_rng(2).random(1000))).astype(np.int64)
    teams = teams_of(graph, weights, workers)
    run(CLIQUE_LP, teams, 3000)
    assert teams[0].region_count == min(workers, 3)
    assert 0.9999 < teams[0].bounds[0] / fractional_bound(graph, weights) < 1.003


def test_the_clique_lp_goes_on_from_a_saved_cover():
    graph = disks(1000, 12, 2)
    (first,), (fresh,) = teams_of(graph, None), teams_of(graph, None)
    run(CLIQUE_LP, [first], 600)
    saved = Knowledge(1, records=unpack_records(pack_records(first.knowledge.lasting()[1])))
    (resumed,) = teams_of(graph, None, knowledge=saved)
    posted = []
    for team in (resumed, fresh):
        run(CLIQUE_LP, [team], 20)
        *_, duals = Cover.from_numbers(team.bulletins(1)[0].numbers[3:-1])
        posted.append(duals.sum() * 2.0 ** best_cover(team.knowledge).exponent)
    assert posted[0] < 1.02 * first.bounds[0] < 0.9 * posted[1]


def test_a_small_set_freezes_although_one_loss_outweighs_a_steps_churn():
    graph = disks(5000, 200, 1)
    weights, start = np.ones(graph.vertex_count, np.int64), np.empty(0, np.int64)
    search, sizes = Annealing(graph.offsets, graph.neighbours, weights, start, 0), []
    for _ in range(8000):
        search.run(20_000, 0.0004)
        sizes.append(len(search.take_sets()[0]))
    assert np.count_nonzero(np.diff(sizes[4000:]) < 0) < 20


def test_pooled_regions_beat_one_worker_in_the_same_time():
    graph, values = disks(30_000, 12, 3), []
    for workers in (1, 9):
        teams = teams_of(graph, None, workers, limit=0.2)
        run(ANNEALING, teams, 200)
        members = np.flatnonzero(teams[0].incumbent())
        assert graph.first_violation(members, complement=True) is None
        values.append(len(members))
    assert values[1] > 1.002 * values[0]  # Over seeds the gain is 0.3 to 0.5%.


def many_disks():
    """There are more co-components than are raced at once, and none is quickly proved."""
    parts = [disks(500, 30, seed) for seed in range(12)]
    pairs = [
        np.column_stack([np.repeat(np.arange(500), np.diff(p.offsets)), p.neighbours])
        for p in parts
    ]
    return Graph.from_index_pairs(6000, *np.vstack([p + 500 * i for i, p in enumerate(pairs)]).T)


@pytest.mark.parametrize("ranks", [1, 4])
@pytest.mark.usefixtures("stuck_engine")
def test_a_stopped_run_has_a_small_gap_in_every_co_component(ranks):
    weights = np.random.default_rng(1).integers(100, 200, 6000)
    result = solve(many_disks(), weights=weights, simulate=ranks, time_limit=0.4, **REPEATABLE)
    assert result.status == "time_limit"
    assert result.gap == pytest.approx(result.upper_bound / result.weight - 1)
    assert 0 < result.gap < 0.04
    assert step_of(result, "annealing")["cliques"] and step_of(result, "clique LP")["bounds"]


def test_a_stalled_heuristic_does_not_starve_a_proof_that_only_looks_late(monkeypatch):
    adjacency = oracle.random_adjacency(700, 0.5, 1)
    options = {"simulate": 1, "cost_model": "nodes", "engines": "bitset"}
    limit = 1.4 * solve(adjacency, **options).seconds
    monkeypatch.setattr(Portfolio, "seconds_left", 4 * limit)
    assert solve(adjacency, time_limit=limit, **options).status == "optimal"


def test_a_heuristic_that_does_not_gain_gets_little_time():
    adjacency = oracle.random_adjacency(700, 0.5, 1)
    result = solve(adjacency, simulate=1, cost_model="nodes")
    assert result.status == "optimal" and result.seconds > 0.3
    assert (
        sum(step["seconds"] for step in result.steps if step["name"] in ("annealing", "clique LP"))
        < 0.1 * result.seconds
    )


@pytest.mark.parametrize("options", [{"engines": "bitset"}, {"reductions": "off"}])
@pytest.mark.usefixtures("stuck_engine")
def test_the_clique_lp_stays_out_where_other_engines_do(options):
    result = solve(disks(2000, 30, 1), simulate=1, time_limit=0.2, **REPEATABLE, **options)
    assert step_of(result, "annealing") and not step_of(result, "clique LP")
