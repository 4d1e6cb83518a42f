import pytest

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import FORMATS, read_graph, write_graph
from maxclique_mpi.formats.catalogue import CATALOGUE
from maxclique_mpi.graph import Graph


@pytest.fixture
def weigh(read, tmp_path):
    def weights_of(table, graph="Ann,Bob Ray\nBob Ray,Zoë\n"):
        (tmp_path / "weights").write_text(table, encoding="utf-8")
        weighted = read(graph, weights=tmp_path / "weights")
        return [weighted.unscaled(weight) for weight in weighted.weights]

    return weights_of


@pytest.mark.parametrize(
    "table",
    [
        "Zoë,-2\nAnn,1200.5\nBob Ray,0\n",
        'Ann 1.2005e3\n"Bob Ray" 0\nZoe\u0308 \u22122\n',
        "Prices;\n\nname;price\nAnn;1.200,5\nBob Ray;0\nZoë;-2\n",
        'vertex,weight\nAnn,"1,200.50"\nBob Ray,0\nZoë,-2\nZoë,-2.0\n',
        "weight,vertex\n1200.5,Ann\n0,Bob Ray\n-2,Zoë\n",
        ",0\nAnn,1200.5\nBob Ray,0\nZoë,-2\n",
        "0,1\nAnn,1200.5\nBob Ray,0\nZoë,-2\n",
        ",who,price\n0,Ann,1200.5\n1,Bob Ray,0\n2,Zoë,-2\n",
        "age,node,weight\n7,Ann,1200.5\n8,Bob Ray,0\n9,Zoë,-2\n",
        '"x"\n"Ann" 1200.5\n"Bob Ray" 0\n"Zoë" -2\n',
    ],
)
def test_tables_of_weights(weigh, table):
    assert weigh(table) == [1200.5, 0, -2]


@pytest.mark.parametrize(
    "table",
    [
        "0,1\n1,5\n2,7\n",
        "0,1\n2,7\n1,5\n0,1\n",
        ",node,weight\n0,2,7\n1,1,5\n2,0,1\n",
        ",weight,age\n0,1,2\n1,5,1\n2,7,0\n",
        "0.0 1\n1.0 5\n2.0 7\n",
    ],
)
def test_tables_of_numbered_vertices(weigh, table):
    weights = weigh(table, "0 1\n1 2\n")
    assert weights == [1, 5, 7] and type(weights[0]) is int


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Ann,1\nZoë,2\n", "weights: vertex Bob Ray has no weight"),
        ("Ann,1\nBob Ray,2\nZoë,3\nTotal,6\n", "line 4: the graph has no vertex 'Total'"),
        ("Ann,1\nBob ray,2\nZoë,3\n", "vertex Bob Ray has no weight"),
        ("who,2024\nAnn,1\nBob Ray,2\nZoë,3\n", "line 1: 'who' could be a header"),
        ("Ann,heavy\nBob Ray,2\nZoë,3\n", "line 1: the weight 'heavy'"),
        ("Ann,1\nBob Ray,2\nZoë,3\nAnn,4\n", "line 4: vertex 'Ann' has two"),
        ("Ann;1,234\nBob Ray;2\nZoë;3\n", "line 1: the comma in '1,234' is unclear"),
        ("Ann;1,5\nBob Ray;2.5\nZoë;3\n", "line 1: the comma in '1,5' is unclear"),
        ("Ann,1,5\nBob Ray,2,5\nZoë,3,5\n", "3 columns; title"),
        ("Ann,1e999\nBob Ray,2\nZoë,3\n", "62 bits"),
        ("1\n2\n3\n", "put each after its vertex"),
    ],
)
def test_bad_tables(weigh, table, cause):
    with pytest.raises(InputError, match=cause):
        weigh(table)


@pytest.mark.parametrize("format", [name for name in FORMATS if CATALOGUE[name].keeps_weights])
@pytest.mark.parametrize("weights", [[2.25, 0, -1e-7], [0.1 + 0.2, 1, -3], [0, -(2**40), 5]])
def test_weights_survive_writing(format, weights, tmp_path):
    graph = Graph.from_edges([(1, 2), (2, 3)], weights=weights)
    write_graph(graph, tmp_path / "graph", format)
    copy = read_graph(tmp_path / "graph", format)
    assert (copy.weights.tolist(), copy.weight_scale) == (
        graph.weights.tolist(),
        graph.weight_scale,
    )


def test_exponents_in_gml(read):
    graph = read(
        'graph [ node [ id 1 label "1e5" weight 2e+06 ] node [ id 2 label "b" weight 5E-1 ] ]'
    )
    assert graph.labels == ["1e5", "b"]
    assert (graph.weights.tolist(), graph.weight_scale) == ([20_000_000, 5], 10)
