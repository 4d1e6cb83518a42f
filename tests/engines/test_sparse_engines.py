"""The engines that work on conflicts: the core-guided search and the swap search."""

import itertools
import os
import signal
import subprocess

import methods
import numpy as np
import oracle
import pytest

from maxclique_core.heuristics.sparse_greedy import greedy_independent_set
from maxclique_core.heuristics.swap_search import SwapSearch
from maxclique_mpi import solve
from maxclique_mpi.graph import Graph
from maxclique_mpi.search import engines
from maxclique_mpi.search.engines import core_guided
from maxclique_mpi.search.engines.core_guided import CLIQUE_COVER, CORE_GUIDED
from maxclique_mpi.search.engines.core_guided import search as core_guided_search
from maxclique_mpi.search.engines.core_guided.cover import Cover
from maxclique_mpi.search.engines.core_guided.formula import Formula
from maxclique_mpi.search.engines.core_guided.sat import Solver
from maxclique_mpi.search.engines.interface import Effort, Turn
from maxclique_mpi.search.engines.local_search.iterated import SWAP_SEARCH
from maxclique_mpi.search.model.incumbents import Incumbents
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Problem
from maxclique_mpi.search.portfolio import Portfolio
from maxclique_mpi.transports import simulated


def random_case(seed, heaviest, most=36):
    random = np.random.default_rng(seed)
    size = int(random.integers(1, most))
    conflicts = oracle.random_adjacency(size, random.choice([0.1, 0.2, 0.3, 0.6]), random)
    weights = heaviest and random.integers(1, heaviest, size)
    counted = np.ones(size) if weights is None else weights
    answer = oracle.heaviest_clique(oracle.complement(conflicts), counted)
    return Graph.from_adjacency(conflicts), weights, answer


def part_of(graph, weights, seed=0):
    size = graph.vertex_count
    problem = Problem(size, "PROPAGATION", None, graph.offsets, graph.neighbours, weights=weights)
    problem.part_ends, problem.part_bounds = [size], [2**62]
    return Part(problem, 0, Incumbents(1), seed)


def drive(part, findings, answer):
    """Take the findings as the portfolio does, checking each, until the part is closed."""
    for finding in findings:
        if finding.clique:
            assert part.conflicts.first_violation(finding.clique, complement=True) is None
            part.incumbents.offer(0, part.value_of(finding.clique), finding.clique)
        if finding.bound is not None:
            assert finding.bound >= answer
            part.incumbents.offer_bound(0, finding.bound)
        if part.bound <= part.incumbent:
            return


def planted_formula(variables, seed):
    """A satisfiable 3-SAT formula as a graph: an edge for each variable, a triangle a clause."""
    random = np.random.default_rng(seed)
    edges = [(2 * v, 2 * v + 1) for v in range(variables)]
    size = 2 * variables
    while size < 14 * variables:
        literals = 2 * random.choice(variables, 3, replace=False) + random.integers(2, size=3)
        if (literals % 2).any():
            edges += itertools.combinations(range(size, size + 3), 2)
            edges += zip(range(size, size + 3), literals, strict=True)
            size += 3
    return Graph.from_index_pairs(size, *random.permutation(size)[edges].T), 5 * variables


@pytest.mark.parametrize("conflicts_a_step", [1, 500])  # with 1 it stalls, and so guesses
@pytest.mark.parametrize("heaviest", [None, 4, 2**50])
def test_cores_prove_the_answer(heaviest, conflicts_a_step, monkeypatch):
    monkeypatch.setattr(core_guided, "CLOSE", 1.0)
    monkeypatch.setattr(core_guided, "PATIENCE", 0)
    monkeypatch.setattr(core_guided_search, "MOST_CONFLICTS", conflicts_a_step)
    for seed in range(60):
        graph, weights, answer = random_case(seed, heaviest, 24 if heaviest == 2**50 else 36)
        part = part_of(graph, weights, seed)
        # An incumbent hardens the formula, which must keep every set that beats it.
        part.incumbents.offer(0, [0, answer // 2, answer - 1, answer][seed % 4], [])
        drive(part, core_guided.core_guided(part, Turn()), answer)
        assert part.incumbent == part.bound == answer


def test_a_cover_may_charge_a_vertex_too_much():
    for seed in range(30):
        graph, weights, answer = random_case(seed, 9, 20)
        cover = Cover.greedy(
            graph, weights + np.random.default_rng(seed).integers(3, size=len(weights))
        )
        part, formula = part_of(graph, weights), Formula(graph, weights, cover)
        search = core_guided_search.CoreSearch(part, formula, np.random.default_rng(0))
        drive(part, search.steps(), answer)
        assert part.incumbent == part.bound == answer


def test_without_the_library_the_cover_still_shrinks(monkeypatch):
    graph, answer = planted_formula(100, 0)
    part = part_of(graph, None)
    part.problem.part_bounds = [Cover.greedy(graph, None).bound]
    part.incumbents.offer(0, answer - 1, [])
    assert part.bound > answer
    assert not CLIQUE_COVER.suits(part)
    monkeypatch.setattr(core_guided, "CORE_GUIDED", CORE_GUIDED._replace(library="not_installed"))
    assert CLIQUE_COVER.suits(part)
    drive(part, itertools.islice(CLIQUE_COVER.steps(part, Turn()), 100), answer)
    assert part.bound == answer


def test_the_solver_leaves_an_interrupt_to_the_run():
    holes = np.arange(1, 13 * 12 + 1).reshape(13, 12)
    solver, caught = Solver({}), []
    solver.add(holes.tolist())
    solver.add(
        list(pair) for hole in (-holes.T).tolist() for pair in itertools.combinations(hole, 2)
    )
    previous = signal.signal(signal.SIGINT, lambda *_: caught.append(True))
    try:
        # Another process sends it, since the solver keeps this one's threads waiting.
        with subprocess.Popen(["sh", "-c", f"sleep 0.1; kill -INT {os.getpid()}"]):
            while not caught:
                assert solver.solve([], 2000) is None
    finally:
        signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize("heaviest", [None, 4, 2**50])
def test_swaps_reach_the_answer_of_small_graphs(heaviest):
    for seed in range(40):
        graph, weights, answer = random_case(seed, heaviest)
        search = SwapSearch(graph.offsets, graph.neighbours, weights, np.empty(0, np.int32), seed)
        for _ in range(8):
            search.run(20_000)
            members = search.best().tolist()
            assert graph.first_violation(members, complement=True) is None
            assert search.best_weight == part_of(graph, weights).value_of(members)
        assert search.best_weight == answer


def test_the_swap_search_builds_on_the_incumbent_and_reports_rarely():
    graph, answer = planted_formula(400, 0)
    offsets = np.append([0] * 7, graph.offsets)  # behind a first part of seven vertices
    problem = Problem(len(offsets) - 1, "PROPAGATION", None, offsets, graph.neighbours + 7)
    problem.part_ends, problem.part_bounds = [7, problem.vertex_count], [7, answer]
    part = Part(problem, 1, Incumbents(2))
    start = greedy_independent_set(graph.offsets, graph.neighbours).tolist()
    part.incumbents.offer(1, len(start), part.in_problem(start))
    reported_at = []
    for step, finding in enumerate(itertools.islice(SWAP_SEARCH.steps(part, Turn()), 200)):
        if finding.clique:
            assert graph.first_violation(finding.clique, complement=True) is None
            assert len(finding.clique) > part.incumbent
            part.incumbents.offer(1, len(finding.clique), part.in_problem(finding.clique))
            reported_at.append(step)
    assert np.diff(reported_at).min() >= 10


def test_after_a_long_slice_the_main_search_waits_but_not_for_ever(monkeypatch):
    monkeypatch.setattr(engines, "SIDE_ENGINES", [SWAP_SEARCH._replace(effort=Effort(1.0, 100.0))])
    part = part_of(planted_formula(5, 0)[0], None)
    part.problem.heuristic = True
    portfolio = Portfolio(part.problem, part.incumbents, None, 0, 0, 1)
    slices = []
    searched = 0.0
    for last, spent in [(0.005, 0.0), (1.0, 0.0), (0.0, 3.0), (0.0, 30.0), (0.005, 30.0)]:
        portfolio.runners[0].spent = spent
        portfolio.note_slice(last)
        searched += last
        slices.append(portfolio.due(searched, 0.5, 0.005, False)[1])
    assert [bool(seconds) for seconds in slices] == [True, False, False, True, True]


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_they_run_under_every_schedule_and_resume(schedule, monkeypatch, tmp_path):
    eager = Effort(1.0, 100.0)
    beside = [engine._replace(after=0, effort=eager) for engine in (SWAP_SEARCH, CORE_GUIDED)]
    monkeypatch.setattr(engines, "SIDE_ENGINES", beside)
    monkeypatch.setattr(engines, "NODE_ENGINES", [])
    monkeypatch.setattr(core_guided, "_effort", lambda part: eager)
    monkeypatch.setattr(simulated, "NODE_SECONDS", 1e-4)
    graph, answer = planted_formula(60, 1)
    options = {"schedule": schedule, "complement": True, "symmetry": "off", "cost_model": "nodes"}
    first = solve(graph, simulate=3, time_limit=0.01, checkpoint=tmp_path / "saved", **options)
    assert first.status == "time_limit"
    assert first.size <= answer <= first.upper_bound
    result = solve(graph, simulate=2, time_limit=100, checkpoint=tmp_path / "saved", **options)
    assert (result.status, result.size) == ("optimal", answer)
    assert {engine.name for engine in beside} <= {step["name"] for step in result.steps}
