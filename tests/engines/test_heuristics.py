"""The local searches, and the time that they get."""

import itertools
from dataclasses import replace

import numpy as np
import oracle
import pytest
from engine_cases import shared_pool_of
from sparse_cases import planted_formula, random_case

from maxclique_core.heuristics.swap_search import SwapSearch, greedy_independent_set
from maxclique_mpi import generators, solve
from maxclique_mpi.engines import ENGINES
from maxclique_mpi.heuristics.contract import Effort, Turn
from maxclique_mpi.heuristics.iterated import ITERATED_LOCAL_SEARCH
from maxclique_mpi.heuristics.tabu import TABU
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.portfolio.heuristic_time import HeuristicTime
from maxclique_mpi.portfolio.placement import Plan
from maxclique_mpi.search.context import SolverContext


@pytest.mark.parametrize("heaviest", [None, 4, 2**50])
def test_swaps_reach_the_answer_of_small_graphs(heaviest):
    for seed in range(40):
        graph, weights, answer = random_case(seed, heaviest)
        search = SwapSearch(graph.offsets, graph.neighbours, weights, np.empty(0, np.int32), seed)
        for _ in range(8):
            search.run(20_000)
            members = search.best().tolist()
            assert graph.first_violation(members, complement=True) is None
            assert search.best_weight == (
                len(members) if weights is None else weights[members].sum()
            )
        assert search.best_weight == answer


def test_the_iterated_search_builds_on_the_incumbent_and_reports_rarely():
    graph, answer = planted_formula(400, 0)
    offsets = np.append([0] * 7, graph.offsets)  # behind a first co-component of seven vertices
    problem = Problem(len(offsets) - 1, "PROPAGATION", None, offsets, graph.neighbours + 7)
    problem = replace(
        problem, component_ends=[7, problem.vertex_count], component_bounds=[7, answer]
    )
    component = CoComponent(problem, 1, Knowledge(2))
    start = greedy_independent_set(graph.offsets, graph.neighbours).tolist()
    component.incumbents.offer(1, len(start), component.in_problem(start))
    reported_at = []
    for step, finding in enumerate(
        itertools.islice(ITERATED_LOCAL_SEARCH.steps(component, Turn()), 200)
    ):
        if finding.clique:
            assert graph.first_violation(finding.clique, complement=True) is None
            assert len(finding.clique) > component.incumbent
            component.incumbents.offer(1, len(finding.clique), component.in_problem(finding.clique))
            reported_at.append(step)
    assert np.diff(reported_at).min() >= 10


@pytest.mark.parametrize(
    "heuristic", [TABU, ITERATED_LOCAL_SEARCH], ids=lambda heuristic: heuristic.name
)
def test_a_local_search_takes_up_a_clique_that_was_found_elsewhere(heuristic):
    """It could not find the hidden clique by itself, but nearly all of it leads there."""
    adjacency = oracle.random_adjacency(1500, 0.5, 1)
    adjacency[:22, :22] = ~np.eye(22, dtype=bool)
    component, turn = shared_pool_of(adjacency, None).component, Turn()
    turn.budget = 50, 1.0
    steps = heuristic.steps(component, turn)
    next(steps)
    component.incumbents.offer(0, 20, list(range(20)))
    found = [finding.clique for finding in itertools.islice(steps, 12) if finding.clique]
    assert sorted(found[0]) == list(range(22))


def test_each_rank_walks_its_own_way(monkeypatch):
    cliques = []

    def watched(component, turn):
        for finding in itertools.islice(TABU.steps(component, turn), 1):
            cliques.append((component.seed, finding.clique))
            yield finding

    monkeypatch.setattr(ENGINES, "heuristics", [TABU._replace(steps=watched)])
    solve(generators.gnp(400, 0.9, 1), simulate=8, cost_model="nodes", time_limit=0.01)
    assert len({seed for seed, _ in cliques}) == 8
    assert len({tuple(clique) for _, clique in cliques if clique}) > 3


def test_after_a_long_slice_the_search_waits_for_the_heuristics_but_not_for_ever():
    problem = Problem(1, "PROPAGATION", component_ends=[1], heuristic=True)
    helping = HeuristicTime(SolverContext(problem, Knowledge(1), ENGINES, None), 0, 1, 0.0)
    runner, searched = helping.runners[0], 1.0
    helping.runners, runner.effort, due = [runner], Effort(1.0, 100.0), []
    for runner.spent in (0.0, 2.0, 30.0):
        due.append(helping.due(searched + runner.spent, 0.005, Plan(), idle=False) is runner)
    assert due == [True, True, False]
