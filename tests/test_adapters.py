from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
import scipy.sparse
from labelled_edges import edge_set, edges_of

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.adapters import as_graph

PATH = np.array([[0, 1, 0], [0, 0, 2.5], [0, 0, 7]])


@pytest.mark.parametrize(
    "source",
    [
        PATH,
        PATH.T != 0,
        scipy.sparse.csr_matrix(PATH),
        scipy.sparse.coo_array(([1, 1, 0, 1, -1], ([0, 1, 0, 2, 2], [1, 2, 2, 0, 0])), (3, 3)),
        nx.path_graph(3),
        [(0, 1), (2, 1)],
        nx.path_graph(3).edges,
        {0: [1], 1: {2}},
        nx.to_dict_of_dicts(nx.path_graph(3)),
        rustworkx.generators.path_graph(3),
        rustworkx.generators.directed_path_graph(3),
        nx.MultiDiGraph([(0, 1), (1, 0), (1, 2), (1, 2), (2, 2)]),
        igraph.Graph([(0, 1), (2, 1)], directed=True),
        igraph.Graph([(0, 1), (2, 1)], vertex_attrs={"name": ["a", "a", "b"]}),
    ],
)
def test_every_kind_of_source(source):
    graph = as_graph(source)
    assert edges_of(graph) == edge_set((0, 1), (1, 2))
    assert graph.weights is None and graph.weight_problem is None
    assert as_graph(graph) is graph


def test_labels_are_the_callers_nodes():
    node = object()
    assert as_graph(nx.Graph([(node, (1, 2))])).labels[0] is node
    assert as_graph(igraph.Graph([(0, 1)], vertex_attrs={"name": ["a", "b"]})).labels == ["a", "b"]


@pytest.mark.parametrize("convert", [lambda graph: graph, igraph.Graph.from_networkx])
def test_weights_from_attributes(convert):
    source = nx.Graph()
    source.add_nodes_from([(0, {"weight": 2, "size": 5}), (1, {"weight": 3, "size": 6})])
    assert as_graph(convert(source)).weights.tolist() == [2, 3]
    source.nodes[1]["weight"] = "heavy"
    lenient = as_graph(convert(source))
    assert lenient.weights is None and "heavy" in lenient.weight_problem
    assert as_graph(convert(source), weights="size").weights.tolist() == [5, 6]
    assert as_graph(lenient, weights=[4, 4]).weight_problem is None
    with pytest.raises(InputError, match="no finite number"):
        as_graph(convert(source), weights="weight")


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 2], "2 weights for 3 vertices"),
        (np.array([1, np.nan, 1]), "nan"),
        (["1", "2", "3"], "no finite number"),
        ({0: 1, 1: 1}, "vertex 2 has no weight"),
        (np.full(3, 2**62), "62 bits"),
        (5, "must be a sequence"),
        ("size", "no node attribute 'size'"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(InputError, match=message):
        as_graph(PATH, weights=weights)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.zeros((3, 2)), "square"),
        (scipy.sparse.csr_array((3, 2)), "square"),
        (np.full((2, 2), np.nan), "NaN"),
        (np.array([["0"]]), "must hold numbers"),
        ([[0, 1], [1, 0]], "edges or a matrix"),
        ([[0, 1, 0], [1, 0, 1], [0, 1, 0]], "for a matrix, pass a numpy array"),
        (["ab", "bc"], "an edge must be two nodes"),
        ({"a": "bc"}, "must be a list"),
        ({"a": {"b": 1, "c": 0}}, "pass threshold="),
        (7, "cannot make a graph"),
    ],
)
def test_bad_sources(source, message):
    with pytest.raises(InputError, match=message):
        as_graph(source)


STRENGTHS = np.array([[1, 0.9, 0.1], [0.9, 1, 0.5], [0.1, 0.5, 1]])


@pytest.mark.parametrize(
    "convert",
    [
        np.asarray,
        scipy.sparse.csr_array,
        nx.from_numpy_array,
        igraph.Graph.Weighted_Adjacency,
        rustworkx.PyGraph.from_adjacency_matrix,
        lambda matrix: [(*pair, value) for pair, value in np.ndenumerate(matrix)],
        lambda matrix: {number: dict(enumerate(row)) for number, row in enumerate(matrix)},
    ],
)
def test_a_threshold(convert):
    path = edge_set((0, 1), (1, 2))
    assert edges_of(as_graph(convert(STRENGTHS), threshold=0.5)) == path
    assert edges_of(as_graph(convert(STRENGTHS), threshold=0.2, at_most=0.5)) == edge_set((1, 2))
    assert edges_of(as_graph(convert(-STRENGTHS), threshold=0.5, absolute=True)) == path


def test_rustworkx_keeps_its_payloads_across_removed_nodes():
    source = rustworkx.PyGraph()
    source.add_nodes_from(list("xabc"))
    source.add_edges_from_no_data([(0, 1), (1, 3)])
    source.remove_node(0)
    graph = as_graph(source)
    assert graph.labels == ["a", "b", "c"] and edges_of(graph) == edge_set(("a", "c"))


def test_distances_in_a_triangle_or_a_sparse_matrix():
    assert edges_of(as_graph(np.tril(STRENGTHS), at_most=0.2)) == edge_set((0, 2))
    with pytest.raises(InputError, match="a distance of 0 or a far pair"):
        as_graph(scipy.sparse.csr_array(PATH), at_most=1)


def test_zeros_that_are_not_stored_meet_a_threshold_too():
    assert as_graph(scipy.sparse.csr_array(-PATH - PATH.T), threshold=0).edge_count == 1


@pytest.mark.parametrize("source", [nx.path_graph(3), igraph.Graph([(0, 1)]), as_graph(PATH)])
def test_a_threshold_needs_edge_weights(source):
    with pytest.raises(InputError, match="weight"):
        as_graph(source, threshold=1)


@pytest.mark.parametrize("convert", [np.asarray, scipy.sparse.csr_array])
def test_real_entries_that_make_a_complete_graph_warn(convert, recwarn):
    as_graph(convert(np.ones((3, 3))))
    as_graph(convert(PATH))
    assert not recwarn
    with pytest.warns(UserWarning, match="complete graph; threshold=") as caught:
        assert as_graph(convert(STRENGTHS)).edge_count == 3
    assert caught[0].filename == __file__


@pytest.mark.parametrize("kind", [str, Path])
def test_weights_from_a_table(kind, tmp_path):
    (tmp_path / "weights").write_text("2,7\n1,6\n0,5\n")
    graph = as_graph(nx.path_graph(3), weights=kind(tmp_path / "weights"))
    assert graph.weights.tolist() == [5, 6, 7]
