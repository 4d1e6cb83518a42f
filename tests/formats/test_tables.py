"""Every reading of a table must earn its place, and a refusal's advice must work."""

import pytest
from labelled_edges import edge_set, edges_of

from maxclique_mpi.errors import InputError

# A triangle with a tail, by name and by number.
NAMED = edge_set(("Ann", "Bob"), ("Ann", "Cy"), ("Bob", "Cy"), ("Cy", "Di"))
FROM_1 = edge_set((1, 2), (1, 3), (2, 3), (3, 4))
FROM_0 = edge_set((0, 1), (0, 2), (1, 2), (2, 3))
TOP = ",Ann,Bob,Cy,Di\n"
MATRIX = TOP + "Ann,0,1,1,0\nBob,1,0,1,0\nCy,1,1,0,1\nDi,0,0,1,0\n"
BARE = "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n"
PAIRS = "Ann,Bob\nAnn,Cy\nBob,Cy\nCy,Di\n"
CORRELATIONS = TOP + "Ann,1,.9,.8,-.1\nBob,.9,1,.85,.2\nCy,.8,.85,1,.95\nDi,-.1,.2,.95,1\n"
BANNER = "%%MatrixMarket matrix coordinate pattern symmetric\n"


def each_row(text, template):
    return "".join(template.format(*line.split(","), n=n) for n, line in enumerate(text.split()))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("Who knows whom,,,,\n,,,,\n" + MATRIX + "\nSource: a survey,,,,\n", NAMED),
        ("sep=,\n" + MATRIX, NAMED),
        ("Survey, spring 2024\n" + MATRIX, NAMED),
        ("Who knows whom\n" + MATRIX.replace(",", " "), NAMED),
        (MATRIX.replace(TOP, TOP.upper()), NAMED),
        (MATRIX.replace(TOP, "to" + TOP + "from,,,,\n"), NAMED),
        (MATRIX.replace(TOP, ",Group,Group,Group,Other\n" + TOP), NAMED),
        (MATRIX.replace("0", "FALSCH").replace("1", "WAHR").replace(",", ";"), NAMED),
        (MATRIX.replace("0", "no").replace("1", "yes"), NAMED),
        (MATRIX.replace("0", "").replace("1", "x"), NAMED),
        (MATRIX.replace("0", "."), NAMED),
        (TOP + "Ann,self,1,1,0\nBob,1,self,1,0\nCy,1,1,self,1\nDi,0,0,1,self\n", NAMED),
        (TOP + "Ann,2,1,1,0\nBob,1,2,1,0\nCy,1,1,3,1\nDi,0,0,1,1\n", NAMED),
        (TOP + "Ann,,1,1,0\nBob,,,1,0\nCy,,,,1\nDi,,,,\n", NAMED),
        (TOP + "Ann\nBob,1\nCy,1,1\nDi,0,0,1\n", NAMED),
        (each_row(MATRIX, "{},{},{},{},{},a remark\n"), NAMED),
        (each_row(MATRIX, "{},{},,{},{},{}\n"), NAMED),
        (MATRIX + "Sum,2,2,3,1\n", NAMED),
        (MATRIX.replace(TOP, ""), NAMED),
        (TOP[1:] + BARE, NAMED),
        ('"","X1","X2","X3","X4"\n' + "1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n", FROM_1),
        ("0,1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n", FROM_1),
        ("0,1,1,0,2\n1,0,1,0,2\n1,1,0,1,3\n0,0,1,0,1\n", FROM_0),
        ("0,1,1,0,2\n1,0,1,0,2\n1,1,0,1,3\n0,0,1,0,1\n2,2,3,1,8\n", FROM_0),
        ("0,1,2,3\n" + BARE, FROM_0),
        ("My graph\n4 4\n" + BARE.replace(",", " "), FROM_0),
        ("0 1\t1 0\n1 0\t1 0\n1 1\t0 1\n0 0\t1 0\n", FROM_0),
        ("0,1\n" + PAIRS, NAMED),
        (each_row(PAIRS, "{n},{},{}\n"), NAMED),
        ("year,a,b\n" + each_row(PAIRS, "202{n},{},{}\n"), NAMED),
        ("#,source,target\n" + each_row(PAIRS, "{n},{},{}\n"), NAMED),
        ("Unnamed: 0,a,b\n" + each_row(PAIRS, "{n},{},{}\n"), NAMED),
        ("# time source target\n9 1 2\n9 1 3\n8 2 3\n7 3 4\n", FROM_1),
        (each_row(PAIRS, ",,{},{}\n"), NAMED),
        (each_row(PAIRS, "{} -> {}\n"), NAMED),
        ("| from | to |\n|:--|---|\n" + each_row(PAIRS, "| {} | {} |\n"), NAMED),
        (
            "Count,Column Labels\nRow Labels,Ann,Bob,Cy,Di,Grand Total\n"
            "Ann,,1,1,,2\nBob,1,,1,,2\nCy,1,1,,1,3\nDi,,,1,,1\nGrand Total,2,2,3,1,8\n",
            NAMED,
        ),
        (each_row(PAIRS, "{},works with,{}\n"), NAMED),
        (each_row(PAIRS, "{0},{1},{0}\n"), NAMED),
        (each_row(PAIRS, "{}\u3000{}\n"), NAMED),
        ("Ann pp Bob Cy\nBob pd Cy\nCy pp Di\n", NAMED),
        ("Ann Bob Cy\nBob Cy\nCy Di\nDi\n", NAMED),
        ("Ann: Bob, Cy\nBob: Cy\nCy: Di\n", NAMED),
        ("1: 2 3\n2: 1 3\n3: 1 2 4\n4: 3\n", FROM_1),
        ("4\n0 2\n1 2\n2 3\n3 1\n0 1\n0 2\n1 2\n2 3\n", FROM_0),
        ("% sym dynamic\n4 1 -1 9\n1 2 1 1\n1 3 1 1\n2 3 1 1\n1 4 1 2\n3 4 1 3\n", FROM_1),
        ("% asym unweighted\n1 2 1 1\n2 1 1 2\n2 1 -1 3\n1 3 1 4\n2 3 1 5\n3 4 1 6\n", FROM_1),
        ("% sym signed\n1 2 1 1\n1 2 -1 2\n1 3 1 4\n2 3 1 5\n3 4 1 6\n", FROM_1),
        (
            "% bip\n1 1\n2 2\n3 3\n4 4\n",
            edge_set(*((f"left{n}", f"right{n}") for n in range(1, 5))),
        ),
        (BANNER + "% 4 4 4\n1 2\n1 3\n2 3\n3 4\n", FROM_1),
        (BANNER.replace("pattern", "integer") + "2 1 3\n3 1 1\n3 2 1\n4 3 1\n", FROM_1),
        (BANNER.replace("pattern", "real") + "1 1 2\n2 1 .5\n3 1 1\n3 2 1\n4 3 1\n", FROM_1),
        ('*Network x\n*Vertices 4\n*Arcslist\n1 2 3\n*Edges :2 "kin"\n2 3 1 c Red\n3 4\n', FROM_1),
        ("*vertices 4\n*matrix\n" + BARE.replace(",", " ") + "*Vector v\n*Vertices 4\n1\n", FROM_1),
        ("*Vertices 3 1\n*Matrix\n1 1\n", edge_set((1, 2), (1, 3))),
    ],
)
def test_the_right_reading(read, text, edges):
    graph = read(text)
    assert edges_of(graph) == edges
    assert graph.vertex_count == len(set().union(*edges))


def test_a_directed_cycle_is_no_matrix_in_the_wrong_order(read):
    assert read("010000\n001000\n000100\n000010\n000001\n100000\n").edge_count == 6


def test_csv_as_the_format_does_not_insist_on_an_edge_list(read):
    assert edges_of(read(MATRIX, format="csv")) == NAMED
    assert edges_of(read(BARE, format="edgelist")) == edge_set((0, 1))


# A refusal, the cause that it names, and the file or the arguments after taking its advice.
TITLED = "source,target"
REFUSALS = [
    (CORRELATIONS, "0.9, but .* --threshold X", {"threshold": 0.8}),
    (MATRIX.replace("Ann,0,1,1,0", "Ann,0,1,1,?"), "line 2: .* 'Ann' and 'Di' .* put 0", MATRIX),
    (MATRIX.replace("Bob,1,0,1,0", "Bob,1,0,1"), "line 3: .* 'Bob' and 'Di' is missing", MATRIX),
    (MATRIX.replace("Cy,1", "Sy,1"), "no column is named 'Sy'", MATRIX),
    (MATRIX.replace("Cy,1,1,0,1\n", ""), "no row is named 'Cy'", MATRIX),
    (each_row(MATRIX, "{},{},{},{},{},4{n}\n"), "no row is named '40'", MATRIX),
    (
        "gene,kind,partner\n" + each_row(PAIRS, "{},k{n},{}\n"),
        "1 .'gene'.* 3 .'partner'.* --columns FROM TO",
        "source,kind,target\n" + each_row(PAIRS, "{},k{n},{}\n"),
    ),
    (
        "gene,kind,partner\n" + each_row(PAIRS, "{},k{n},{}\n"),
        "--columns FROM TO",
        {"columns": ["Gene", "PARTNER"]},
    ),
    (each_row(PAIRS, "edge {} {}\n"), "--columns FROM TO", {"columns": [2, 3]}),
    ("gene,partner\n" + PAIRS, "--columns gene partner;", {"columns": ["gene", "partner"]}),
    ("gene,partner\n" + PAIRS, "put # before it", "#gene,partner\n" + PAIRS),
    (each_row(PAIRS, "pair({}, {})\n"), "pieces of names", PAIRS),
    (each_row(PAIRS, "{} {};\n"), "pieces of names|expected two", PAIRS),
    (
        "Ann,Bob,Cy\nBob,Ann,Cy\nCy,Di,\n",
        "differ in length.* --format adjlist",
        {"format": "adjlist"},
    ),
    (f"{TITLED}\n{PAIRS}Total,4\n", "line 6: .* a summary", f"{TITLED}\n{PAIRS}# Total,4\n"),
    (f"{TITLED}\n#REF!,Bob\n{PAIRS}", "line 2: #REF! is a spreadsheet's error", PAIRS),
    ("Exported,2024\n" + PAIRS, "line 1: .* put # before it", "#Exported,2024\n" + PAIRS),
    (
        each_row(PAIRS, "{},{},TRUE\n") + "Ann,Di,FALSE\n",
        "true or false; use --threshold 1",
        {"threshold": 1},
    ),
    (each_row(PAIRS, "{},{},.9\n") + "Ann,Di,0\nBob,Di,.2\n", "every pair", {"threshold": 0.8}),
    (
        "Ann\tpp\tBob\t.9\nAnn\tpp\tCy\t.8\nBob\tpp\tCy\t.7\nCy\tpp\tDi\t.9\n",
        "a vertex or a weight",
        "source,relation,target,weight\n" + each_row(PAIRS, "{},pp,{},.9\n"),
    ),
]


@pytest.mark.parametrize(("text", "cause", "advice"), REFUSALS)
def test_advice_gives_the_right_graph(read, text, cause, advice):
    with pytest.raises(InputError, match=cause):
        read(text)
    assert edges_of(read(text, **advice) if isinstance(advice, dict) else read(advice)) == NAMED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1,2\n1,1,3\n2,2,3\n3,3,4\n", "which two columns"),
        ("1 7 2\n1 7 3\n2 7 3\n3 7 4\n", "which two columns"),
        ("1 1\n2 2\n3 3\n4 5\n", "join a vertex to itself"),
        ("Ann,3\nBob,5\nCy,2\nDi,5\nEd,3\nFlo,2\n", "a table of vertices"),
        ("".join(f"p{n},{'FM'[n % 2]}\n" for n in range(9)), "holds only 'F' and 'M'"),
        ("a,1,0\nb,1,1\nc,0,1\n", "which two columns"),
        ("a,b\nb,c\nc,d\nsource,target\na,c\n", "a second table"),
        ("1,1,2,1,3\n2,3,3,4,4\n", "which two columns"),
        ("1 2\n2 3\n-1 -1\n", "line 3: .* a summary"),
        ("source,target\nAnn,Bob;Cy\nBob,Cy\nCy,Ann\n", "a list of vertices"),
        ("F,T,T,F\nT,F,T,F\nT,T,F,T\nF,F,T,F\n", "a matrix of 'F' and 'T'"),
        ("0.5,1.5\n2.5,3.25\n4.5,0.25\n", "fractions"),
        ("1,2,2,3,3,1\n", "which two columns"),
        ("0,1\n5,6\n6,7\n5,7\n", "a header or an edge"),
        ("Ann Lee Bob Ray\nBob Ray Cy Oz\n", "which two columns"),
        ("1 2 1 1\n1 3 1 2\n1 2 -1 3\n", "which two columns"),
        ("".join(f"p{i},P{i}" + ",0,1" * 3 + "\n" for i in range(6)), "which two columns"),
    ],
)
def test_a_sign_stops_the_reading_unless_the_user_insists(read, text, cause):
    with pytest.raises(InputError, match=f"{cause}.*(--columns|--format edgelist)"):
        read(text)
    assert read(text, format="edgelist").vertex_count


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MATRIX.replace("0", "N").replace("1", "Y"), "a matrix of 'N' and 'Y'"),
        ("p hs 4 2\n1 2 3\n2 3 4\n", "hypergraph"),
        ("p td 4 2\n1 2 3\n3 4\n", "line 3: .* as a hypergraph's do"),
        ("4\n0 2\n1 2\n2 3\n3 1\n0 1\n0 2\n", "each vertex's degree"),
        (",1,1,0\n,,1,0\n,,,1\n,,,\n", "is missing"),
        (",a,b,c,d\nAnn,1,0,1,0\nBob,0,1,1,0\nCy,0,0,1,1\nDi,1,1,0,0\n", "no column is named"),
        (",1,2,3\n0,1,0,0\n1,0,1,0\n2,0,0,1\n", "no column is named '0'"),
        ("111000\n011001\n100001\n100101\n001010\n000100\n", "another order"),
        ("001110\n001101\n000011\n010011\n101000\n010000\n", "another order"),
        (BANNER + "%4 4 5\n1 2\n1 3\n", "5 entries are declared, 2 follow"),
        (BANNER + "4 3\n1 2\n1 3\n3 4\n", "an entry or the size"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", "line 4: a second network"),
        ("1 Ann\n2 Bob\n#\n1 2\n", "Trivial Graph Format"),
    ],
)
def test_what_is_no_simple_graph_is_refused_by_name(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


WEIGHTED = [(1, 2, 0.8), (1, 3, 2), (2, 3, 0.9), (3, 4, 1), (1, 4, 0.79), (4, 5, -3)]


def each_edge(template):
    return "".join(template.format(*edge) for edge in WEIGHTED)


@pytest.mark.parametrize(
    "text",
    [
        each_edge("{} {} {}\n"),
        each_edge("{};{};{}\n").replace(".", ","),
        each_edge("{} {} {}\n").replace(".", ",").replace("-", "\u2212"),
        "year,weight,from,to\n" + each_edge("2024,{2},{0},{1}\n"),
        "from,to,year,r\n" + each_edge("{},{},2024,{}\n"),
        each_edge("{} {} {{'kind': 'a', 'weight': {}}}\n"),
        "p edge 5 6\nn 1 7\n" + each_edge("e {} {} {}\n"),
        BANNER.replace("pattern", "real") + "5 5 6\n" + each_edge("{} {} {}\n"),
        "*Vertices 5\n*Edges\n" + each_edge("{} {} {}\n"),
        "5 6 1\n2 .8 3 2 4 .79\n1 .8 3 .9\n1 2 2 .9 4 1\n3 1 1 .79 5 -3\n4 -3\n",
        "graph [\n"
        + "".join(f"node [ id {n} ]\n" for n in range(1, 6))
        + each_edge("edge [ source {} target {} weight {} ]\n")
        + "]",
    ],
)
def test_a_threshold_keeps_strong_edges_and_every_vertex(read, text):
    graph = read(text, threshold=0.8)
    assert edges_of(graph) == FROM_1 and graph.vertex_count == 5


@pytest.mark.parametrize(
    ("text", "threshold", "cause"),
    [
        (PAIRS, 1, "needs a weight for every edge"),
        ("p edge 2 1\ne 1 2\n", 1, "needs a weight for every edge"),
        ("p edge 3 2\ne 1 2 5\ne 2 3\n", 1, "line 3: .* this edge's weight"),
        ("from,to,weight\n1,2,1\n2,3,0,5\n", 0.2, "line 3: more cells than the header"),
        ("Bw\n", 1, "needs a weight for every edge"),
        ("from,to,a,b\n1,2,3,4\n", 1, "--columns from to VALUE"),
        ("from,to,weight\n1,2,3\n2,3,high\n", 1, "line 3: the weight 'high'"),
        ("1;2;1,234\n2;3;5\n", 2, "line 1: .* could group thousands"),
        (CORRELATIONS.replace(".85", "85%"), 0.8, "line 3: .* is not a number"),
        (CORRELATIONS, float("nan"), "finite number"),
    ],
)
def test_a_threshold_needs_weights(read, text, threshold, cause):
    with pytest.raises(InputError, match=cause):
        read(text, threshold=threshold)
