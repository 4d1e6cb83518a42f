"""However a graph is saved, it reads back or is refused. FUZZ_ROUNDS makes the run longer."""

import os
import random
import warnings

import networkx as nx
import pytest
from labelled_edges import edges_of
from saved_graphs import THRESHOLD, WAYS, decorated

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import read_graph

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "12"))
NAMES = ["Ann", "Bob", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ida", "Jo", "Kim"]
NAMES += ["Lee", "Max", "Ned", "Oz", "Pia", "Ray", "Sue", "Tom", "Una", "Zoë", "José"]
LABELLINGS = {
    "from 0": lambda number: number,
    "from 1": lambda number: number + 1,
    "with gaps": lambda number: 100 + 7 * number,
    "names": lambda number: NAMES[number % len(NAMES)] + "s" * (number // len(NAMES)),
    "full names": lambda number: f"{NAMES[number % 9]} {NAMES[9 + number // 9]}son",
    "codes": lambda number: f"node{number}",
    "letters": lambda number: chr(ord("A") + number % 26) * (1 + number // 26),
}
# Formats that are not read, and tables whose rows and columns are different vertices.
MOSTLY_REFUSED = {"igraph lgl", "igraph leda", "crosstab"}


def random_graph(generator):
    count = generator.choice([4, 5, 6, 7, 9, 12, 20, 55])
    density = generator.choice([0.1, 0.3, 0.5, 0.9])
    graph = nx.gnm_random_graph(count, max(4, int(density * count * (count - 1) / 2)), generator)
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = round(generator.uniform(THRESHOLD, 1), 2)
    return nx.relabel_nodes(graph, LABELLINGS[generator.choice(list(LABELLINGS))])


def is_same(copy, original, way):
    if way.labels == "order":
        if copy.vertex_count != len(original):
            return False
        names = dict(zip(copy.labels, original, strict=True))
    else:
        names = {label: label for label in copy.labels_of(range(copy.vertex_count))}
    vertices = [vertex for vertex in original if way.keeps_isolated or original.degree[vertex]]
    return {str(name) for name in names.values()} == set(map(str, vertices)) and {
        frozenset(str(names[end]) for end in edge) for edge in edges_of(copy)
    } == {frozenset(map(str, edge)) for edge in original.edges}


def trial(name, seed, folder):
    """Save a graph and read it: "same", "other" or the refusal; and the file."""
    way, generator = WAYS[name], random.Random(f"{name} {seed}")
    original, path = random_graph(generator), folder / f"graph{way.suffix}"
    with warnings.catch_warnings(action="ignore"):
        try:
            way.write(original, path, generator)
        except Exception:  # igraph refuses some names
            return "unwritable", path
    if way.is_sheet and generator.random() < 0.7:
        path.write_bytes(decorated(path.read_text("utf-8"), generator))
    if generator.random() < 0.3:
        path = path.rename(folder / "graph")
    # A threshold that is needed may be forgotten.
    threshold = THRESHOLD if way.needs_threshold and generator.random() < 0.8 else None
    try:
        copy = read_graph(path, threshold=threshold)
    except InputError as error:
        return str(error), path
    return "same" if is_same(copy, original, way) else "other", path


@pytest.mark.parametrize("name", WAYS)
def test_the_same_graph_or_a_refusal(name, tmp_path):
    outcomes = []
    for seed in range(ROUNDS):
        outcome, path = trial(name, seed, tmp_path)
        assert outcome != "other", (seed, path.read_bytes()[:400])
        outcomes.append(outcome)
    assert name in MOSTLY_REFUSED or 3 * outcomes.count("same") >= ROUNDS, outcomes
