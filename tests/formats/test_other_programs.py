"""Files as other programs write them, and what we write for those programs."""

import csv
import json
import re
import shlex
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.sparse
from labelled_edges import edge_set, edges_of

from maxclique_mpi import Graph, InputError, read_graph, solve, write_graph
from maxclique_mpi.cli import main

PAIRS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]
NAMES = ["Ann", "Bob", "Cy", "Di", "Ed"]
PROTEINS = [f"sp|P0{n}|{name}_TEST" for n, name in enumerate(NAMES)]


def wanted(names=NAMES):
    return edge_set(*((names[a], names[b]) for a, b in PAIRS))


def rows(template, names=NAMES):
    return "".join(template.format(names[a], names[b]) + "\n" for a, b in PAIRS)


def distances(vertex, others):
    """Neighbours are nearer than 0.1."""
    near = ((min(vertex, other), max(vertex, other)) in PAIRS for other in others)
    values = (0.05 if is_near else 0.5 for is_near in near)
    return [
        f"{0 if o == vertex else v + (o + vertex) / 1e3:.4f}"
        for o, v in zip(others, values, strict=True)
    ]


SHAPES = {
    "lower": range,
    "with diagonal": lambda vertex: range(vertex + 1),
    "upper": lambda vertex: range(vertex + 1, 5),
    "square": lambda vertex: range(5),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("names", "line"),
    [
        (PROTEINS, lambda name, cells: " ".join([name, *cells])),
        ([f"{n}, strain 2" for n in NAMES], lambda name, cells: "\t".join([name, *cells])),
        ([f"E. {n}" for n in NAMES], lambda name, cells: f"{name:10}" + " ".join(cells)),
        (NAMES, lambda name, cells: f"{name} {' '.join(cells[:2])}\n  {' '.join(cells[2:])}"),
    ],
    ids=["spaces", "tabs", "ten characters", "wrapped"],
)
def test_phylip(read, shape, names, line):
    text = "".join(
        line(name, distances(v, SHAPES[shape](v))) + "\n" for v, name in enumerate(names)
    )
    assert edges_of(read("   5\n" + text, at_most=0.1)) == wanted(names)
    if shape != "square":
        with pytest.raises(InputError):
            read("   6\n" + text, at_most=0.1, format="matrix")


def test_clustal_and_fastani(read):
    lines = (
        f"  {v + 1}: {n}  {' '.join(distances(v, range(5)))}\n" for v, n in enumerate(PROTEINS)
    )
    text = "#\n#  Percent Identity  Matrix - created by Clustal2.1\n#\n\n" + "".join(lines)
    assert edges_of(read(text, at_most=0.1)) == wanted(PROTEINS)
    graph = read("3\na.fna\nb.fna\t97.5\nc.fna\tNA\t81.0\n", threshold=95)
    assert (edges_of(graph), graph.vertex_count) == (edge_set(("a.fna", "b.fna")), 3)


@pytest.mark.parametrize("shape", ["lower", "with diagonal"])
@pytest.mark.parametrize("ids", ["#IID\n{}", "#FID\tIID\n{}", "{}"])
def test_plinks_triangle(read, tmp_path, shape, ids):
    text = "".join("\t".join(distances(v, SHAPES[shape](v))) + "\n" for v in range(5)).lstrip()
    if shape == "lower":
        with pytest.raises(InputError, match=r"may lack its diagonal.*g\.king\.id"):
            read(text, "g.king", at_most=0.1)
    lines = [("" if ids.startswith("#IID") else "f\t") + name + "\n" for name in NAMES]
    (tmp_path / "g.king.id").write_text(ids.format("".join(lines)))
    assert edges_of(read(text, "g.king", at_most=0.1)) == wanted()
    (tmp_path / "g.king.id").write_text(ids.format("".join(lines[:3])))
    with pytest.raises(InputError, match="does not name"):
        read(text, "g.king", at_most=0.1)


def test_an_individual_with_two_samples(read, tmp_path):
    text = "#IID1\tSID1\tIID2\tSID2\tKINSHIP\nA\t1\tA\t2\t0.5\nA\t1\tB\t1\t0.2\nA\t2\tB\t1\t0.01\n"
    expected = edge_set(("A:1", "A:2"), ("A:1", "B:1"))
    assert edges_of(read(text, threshold=0.1)) == expected
    frame = pd.read_csv(tmp_path / "graph", sep="\t")
    assert solve(frame, threshold=0.1, complement=True).clique == ["A:2", "B:1"]
    (tmp_path / "all.psam").write_text("#IID\tSID\nA\t1\nA\t2\nB\t1\nC\t1\n")
    assert read(text, threshold=0.1, vertices=tmp_path / "all.psam").labels[-1] == "C:1"


@pytest.mark.parametrize(("mark", "is_king"), [("", True), ("#", False)])
def test_kings_table_lacks_the_pairs_within_families(read, mark, is_king):
    graph = read(f"{mark}FID1\tID1\tFID2\tID2\tKinship\nf\tA\tg\tB\t0.2\n", threshold=0.1)
    assert any(re.match("warning.*within a family", note) for note in graph.notes) == is_king


def test_one_weight_on_each_line(read, tmp_path):
    (weights := tmp_path / "w").write_text("5\n1\n2.5\n7\n")
    for text in ("p edge 4 2\ne 1 2\ne 2 3\n", "2 4\n1 2\n", "0 1\n1 2\n"):
        graph = read(text, weights=weights)
        assert [weight for _, weight in sorted(zip(graph.labels, graph.weights, strict=True))] == [
            50,
            10,
            25,
            70,
        ]
    for text in ("p edge 5 1\ne 1 2\n", "1 2\n2 3\n", rows("{} {}")):
        with pytest.raises(InputError, match="put each after its vertex"):
            read(text, weights=weights)


def test_a_table_of_weights_tells_a_size_line_from_an_edge(read, tmp_path):
    text = "5 6\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n"
    (weights := tmp_path / "w").write_text("".join(f"{n} 1\n" for n in range(1, 6)))
    graph = read(text, weights=weights)
    assert (graph.vertex_count, graph.edge_count) == (5, 6)
    weights.write_text("".join(f"{n} 1\n" for n in range(1, 7)))
    with pytest.raises(InputError):
        read(text, weights=weights)


def test_cytoscapes_json_from_networkx(read):
    assert edges_of(read(json.dumps(nx.cytoscape_data(nx.Graph(PAIRS))))) == wanted(range(5))


def test_formulas_that_were_never_computed(tmp_path):
    """XlsxWriter stores 0, and asks for a calculation. A spreadsheet's own 0 is a result."""
    book = openpyxl.Workbook()
    for row in (["source", "target", "weight"], ["A", "B", "=1/2"], ["B", "C", 0.9]):
        book.active.append(row)
    book.save(tmp_path / "first.xlsx")
    for flag in (b'fullCalcOnLoad="1"', b""):
        with (
            zipfile.ZipFile(tmp_path / "first.xlsx") as first,
            zipfile.ZipFile(tmp_path / "g.xlsx", "w") as second,
        ):
            for name in first.namelist():
                data = re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", first.read(name))
                second.writestr(name, data.replace(b'fullCalcOnLoad="1"', flag))
        if flag:
            with pytest.raises(InputError, match="no result yet"):
                read_graph(tmp_path / "g.xlsx", threshold=0.1)
    assert read_graph(tmp_path / "g.xlsx", threshold=0.1).edge_count == 1


def test_dot_keeps_every_name(read):
    names = ["%GC", "charset=x", "Zoë", "50%", "Ed"]
    text = 'graph { charset="latin1";\n' + rows('"{}" -- "{}";', names) + "}"
    assert edges_of(read(text)) == wanted(names)


@pytest.mark.parametrize("format", [None, "sif"])
@pytest.mark.parametrize("names", [PROTEINS, ["#a", "%b", "#c", '"d"', "{e}"], [*"#,;|x"]])
def test_sif_knows_only_tabs_and_spaces(read, format, names):
    for template in ("{} co {}", "{}\tco\t{}"):
        assert edges_of(read(rows(template, names), "g.sif", format)) == wanted(names)
    with pytest.raises(InputError, match="SIF has none"):
        read("# made by me\n" + rows("{} pp {}"), "g.sif", format)


@pytest.mark.parametrize("template", ["({},{})", "[{}, {}],", "('{}', '{}')", "{{{} {}}}"])
def test_brackets_around_every_row(read, template):
    graph = read(rows(template))
    assert edges_of(graph) == wanted()
    assert graph.notes[-1].endswith("the vertices are 'Ann', 'Bob', 'Cy', ...")


STAR = [f"{name},{n}" for n, name in enumerate(NAMES)]
SQUARE = "".join(f"{a},{b},0.{a + 1},2,3,4\n" for a, b in PAIRS)


@pytest.mark.parametrize(
    ("text", "flags", "cause", "edges"),
    [
        (rows("{}-{}"), "", "all rows are like", wanted()),
        (
            "Ann,0|Bob,1\nAnn,0|Cy,2\n",
            "--columns 1 2",
            "where rows",
            edge_set(STAR[:2], STAR[:3:2]),
        ),
        (rows("{},{},7,-0.0001") + "Ann,Ed,7,-1\n", "--threshold -1e-3", "the values", wanted()),
        (SQUARE, "", "which two columns", wanted(range(5))),
        ("3 2\n1 2\n2 3\n", "--columns 1 2", "the graph's size", edge_set((1, 2), (2, 3))),
        ("gene,partner\n" + rows("{},{}"), "", "a header or an edge", wanted()),
        (rows("{} {}") + "Di Cy Ed\n", "--format edgelist", "differ in length", wanted()),
        ("(a b)x\n(a c)x\n", "--columns 1 2", "pieces", edge_set(("(a", "b)x"), ("(a", "c)x"))),
        (rows("{},{},TRUE") + "Ann,Ed,FALSE\n", "", "true or false", wanted()),
        (rows("{},{}") + "Total,5\n", "", "a summary", wanted() | edge_set(("Total", "5"))),
        (rows("{} {}", ["07", 7, 8, 9, 1]), "", "one vertex or two", wanted(["07", *"7891"])),
    ],
)
def test_what_a_refusal_suggests_works(tmp_path, capsys, text, flags, cause, edges):
    """Each flag that is offered is tried. One of them must give the graph."""
    (path := tmp_path / "g").write_text(text)

    def convert(*more):
        status = main(["convert", str(path), str(tmp_path / "g.clq"), *flags.split(), *more])
        return status or edges_of(read_graph(tmp_path / "g.clq"))

    assert convert() == 2
    message = capsys.readouterr().err
    assert re.search(cause, message)
    message = message.replace("FROM TO", "1 2").replace("VALUE", "4")
    offers = re.findall(r"(?:--\w+(?: (?!or\b|if\b|for\b|to\b)[-\w.]+)+ ?)+", message)
    assert edges in [convert(*shlex.split(offer)) for offer in offers]


def test_the_note_on_loops_reaches_every_caller(read):
    matrix = np.array([[1, 1], [1, 0]])
    frame = pd.DataFrame({"source": ["a", "a"], "target": ["a", "b"]})
    graphs = [[(1, 1), (1, 2)], {1: [1, 2]}, nx.Graph(matrix), matrix, frame]
    for graph in (*graphs, scipy.sparse.coo_array(matrix), read("p edge 2 2\ne 1 1\ne 1 2\n")):
        assert any(note.endswith("dropped 1 loop") for note in solve(graph).notes)
        assert any(re.match("warning.*uncovered", note) for note in solve(graph, cover=True).notes)
    assert not solve(matrix, threshold=0.5).notes


FORMULAS = ["=1+1", "@SUM(1)", "-a", "+1", "'=b"]


@pytest.mark.parametrize(("suffix", "mark"), [(".csv", ","), (".tsv", "\t")])
def test_no_label_becomes_a_formula(tmp_path, suffix, mark):
    write_graph(Graph.from_edges(map(tuple, wanted(FORMULAS))), path := tmp_path / f"g{suffix}")
    _, *written = csv.reader(path.read_text().splitlines(), delimiter=mark)
    assert {cell[0] for row in written for cell in row} == {"'"}
    assert edges_of(read_graph(path)) == wanted(FORMULAS)


def test_another_programs_apostrophes_stay(read):
    assert edges_of(read("source,target\n" + rows("{},{}", FORMULAS))) == wanted(FORMULAS)


def test_a_batchs_rows_hold_no_formula(tmp_path, capfd):
    (tmp_path / "g.csv").write_text("source,target\n=1+1,=2\n")
    assert main(["batch", str(tmp_path / "g.csv"), "--csv"]) == 0
    assert next(csv.DictReader(capfd.readouterr().out.splitlines()))["clique"].startswith("'=")


def test_what_is_written_keeps_to_its_format(tmp_path):
    graph = Graph.from_edges([('say "hi"', "#tag"), ("a, b", "#tag")])
    write_graph(graph, tmp_path / "g.sif")
    assert (tmp_path / "g.sif").read_text() == 'say "hi"\tpp\t#tag\n#tag\tpp\ta, b\n'
    assert "so this is DIMACS" in write_graph(graph, tmp_path / "g.opb")[0]
    with pytest.raises(InputError, match="XML cannot hold"):
        write_graph(Graph.from_edges([("a\x01", "b")]), tmp_path / "g.graphml")
