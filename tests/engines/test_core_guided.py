"""The core-guided search: its cores, its facts, and its library."""

import itertools
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from engine_cases import UNAIDED, shared_pool_of
from sparse_cases import planted_formula, random_case

from maxclique_core.bounds.clique_cover import greedy_cover
from maxclique_mpi import Options, generators, solve, write_graph
from maxclique_mpi.engines import core_guided
from maxclique_mpi.engines.core_guided import CORE_GUIDED, solvers, tuning
from maxclique_mpi.engines.core_guided.sat import Solver
from maxclique_mpi.model.cover import Cover
from maxclique_mpi.model.matrices import as_booleans, matrix_of


def greedy(graph, weights):
    return Cover(*greedy_cover(graph.offsets, graph.neighbours, weights))


def board_for(conflicts, weights, seed=0):
    adjacency = as_booleans(matrix_of(conflicts, True), conflicts.vertex_count)
    return shared_pool_of(adjacency, weights, seed)


def drive(shared, answer, steps=10**9):
    """A new search, from the pool's facts, checked at each step until the gap is closed."""
    component, search = shared.component, CORE_GUIDED.search(shared)
    search.add(
        CORE_GUIDED.phases(shared, None, Options()).first_phase(component.incumbents).subproblems
    )
    for _ in itertools.takewhile(lambda _: component.gap > 0, range(steps)):
        if found := search.run(1):
            assert component.conflicts.first_violation(found[2], complement=True) is None
            component.incumbents.offer(*found)
        assert component.incumbent <= answer <= component.bound


@pytest.mark.parametrize("conflicts_a_step", [1, 500])  # with 1 it stalls, and so guesses
@pytest.mark.parametrize("heaviest", [None, 4, 2**50])
def test_cores_prove_the_answer(heaviest, conflicts_a_step, monkeypatch):
    monkeypatch.setattr(tuning, "PATIENCE", 0)
    monkeypatch.setattr(tuning, "MOST_CONFLICTS", conflicts_a_step)
    for seed in range(60):
        graph, weights, answer = random_case(seed, heaviest, 24 if heaviest == 2**50 else 36)
        shared = board_for(graph, weights, seed)
        # An incumbent hardens the formula, which must keep every set that beats it.
        shared.component.incumbents.raise_to([[0, answer // 2, answer - 1, answer][seed % 4]])
        for steps in (5, 8, 13, 10**9)[-1 if seed % 3 else 0 :]:
            drive(shared, answer, steps)
        assert shared.component.incumbent == shared.component.bound == answer


def test_a_cover_may_pay_a_vertex_too_much():
    for seed in range(30):
        graph, weights, answer = random_case(seed, 9, 20)
        excess = np.random.default_rng(seed).integers(3, size=len(weights))
        shared = board_for(graph, weights)
        shared.publish(0, greedy(graph, weights + excess).packed().tolist())
        drive(shared, answer)
        assert shared.component.incumbent == shared.component.bound == answer


def test_without_the_library_the_cover_still_shrinks(monkeypatch):
    graph, answer = planted_formula(100, 0)
    shared = board_for(graph, None)
    assert greedy(graph, None).total > answer
    monkeypatch.setattr(core_guided, "PYTHON_SAT", core_guided.PYTHON_SAT._replace(module="absent"))
    drive(shared, answer, 300)
    assert (shared.component.bound, shared.fact(0)) == (answer, None)


def test_the_three_solvers_run_on_three_ranks(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_CONFLICTS", 5)
    graph, answer = planted_formula(100, 1)
    options = UNAIDED | {"complement": True, "engines": "core-guided", "cost_model": "nodes"}
    result = solve(graph, simulate=8, node_seconds=3e-6, **options)
    assert (result.status, result.size) == ("optimal", answer)
    assert result.steps[-1]["workers"] >= 3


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


@pytest.mark.parametrize("limit", [1.4, 1.7])  # a heedless call overruns one, whenever it begins
def test_no_long_step_begins_just_before_the_time_limit(limit, monkeypatch):
    """On a clock that jumps 0.6 s in each call of the solver, as it may with such a formula."""
    calls, ticks = [], itertools.count()
    monkeypatch.setattr("pysolvers.cadical195_solve_lim", lambda *_: calls.append(None) or 0)
    monkeypatch.setattr(time, "perf_counter", lambda: 0.6 * len(calls) + 1e-4 * next(ticks))
    monkeypatch.setattr(tuning, "PATIENCE", 0)
    options = UNAIDED | {"complement": True, "engines": "core-guided", "threads": 1}
    result = solve(planted_formula(2000, 0)[0], time_limit=limit, **options)
    assert calls and result.status == "time_limit"
    assert result.seconds < limit + 0.25


@pytest.mark.parametrize(
    "place",
    [{"simulate": ranks, "schedule": name} for ranks in (2, 3) for name in ("manager", "steal")]
    + [{"simulate": 3, "manager": "dedicated"}, {"simulate": 7, "group_size": 2}],
    ids=str,
)
def test_no_solver_waits_for_a_worker_of_its_own(place, monkeypatch):
    turns = []

    def endless(self, which, facts):
        if not facts:
            self._shared.publish(0, [])
            self.facts, self.stalled = 1, True
        while True:
            turns.append(which)
            yield 3000

    monkeypatch.setattr(solvers.Solvers, "steps", endless)
    options = UNAIDED | {"complement": True, "engines": "core-guided", "cost_model": "nodes"}
    solve(generators.three_sat(40, 200), time_limit=0.3, **place, **options)
    assert len(set(turns[-30:])) == 3


@pytest.mark.parametrize("stranger", ["pysat", "pysolvers"], ids=["unrelated", "too old"])
def test_another_package_is_not_taken_for_python_sat(stranger, tmp_path):
    (tmp_path / f"{stranger}.py").touch()
    write_graph(planted_formula(600, 0)[0], tmp_path / "graph.clq")
    program = f"""
import sys
sys.path.insert(0, {str(tmp_path)!r})
if {stranger == "pysat"}:
    sys.modules["pysolvers"] = None
from maxclique_mpi import solve
options = dict(complement=True, simulate=1, cost_model="nodes", time_limit=5)
for node_seconds in 1e-5, 1e-3:  # one run gets as far as the solver, and one is long enough to note
    result = solve({str(tmp_path / "graph.clq")!r}, node_seconds=node_seconds, **options)
print(result.notes)
"""
    done = subprocess.run([sys.executable, "-c", program], timeout=60, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert b"the full extra (python-sat)" in done.stdout


@pytest.mark.parametrize("heaviest", [None, 3])
def test_the_guessers_alone_lower_the_bound_and_keep_it_true(heaviest, monkeypatch):
    def stalled(self, formula):
        self.stalled = True
        return itertools.repeat(1)

    monkeypatch.setattr(solvers.Solvers, "_find_cores", stalled)
    monkeypatch.setattr(tuning, "PATIENCE", 0)
    falls = set()
    for seed in range(60):
        graph, weights, answer = random_case(seed, heaviest, 28)
        shared = board_for(graph, weights, seed)
        drive(shared, answer, 2000)
        first = greedy(graph, weights).total
        assert shared.component.bound < first or first == answer
        if not heaviest:  # They try the cover's bound and the value below it.
            assert shared.component.bound == max(answer, first - 2)
            assert shared.component.incumbent == answer or answer < first - 1
        falls.add(first - shared.component.bound)
    assert falls >= {0, 1, 2}
