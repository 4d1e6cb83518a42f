"""Mutated files give a sound graph or one line of error. FUZZ_ROUNDS makes the run longer."""

import os
import random

import numpy as np
import pytest

from maxclique_mpi import graph as graph_module
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import FORMATS, write_graph
from maxclique_mpi.formats.solutions.files import read_solution
from maxclique_mpi.graph import Graph

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "200"))
PIECES = [
    *(bytes([byte]) for byte in b'\0\n\r\t ",;#%-.01279epn~:{\xff\x1c'),
    *(text.encode() for text in ("²", "٣", "\u2028", "1.0e+", "\n\n", '""', "\n,\n")),
    *(b"9" * length for length in (3, 19, 20, 5000)),
]


def mutated(data, generator):
    data = bytearray(data)
    for _ in range(generator.randint(1, 4)):
        start = generator.choice([generator.randint(0, len(data)), generator.randint(0, 12)])
        length = generator.choice([0, 0, 1, 1, 2, 9, len(data)])
        data[start : start + length] = generator.choice([b"", data[:9], *PIECES])
    return bytes(data)


@pytest.mark.parametrize("format", FORMATS)
def test_damaged_graphs(format, read, tmp_path, monkeypatch):
    monkeypatch.setattr(graph_module, "MAX_VERTICES", 10_000)
    generator = random.Random(format)
    adjacency = np.random.default_rng(0).random((9, 9)) < 0.3
    originals = []
    for graph in (
        Graph.from_adjacency(adjacency, range(1, 10)),
        Graph.from_adjacency(adjacency, [10**power for power in range(9)]),
        Graph.from_adjacency(adjacency, list("abcdefg,é")).with_weights(range(1, 10)),
    ):
        write_graph(graph, tmp_path / "original", format)
        originals.append((tmp_path / "original").read_bytes())
    for _ in range(ROUNDS):
        data = mutated(generator.choice(originals), generator)
        try:
            graph = read(data, format=generator.choice([None, format]))
        except InputError as error:
            assert "\n" not in str(error), data
        else:
            assert len(graph.labels) == graph.vertex_count, data
            assert graph.offsets[-1] == len(graph.neighbours), data
            assert graph.neighbours.max(initial=-1) < graph.vertex_count, data


@pytest.mark.parametrize("original", [b's cqu 2\nv 1\nv "a b"\n', b'{"clique": [1], "size": 1}'])
def test_damaged_solutions(original, tmp_path):
    generator = random.Random(0)
    for _ in range(ROUNDS):
        (tmp_path / "solution").write_bytes(mutated(original, generator))
        try:
            solution = read_solution(tmp_path / "solution")
        except InputError as error:
            assert "\n" not in str(error)
        else:
            assert all(isinstance(name, str) for name in solution.clique)
