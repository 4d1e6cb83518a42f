"""The usual ways to save a graph with pandas, networkx and igraph, and what spreadsheets add.

A way takes a networkx graph with edge weights, a path and a random generator, and writes the file.
"""

import csv
import io
from collections.abc import Callable
from typing import NamedTuple

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io

#: Edges weigh at least this much; other pairs, where they are written, weigh less.
THRESHOLD = 0.5


class Way(NamedTuple):
    write: Callable
    suffix: str = ".csv"
    #: "names" if the file keeps them, "order" if it only keeps the vertices' order.
    labels: str = "names"
    keeps_isolated: bool = True
    needs_threshold: bool = False
    is_sheet: bool = False


def adjacency(graph, dtype=int):
    return pd.DataFrame(nx.to_numpy_array(graph, weight=None), list(graph), list(graph)).astype(
        dtype
    )


def correlations(graph, random):
    table = nx.to_pandas_adjacency(graph, dtype=float)
    noise = np.random.default_rng(random.getrandbits(32)).uniform(-0.24, 0.24, table.shape)
    return table.where(table > 0, noise + noise.T).mask(np.eye(len(table), dtype=bool), 1.0)


def with_totals(table, random):
    table = table.copy()
    if (sides := random.choice(["row", "column", "both"])) != "row":
        table["Total"] = table.sum(axis=1)
    if sides != "column":
        table.loc["Total"] = table.sum()
    return table


def as_r_writes(table, path, random):
    if random.random() < 0.5:
        table = table.set_axis([f"V{number}" for number in range(1, len(table) + 1)], axis=1)
    table = table.set_axis(list(map(str, table.index))).set_axis(list(map(str, table)), axis=1)
    if random.random() < 0.5:
        table.to_csv(path, quoting=csv.QUOTE_NONNUMERIC)
    else:
        table.to_csv(path, quoting=csv.QUOTE_NONNUMERIC, sep=" ", index_label=False)


def matrices(graph, random):
    table = adjacency(graph, random.choice([int, int, float, bool]))
    diagonal = np.eye(len(table), dtype=bool)
    if random.random() < 0.3:
        return table.astype(object).mask(diagonal, random.choice(["NA", "", "-", "X", 1]))
    return table


def edges(graph, random, titles=None):
    table = nx.to_pandas_edgelist(graph).reindex(columns=["source", "target", "weight"])
    if titles is None:
        table = table.assign(kind=[random.choice(["friend", "kin"]) for _ in table.index])
        extra = random.sample(["weight", "kind"], random.randint(0, 2))
        return table[random.sample(["source", "target", *extra], 2 + len(extra))]
    return table.iloc[:, : len(titles)].set_axis(titles, axis=1)


def melted(table):
    return table.rename_axis(index="source", columns="target").stack().rename("value")


def as_igraph(graph):
    copy = igraph.Graph.from_networkx(graph)
    copy.vs["name"] = [str(name) for name in copy.vs["_nx_name"]]
    del copy.vs["_nx_name"]
    return copy


def _matrix(write, labels="names", needs_threshold=False):
    return Way(write, labels=labels, needs_threshold=needs_threshold, is_sheet=True)


def _list(write, needs_threshold=False):
    return Way(write, keeps_isolated=False, needs_threshold=needs_threshold, is_sheet=True)


def _networkx(write, suffix, keeps_isolated=True, **options):
    return Way(lambda g, path, _: write(g, path, **options), suffix, keeps_isolated=keeps_isolated)


def _igraph(format, suffix, labels="names", keeps_isolated=True):
    return Way(
        lambda g, path, _: as_igraph(g).write(str(path), format), suffix, labels, keeps_isolated
    )


def _lower(table):
    return table.astype(object).where(np.tri(len(table), dtype=bool))


UNKNOWN_TITLES = [["gene", "partner"], ["a", "b", "score"], ["Person 1", "Person 2"], ["V1", "V2"]]
WAYS = {
    "matrix": _matrix(
        lambda g, p, r: matrices(g, r).to_csv(p, index_label=r.choice([None, "Name"]))
    ),
    "matrix, top only": _matrix(lambda g, p, r: matrices(g, r).to_csv(p, index=False)),
    "matrix, side only": _matrix(lambda g, p, r: matrices(g, r).to_csv(p, header=False)),
    "matrix, bare": _matrix(
        lambda g, p, r: matrices(g, r).to_csv(p, header=False, index=False), "order"
    ),
    "matrix, numbered rows": _matrix(
        lambda g, p, r: matrices(g, r).reset_index(drop=True).to_csv(p), "order"
    ),
    "matrix, shuffled": _matrix(lambda g, p, r: adjacency(g)[r.sample(list(g), len(g))].to_csv(p)),
    "matrix, totals": _matrix(lambda g, p, r: with_totals(adjacency(g), r).to_csv(p)),
    "matrix, triangle": _matrix(lambda g, p, r: _lower(adjacency(g)).to_csv(p)),
    "matrix, only ones": _matrix(
        lambda g, p, r: adjacency(g, object).replace({0: "", 1: r.choice("1x")}).to_csv(p)
    ),
    "matrix, from R": Way(lambda g, p, r: as_r_writes(adjacency(g), p, r)),
    "matrix, printed": Way(lambda g, p, r: adjacency(g).to_string(p, encoding="utf-8"), ".txt"),
    "matrix, numpy": Way(
        lambda g, p, r: np.savetxt(p, adjacency(g), delimiter=r.choice(" ,\t")), ".txt", "order"
    ),
    "correlations": _matrix(lambda g, p, r: correlations(g, r).to_csv(p), needs_threshold=True),
    "correlations, top only": _matrix(
        lambda g, p, r: correlations(g, r).to_csv(p, index=False), needs_threshold=True
    ),
    "correlations, bare": _matrix(
        lambda g, p, r: correlations(g, r).to_csv(p, header=False, index=False), "order", True
    ),
    "melted correlations": _matrix(
        lambda g, p, r: melted(correlations(g, r)).to_csv(p), needs_threshold=True
    ),
    "stacked matrix": _matrix(lambda g, p, r: adjacency(g).stack().to_csv(p), needs_threshold=True),
    "crosstab": _list(lambda g, p, r: pd.crosstab(*edges(g, r, ["a", "b"]).T.to_numpy()).to_csv(p)),
    "edges": _list(lambda g, p, r: edges(g, r).to_csv(p, index=r.random() < 0.5)),
    "edges, other titles": _list(
        lambda g, p, r: edges(g, r, r.choice(UNKNOWN_TITLES)).to_csv(p, index=r.random() < 0.5)
    ),
    "edges, no titles": _list(lambda g, p, r: edges(g, r, range(r.randint(2, 3))).to_csv(p)),
    "edges, no header": _list(
        lambda g, p, r: edges(g, r, range(r.randint(2, 3))).to_csv(
            p, header=False, index=r.random() < 0.5
        )
    ),
    "edges, from R": Way(
        lambda g, p, r: (
            edges(g, r, ["from", "to"])
            .rename(lambda n: str(n + 1))
            .to_csv(p, sep=" ", quoting=csv.QUOTE_NONNUMERIC, index_label=False)
        ),
        ".txt",
        keeps_isolated=False,
    ),
    "edges, printed": Way(
        lambda g, p, r: edges(g, r).to_string(p, encoding="utf-8"), ".txt", keeps_isolated=False
    ),
    "sif": Way(
        lambda g, p, r: (
            edges(g, r, ["a", "b"])
            .assign(c=r.choice(["pp", "knows"]))[["a", "c", "b"]]
            .to_csv(p, sep="\t", header=False, index=False)
        ),
        ".sif",
        keeps_isolated=False,
    ),
    "networkx edgelist": _networkx(nx.write_edgelist, ".edgelist", False),
    "networkx bare edgelist": _networkx(nx.write_edgelist, ".txt", False, data=False),
    "networkx edgelist, commas": _networkx(nx.write_edgelist, ".csv", False, delimiter=","),
    "networkx weighted edgelist": _networkx(nx.write_weighted_edgelist, ".edgelist", False),
    "networkx adjlist": _networkx(nx.write_adjlist, ".adjlist"),
    "networkx adjlist, commas": _networkx(nx.write_adjlist, ".adjlist", delimiter=","),
    "networkx adjlist, no comments": Way(
        lambda g, p, r: p.write_text("\n".join(nx.generate_adjlist(g)), "utf-8"), ".adjlist"
    ),
    "networkx multiline adjlist": _networkx(nx.write_multiline_adjlist, ".adjlist"),
    "networkx gml": _networkx(nx.write_gml, ".gml"),
    "networkx graphml": _networkx(nx.write_graphml, ".graphml"),
    "networkx gexf": _networkx(nx.write_gexf, ".gexf"),
    "networkx pajek": _networkx(nx.write_pajek, ".net"),
    "scipy": Way(lambda g, p, r: scipy.io.mmwrite(p, nx.to_scipy_sparse_array(g)), ".mtx", "order"),
    "igraph gml": _igraph("gml", ".gml"),
    "igraph graphml": _igraph("graphml", ".graphml"),
    "igraph pajek": _igraph("pajek", ".net", "order"),
    "igraph ncol": _igraph("ncol", ".ncol", keeps_isolated=False),
    "igraph lgl": _igraph("lgl", ".lgl"),
    "igraph dot": _igraph("dot", ".dot"),
    "igraph leda": _igraph("leda", ".gw"),
    "igraph adjacency": _igraph("adjacency", ".txt", "order"),
}


def decorated(text, random):
    """A CSV as a spreadsheet may save it again."""
    rows = list(csv.reader(io.StringIO(text)))
    width, separator = max(map(len, rows)), random.choice(",,;\t")

    def sometimes():
        return random.random() < 0.2

    if separator != "," and sometimes():
        rows = [
            [cell.replace(".", ",") if cell[-1:].isdigit() else cell for cell in row]
            for row in rows
        ]
    if sometimes():
        rows = [
            [cell.upper() if cell in ("True", "False") else cell for cell in row] for row in rows
        ]
    if sometimes():
        rows = [["", *row] for row in rows]
    if sometimes():
        rows = [[*row, "", ""] for row in rows]
    if sometimes():
        rows.insert(random.randint(0, len(rows)), [""] * width)
    if sometimes():
        title = ["Who has worked with whom", *[""] * random.choice([0, width - 1])]
        rows = [title, *[[""] * width] * sometimes(), *rows]
    if sometimes():
        rows += [[""] * width] * 2
    output = io.StringIO()
    if sometimes():
        output.write(f"sep={separator}\n")
    quoting = csv.QUOTE_ALL if sometimes() else csv.QUOTE_MINIMAL
    ending = random.choice(["\n", "\r\n"])
    csv.writer(output, delimiter=separator, quoting=quoting, lineterminator=ending).writerows(rows)
    return output.getvalue().encode(random.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
