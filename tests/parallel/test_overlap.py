"""Overlapping colour classes: a class may start on assumptions that turn out wrong."""

import methods
import numpy as np
import oracle
import pytest

from maxclique_mpi import solve
from maxclique_mpi.engines.dolls.phases import OverlappingDollPhases

OVERLAP = {"algorithm": "cliquer", "colour_classes": "overlap"}


def case(seed):
    """Slow nodes, so that several classes are open whenever the clique grows."""
    random = np.random.default_rng(seed)
    adjacency = oracle.random_adjacency(
        int(random.integers(25, 60)), random.uniform(0.3, 0.8), random
    )
    options = methods.simulation_options(random, 12) | {"group_size": methods.pick(random, 3, 32)}
    options["node_seconds"] = methods.pick(random, 2e-5, 3e-4)
    return adjacency, OVERLAP | options


def check_answers():
    for seed in range(60):
        adjacency, options = case(seed)
        oracle.assert_optimal(
            solve(adjacency, **options), adjacency, oracle.clique_number(adjacency)
        )


def test_the_answer_is_exact():
    check_answers()


def test_classes_that_are_not_started_again_are_caught(monkeypatch):
    original = OverlappingDollPhases.revision

    def forgetful(self, incumbents):
        phase, revision = self.phase, original(self, incumbents)
        self.phase = phase
        return revision

    monkeypatch.setattr(OverlappingDollPhases, "revision", forgetful)
    with pytest.raises(AssertionError):
        check_answers()


def test_a_run_cut_at_any_moments_keeps_true_bounds_and_its_answer(tmp_path):
    for seed in range(20):
        adjacency, options = case(seed)
        answer, whole = oracle.clique_number(adjacency), solve(adjacency, **options).seconds
        for share in (0.3, 0.3, 0.3, None):
            limit = share and share * whole
            result = solve(adjacency, checkpoint=tmp_path / str(seed), time_limit=limit, **options)
            assert result.size <= answer <= result.upper_bound
        oracle.assert_optimal(result, adjacency, answer)


def test_threads_that_share_the_values_agree():
    for seed in range(5):
        adjacency = oracle.random_adjacency(130, 0.7, seed)
        assert solve(adjacency, threads=3, **OVERLAP).size == solve(adjacency, threads=1).size


def test_alone_it_has_the_nodes_of_tight_bounds_and_shared_it_is_quicker():
    adjacency = oracle.random_adjacency(300, 0.5, 1)
    machine = {"cost_model": "nodes", "node_seconds": 2e-6}
    nodes, seconds = {}, {}
    for variant in ("tight", "overlap"):
        options = {"algorithm": "cliquer", "colour_classes": variant}
        nodes[variant] = solve(adjacency, threads=1, **options).nodes
        seconds[variant] = solve(adjacency, simulate=16, **machine, **options).seconds
    assert nodes["overlap"] == nodes["tight"]
    assert seconds["overlap"] < 0.9 * seconds["tight"]
