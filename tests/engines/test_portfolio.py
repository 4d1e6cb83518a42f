"""The seams between engines and schedules, with the real engines and with plain stand-ins."""

import math

import methods
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxclique_mpi import Graph, solve
from maxclique_mpi.search import engines
from maxclique_mpi.search.engines.descent import DESCENT
from maxclique_mpi.search.engines.dolls import DOLLS, WEIGHTED_DOLLS
from maxclique_mpi.search.engines.interface import Effort, Finding, NodeEngine, SideEngine, Turn
from maxclique_mpi.search.engines.private import PRIVATE_BITSET_SEARCH, privately
from maxclique_mpi.search.model.incumbents import Incumbents
from maxclique_mpi.search.model.matrices import as_booleans, matrix_of
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Problem
from maxclique_mpi.search.portfolio import Portfolio
from maxclique_mpi.transports import simulated

QUIET = {"heuristic": "off", "symmetry": "off", "cost_model": "nodes"}


class PlainSolver:
    """A node solver with nothing but the size bound."""

    def __init__(self, part):
        self.adjacency, self.stack, self.nodes = as_booleans(part.matrix, part.size), [], 0

    idle = property(lambda self: not self.stack)
    fraction_left = property(lambda self: sum(node[3] for node in self.stack))

    def load(self, clique, candidates, bound):
        self.stack = [(clique, candidates, bound, 1.0)]

    def run(self, incumbent, nodes, seconds):
        last = self.nodes + min(nodes, 50)
        while self.stack and self.nodes < last:
            clique, candidates, bound, fraction = self.stack.pop()
            self.nodes += 1
            if min(bound, len(clique) + len(candidates)) <= incumbent:
                continue
            if not len(candidates):
                return len(clique), clique
            vertex, rest = int(candidates[0]), candidates[1:]
            self.stack.append((clique, rest, bound, 0.8 * fraction))
            inside = rest[self.adjacency[vertex, rest]]
            self.stack.append(([*clique, vertex], inside, bound, 0.2 * fraction))
        return None

    def split(self):
        return [self.stack.pop(0)] if len(self.stack) > 1 else []

    def open_nodes(self):
        return self.stack[::-1]

    def clear(self):
        self.stack = []


PLAIN = NodeEngine("plain", PlainSolver, lambda part: part.index % 2 == 0)


def joined_graph(seed):
    parts = [oracle.random_adjacency(28, 0.5, [seed, i]) for i in range(1 + seed % 3)]
    return oracle.joined(*parts), sum(map(oracle.clique_number, parts))


@pytest.fixture(autouse=True)
def slow_nodes(monkeypatch):
    monkeypatch.setattr(simulated, "NODE_SECONDS", 1e-4)


@pytest.fixture
def use(monkeypatch):
    def replace_tables(leaders, beside):
        monkeypatch.setattr(engines, "NODE_ENGINES", leaders)
        monkeypatch.setattr(engines, "SIDE_ENGINES", beside)

    return replace_tables


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_a_node_solver_runs_under_every_schedule_and_resumes(schedule, use, tmp_path):
    use([PLAIN], [])
    stopped = 0
    for seed in range(15):
        random = np.random.default_rng(seed)
        adjacency, answer = joined_graph(seed)
        for limit in (random.uniform(0.001, 0.01), None):
            options = methods.schedule_options(schedule, random)
            options |= QUIET | methods.simulation_options(random, 12)
            result = solve(adjacency, checkpoint=tmp_path / str(seed), time_limit=limit, **options)
            assert result.size <= answer <= result.upper_bound
            stopped += result.status == "time_limit"
        oracle.assert_optimal(result, adjacency, answer)
    assert stopped > 5


@pytest.mark.parametrize("ranks", [1, 4])
@pytest.mark.parametrize(
    "engine", [DOLLS, PRIVATE_BITSET_SEARCH, privately(PLAIN, bool)], ids=lambda e: e.name
)
def test_a_side_engine_proves_by_itself(engine, ranks, use):
    """The main search never gets anywhere."""

    class Stuck(PlainSolver):
        def run(self, incumbent, nodes, seconds):
            self.nodes += nodes

    eager = SideEngine(engine.name, engine.steps, engine.suits, Effort(1.0, 50.0))
    use([NodeEngine("stuck", Stuck, bool)], [eager])
    for seed in range(20):
        adjacency, answer = joined_graph(seed)
        result = solve(adjacency, simulate=ranks, schedule="steal", time_limit=60, **QUIET)
        oracle.assert_optimal(result, adjacency, answer)


def test_a_bound_reaches_the_result_and_the_checkpoint(use, tmp_path):
    adjacency = oracle.random_adjacency(120, 0.7, 1)
    answer = oracle.clique_number(adjacency)
    told = SideEngine("told", lambda *_: iter([Finding(bound=answer + 1)]), bool, Effort(1.0, 1.0))
    options = QUIET | {"simulate": 5, "checkpoint": tmp_path / "saved", "time_limit": 0.01}
    for beside in ([told], []):
        use([], beside)
        result = solve(adjacency, **options)
        assert (result.status, result.upper_bound) == ("time_limit", answer + 1)
        assert [step["bounds"] for step in result.steps if step["name"] == "told"] == [1] * len(
            beside
        )


def bracket_by(engine, adjacency, weights):
    """Run it alone to its end. Returns its incumbent, the answer and its bound."""
    size = len(adjacency)
    answer = oracle.heaviest_clique(adjacency, np.ones(size, int) if weights is None else weights)
    problem = Problem(size, "PROPAGATION", matrix_of(Graph.from_adjacency(adjacency), False))
    problem.part_ends, problem.part_bounds = [size], [size]
    if weights is not None:
        problem.rule, problem.weights = "WEIGHT_SPLITTING", weights
        problem.part_bounds = [int(weights.sum())]
    part, turn = Part(problem, 0, Incumbents(1)), Turn()
    turn.budget = 100, 1e9
    for finding in engine.steps(part, turn):
        if finding.clique:
            assert adjacency[np.ix_(finding.clique, finding.clique)].sum() == math.perm(
                len(finding.clique), 2
            )
            part.incumbents.offer(0, part.value_of(finding.clique), finding.clique)
        if finding.bound is not None:
            part.incumbents.offer_bound(0, finding.bound)
        assert part.incumbent <= answer <= part.bound
    return part.incumbent, answer, part.bound


@given(oracle.graphs(most=40), oracle.seeds)
def test_the_descending_bound_stays_true_and_comes_within_one(adjacency, seed):
    weights = np.random.default_rng(seed).integers(1, 50, len(adjacency)) if seed % 2 else None
    _, answer, bound = bracket_by(DESCENT, adjacency, weights)
    assert bound <= answer + 1


@given(oracle.graphs(most=40), oracle.seeds, st.sampled_from([2, 4, 200, 2**50]))
def test_weighted_dolls_are_exact(adjacency, seed, heaviest):
    weights = np.random.default_rng(seed).integers(1, heaviest, len(adjacency))
    incumbent, answer, bound = bracket_by(WEIGHTED_DOLLS, adjacency, weights)
    assert incumbent == answer == bound


@pytest.mark.parametrize("size", [65, 130, 200, 300, 600, 1100])
def test_weighted_dolls_are_exact_at_every_width(size):
    weights = np.random.default_rng(size).integers(1, 200, size)
    adjacency = oracle.random_adjacency(size, min(0.5, 70 / size), size)
    assert len(set(bracket_by(WEIGHTED_DOLLS, adjacency, weights))) == 1


@pytest.mark.parametrize(
    ("share_done", "seconds_left", "due"),
    [(0.1, 2.0, True), (0.1, 8.0, False), (0.999, 0.2, True), (1e-30, 1e6, False)],
    ids=["quicker", "no quicker", "the main search stalls at its end", "both are hopeless"],
)
def test_a_predictable_engine_is_judged_at_every_turn(share_done, seconds_left, due, use):
    use([], [WEIGHTED_DOLLS])
    problem = Problem(1, "WEIGHT_SPLITTING", part_ends=[1], portfolio=True)
    portfolio = Portfolio(problem, Incumbents(1), None, 0, 0, 1)
    (runner,) = portfolio.runners
    runner.spent, runner.seconds_left = 0.5, seconds_left
    assert bool(portfolio.due(1.0, share_done, 0.005, False)[0]) == due


def test_a_long_run_names_a_library_that_it_misses(use):
    use([], [SideEngine("absent", None, bool, Effort(1.0, 1.0), library="no_such_module")])
    adjacency = oracle.random_adjacency(200, 0.8, 1)
    short, long = (solve(adjacency, simulate=1, time_limit=limit, **QUIET) for limit in (0.1, 2))
    assert short.notes == []
    assert long.notes == ["this graph would likely gain from the full extra (no_such_module)"]
