import contextlib
import math
import os
import signal
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from maxclique_mpi import generators, solve
from maxclique_mpi.errors import InputError, SolverError
from maxclique_mpi.presolve import theta, tuning
from maxclique_mpi.presolve.scs_process import ScsProcess
from maxclique_mpi.presolve.theta import largest_eigenvalue_bound, theta_bound
from maxclique_mpi.system.deadline import Deadline, OutOfTime

#: Only a deadline ends a round with these.
ENDLESS = {**theta.SETTINGS, "max_iters": 10**9, "eps_abs": 0, "eps_rel": 0, "eps_infeas": 0}


@pytest.fixture(scope="module")
def process():
    pytest.importorskip("scs")
    with ScsProcess() as process:
        yield process


@pytest.fixture
def scs(process, monkeypatch):
    """One process serves all the tests, since it is slow to start."""
    monkeypatch.setattr(theta, "ScsProcess", lambda: contextlib.nullcontext(process))
    return process


def bound(network, **limits):
    return theta_bound(nx.to_numpy_array(network, dtype=bool), **limits)


def clique_number(network):
    return nx.max_weight_clique(network, None)[1]


def watch(monkeypatch, scs, observe):
    """Pass each of the solver's answers to `observe`, which may change it."""
    solve = scs.solve

    def watched(*arguments, **settings):
        answer = solve(*arguments, **settings)
        observe(answer)
        return answer

    monkeypatch.setattr(scs, "solve", watched)


@pytest.mark.parametrize(
    ("network", "value"),
    [
        (nx.cycle_graph(5), math.sqrt(5)),
        (nx.complement(nx.cycle_graph(7)), 7 / (1 + 1 / math.cos(math.pi / 7))),
        (nx.petersen_graph(), 2.5),
        (nx.complement(nx.petersen_graph()), 4),
        (nx.empty_graph(0), 0),
        (nx.empty_graph(1), 1),
        (nx.empty_graph(6), 1),
        (nx.complete_graph(6), 6),
    ],
)
def test_known_values(scs, capfd, network, value):
    assert value <= bound(network) < value + 1e-4
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("seed", range(5))
def test_the_cutoff_is_the_clique_number_of_a_perfect_graph(scs, seed):
    rng = np.random.default_rng(seed)
    points = rng.random((25, 2))
    comparability = nx.from_numpy_array((points[:, None] < points).all(axis=2))
    line_graph = nx.line_graph(nx.bipartite.random_graph(7, 7, 0.5, seed=seed))
    for network in (comparability, line_graph, nx.complement(line_graph)):
        size = clique_number(network)
        assert math.floor(bound(network, target=size)) == size


@pytest.mark.parametrize("density", [0.2, 0.5, 0.9])
def test_it_is_between_the_clique_number_and_a_colouring(scs, density):
    for seed in range(3):
        network = nx.gnp_random_graph(20, density, seed=seed)
        colours = 1 + max(nx.greedy_color(network).values())
        assert clique_number(network) <= bound(network) < colours + 1e-3


@pytest.mark.parametrize(
    "spoil",
    [
        lambda x: x * 0,
        lambda x: -x,
        lambda x: x * 1e300,
        lambda x: x * np.nan,
        lambda x: x + np.inf,
        lambda x: np.r_[1, x[1:]],
        lambda x: x + np.random.default_rng(0).normal(0, 1e-3, len(x)),
    ],
    ids=["zero", "negated", "huge", "nan", "infinite", "low objective", "noisy"],
)
@pytest.mark.filterwarnings("error")
def test_a_sabotaged_solver_cannot_make_it_too_low(scs, monkeypatch, spoil):
    watch(
        monkeypatch, scs, lambda answer: answer.update(x=spoil(answer["x"]), y=spoil(answer["y"]))
    )
    monkeypatch.setattr(tuning, "THETA_ITERATIONS", 150)
    for target in (None, 1):
        assert 3 <= bound(nx.complete_multipartite_graph(2, 3, 4), target=target) <= 9


def test_rounding_never_puts_the_eigenvalue_bound_too_low():
    for size in range(1, 60):
        for entry in (1.0, 0.1, 1e-200, 1e9 / 7):
            assert largest_eigenvalue_bound(np.full((size, size), entry)) >= size * Fraction(entry)


def test_a_wrong_eigensolver_cannot_make_it_too_low(monkeypatch):
    monkeypatch.setattr(np.linalg, "eigh", lambda matrix: (np.ones(4), np.eye(4)))
    assert largest_eigenvalue_bound(np.ones((4, 4))) >= 4


def test_a_target_ends_the_work_early(scs, monkeypatch):
    rounds = []
    watch(monkeypatch, scs, rounds.append)
    network = nx.gnp_random_graph(60, 0.5, seed=0)
    cutoff = math.floor(bound(network))
    in_full = len(rounds)
    for target in (cutoff, cutoff - 1):  # met, and out of reach
        rounds.clear()
        assert math.floor(bound(network, target=target)) == cutoff
        assert len(rounds) < in_full


@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_time_limit_leaves_a_valid_bound(scs, seconds, monkeypatch):
    monkeypatch.setattr(theta, "SETTINGS", ENDLESS)
    network = nx.gnp_random_graph(120, 0.3, seed=0)
    network.add_edges_from(nx.complete_graph(20).edges)
    assert 20 <= bound(network, seconds=seconds) <= 120


def test_the_deadline_ends_a_round_and_the_next_starts_afresh(scs):
    programme = theta._Programme(
        ~nx.to_numpy_array(nx.gnp_random_graph(80, 0.5, 0), dtype=bool)
    ).data
    scs.start(Deadline())
    with pytest.raises(OutOfTime):
        scs.solve(Deadline(at=0.05), data=programme, order=80, start={}, **ENDLESS)
    assert bound(nx.cycle_graph(5)) < 2.3


def test_a_jobs_signal_to_the_solver_leaves_a_valid_bound(scs):
    scs.start(Deadline())
    os.kill(scs._child.pid, signal.SIGTERM)
    assert bound(nx.cycle_graph(5)) == 5


def test_the_solvers_death_or_error_is_reported(scs, monkeypatch):
    scs.start(Deadline())
    os.kill(scs._child.pid, signal.SIGKILL)
    with pytest.raises(SolverError, match="status -9"):
        bound(nx.cycle_graph(5))
    monkeypatch.setitem(theta.SETTINGS, "eps_abs", -1)
    with pytest.raises(SolverError, match="SCS failed: ValueError"):
        bound(nx.cycle_graph(5))


def test_too_many_vertices_are_refused(scs):
    with pytest.raises(InputError, match="at most"):
        theta_bound(np.zeros((theta.MAX_VERTICES + 1,) * 2, dtype=bool))


def test_a_large_sparse_graph_says_that_theta_was_left_out(scs):
    result = solve(generators.gnp(3000, 0.02), theta=True, heuristic="off", reductions="off")
    assert result.notes == ["--theta leaves out what has more than 1,000 vertices"]


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "scs", None)
    with pytest.raises(InputError, match="theta extra: pip install scs"):
        bound(nx.cycle_graph(5))
