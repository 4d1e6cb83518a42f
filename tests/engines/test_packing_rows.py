"""The unweighted programme of branch and cut: its rows, and its certificates."""

import networkx as nx
import numpy as np
import oracle
import pytest
from engine_cases import shared_pool_of

from maxclique_core.engines import packing
from maxclique_mpi.engines.branch_and_cut import search
from maxclique_mpi.engines.branch_and_cut.relaxation import OpenNode
from maxclique_mpi.engines.branch_and_cut.row_action import RowAction
from maxclique_mpi.model.kernel import kernel


def programme_of(adjacency):
    return RowAction(kernel.complement_of(shared_pool_of(adjacency, None).component.matrix))


def dense(numbers, size):
    factors, limits, at = [], [], 0
    while at < len(numbers):
        end = at + 2 + 2 * numbers[at + 1]
        factors.append(np.bincount(numbers[at + 2 : end : 2], numbers[at + 3 : end : 2], size))
        limits.append(numbers[at])
        at = end
    return np.reshape(factors, (-1, size)), np.array(limits)


def rounds(programme, node, count):
    for _ in range(count):
        yield programme.step(node, -1)
        list(programme.separate(node))


def test_every_row_and_certificate_holds_for_every_clique_of_its_node():
    limits_seen, factors_seen = set(), set()
    for seed in range(120):
        random = np.random.default_rng(seed)
        size = int(random.integers(8, 32))
        adjacency = oracle.random_adjacency(size, random.choice([0.5, 0.65, 0.8]), seed)
        maximal = oracle.maximal_cliques(adjacency)
        cliques = np.array([np.isin(np.arange(size), clique) for clique in maximal])
        programme, node = programme_of(adjacency), OpenNode([], np.ones(size, bool), size, size)
        while node.candidates.any():
            inside = cliques & node.candidates  # the node's maximal cliques are among these
            sizes = inside.sum(axis=1)
            for certificate in rounds(programme, node, 3 if node.clique else 12):
                factors, limits = dense(programme.numbers(), size)
                assert (inside @ factors.T <= limits).all()
                margins = certificate.total - (sizes << -certificate.exponent)
                assert ((inside * certificate.reduced_costs).max(axis=1) <= margins).all()
                limits_seen.update(limits.tolist())
                factors_seen.update(np.unique(factors).tolist())
            vertex = int(random.choice(np.flatnonzero(node.candidates)))
            candidates = node.candidates & adjacency[vertex]
            node = OpenNode([*node.clique, vertex], candidates, size, size, node.start)
    assert limits_seen >= {1, 2, 3, 4, 5}
    assert factors_seen >= {1, 2, 3}


def test_rows_longer_than_a_word_hold():
    """Each vertex of a 5-cycle becomes 30 that all conflict."""
    group = np.arange(150) // 30
    adjacency = np.isin((group[:, None] - group) % 5, [2, 3])
    programme, node = programme_of(adjacency), OpenNode([], np.ones(150, bool), 150, 150)
    for _ in rounds(programme, node, 20):
        factors, limits = dense(programme.numbers(), 150)
        one, other = np.nonzero(adjacency)
        assert (factors[:, one] + factors[:, other] <= limits[:, None]).all()
    assert node.bound == 2


@pytest.mark.parametrize(
    ("conflicts", "answer"),
    [(nx.cycle_graph(5), 2), (nx.cycle_graph(11), 5), (nx.complement(nx.cycle_graph(7)), 2)],
)
def test_zero_half_cuts_close_odd_holes_and_antiholes(conflicts, answer):
    """Cliques alone leave a third or a half too much on each of six copies."""
    adjacency = oracle.complement(nx.to_numpy_array(nx.disjoint_union_all([conflicts] * 6)) > 0)
    size = len(adjacency)
    node = OpenNode([], np.ones(size, bool), size, size)
    list(rounds(programme_of(adjacency), node, 15))
    assert node.bound == 6 * answer


def test_rows_survive_as_integers():
    numbers = [1, 2, 0, 1, 3, 1, 2, 3, 1, 2, 2, 1, 4, 1]
    assert packing.Rows(numbers).numbers() == numbers


def test_the_tree_alone_finds_the_answer(monkeypatch):
    """From one below it, with no rounding, so that any wrong row or bound would lose it."""
    monkeypatch.setattr(search.partition_kernel(), "clique_in_order", lambda conflicts, order: [])
    for seed in range(60):
        adjacency = oracle.random_adjacency(45, [0.5, 0.7, 0.8][seed % 3], seed)
        answer = oracle.heaviest_clique(adjacency, np.ones(45))
        tree, best = search.BranchAndCut(shared_pool_of(adjacency, None)), answer - 1
        tree.load([], np.arange(45), 45)
        while not tree.idle:
            if found := tree.run(best, 1, 1e9):
                best = found[0]
                assert oracle.is_clique(adjacency, found[1])
        assert best == answer
