"""Archives, workbooks, arrays and documents; and the formats' own corner cases."""

import io
import json
import sys
import tarfile
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.sparse
from labelled_edges import edge_set, edges_of

from maxclique_mpi.errors import InputError

PAIRS = [(0, 1), (0, 2), (1, 2), (2, 3)]
MATRIX = nx.to_numpy_array(nx.Graph(PAIRS))
CSV = "source,target\n0,1\n0,2\n1,2\n2,3\n"


def written(write):
    write(output := io.BytesIO())
    return output.getvalue()


def as_zip(files):
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def as_tar(files, compression):
    with tarfile.open(fileobj=(output := io.BytesIO()), mode=f"w:{compression}") as archive:
        for name, text in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(text)
            archive.addfile(entry, io.BytesIO(text.encode()))
    return output.getvalue()


def as_workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return written(book.save)


def as_sparse(matrix):
    return written(lambda file: scipy.sparse.save_npz(file, matrix))


LINKS = [{"source": tail, "target": head} for tail, head in PAIRS]
SAVED = {
    "zip": as_zip({"a/README": "x", "a/g.csv": CSV, "__MACOSX/a/._g.csv": "x"}),
    "workbook in a zip": as_zip({"g.xlsx": as_workbook(PAIRS)}),
    "tar": as_tar({"g.csv": CSV}, ""),
    "konect": as_tar({"g/meta.g": "x", "g/out.g": "% sym\n0 1 7\n0 2 1\n1 2 1\n2 3 1"}, "bz2"),
    "workbook": as_workbook(
        [["Who, and whom"], [], [None, "from", "to"], *([None, *p] for p in PAIRS)]
    ),
    "workbook's matrix": as_workbook([[None, *range(4)], *([n, *MATRIX[n]] for n in range(4))]),
    "npy": written(lambda file: np.save(file, MATRIX.astype(bool))),
    "npy of pairs": written(lambda file: np.save(file, np.array(PAIRS))),
    "npz": written(lambda file: np.savez_compressed(file, MATRIX)),
    "csr": as_sparse(scipy.sparse.csr_array(MATRIX * 2.5)),
    "coo": as_sparse(scipy.sparse.coo_matrix(MATRIX)),
    "links": json.dumps({"nodes": [{"id": n} for n in (3, 1, 2, 0)], "links": LINKS}),
    "edges": json.dumps({"nodes": [{"id": n} for n in range(4)], "edges": LINKS}, indent=1),
    "places": json.dumps({"nodes": [{"group": 1}] * 4, "links": LINKS}),
    "dot": '/* {a} */ strict graph "g" {\ngraph [x=1]\n'
    '0:n -- {1 2}; "1" -- 2 -- 3 [label=<<b>"</b>>]}',
    "gexf": '<gexf xmlns="http://gexf.net/1.3"><graph><nodes><node id="0"><nodes><node id="1"/>'
    '</nodes></node><node id="2"/><node id="3"/></nodes><edges>'
    + "".join(f'<edge source="{a}" target="{b}" type="directed"/>' for a, b in PAIRS)
    + "</edges></graph></gexf>",
    "nested and mixed graphml": '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    '<graph edgedefault="undirected"><node id="0"><graph><node id="1"/><node id="2"/>'
    '<edge source="1" target="2"/></graph></node><node id="3"/><edge source="0" target="1"/>'
    '<edge source="0" target="2" directed="true"/><edge source="2" target="3"/></graph></graphml>',
    "pajek": '*Vertices 4\n1 "0"\n2 "1"\n3 "2"\n4 "3"\n*Edgeslist\n1 -2 3\n3 2 -4\n',
}


@pytest.mark.parametrize("name", SAVED)
def test_the_graph_inside(read, name):
    graph = read(SAVED[name])
    assert edges_of(graph) == edge_set(*PAIRS) and graph.vertex_count == 4


@pytest.mark.parametrize("name", SAVED)
def test_a_cut_file_is_one_line_of_error(read, name):
    length = {"tar": 520, "pajek": 9}.get(name, len(SAVED[name]) // 2)
    with pytest.raises(InputError, match=r"\A[^\n]*\Z"):
        read(SAVED[name][:length])


WEIGHTED = nx.Graph([("a", "b", {"weight": 0.5}), ("b", "c", {"weight": 3})])
nx.set_node_attributes(WEIGHTED, {"a": 1, "b": 2, "c": 4}, "weight")


@pytest.mark.parametrize(
    "content",
    [
        written(lambda file: nx.write_gexf(WEIGHTED, file)),
        json.dumps(nx.node_link_data(WEIGHTED, edges="edges")),
        nx.nx_agraph.to_agraph(WEIGHTED).string(),
    ],
)
def test_weights_of_edges_and_vertices(read, content):
    graph = read(content, at_most=1)
    assert edges_of(graph) == edge_set("ab") and graph.weights.tolist() == [1, 2, 4]


REAL = "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1.0D+00\n2 3 {}\n"
ARRAY = "%%MatrixMarket matrix array real symmetric\n3 3\n0\n1d0\n0\n0\n{}\n0\n"


@pytest.mark.parametrize("template", [REAL, ARRAY])
def test_values_in_matrix_market(read, template):
    assert edges_of(read(template.format("0.0D+00"))) == edge_set((1, 2))
    assert edges_of(read(template.format("2.5d-1"), at_most=0.3, threshold=0.2)) == edge_set((2, 3))
    for word in ("nan", "high", "-"):
        with pytest.raises(InputError, match="expected a number"):
            read(template.format(word))


def test_labels_in_pajek(read):
    text = '*Vertices 4\n1 "R&amp;D &copy"\n2 "c:\\" 0.1 ic "Red"\n3 "a&#34;b"\n4 "x\\" y"\n'
    assert read(text).labels == ["R&amp;D &copy", "c:\\", 'a"b', 'x" y']


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (as_zip({"a.csv": CSV, "b.csv": CSV}), "2 files that could be the graph .'a.csv', 'b.csv'"),
        (as_zip({"README": "x"}), "no graph in the archive"),
        (as_workbook(PAIRS, PAIRS), "several sheets"),
        (as_workbook([["from", "to", "weight"], [1, 2, "=1+1"]]), "a formula has no result"),
        (written(lambda file: np.save(file, MATRIX / 2 + 0.1)), "--threshold"),
        (written(lambda file: np.save(file, np.array([{}]))), "allow_pickle"),
        (written(lambda file: np.save(file, np.ones((5, 3)))), r"shape \(5, 3\)"),
        (written(lambda file: np.savez(file, MATRIX, MATRIX)), "2 arrays"),
        (json.dumps({"nodes": [{"id": 0}], "links": LINKS}), "ends at '1', which is no node"),
        (json.dumps({"nodes": [{"id": 0}, {"id": 0}], "links": []}), "two nodes have the id"),
        ('{"clique": [1]}', "expected node-link JSON"),
        ("graph { a -- b }\ngraph { c -- d }", "line 2: a second graph"),
        ("graph { 1a -- b }", "cut '1a' in two"),
        ("?\n", "the graph is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_one_graph(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("name", "module"),
    [
        ("workbook", "openpyxl"),
        ("dot", "pygraphviz"),
        ("csr", "scipy.sparse"),
        ("nested and mixed graphml", "networkx"),
    ],
)
def test_a_missing_library_is_named(read, monkeypatch, name, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"pip install {module.partition('.')[0]}$"):
        read(SAVED[name])
