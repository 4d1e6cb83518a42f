"""Names may hold other separators, brackets, quotes, # or %. Under any flags a table then reads
as the graph that was written, or is refused. AWKWARD_CASES makes the run longer."""

import csv
import os
import random
import re
from collections import Counter

import igraph
import networkx as nx
import pandas as pd
import pytest
from labelled_edges import edges_of

from maxclique_mpi import InputError, read_graph

CASES = int(os.environ.get("AWKWARD_CASES", "2000"))
PARTS = 4
MARKS = [" ", "\t", ",", ";", "|"]
WORDS = ["Ann", "Bob", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ida", "Jo"]
WORDS += ["Kim", "Lee", "Max", "Ned", "Oz", "Pia", "Ray", "Sue", "Tom", "Una"]
#: Each is filled in with a mark, a vertex's number, a random number and two random words.
PATTERNS = [
    "sp{m}P{n:05}{m}{w}{i}_TEST",
    "{w}{i}{m}{v}",
    "{w}{m}{i}",
    "{i}{m}{n}",
    "1{m}{i}-diol",
    "({i}{m}{n})",
    "[{w}{m}{i}]",
    "{w}({i})",
    "{w}{m}{v}{m}{i}",
    "{w}{i}",
    "{i}",
    '{w}"{i}',
    '{w}{m}"{v}{i}"',
    "{w}'s{m}{i}",
    "#{w}{i}",
    "%{w}{m}{i}",
    "{w}#{i}",
    "{i}%",
]


def random_names(generator, count, marks):
    """All names have one pattern and one mark, or one of two."""
    kinds = [(generator.choice(PATTERNS), generator.choice(marks)) for _ in range(2)]
    kinds = kinds[: generator.choice([1, 1, 2])]
    names = []
    for number in range(1, count + 1):
        (pattern, mark), (w, v) = generator.choice(kinds), generator.sample(WORDS, 2)
        names.append(pattern.format(m=mark, i=number, n=generator.randrange(999), w=w, v=v))
    return names


def by_csv(rows, header, mark, path):
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=mark).writerows([header] * bool(header) + rows)


def by_pandas(rows, header, mark, path):
    pd.DataFrame(rows).to_csv(path, sep=mark, index=False, header=header or False)


def by_networkx(rows, header, mark, path):
    graph = nx.Graph((*row[:2], {"weight": row[2]} if row[2:] else {}) for row in rows)
    nx.write_edgelist(graph, path, delimiter=mark, data=[["weight"], True][len(rows) % 2])


def by_igraph(rows, header, mark, path):
    graph = igraph.Graph.TupleList(rows, weights=len(rows[0]) > 2)
    graph.write_ncol(str(path), weights="weight" if len(rows[0]) > 2 else None)


def typed(rows, header, mark, path):
    gap = mark + " " * (mark in ",;" and len(rows) % 2)
    lines = [gap.join(map(str, row)) for row in [header] * bool(header) + rows]
    path.write_text("\n".join(lines) + "\n")


def typed_in_brackets(rows, header, mark, path):
    path.write_text("".join(f"({mark.join(map(str, row))})\n" for row in rows))


def as_sif(rows, header, mark, path):
    path.write_text("".join(f"{row[0]}{mark}co{mark}{row[1]}\n" for row in rows))


WRITERS = [by_csv, by_pandas, by_networkx, by_igraph, typed, typed_in_brackets, as_sif]


def case(seed, folder):
    """Write a random graph. Return its file, the keywords to read it with, and its edges."""
    generator = random.Random(seed)
    write, count = generator.choice(WRITERS), generator.choice([3, 4, 6, 9, 12, 30, 80])
    mark = generator.choice({by_igraph: [" "], as_sif: [" ", "\t"]}.get(write, MARKS))
    # Only a writer that quotes may meet its own separator, and a tab is a blank too.
    others = [m for m in MARKS if m != mark and (m != "\t" or (mark != " " and write != as_sif))]
    names = random_names(generator, count, others + [mark] * (write in (by_csv, by_pandas)))
    size = generator.choice([count // 2 + 1, count, 3 * count])
    pairs = list(nx.gnm_random_graph(count, size, generator).edges)
    if generator.random() < 0.5:
        pairs = [generator.sample(pair, 2) for pair in generator.sample(pairs, len(pairs))]
    has_value = generator.random() < 0.3
    rows = [[names[a], names[b], *[generator.randint(1, 99) / 100] * has_value] for a, b in pairs]
    header = ["source", "target", "weight"][: len(rows[0])] * (generator.random() < 0.4)
    path = folder / ("g.sif" if write is as_sif else generator.choice(["g.txt", "g.csv", "g"]))
    write(rows, header, mark, path)
    own = "sif" if write is as_sif else {"\t": "tsv", ",": "csv", ";": "csv"}.get(mark, "edgelist")
    keywords = {
        "format": generator.choice([None, None, own, own if write is as_sif else "edgelist"])
    }
    if write is not as_sif and generator.random() < 0.5:
        keywords["columns"] = (1, 2)
    return path, keywords, {frozenset(row[:2]) for row in rows}


def outcome(path, keywords, edges):
    try:
        graph = read_graph(path, **keywords)
    except InputError as error:
        return str(error)
    is_same = {frozenset(map(str, edge)) for edge in edges_of(graph)} == edges
    return "same" if is_same and graph.vertex_count == len(set().union(*edges)) else "other"


@pytest.mark.parametrize("part", range(PARTS))
def test_the_same_graph_or_a_refusal(part, tmp_path):
    outcomes = Counter()
    for seed in range(part, CASES, PARTS):
        path, keywords, edges = case(seed, tmp_path)
        found = outcome(path, keywords, edges)
        assert found != "other", (seed, keywords, path.read_text()[:300])
        outcomes[found == "same"] += 1
        if found.count("--separator") > 1:
            offered = re.findall(r"--separator (\w+)", found)
            again = {outcome(path, keywords | {"separator": name}, edges) for name in offered}
            outcomes["settled"] += "same" in again
    assert outcomes[True] > 3 * outcomes[False] and outcomes["settled"]


def as_matrix(graph, mark, path):
    nx.to_pandas_adjacency(graph, dtype=int).to_csv(path, sep=mark)


def as_lists(graph, mark, path):
    nx.write_adjlist(graph, path, delimiter=mark)


@pytest.mark.parametrize(("write", "format"), [(as_matrix, "matrix"), (as_lists, "adjlist")])
def test_matrices_and_adjacency_lists(write, format, tmp_path):
    outcomes, path = Counter(), tmp_path / "g.txt"
    for seed in range(CASES // 10):
        generator = random.Random(seed)
        mark, count = generator.choice(MARKS), generator.choice([3, 5, 9, 20])
        names = random_names(generator, count, [m for m in MARKS if m not in (mark, "\t")])
        pairs = nx.gnm_random_graph(count, generator.choice([count, 2 * count]), generator).edges
        write(graph := nx.Graph((names[a], names[b]) for a, b in pairs), mark, path)
        keywords = {"format": generator.choice([None, format])}
        found = outcome(path, keywords, set(map(frozenset, graph.edges)))
        assert found != "other", (seed, keywords, path.read_text()[:400])
        outcomes[found == "same"] += 1
    assert outcomes[True] > 2 * outcomes[False]
