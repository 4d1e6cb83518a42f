import io
import sys
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import example, given
from hypothesis import strategies as st
from labelled_edges import edge_set, edges_of

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import FORMATS, read_graph, write_graph
from maxclique_mpi.formats.catalogue import CATALOGUE
from maxclique_mpi.graph import Graph

NAMES = st.text("ab é,;|\"#%{'\\<0", max_size=4).map(lambda middle: f"{middle}x".strip())
LABELS = st.one_of(
    st.integers(1, 70).map(range),
    st.integers(1, 17).map(lambda count: range(1, count + 1)),
    st.lists(st.integers(0, 2**63 - 1), min_size=1, max_size=9, unique=True),
    st.lists(NAMES, min_size=1, max_size=9, unique=True),
)


@st.composite
def graphs(draw):
    labels = draw(LABELS)
    generator = np.random.default_rng(draw(st.integers(0, 1000)))
    density = draw(st.sampled_from([0, 0.05, 0.3, 1]))
    graph = Graph.from_adjacency(generator.random((len(labels),) * 2) < density, labels)
    if draw(st.booleans()):
        return graph.with_weights(generator.integers(1, 2**40, len(labels)))
    return graph


@pytest.mark.parametrize("format", FORMATS)
@given(graph=graphs())
@example(graph=Graph.from_edges([], nodes=["a b", "c"]))
@example(graph=Graph.from_edges([("a b", "c")], nodes=["a b", "c", "d"]))
def test_a_written_graph_reads_back(format, graph):
    entry = CATALOGUE[format]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph" + entry.suffixes.split()[0])
        losses = write_graph(graph, path)
        copy = read_graph(path)
    assert not [note for note in copy.notes if "cut" in note]
    if entry.keeps_labels:
        assert set(copy.labels) == set(graph.labels)
        assert edges_of(copy) == edges_of(graph)
    else:
        assert np.array_equal(copy.offsets, graph.offsets)
        assert np.array_equal(copy.neighbours, graph.neighbours)
        assert list(copy.labels) == list(graph.labels) or "no labels" in losses[0]
    if graph.weights is not None and entry.keeps_weights:
        assert np.array_equal(copy.weights, graph.weights)
    elif graph.weights is not None:
        assert "no vertex weights" in losses[-1]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("suffix", ["", ".gz", ".bz2", ".xz"])
def test_content_alone_tells_the_format_and_the_compression(format, suffix, tmp_path, monkeypatch):
    original = nx.gnp_random_graph(12, 0.4, seed=1)
    path = tmp_path / f"graph{suffix}"
    write_graph(Graph.from_edges(original.edges, original), path, format)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    graph = read_graph("-")
    assert edges_of(graph) == edge_set(*original.edges)
    assert len(graph.notes) == (graph.reading is not None or CATALOGUE[format].omits_isolated)


@pytest.mark.parametrize("format", [format for format in FORMATS if format != "matrix"])
def test_the_graph_without_vertices(format, tmp_path):
    write_graph(Graph.from_edges([]), tmp_path / "empty", format)
    assert read_graph(tmp_path / "empty", format).vertex_count == 0


@pytest.mark.parametrize("count", [2, 4, 8, 16, 17, 62, 63, 64])
@pytest.mark.parametrize("format", ["graph6", "sparse6"])
def test_nauty_formats_agree_with_networkx(count, format, read, tmp_path):
    for seed in range(6):
        original = nx.gnp_random_graph(count - seed % 2, 0.3, seed=seed)
        original.add_node(count - 1)
        theirs = getattr(nx, f"to_{format}_bytes")(original)
        assert edges_of(read(theirs)) == edge_set(*original.edges)
        write_graph(Graph.from_edges(original.edges, original), tmp_path / "ours", format)
        ours = getattr(nx, f"read_{format}")(tmp_path / "ours")
        assert edge_set(*ours.edges) == edge_set(*original.edges)


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("kind", [np.asarray, scipy.sparse.coo_array])
def test_matrix_market_from_scipy(symmetry, kind, tmp_path):
    matrix = np.array([[0, 0.5, 0], [0.5, 0, -2], [0, -2, 0]])
    scipy.io.mmwrite(tmp_path / "m.mtx", kind(matrix), symmetry=symmetry)
    assert edges_of(read_graph(tmp_path / "m.mtx")) == edge_set((1, 2), (2, 3))


def test_a_refused_graph_leaves_the_file_alone(tmp_path):
    path = tmp_path / "graph.csv"
    path.write_text("kept")
    with pytest.raises(InputError, match="same when written as text"):
        write_graph(Graph.from_edges([(1, "1")]), path)
    assert path.read_text() == "kept"
