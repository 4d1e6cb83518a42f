"""Every engine of the tables, in seeded simulations with random delays, stopped and resumed."""

import lone_engine
import methods
import numpy as np
import oracle
import pytest

from maxclique_mpi import solve
from maxclique_mpi.schedules import manager
from maxclique_mpi.solving import supervisor
from maxclique_mpi.transports import simulated

SEEDS = range(9)


@pytest.fixture(autouse=True)
def frequent_interruptions(monkeypatch):
    monkeypatch.setattr(manager, "BATCH_SLICES", 2)
    monkeypatch.setattr(simulated, "NODE_SECONDS", 3e-4)
    monkeypatch.setattr(supervisor, "PROGRESS_SECONDS", 0.02)


def race(seed, name, checkpoint):
    """The engines that ran."""
    random = np.random.default_rng(seed)
    adjacency = oracle.random_adjacency(70, random.uniform(0.75, 0.85), random)
    weights, ran = lone_engine.weights_for(name, len(adjacency)), set()
    answer = oracle.clique_number(adjacency)
    if weights:
        answer = oracle.heaviest_clique(adjacency, np.array(weights))

    def watch(progress):
        assert progress.incumbent <= answer <= progress.upper_bound

    for limit in (random.uniform(0.002, 0.03), None):
        options = methods.schedule_options(methods.SCHEDULES[seed % 3], random)
        options |= methods.simulation_options(random, 12)
        options |= {
            "heuristic": lone_engine.heuristic_for(name),
            "symmetry": "off",
            "weights": weights,
        }
        result = solve(
            adjacency, checkpoint=checkpoint, time_limit=limit, progress=watch, **options
        )
        assert (result.weight or result.size) <= answer <= result.upper_bound
        ran |= {step["name"] for step in result.steps}
    assert (result.status, result.weight or result.size) == ("optimal", answer)
    return ran


@pytest.mark.parametrize("name", lone_engine.NAMES)
def test_an_engine_races_to_the_right_answer(name, monkeypatch, tmp_path):
    lone_engine.isolate(name, monkeypatch.setattr)
    ran = [name in race(seed, name, tmp_path / str(seed)) for seed in SEEDS]
    assert sum(ran) > len(SEEDS) / 2


def test_a_bound_that_is_too_low_is_caught(monkeypatch, tmp_path):
    name = "bound descent"
    engine = lone_engine.BESIDE[name]

    def hasty(part, turn):
        for finding in engine.steps(part, turn):
            yield finding._replace(bound=part.incumbent)

    monkeypatch.setitem(lone_engine.BESIDE, name, engine._replace(steps=hasty))
    lone_engine.isolate(name, monkeypatch.setattr)
    with pytest.raises(AssertionError):
        for seed in SEEDS:
            race(seed, name, tmp_path / str(seed))
