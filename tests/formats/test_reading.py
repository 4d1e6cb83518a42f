import csv
import gzip
import subprocess
import sys
import time

import pytest
from labelled_edges import edge_set, edges_of

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import read_graph

PAW = edge_set((1, 2), (1, 3), (2, 3), (3, 4))
NAMED = edge_set(("Zoë", "Bob"), ("Bob", "Lee, Ann"), ("Lee, Ann", "Zoë"))
DIMACS = "c café\np edge 4 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"
EDGES = "1 2\n1 3\n2 3\n3 4\n"
CSV = 'source,target\nZoë,Bob\nBob,"Lee, Ann"\n"Lee, Ann",Zoë\n'
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "two encodings": lambda text: text.encode().replace("ë".encode(), b"\xeb", 1),
    "decomposed": lambda text: text.replace("ë", "e\u0308", 1),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \n"),
    "padding": lambda text: " " + text.replace("\n", " \n "),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "no final newline": str.rstrip,
    "title": lambda text: "My small test graph\n" + text,
    "end-of-file mark": lambda text: text + "\x1a",
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize(("text", "edges"), [(DIMACS, PAW), (EDGES, PAW), (CSV, NAMED)])
def test_files_as_people_save_them(read, saving, text, edges):
    assert edges_of(read(SAVINGS[saving](text))) == edges


@pytest.mark.parametrize(
    "text",
    [
        DIMACS.upper(),
        DIMACS.replace(" ", "\t"),
        DIMACS.replace("edge 4 4", "col 4 8"),
        "p band 4 4\ne 1 2 7\ne 1 3 0\nf 1 1\ne 2 3 1\ne 3 4 1\n",
        "p td 4 4\n" + EDGES,
        EDGES.replace(" ", ";"),
        EDGES.replace(" ", "|"),
        EDGES.replace(" ", "\t\t"),
        EDGES.replace("\n", " 0,5\n"),
        "1 2 {}\n1 3 {'a': 1, 'b': 2}\n2 3 {}\n3 4 {}\n",
        "1\t2\n1 3\n2\t3\n3\t4\n",
        'left,right\n"1","2"\n"1","3"\n,\n"2","3"\n"3","4"\n',
        "sep=;\n1;2\n1;3\n2;3\n3;4\n",
        ",source,target\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n",
        "u v\n1 2\n1 3\nu v\n2 3\n3 4\n",
        "4 4\n2 3\n1 3\n1 2 4\n3\n",
        "4 4\n\n2 3\n\n1 3\n\n1 2 4\n\n3\n\n",
        "% weights\n4 4 1\n2 .5 3 9\n1 .5 3 9\n1 9 2 9 4 9\n3 9\n",
        "%%MatrixMarket matrix coordinate real general\n4 4 5\n1 2 1\n1 3 .1\n2 3 -1\n"
        "3 4 1e-9\n1 4 0.0e+00\n",
        ",1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n",
    ],
)
def test_dialects(read, text):
    graph = read(text)
    assert edges_of(graph) == PAW
    assert not [note for note in graph.notes if note.startswith("warning")]


@pytest.mark.parametrize(
    "text",
    [
        "011\n100\n100\n",
        "3\n0 1 1\n1 0 0\n1 0 0\n",
        "0.0,1.0e+00,1\n1,0,0\n1,0,0",
        "3\n2 1 2\n0\n0\n",
        "&BW?\n",
    ],
)
def test_formats_that_count_from_zero(read, text):
    assert edges_of(read(text)) == edge_set((0, 1), (0, 2))


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("0 7\n7 900\n", [0, 7, 900]),
        (f"{2**63 - 1} 5\n5 6\n", [5, 6, 2**63 - 1]),
        (f"{2**64} 5\n5 6\n", [str(2**64), "5", "6"]),
        ("007 008\n008 009\n", ["007", "008", "009"]),
        ("-1 2\n2 3\n", [-1, 2, 3]),
        ("% bip unweighted\n1 1\n1 2\n", ["left1", "right1", "right2"]),
        ("who,whom,times\nNA,null,1\nnull,=1+1,2\n", ["NA", "null", "=1+1"]),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", ["a", "b", "c"]),
    ],
)
def test_labels_are_the_files_own(read, text, labels):
    graph = read(text)
    assert graph.labels_of(range(graph.vertex_count)) == labels


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("p edge 3 1\n\ne 1 4\n", "line 3: vertex 4 is outside 1 to 3"),
        ("p edge 3 1\ne 0 1\n", "line 2: vertex 0 is outside"),
        ("p edge 3 2\ne 1 2\ne 1", "line 3: expected two vertex numbers"),
        ("p edge 3 1\ne 1 2x\n", "line 2: expected two"),
        (f"p edge 3 1\ne 1 {2**64 + 2}\n", "line 2: vertex 18446744073709551618"),
        ("p edge 3 1\ne 1 2\np edge 3 1\n", "line 3: a second"),
        ("e 1 2\ne 2 3\n", "line 1: the line 'p edge"),
        ("p cnf 3 1\n1 2 0\n", "line 1: .* not an undirected"),
        ("p edge 99999999999 0\n", "line 1: .* more than the limit"),
        (f"p edge 9 {10**15}\n", "line 1: .* GB of memory"),
        (b"11\np edge 9 1\n\0\0", "line 2: .* cut short"),
        (b"99\np edge 9 1\n", "cut short inside its preamble"),
        (gzip.compress(DIMACS.encode(), mtime=0)[:-9], "gzip data is cut short"),
        (b"1 2\n\0\0\0", "line 2: a zero byte"),
        (b"PK\x03\x04", "zip archive"),
        ("<!DOCTYPE html><html>", "failed download"),
        ("<graphml><graph><node", "line 1"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: vertex 3 is outside 1 to 2"),
        ("1,2\n1,,5\n", "line 2: expected two vertices"),
        ('a,b\nb,"c\nd",a\n', "line 2: a quote"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n", "line 2: .* not square"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 3\n", "cut short"),
        ("0 2 0\n2 0 1\n0 1 0\n", "line 1: .* only 0 and 1"),
        ("0 1 0 1\n1 0 1 0\n", "ends after 2 of 4 rows"),
        ("Bw\nBw\n", "line 2: a second graph"),
        ("D~\n", "takes 2 characters"),
        ("3 3\n2 3\n1 3\n1 2\n", "both as METIS and as an edge list"),
        ("5 3\n1 2\n2 3\n3 5\n", "line 1: .* an edge or the graph's size"),
        ("1 2 3\n2 3\n3 4 5 6\n", "line 2: .* differ in length"),
        ("Paris Rome\nNew York Rome\nRome Oslo\n", "line 2: .* differ in length"),
        ("gene,partner\na,b\nb,c\n", "line 1: .* a header or an edge"),
        ("1 2\n2 3\n1 3\nTotal 3\n", "line 4: 'Total' is not a number"),
        ("1,2\n2.0,3\n", "line 2: '2' and '2.0' could be one vertex"),
        ("1,2\n2,1.2E+15\n", "line 2: .* rounded"),
        ("a,b\n#c,a\n", "line 2: .* a comment or an edge"),
    ],
)
def test_a_bad_or_ambiguous_file_gives_one_line(read, content, message):
    with pytest.raises(InputError, match=message) as caught:
        read(content, "input")
    assert "input" in str(caught.value) and "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2\n2\n1 4\n2\n", "line 3: vertex 4 is outside 1 to 3"),
        ("3 2\n2\n1 3\n", "cut download"),
        ("2 1\n2\n1\n1\n", "line 4: more rows"),
    ],
)
def test_bad_metis(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, "g.graph")


def test_the_format_settles_an_ambiguity(read):
    text = "3 3\n2 3\n1 3\n1 2\n"
    assert read(text, format="metis").notes == ()
    assert "1 loop" in read(text, format="edgelist").notes[0]
    assert read("gene,partner\na,b\n", format="edgelist").edge_count == 2


def test_a_missing_file_and_an_unknown_format(read, tmp_path):
    with pytest.raises(InputError, match="absent: No such file"):
        read_graph(tmp_path / "absent")
    with pytest.raises(InputError, match="unknown format 'gdf'"):
        read(EDGES, format="gdf")


@pytest.mark.parametrize("text", [DIMACS.replace("4 4", "4 5"), "# Nodes: 4 Edges: 5\n" + EDGES])
def test_a_cut_download_is_a_warning(read, text):
    note = read(text).notes[0]
    assert note.startswith("warning: ") and "cut download" in note


@pytest.mark.parametrize("twin", ["BOB", "Bob.", "\uff22ob"])
def test_near_twins_get_a_warning(read, twin):
    note, _ = read(f"{CSV}{twin},Zoë\n").notes
    assert f"line 5: 'Bob' and '{twin}' count as two vertices" in note


def test_a_long_number_takes_no_quadratic_time(read):
    # A careless pattern for a number backtracks over every split of its digits.
    start = time.process_time()
    assert read(f"source,target\na,{'9' * 100_000}x\n").edge_count == 1
    assert time.process_time() - start < 2


def test_loops_and_repeats_make_one_note(read):
    (note,) = read("p edge 2 3\ne 1 2\ne 2 1\ne 1 1\n").notes
    assert note.endswith("dropped 1 loop and merged 1 repeated or reversed edge")


def test_weights(read):
    assert read(DIMACS).weights is None
    assert read(DIMACS + "n 2 7\n").weights.tolist() == [1, 7, 1, 1]
    assert read("2 1 110\n9 5 2\n9 6 1\n", "g.graph").weights.tolist() == [5, 6]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (DIMACS + "n 1 nan\n", "line 7: the weight 'nan'"),
        (DIMACS + "n 5 1\n", "line 7: vertex '5' is outside"),
        (DIMACS + "n 1 2\nn 1 3\n", "line 8: vertex 1 has two"),
        (DIMACS + f"n 1 {2**62}\n", "62 bits"),
        ("2 1 10\n5 2\nsix 1\n", "line 3: the weight is not"),
        ("2 1 10 2\n5 5 2\n6 6 1\n", "has 2 weights"),
    ],
)
def test_bad_weights_do_not_stop_the_reading(read, text, problem):
    graph = read(text, "g.graph")
    assert graph.weights is None and problem in graph.weight_problem


def test_dimacs_loads_no_other_reader(tmp_path):
    (tmp_path / "g").write_text(DIMACS, encoding="utf-8")
    code = (
        "import sys, numpy; before = {*sys.modules};"  # numpy 1 loads numpy.ma itself
        "from maxclique_mpi.formats.adapters import as_graph; as_graph(sys.argv[1]);"
        "print(*{*sys.modules} - before)"
    )
    modules = subprocess.check_output([sys.executable, "-c", code, tmp_path / "g"], text=True)
    assert not {"scipy", "networkx", "numpy.ma", "maxclique_mpi.formats.edge_list.reader"} & {
        *modules.split()
    }


def test_the_corpus(corpus):
    with open(corpus / "answers.tsv") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            graph = read_graph(corpus / row["file"])
            size = int(row["vertices"]), int(row["edges"])
            assert (graph.vertex_count, graph.edge_count) == size, row["file"]
            assert not [note for note in graph.notes if note.startswith("warning")]
