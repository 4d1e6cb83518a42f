"""The local searches, and the time that they get."""

import itertools

import numpy as np
import oracle
from engine_cases import shared_pool_of

from maxclique_mpi import Options, generators, solve
from maxclique_mpi.engines import ENGINES
from maxclique_mpi.heuristics.contract import Effort, Turn
from maxclique_mpi.heuristics.tabu import TABU
from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.portfolio.heuristic_time import HeuristicTime
from maxclique_mpi.portfolio.placement import Plan
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.system.deadline import RealClock


def test_the_tabu_search_takes_up_a_clique_that_was_found_elsewhere():
    """It could not find the hidden clique by itself, but nearly all of it leads there."""
    adjacency = oracle.random_adjacency(1500, 0.5, 1)
    adjacency[:22, :22] = ~np.eye(22, dtype=bool)
    component, turn = shared_pool_of(adjacency, None).component, Turn()
    turn.budget = 50, 1.0
    steps = TABU.steps(component, turn)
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
    context = SolverContext(problem, Knowledge(1), ENGINES, RealClock())
    helping = HeuristicTime(context, Options(), range(1), 0.0)
    runner, searched = helping.runners[0], 1.0
    helping.runners, runner.effort, due = [runner], Effort(1.0, 100.0), []
    for runner.spent in (0.0, 2.0, 30.0):
        due.append(helping.due(searched + runner.spent, 0.005, Plan(), idle=False) is runner)
    assert due == [True, True, False]
