import io
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from labelled_edges import edge_set, edges_of

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.adapters import as_graph

PAIRS = [("Ann", "Bob"), ("Ann", "Cy"), ("Bob", "Cy"), ("Cy", "Di")]
EDGES = pd.DataFrame(PAIRS, columns=["source", "target"])
MATRIX = nx.to_pandas_adjacency(nx.Graph(PAIRS), dtype=int)
DIAGONAL = np.eye(4, dtype=bool)
CORRELATIONS = (0.6 * MATRIX + 0.1).mask(DIAGONAL, 1.0)


@pytest.mark.parametrize(
    "frame",
    [
        EDGES,
        pd.DataFrame(PAIRS),
        EDGES.astype("category"),
        EDGES.assign(weight=[1, 2, 3, 4])[["weight", "target", "source"]],
        EDGES.set_axis(["a", "b"], axis=1).assign(score=0.5, kind="kin"),
        EDGES.set_axis(["a", "b"], axis=1).reset_index(),
        MATRIX,
        MATRIX.astype(bool),
        MATRIX.astype("Int64").mask(DIAGONAL),
        MATRIX.astype(object),
        MATRIX.mask(DIAGONAL),
        MATRIX * 2.5,
        MATRIX[["Di", "Ann", "Cy", "Bob"]],
        MATRIX.reset_index(drop=True),
        MATRIX.assign(team="red"),
        MATRIX.assign(Total=MATRIX.sum()),
        pd.read_csv(io.StringIO(MATRIX.to_csv())),
    ],
)
def test_frames_of_edges_and_square_ones(frame):
    before = frame.copy()
    graph = as_graph(frame)
    assert edges_of(graph) == edge_set(*PAIRS) and graph.vertex_count == 4
    assert frame.equals(before)


@pytest.mark.parametrize("seed", range(60))
def test_numbered_frames_give_their_graph(seed):
    generator = np.random.default_rng(seed)
    original = nx.gnm_random_graph(generator.integers(4, 7), generator.integers(2, 6), seed)
    edges = pd.DataFrame(list(original.edges))
    weighted = edges.assign(weight=generator.integers(1, 9, len(edges)))
    matrix = nx.to_pandas_adjacency(original)
    reloaded = pd.read_csv(io.StringIO(matrix.to_csv()), index_col=0)
    untitled = weighted.set_axis(range(3), axis=1)
    assert edges_of(as_graph(untitled, columns=(0, 1))) == edge_set(*original.edges)
    for frame in (edges, weighted, matrix, reloaded):
        assert edges_of(as_graph(frame)) == edge_set(*original.edges)


@pytest.mark.parametrize(
    "frame",
    [
        CORRELATIONS,
        CORRELATIONS.astype(np.float32),
        CORRELATIONS.where(np.tri(4, dtype=bool)),
        CORRELATIONS.stack().reset_index(),
        CORRELATIONS.rename_axis(index="to", columns="from").stack().reset_index(name="r"),
    ],
)
def test_a_threshold(frame):
    assert edges_of(as_graph(frame, threshold=0.7)) == edge_set(*PAIRS)


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (CORRELATIONS.stack().reset_index(), "every pair .* threshold=X"),
        (MATRIX.stack().reset_index(), "threshold=1"),
        (MATRIX.mask(MATRIX == 0), "NaN"),
        (MATRIX.rename({"Di": "Dee"}), "no column is named 'Dee'"),
        (MATRIX.iloc[:3], "must be square"),
        (pd.DataFrame(np.ones((9, 6))), "must be square"),
        (pd.DataFrame([(tail, "pp", head) for tail, head in PAIRS]), r"columns=\('FROM', 'TO'\)"),
        (pd.DataFrame({"name": ["Ann", "Bob"], "weight": [1, 2]}), r"columns=\('FROM', 'TO'\)"),
        (EDGES.replace("Di", None), "row 3 .* lacks a vertex"),
        (EDGES[["source"]], "two columns"),
    ],
)
def test_doubtful_frames(frame, cause):
    with pytest.raises(InputError, match=cause):
        as_graph(frame)


def test_a_series_of_weights_goes_by_label():
    weights = pd.Series({"Di": -1.5, "Cy": 0, "Bob": 2, "Ann": 3})
    graph = as_graph(EDGES, weights=weights)
    assert [graph.unscaled(weight) for weight in graph.weights] == [3, 2, 0, -1.5]
    with pytest.raises(InputError, match="twice"):
        as_graph(EDGES, weights=pd.concat([weights, weights]))


def test_only_the_caller_imports_pandas():
    code = "import sys, maxclique_mpi.formats.objects.dataframes; sys.exit('pandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, timeout=60)
