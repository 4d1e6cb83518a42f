"""The seams of the portfolio, with the real engines and with a plain stand-in."""

import engine_cases
import methods
import numpy as np
import oracle
import pytest
from engine_cases import NAMES, UNAIDED, shared_pool_of, step_of, use_engines
from hypothesis import given
from hypothesis import strategies as st
from portfolio.plain_engine import PLAIN, PlainSolver

from maxclique_mpi import InputError, Options, engines, generators, solve
from maxclique_mpi.model.node_pool import Mark
from maxclique_mpi.parallel.transports import simulated
from maxclique_mpi.portfolio.estimate import History
from maxclique_mpi.search.bound_probing import BoundProbing, probing_search
from maxclique_mpi.search.contract import EVEN, Engine, Library
from maxclique_mpi.search.node_search import searching_by

QUIET = {"heuristic": "off", "symmetry": "off", "cost_model": "nodes"}


class Stuck(PlainSolver):
    def run(self, incumbent, nodes, seconds):
        self.nodes += nodes


def engine(name, solver, **details):
    return Engine(name, searching_by(solver), lambda shared: EVEN, **details)


def joined_graph(seed):
    components = [oracle.random_adjacency(28, 0.5, [seed, i]) for i in range(1 + seed % 3)]
    return oracle.joined(*components), sum(map(oracle.clique_number, components))


@pytest.fixture(autouse=True)
def slow_nodes(monkeypatch):
    monkeypatch.setattr(simulated, "NODE_SECONDS", 1e-4)


@pytest.fixture
def add(monkeypatch):
    return lambda *rows: use_engines(monkeypatch, [*engines.ENGINES.rows, *rows])


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_a_new_row_runs_under_every_schedule_and_resumes(schedule, add, tmp_path):
    add(PLAIN)
    stopped = 0
    for seed in range(15):
        random = np.random.default_rng(seed)
        adjacency, answer = joined_graph(seed)
        for limit in (random.uniform(0.001, 0.01), None):
            options = methods.schedule_options(schedule, random) | {"engines": "plain"}
            options |= QUIET | methods.simulation_options(random, 12)
            result = solve(adjacency, checkpoint=tmp_path / str(seed), time_limit=limit, **options)
            assert result.size <= answer <= result.upper_bound
            stopped += result.status == "time_limit"
        oracle.assert_optimal(result, adjacency, answer)
    assert stopped > 5


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
@pytest.mark.parametrize("ranks", [1, 2, 9])
def test_a_favourite_that_gets_nowhere_loses_its_time(ranks, schedule, add):
    add(engine("stuck", Stuck, is_favourite=bool))
    adjacency = oracle.random_adjacency(120, 0.7, 1)
    options = QUIET | {"simulate": ranks, "schedule": schedule, "node_seconds": 3e-4}
    result = solve(adjacency, engines="stuck,bitset", **options)
    oracle.assert_optimal(result, adjacency)
    assert result.engine == "bitset"
    assert step_of(result, "stuck")["seconds"] < step_of(result, "bitset")["seconds"] / 2


def test_a_bound_reaches_the_result_and_the_checkpoint(add, tmp_path):
    adjacency = oracle.random_adjacency(120, 0.7, 1)
    answer = oracle.clique_number(adjacency)

    class Told(Stuck):
        def load(self, *node):
            super().load(*node)
            self.shared.prove(answer + 1)

    add(engine("told", Told))
    options = QUIET | {"simulate": 5, "checkpoint": tmp_path / "saved", "time_limit": 0.01}
    for name in ("told", "bitset"):
        result = solve(adjacency, engines=name, **options)
        assert (result.status, result.upper_bound, result.engine) == (
            "time_limit",
            answer + 1,
            None,
        )


def test_the_work_of_an_engine_that_sits_out_a_leg_is_kept(tmp_path):
    adjacency = oracle.random_adjacency(90, 0.7, 1)
    options = UNAIDED | {"simulate": 1, "cost_model": "nodes"}
    options["lower_bound"] = oracle.clique_number(adjacency)
    whole = solve(adjacency, engines="bitset", **options)
    options["checkpoint"] = tmp_path / "saved"
    solve(adjacency, engines="bitset", time_limit=0.7 * whole.seconds, **options)
    between = solve(adjacency, engines="dolls", time_limit=0.01, **options)
    last = solve(adjacency, engines="bitset", **options)
    assert (last.status, last.engine) == ("none", "bitset")
    assert 0 < last.nodes - between.nodes < whole.nodes / 2


@given(oracle.graphs(most=40), oracle.seeds, st.sampled_from(["bitset", "branch-and-reduce"]))
def test_the_descending_bound_stays_true_and_comes_within_one(adjacency, seed, name):
    if not len(adjacency):
        return
    weights = np.random.default_rng(seed).integers(1, 50, len(adjacency)) if seed % 2 else None
    answer = oracle.heaviest_clique(adjacency, weights if seed % 2 else np.ones(len(adjacency)))
    shared = shared_pool_of(adjacency, weights)
    component, phases = shared.component, BoundProbing(shared, None, Options())
    search = probing_search(engines.ENGINES.rows[engines.ENGINES.names.index(name)], shared)
    while phase := phases.next_phase(component.incumbents):
        search.add(phase.subproblems)
        while not search.idle:
            if found := search.run(100):
                assert oracle.is_clique(adjacency, found[2])
                component.incumbents.offer(*found)
        assert component.incumbent <= answer <= component.bound
    assert answer <= component.bound <= answer + 1


def dolls_answer(adjacency, weights):
    result = solve(adjacency, weights=weights, engines="dolls", threads=1, **UNAIDED)
    assert result.status == "optimal"
    return engine_cases.value_of(result)


@given(oracle.graphs(most=40), oracle.seeds, st.sampled_from([2, 4, 200, 2**50]))
def test_weighted_dolls_are_exact(adjacency, seed, heaviest):
    weights = np.random.default_rng(seed).integers(1, heaviest, len(adjacency))
    assert dolls_answer(adjacency, weights) == oracle.heaviest_clique(adjacency, weights)


@pytest.mark.parametrize("size", [65, 130, 200, 300, 600, 1100])
def test_weighted_dolls_are_exact_at_every_width(size):
    weights = np.random.default_rng(size).integers(1, 200, size)
    adjacency = oracle.random_adjacency(size, min(0.5, 70 / size), size)
    assert dolls_answer(adjacency, weights) == oracle.heaviest_clique(adjacency, weights)


@pytest.mark.parametrize("name", NAMES)
def test_a_named_engine_takes_a_large_sparse_graph(name):
    graph = generators.planted(2100, 0.012, 5, 1)
    result = solve(graph, engines=name, threads=1)
    assert (result.status, result.size) == ("optimal", 5)
    assert {step["name"] for step in result.steps} & set(NAMES) <= {name}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"engines": "bitset,simplex"}, "there is no 'simplex'; they are bitset, partition"),
        ({"engines": ""}, "there is no ''"),
        ({"engines": 3}, "must be a list of names"),
        ({"engines": "partition", "weights": range(1, 61)}, "cannot run .*: it takes no weights"),
        ({"engines": "dolls", "all": True}, "cannot be combined"),
        ({"engines": "dolls", "algorithm": "bbmc"}, "applies only with --algorithm auto"),
    ],
)
def test_engines_that_cannot_run_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(oracle.random_adjacency(60, 0.5, 1), **options)


def test_a_missing_library_is_named(add):
    add(engine("absent", None, library=Library("no-such-package", "no_such_module")))
    adjacency = oracle.random_adjacency(200, 0.8, 1)
    short, long = (solve(adjacency, simulate=1, time_limit=limit, **QUIET) for limit in (0.1, 2))
    assert short.notes == []
    assert long.notes == ["this graph would likely gain from the full extra (no-such-package)"]
    with pytest.raises(InputError, match="absent needs no-such-package"):
        solve(adjacency, engines="absent")


def test_a_graph_that_needs_no_search_is_proven_by_presolve():
    assert solve(generators.moon_moser(4)).engine == "presolve"


def test_a_pool_that_stays_nearly_done_is_believed_ever_less():
    history, lefts = History(), []
    for step in range(1, 41):
        history.note(Mark(step, 1 - 0.5**step, 0), 0)
        lefts.append(history.left / step)
    assert lefts[2] < 0.5
    assert lefts[-1] > 100
