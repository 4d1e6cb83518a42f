"""A graph among extra columns of every type, in every position. FUZZ_ROUNDS makes it longer."""

import csv
import os
import random

import networkx as nx
import pandas as pd
import pytest
from labelled_edges import edges_of

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.adapters import as_graph

ROUNDS = 20 * int(os.environ.get("FUZZ_ROUNDS", "12"))
FIRST_NAMES = ["Ann", "Bob", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ida", "Jo", "Zoë"]
LABELLINGS = [
    lambda n: n,
    lambda n: n + 1,
    lambda n: 1000 + 37 * n,
    lambda n: f"S{n:03}",
    lambda n: f"9606.ENSP{n}",
    lambda n: FIRST_NAMES[n % 11] + "a" * (n // 11),
]
#: A cell of each type, from the generator, the row's number, its ends and all the vertices.
EXTRAS = {
    "row number": lambda r, row, ends, vertices: row,
    "small count": lambda r, row, ends, vertices: r.randint(1, 9),
    "large count": lambda r, row, ends, vertices: r.randint(40_000, 60_000),
    "clock": lambda r, row, ends, vertices: 31220 + 20 * (row // 3),
    "constant": lambda r, row, ends, vertices: 1,
    "flag": lambda r, row, ends, vertices: r.randint(0, 1),
    "signed": lambda r, row, ends, vertices: r.randint(-5, 5),
    "fraction": lambda r, row, ends, vertices: round(r.uniform(-1, 1), 4),
    "exponent": lambda r, row, ends, vertices: f"{r.random() ** 9:.2e}",
    "gaps": lambda r, row, ends, vertices: r.choice(["NA", 3, 17, 2.5]),
    "truth": lambda r, row, ends, vertices: r.choice(["TRUE", "FALSE"]),
    "kind": lambda r, row, ends, vertices: r.choice(["kin", "friend", "work"]),
    "one word": lambda r, row, ends, vertices: "seen",
    "token": lambda r, row, ends, vertices: f"k{r.randrange(10**6)}",
    "sentence": lambda r, row, ends, vertices: r.choice(
        ["met, once", "a; b", 'the "Inn"', "a|b c"]
    ),
    "rare": lambda r, row, ends, vertices: r.choice(["", "", "", 4, "late"]),
    "sparse": lambda r, row, ends, vertices: r.choice(["", 0.25]),
    "percent": lambda r, row, ends, vertices: f"{r.randint(0, 99)}%",
    "timestamp": lambda r, row, ends, vertices: 1_700_000_000 + 60 * row,
    "date": lambda r, row, ends, vertices: f"2024-0{r.randint(1, 9)}-1{r.randint(0, 9)}",
    "any vertex": lambda r, row, ends, vertices: r.choice(vertices),
    "winner": lambda r, row, ends, vertices: r.choice(ends),
    "family": lambda r, row, ends, vertices: 100 + vertices.index(ends[row % 2]) // 3,
}
END_TITLES = [
    ("source", "target"), ("from", "to"), ("ID1", "ID2"), ("gene1", "gene2"), ("a", "b"),
    ("person", "partner"), ("node_a", "node_b"), ("who", "whom"), ("start", "end"),
]  # fmt: skip
EXTRA_TITLES = [
    "weight", "score", "count", "year", "type", "note", "n", "pearson", "Z0", "age1", "age2",
    "start", "end", "FID", "id", "source_db", "site", "group", "name", "index",
    "from", "to", "x", "p",
]  # fmt: skip
THRESHOLD = 0.5


def random_graph(r):
    count = r.choice([4, 5, 6, 8, 14, 30, 60])
    shape = r.choice(["any", "any", "any", "tree", "star", "two sides"])
    if shape == "any":
        return nx.gnm_random_graph(count, r.randint(3, count * (count - 1) // 2 - 1), r)
    if shape == "two sides":
        return nx.bipartite.gnmk_random_graph(count // 2, count // 2, count - 1, r)
    return nx.star_graph(count) if shape == "star" else nx.random_labeled_tree(count, seed=r)


class Sample:
    """A table, the flags that name its columns, and its graph."""

    def __init__(self, seed):
        r = self.random = random.Random(seed)
        graph = nx.relabel_nodes(random_graph(r), r.choice(LABELLINGS))
        vertices, pairs = list(graph), list(graph.edges)
        self.edges = {frozenset(map(str, pair)) for pair in pairs}
        self.threshold = r.choice([None, None, THRESHOLD])
        if self.threshold:
            pairs += list(nx.non_edges(graph))[: r.choice([0, 5, 200])]
        self.vertices = {str(end) for pair in pairs for end in pair}
        if r.random() < 0.2:  # a log, in which pairs meet again
            pairs += r.choices(pairs, k=len(pairs))
        if r.random() < 0.5:
            pairs = [r.sample(pair, 2) for pair in r.sample(pairs, len(pairs))]
        columns = [[pair[side] for pair in pairs] for side in (0, 1)]
        titles = list(r.choice(END_TITLES))
        if self.threshold:
            lows = [THRESHOLD * graph.has_edge(*pair) for pair in pairs]
            columns.append([round(low + r.uniform(0.01, 0.49), 3) for low in lows])
            titles.append(r.choice(["weight", "score", "pearson", "similarity"]))
        named = len(columns)
        for kind in r.choices(list(EXTRAS), k=r.choice([0, 1, 1, 1, 2, 2, 3, 6])):
            columns.append([EXTRAS[kind](r, *row, vertices) for row in enumerate(pairs)])
            # A column titled "weight" is the value, as Gephi documents it.
            unused = [
                title for title in EXTRA_TITLES[bool(self.threshold) :] if title not in titles
            ]
            titles.append(r.choice(unused))
        order = list(range(len(columns)))
        if r.random() < 0.7:
            r.shuffle(order)
        self.titles = [titles[column] for column in order]
        self.rows = [list(row) for row in zip(*(columns[column] for column in order), strict=True)]
        self.has_header = r.random() < 0.6
        self.numbers = [order.index(column) + 1 for column in range(named)]
        self.names = [r.choice([str, str.upper, str.lower])(title) for title in titles[:named]]

    def save(self, folder):
        separator, suffix = self.random.choice(
            [(",", "csv"), ("\t", "tsv"), (" ", "txt"), (";", "dat")]
        )
        with open(path := folder / f"table.{suffix}", "w", newline="", encoding="utf-8") as file:
            rows = [self.titles] * self.has_header + self.rows
            if separator == " ":  # blanks cannot hold an empty cell
                rows = [["NA" if cell == "" else cell for cell in row] for row in rows]
            csv.writer(file, delimiter=separator, lineterminator="\n").writerows(rows)
        return path

    def is_graph_of(self, source, columns=None):
        graph = as_graph(source, threshold=self.threshold, columns=columns)
        edges = {frozenset(map(str, edge)) for edge in edges_of(graph)}
        return edges == self.edges and set(map(str, graph.labels)) == self.vertices


def sources(sample, folder):
    """The table as a file and as a DataFrame, each with ways to name its columns."""
    frame = pd.DataFrame(sample.rows, columns=sample.titles if sample.has_header else None)
    by_name = [sample.names] * sample.has_header
    yield sample.save(folder), [*by_name, sample.numbers]
    yield frame, [*by_name, sample.numbers] if sample.has_header else []


@pytest.mark.parametrize("part", range(3))
def test_that_graph_or_a_refusal(part, tmp_path):
    seeds, read = range(part, ROUNDS, 3), 0
    for seed in seeds:
        sample = Sample(seed)
        for source, namings in sources(sample, tmp_path):
            try:
                assert sample.is_graph_of(source), seed
                read += 1
            except InputError:
                pass
            for columns in namings:
                assert sample.is_graph_of(source, columns), (seed, columns)
    assert read > len(seeds) / 2
