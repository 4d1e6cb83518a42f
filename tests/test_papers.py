"""The worked examples of the papers whose methods are offered, and their algorithms as printed."""

import itertools

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxclique_core.search.subproblem_header import VERTEX_COUNT
from maxclique_mpi import Graph, solve
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import matrix_of
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.static import hand_of
from maxclique_mpi.parallel.transports.simulated import SimulatedWorld

# Thimm, Kreher and Merkey. Their Figure 1.1 follows from its list of cliques. Figure 2.1 is fixed
# by the text up to edges among the vertices 0 to 2, which the example does not touch.
FIGURE_1_1 = [(0, 1), (1, 2), (1, 3), (1, 4), (1, 5), (2, 3), (2, 4), (2, 5), (4, 5)]
FIGURE_2_1 = [(0, 1), (1, 2), *((3, v) for v in (0, 2, 4, 5, 6, 7))]
FIGURE_2_1 += [(4, 5), (4, 6), (4, 7), (5, 7), (6, 7)]


def search_on(edges, size, rule, incumbent=0):
    matrix = matrix_of(Graph.from_index_pairs(size, *zip(*edges, strict=True)), False)
    problem = Problem(size, rule, matrix, colours=kernel.greedy_colours(matrix))
    return kernel.Search(problem, np.array([incumbent])), problem


def test_the_22_cliques_of_the_stealstack_sample():
    graph = nx.Graph(FIGURE_1_1)
    assert solve(graph, algorithm="kreher-stinson").clique == [1, 2, 4, 5]
    assert solve(graph, min_size=1, count=True).count == 22 - 1  # without the empty one
    assert [1, 2, 3] in solve(graph, maximal=True).cliques


@pytest.mark.parametrize(
    ("rule", "bound"), [("SIZE_BOUND", 5), ("GREEDY_BOUND", 4), ("SAMPLING_BOUND", 4)]
)
@pytest.mark.parametrize("clique", [[3], [3, 4]])
def test_the_three_bounds_of_example_2_1_1(rule, bound, clique):
    search, problem = search_on(FIGURE_2_1, 8, rule)
    assert problem.colours.tolist() == [0, 1, 0, 1, 0, 2, 2, 3]
    search.add(subproblems.node(clique, range(clique[-1] + 1, 8), 100))
    search.run(1)
    assert set(subproblems.branch_bounds(search.open_subproblems())) == {bound}


def test_too_much_work_stacks_the_branches_of_example_3_2_1():
    edges = list(itertools.combinations(range(2, 8), 2))
    for threshold, expected in ((3, [[2, 3, 4], [2, 3, 5], [2, 3, 6], [2, 3, 7]]), (4, [])):
        search, _ = search_on(edges, 8, "SIZE_BOUND")
        search.set_spawning(0, 100, 0, threshold)
        search.add(subproblems.node([2, 3], [4, 5, 6, 7], 100))
        search.run(100)
        stacked = subproblems.each(search.take_spawned())
        assert [piece[subproblems.HEADER :][:3].tolist() for piece in stacked] == expected


def test_the_roots_are_dealt_round_robin():
    search, _ = search_on(FIGURE_1_1, 6, "SIZE_BOUND")
    search.add(subproblems.node([], range(6), 6))
    search.run(1)
    root = search.open_subproblems()
    hands = [subproblems.branch_bounds(hand_of(thread, 3, root, None)) for thread in range(3)]
    assert [hand.nonzero()[0].tolist() for hand in hands] == [[0, 3], [1, 4], [2, 5]]


def test_the_colouring_of_mccreeshs_figure_2_1():
    """The edges are the fewest that give the text's colouring: 1 5, then 2 3, then 4 6."""
    edges = [(0, 1), (0, 2), (0, 3), (0, 5), (1, 3), (2, 5)]
    search, _ = search_on(edges, 6, "BBMC")
    search.add(subproblems.node([], range(6), 6))
    search.run(1)
    order, colours = search.open_subproblems()[-12:].reshape(6, 2)[::-1].T
    assert (order + 1).tolist() == [1, 5, 2, 3, 4, 6]
    assert colours.tolist() == [1, 1, 2, 2, 3, 3]


def colour_classes(adjacency, vertices):
    classes = []
    for vertex in vertices:
        free = next((members for members in classes if not adjacency[vertex, members].any()), None)
        if free is None:
            classes.append(free := [])
        free.append(vertex)
    return classes


@given(oracle.graphs(most=40))
def test_bbmc_has_the_nodes_of_mcsa(adjacency):
    best = nodes = 0

    def expand(size, candidates):
        nonlocal best, nodes
        nodes += 1
        coloured = [
            (colour, vertex)
            for colour, members in enumerate(colour_classes(adjacency, candidates), 1)
            for vertex in members
        ]
        for colour, vertex in reversed(coloured):
            if size + colour > best:
                candidates = [other for other in candidates if other != vertex]
                if inside := [other for other in candidates if adjacency[vertex, other]]:
                    expand(size + 1, inside)
                else:
                    best = max(best, size + 1)

    if len(adjacency):
        expand(0, sorted(range(len(adjacency)), key=lambda vertex: -adjacency[vertex].sum()))
    result = solve(adjacency, algorithm="bbmc", threads=1)
    assert (result.size, result.nodes) == (best, nodes)


@given(oracle.graphs(most=22), st.sampled_from(["size", "sampling", "greedy"]))
def test_kreher_stinson_has_the_nodes_of_maxclique2(adjacency, bound):
    best = nodes = 0
    sample = colour_classes(adjacency, range(len(adjacency)))
    reach = {
        "size": len,
        "greedy": lambda candidates: len(colour_classes(adjacency, candidates)),
        "sampling": lambda candidates: sum(bool({*members} & {*candidates}) for members in sample),
    }[bound]

    def extend(size, candidates):
        nonlocal best, nodes
        nodes += 1
        best = max(best, size)
        most = size + reach(candidates)
        for vertex in candidates:
            if most > best:
                extend(size + 1, [v for v in candidates if v > vertex and adjacency[vertex, v]])

    if len(adjacency):
        extend(0, list(range(len(adjacency))))
    result = solve(adjacency, algorithm="kreher-stinson", bound=bound, threads=1)
    assert (result.size, result.nodes) == (best, nodes)


def test_the_first_descent_is_one_path_and_can_be_wrong():
    graph = nx.disjoint_union(nx.star_graph(9), nx.complete_graph(4))
    result = solve(graph, algorithm="greedy", first_descent=True, threads=1)
    assert (result.status, result.size, result.nodes) == ("heuristic", 2, 3)
    assert solve(graph, algorithm="greedy").size == 4


def test_kappa_sets_how_deep_the_divider_goes():
    adjacency = oracle.random_adjacency(40, 0.7, 1)
    options = {"algorithm": "bron-kerbosch", "simulate": 3, "manager": "dedicated"}
    options["cost_model"] = "nodes"
    divider = [solve(adjacency, kappa=k, **options).per_rank[0]["nodes"] for k in (1, 0.5, 0.2)]
    assert 1 == divider[0] < divider[1] < divider[2]


def test_tight_bounds_save_nodes():
    adjacency = oracle.random_adjacency(150, 0.6, 1)
    plain, skip, tight = (
        solve(adjacency, algorithm="cliquer", colour_classes=variant, threads=1).nodes
        for variant in ("plain", "skip", "tight")
    )
    assert tight < plain
    assert skip < plain


def cliquer_protocol(**options):
    protocol = {"hand_out": "single", "donation": "off", "simulate": 6, "cost_model": "nodes"}
    adjacency = oracle.random_adjacency(130, 0.6, 1)
    return solve(adjacency, algorithm="cliquer", colour_classes="plain", **protocol, **options)


def test_a_free_child_gets_one_node_within_the_spawn_bounds(monkeypatch):
    sizes, holding = set(), set()
    send = SimulatedWorld.send

    def watched(self, message):
        kind, source, destination = message[:3].tolist()
        kind %= messages.KINDS
        if kind == messages.REQUEST:
            holding.remove(source)
        elif kind == messages.WORK:
            [node] = subproblems.each(message[3:])
            assert source == 0 and destination not in holding
            holding.add(destination)
            sizes.add(int(node[VERTEX_COUNT]))
        send(self, message)

    monkeypatch.setattr(SimulatedWorld, "send", watched)
    cliquer_protocol(manager="working", lower_spawn_bound=12, upper_spawn_bound=30)
    assert (min(sizes), max(sizes)) == (12, 29)


def test_a_working_root_gives_away_smaller_nodes_than_a_dedicated_one():
    slow = {"node_seconds": 1e-5}
    dedicated = cliquer_protocol(manager="dedicated", **slow)
    low, high = (cliquer_protocol(manager="working", lower_spawn_bound=n, **slow) for n in (0, 15))
    assert low.messages > 1.5 * max(dedicated.messages, high.messages)


def test_the_time_of_a_node_sets_the_simulated_machines_speed():
    options = {"algorithm": "bbmc", "simulate": 1, "cost_model": "nodes", "node_seconds": 0.01}
    result = solve(oracle.random_adjacency(50, 0.6, 1), **options)
    assert result.seconds == pytest.approx(0.01 * result.nodes, rel=0.01)
