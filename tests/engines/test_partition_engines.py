"""The partition search and walk within a whole solve."""

import methods
import numpy as np
import oracle
import pytest

from maxclique_mpi import Graph, generators, solve
from maxclique_mpi.engines.partition import PARTITION
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import as_booleans, colour_count, matrix_of
from maxclique_mpi.parallel.transports import simulated
from maxclique_mpi.presolve.partition import partition_order
from maxclique_mpi.system.deadline import Deadline

QUIET = {"heuristic": "off", "symmetry": "off", "cost_model": "nodes"}


def model_rb(*parameters, **details):
    graph = generators.model_rb(*parameters, **details)
    return oracle.shuffled(as_booleans(matrix_of(graph, False), graph.vertex_count), 1)


def engines_of(result):
    return {step["name"] for step in result.steps if step["kind"] != "pass"}


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_the_search_runs_under_every_schedule_and_resumes(schedule, monkeypatch, tmp_path):
    monkeypatch.setattr(simulated, "NODE_SECONDS", 1e-4)
    stopped, gaps = 0, set()
    for seed in range(10):
        random = np.random.default_rng(seed)
        adjacency = model_rb(10, 6, 60 + 9 * seed, planted=False, seed=seed)
        answer = oracle.clique_number(adjacency)
        for limit in (random.uniform(0.001, 0.005), None):
            options = methods.schedule_options(schedule, random)
            options |= QUIET | {"engines": "partition"} | methods.simulation_options(random, 12)
            result = solve(adjacency, checkpoint=tmp_path / str(seed), time_limit=limit, **options)
            assert result.size <= answer <= result.upper_bound
            stopped += result.status == "time_limit"
        oracle.assert_optimal(result, adjacency, answer)
        gaps.add(10 - answer)
    assert stopped > 3
    assert gaps >= {1, 2, 3}


@pytest.mark.parametrize(("constraints", "answer"), [(None, 28), (300, 26)])
def test_a_hidden_constraint_problem_gets_the_engine(constraints, answer):
    adjacency = model_rb(28, 14, constraints, planted=answer == 28, seed=3)
    result = solve(adjacency, simulate=1, cost_model="nodes")
    oracle.assert_optimal(result, adjacency, answer)
    assert {PARTITION.name, "partition walk"} <= engines_of(result)


def test_a_random_graph_does_not():
    result = solve(oracle.random_adjacency(150, 0.7, 1), simulate=1, cost_model="nodes")
    assert not engines_of(result) & {PARTITION.name, "partition walk"}


def test_the_order_is_no_worse_than_the_given_one():
    """The colourings of a graph with large cliques, whose sets are decoys for the vertices' own."""
    vertex, colour = np.divmod(np.arange(40 * 6), 6)
    edges = oracle.random_adjacency(40, 0.5, 1)[np.ix_(vertex, vertex)]
    conflicts = (vertex[:, None] == vertex) | (colour[:, None] == colour) & edges
    matrix = matrix_of(Graph.from_adjacency(~conflicts), False)
    assert colour_count(kernel.submatrix(matrix, partition_order(matrix, Deadline()))) <= 40


def test_the_order_holds_every_vertex_whatever_the_deadline():
    matrix = matrix_of(generators.model_rb(12, 7), False)
    for deadline in (Deadline(), Deadline(at=0)):
        assert sorted(partition_order(matrix, deadline)) == list(range(84))
