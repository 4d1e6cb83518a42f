"""A resumed run goes on with what presolve left undone, and repeats nothing else."""

import itertools

import conflict_graphs
import numpy as np
import oracle
import pytest
from engine_cases import value_of
from released.cases_f550d9f import strip

from maxclique_mpi import generators, solve
from maxclique_mpi.presolve import conflicts, tuning
from maxclique_mpi.system.deadline import Deadline

OPTIONS = {"complement": True, "simulate": 1, "cost_model": "nodes"}


def hurry(patch, looks):
    """The reductions' own budget ends after so many looks at it."""
    reduce, seen = conflicts._reduce, itertools.count()

    def hurried(instance, budget):
        methods = reduce(instance, Deadline(signal_received=lambda: next(seen) >= looks))
        instance.hurried = next(seen) > looks
        return methods

    patch.setattr(conflicts, "_reduce", hurried)
    patch.setattr(conflicts, "WORK_BETWEEN_LOOKS", 200)


def test_reductions_without_time_are_taken_up_again(tmp_path):
    options = OPTIONS | {"checkpoint": tmp_path / "saved"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "REDUCTION_TIME_FRACTION", 0)
        assert solve(strip(), time_limit=0.005, **options).status == "time_limit"
    resumed = solve(strip(), time_limit=5, **options)
    assert (resumed.status, resumed.size) == ("optimal", solve(strip(), **OPTIONS).size)
    assert "search" not in resumed.method


def test_reductions_in_several_legs_keep_the_optimum(tmp_path):
    continued = 0
    for seed in range(40):
        random = np.random.default_rng(seed)
        graph = oracle.random_adjacency(36, random.uniform(0.08, 0.18), random)
        weights = random.integers(1, 30, 36) if seed % 2 else None
        options = OPTIONS | {"checkpoint": tmp_path / str(seed), "weights": weights}
        options |= {"heuristic": "off", "node_seconds": 1.0}
        for looks in random.integers(0, 6, 2).tolist():
            with pytest.MonkeyPatch.context() as patch:
                hurry(patch, looks)
                solve(graph, time_limit=0.5, **options)
        last = solve(graph, **options)
        continued += any(step["name"] == "conflict reductions" for step in last.steps)
        assert last.status == "optimal"
        assert value_of(last) == conflict_graphs.best_independent_set(graph, weights)[0]
    assert continued > 10


def test_a_finished_presolve_is_not_repeated(tmp_path):
    graph, options = generators.gnp(300, 0.025, 1), OPTIONS | {"checkpoint": tmp_path / "saved"}
    first, second = (solve(graph, time_limit=0.01, **options) for _ in range(2))
    assert [any(step["kind"] == "pass" for step in leg.steps) for leg in (first, second)] == [1, 0]
