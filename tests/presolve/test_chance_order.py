"""A random graph's largest independent set must not be taken for the sign of a partition."""

import pytest

from maxclique_mpi import Options, generators
from maxclique_mpi.model.matrices import matrix_of
from maxclique_mpi.presolve.orders import choose_order
from maxclique_mpi.system.deadline import Deadline


def order_of(graph):
    return choose_order(matrix_of(graph, False), Options(), Deadline())[0]


@pytest.mark.parametrize(("size", "density"), [(205, 0.9), (150, 0.9), (250, 0.95), (300, 0.8)])
def test_random_graphs_keep_the_degeneracy_order(size, density):
    assert {order_of(generators.gnp(size, density, seed)) for seed in range(25)} == {"degeneracy"}


def test_a_constraint_problem_gets_its_partition():
    assert order_of(generators.model_rb(20, 11)) == "colour"
