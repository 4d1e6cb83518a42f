"""Tables of pairs as tools write them, the flags that say how to read them, and their vertices."""

import json
import re
import shlex

import pandas as pd
import pytest
from labelled_edges import edge_set, edges_of

from maxclique_mpi import estimate, iter_cliques, solve
from maxclique_mpi.cli import main
from maxclique_mpi.errors import InputError

VALUES = {"AB": 0.25, "AC": 0.3, "BC": 0.5, "CD": 0.125, "AD": -0.4, "BD": 0.01, "DE": 0.05}
CLOSE = edge_set("AB", "AC", "BC", "CD")


def table(header, row):
    rows = (row.format(a=a, b=b, v=v, n=50 + ord(a)) for (a, b), v in VALUES.items())
    return "\n".join([header, *rows]).lstrip("\n") + "\n"


KIN0 = table("#IID1\tIID2\tNSNP\tHETHET\tIBS0\tKINSHIP", "{a}\t{b}\t{n}\t0.2\t0.3\t{v}")


@pytest.mark.parametrize(
    "text",
    [
        KIN0,
        KIN0 + KIN0,
        "Run 7\n" + KIN0,
        KIN0.replace("\t", ";").replace(".", ","),
        KIN0.replace("-0.4", "-inf").replace("0.01", "-nan"),
        table("#FID1\tID1\tFID2\tID2\tNSNP\tKINSHIP", "f{a}\t{a}\tf{b}\t{b}\t{n}\t{v}"),
        table(" FID1 IID1 FID2 IID2 RT EZ Z0 PI_HAT", "  1  {a}  1  {b}  UN  NA 0.9 {v}"),
        table("FID\tID1\tID2\tN_SNP\tPhi\tKinship\tError", "f\t{a}\t{b}\t{n}\t0.25\t{v}\t0"),
        table("protein1 protein2 experimental combined_score", "{a} {b} {n} {v}"),
        table("#node1\tnode2\tnode1_string_id\thomology\tcombined_score", "{a}\t{b}\tx{a}\t1\t{v}"),
        table("Id,Source,Target,Type,start,end,Weight", "{n},{a},{b},Undirected,1,2,{v}"),
        table("SUID,shared interaction,shared name,weight", "{n},pp,{a} (pp) {b},{v}"),
        table("person1,person2,start,end,weight", "{a},{b},{n},9{n},{v}").replace("person", "id"),
    ],
)
def test_documented_headers(read, text):
    graph = read(text, threshold=0.1)
    assert edges_of(graph) == CLOSE and sorted(graph.labels) == list("ABCDE")


@pytest.mark.parametrize(
    ("options", "edges", "rule"),
    [
        ({"threshold": 0.3}, ["AC", "BC"], "KINSHIP >= 0.3"),
        ({"threshold": 0.3, "absolute": True}, ["AC", "BC", "AD"], "|KINSHIP| >= 0.3"),
        ({"at_most": 0.05}, ["AD", "BD", "DE"], "KINSHIP <= 0.05"),
        ({"at_most": 0.05, "absolute": True}, ["BD", "DE"], "|KINSHIP| <= 0.05"),
        ({"threshold": 0.05, "at_most": 0.2}, ["CD", "DE"], "0.05 <= KINSHIP <= 0.2"),
        ({"columns": ["iid2", 1, "nsnp"], "threshold": 117}, ["CD", "DE"], "NSNP >= 117"),
        ({"columns": [1, 2]}, list(VALUES), "every row"),
    ],
)
def test_rules_and_their_account(read, tmp_path, options, edges, rule):
    graph = read(KIN0, **options)
    assert edges_of(graph) == edge_set(*edges)
    assert f"IID1 and IID2; {rule}: kept {len(edges)} of 7 pairs; the vertices" in graph.notes[-1]
    for source in (tmp_path / "graph", pd.read_csv(tmp_path / "graph", sep="\t")):
        result = solve(source, **options)
        assert result.edges == len(edges)
        assert result.to_dict()["reading"] == graph.reading
        assert (graph.reading["rule"], graph.reading["pairs"]) == (rule, 7)


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C\nA,0,1,inf\nB,1,0,NA\nC,inf,NA,0\n",
        ",A,B,C\nA,0,0,0\nB,1,0,0\nC,7,3,0\n",
        ",A,B,C\nA,,0,5\nB,0,,3\nC,5,3,\n",
        "from,to,km\nA,B,0\nA,C,\nB,C,3\n",
    ],
)
def test_only_a_written_distance_is_near(read, text):
    assert edges_of(read(text, at_most=2)) == edge_set("AB")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "lists unrelated pairs too"),
        ({"columns": ["IID1", "ID2"]}, "no column 'ID2'; the columns are 1 'IID1', 2 'IID2', 3"),
        ({"columns": [0, 1]}, "no column '0'"),
        ({"columns": [1, 7]}, "no column '7'"),
        ({"columns": [1, "IID1"]}, "named twice"),
        ({"columns": "ab"}, "two or three"),
        ({"absolute": True}, "needs --threshold"),
        ({"threshold": 2, "at_most": 1}, "no value is at least 2"),
    ],
)
def test_bad_requests(read, options, cause):
    with pytest.raises(InputError, match=cause):
        read(KIN0, **options)


def test_a_damaged_first_row_is_no_header(read):
    text = KIN0.replace("0.25", "high")
    assert (
        read(text, columns=[1, 2]).edge_count
        == read(text.partition("\n")[2], columns=[1, 2]).edge_count
        == 7
    )
    with pytest.raises(InputError, match="holds no values"):
        read("from,to,weight\n1,2,NA\n", threshold=1)


def test_a_header_that_is_one_title_short(read):
    from_r = '"a" "b" "w"\n"r1" "x" "y" 1\n"r2" "y" "z" 2\n'
    assert edges_of(read(from_r, columns=["a", "b"])) == edge_set("xy", "yz")
    for columns in (None, ["source", "target"]):
        with pytest.raises(InputError, match="title every column"):
            read("source target\n9 1 2\n7 2 3\n", columns=columns)


def test_names_with_spaces_in_a_list_of_vertices(read, tmp_path):
    (tmp_path / "list").write_text("Ann\nBob\nCy Oz\nRay, Di\n")
    assert read("Ann,Bob\n", vertices=tmp_path / "list").labels == [
        "Ann",
        "Bob",
        "Cy Oz",
        "Ray, Di",
    ]


def test_columns_belong_to_tables(read):
    with pytest.raises(InputError, match="this is dimacs"):
        read("p edge 2 1\ne 1 2\n", columns=[1, 2])


PAIRS = "A,B\nA,C\nB,C\nC,D\n"


@pytest.mark.parametrize(
    ("text", "flags", "advice", "filled"),
    [
        ("gene,partner\n" + PAIRS, "", r"--columns gene partner", {}),
        (
            table("g1,g2,count,pearson", "{a},{b},{n},{v}"),
            "--threshold 0.1",
            r"--columns g1 g2 VALUE",
            {"VALUE": "pearson"},
        ),
        (
            table("", "{n} x{n} {a} {b} {v}"),
            "--threshold 0.1",
            r"--columns FROM TO VALUE",
            {"FROM": "3", "TO": "4", "VALUE": "5"},
        ),
        (KIN0, "", r"--threshold X", {"X": "0.1"}),
        (
            re.sub(r".*\t(-0.4|0.01|0.05)\n", "", KIN0).replace("0.125", "0"),
            "",
            r"--columns \S+ \S+",
            {},
        ),
    ],
)
def test_the_suggested_command_gives_the_graph(tmp_path, capsys, text, flags, advice, filled):
    (path := tmp_path / "my table").write_text(text)
    assert main(["convert", str(path), "-", *flags.split()]) == 2
    words = shlex.split(re.search(advice, capsys.readouterr().err)[0])
    words = [filled.get(word, word) for word in words]
    assert main(["convert", str(path), "-", "--to", "csv", *flags.split(), *words]) == 0
    rows = [line.split(",") for line in capsys.readouterr().out.split()[1:]]
    assert edge_set(*(row for row in rows if row[0] != row[1])) == CLOSE


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1,2\n2.0,3\n", [("1", "2"), ("2.0", "3")]),
        ("n,from,to\n0.5,1,2\n0.5,2,3\n0.5,3,x\n", [("1", "2"), ("2", "3"), ("3", "x")]),
        ("5 3\n1 2\n2 3\n3 5\n", [(5, 3), (1, 2), (2, 3)]),
        ("0,1\n5,6\n6,7\n5,7\n", [(0, 1), (5, 6), (6, 7), (5, 7)]),
    ],
)
def test_advice_to_insist_keeps_a_header_out(read, text, edges):
    with pytest.raises(InputError, match="--format edgelist") as caught:
        read(text)
    columns = re.search(r"edgelist --columns (\w+) (\w+)", str(caught.value))
    graph = read(text, format="edgelist", columns=columns and columns.groups())
    assert edges_of(graph) == edge_set(*edges)


def test_an_edge_that_could_be_a_header(read):
    with pytest.raises(InputError, match="put the line 'source,target' above it"):
        read("X,Y\n" + PAIRS, columns=[1, 2])
    assert edges_of(read("source,target\nX,Y\n" + PAIRS)) == CLOSE | edge_set("XY")


def test_three_columns_of_integers_need_a_reason(read):
    rows = [(u, v, (u * v) % 37) for u in range(60) for v in range(u) if (u + v) % 7]
    text = "".join(f"{u} {v} {w}\n" for u, v, w in rows)
    edges = edge_set(*(row[:2] for row in rows))
    assert edges_of(read(text)) == edges
    short = "1 2 5\n1 3 2\n2 3 7\n"
    with pytest.raises(InputError, match="--columns FROM TO"):
        read(short)
    assert read(short, "graph.edgelist").edge_count == 3
    assert read("1 2 1600000000\n1 3 1600000020\n2 3 1600000040\n").edge_count == 3


def test_integers_as_r_writes_them(read):
    graph = read('"from","to"\n99999,1e+05\n100000,1.1e+07\n')
    assert edges_of(graph) == edge_set((99999, 100000), (100000, 11000000))
    with pytest.raises(InputError, match="rounded"):
        read("from,to\n5,1.23457e+06\n")


GENOME = "FID1 IID1 FID2 IID2 PI_HAT\nf 1 f 2 0.5\ng 1 g 2 0.5\n"


def test_an_id_in_two_families_is_two_people(read, tmp_path):
    apart = edge_set(("f:1", "f:2"), ("g:1", "g:2"))
    assert edges_of(read(GENOME)) == apart
    assert solve(pd.read_csv(tmp_path / "graph", sep=" ")).vertices == 4
    (tmp_path / "all.fam").write_text("f 1 0 0 1 -9\nf 2 0 0 1 -9\nh 1 0 0 2 -9\n")
    graph = read(GENOME.rpartition("g 1")[0], vertices=tmp_path / "all.fam")
    assert graph.labels == ["f:1", "f:2", "h:1"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("list", "F\nA\nB\nC\nD\nG\n"),
        ("list", "# everyone\nSample ID\nA\nB\nC\nD\nF\nG\nG\n"),
        ("list.csv", '"","x"\n"1","A"\n"2","B"\n"3","C"\n"4","D"\n"5","F"\n"6","G"\n'),
        ("list.csv", "age,Id\n" + "".join(f"7,{name}\n" for name in "ABCDFG")),
        ("list.psam", "#FID\tIID\tSEX\n" + "".join(f"0\t{name}\t1\n" for name in "FABCDG")),
        ("list", '"x"\n"1" "A"\n"2" "B"\n"3" "C"\n"4" "D"\n"5" "F"\n"6" "G"\n'),
        ("list.csv", "Who,Age\n" + "".join(f"{name},7\n" for name in "FABCDG")),
        ("list.id", "#IID\nF\nA\nB\nC\nD\nG\n"),
        ("list.fam", "".join(f"f{name} {name} 0 0 1 -9\n" for name in "FABCDG")),
        ("list", "".join(f"f{name} {name}\n" for name in "FABCDG")),
    ],
)
def test_vertices_in_no_pair_belong_to_the_answer(tmp_path, capsys, name, text):
    (tmp_path / name).write_text(text)
    (tmp_path / "pairs").write_text(PAIRS)
    flags = ["--vertices", str(tmp_path / name), "--complement", "--json"]
    assert main([str(tmp_path / "pairs"), *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["vertices"], result["size"]) == (6, 4) and {*"DFG"} < {*result["clique"]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A\nB\nC\nd\n", "vertex 'D' is not listed"),
        ("cohort\nA\nB\nC\nD\n", "could be a header or a vertex"),
        ("A\nB\nC\nD\nTotal\n", "a summary"),
    ],
)
def test_a_doubtful_list_of_vertices(read, tmp_path, text, cause):
    (tmp_path / "list").write_text(text)
    with pytest.raises(InputError, match=cause):
        read(PAIRS, vertices=tmp_path / "list")


def test_the_keywords_in_python(tmp_path):
    assert solve([(1, 2)], vertices=range(5), complement=True).size == 4
    assert list(iter_cliques([(1, 2, 9), (2, 3, 1)], at_most=5)) == [[2, 3]]
    assert estimate([(1, 2)], vertices=range(5), complement=True).incumbent == 4
    with pytest.raises(InputError, match="vertex 2 is not among"):
        solve([(1, 2)], vertices=[1, "2"])
    with pytest.raises(InputError, match="labels or count from 1"):
        solve(pd.DataFrame([(7, 1, 2)]), columns=(1, 2))


def test_weights_may_name_vertices_in_no_pair(read, tmp_path):
    (weights := tmp_path / "weights").write_text("9,4\n1,2\n2,3\n")
    graph = read("1 2\n", weights=weights)
    assert (graph.labels, graph.weights.tolist()) == ([1, 2, 9], [2, 3, 4])
    for text, options in (("p edge 2 1\ne 1 2\n", {}), ("1 2\n", {"vertices": [1, 2]})):
        with pytest.raises(InputError, match="no vertex '9'"):
            read(text, weights=weights, **options)
