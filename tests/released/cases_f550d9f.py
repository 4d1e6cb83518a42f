"""The searches whose version 2 checkpoints, written by release f550d9f, lie in f550d9f/."""

import zlib

import networkx as nx
import numpy as np

from maxclique_mpi import generators


def strip():
    """Too wide for the reductions, but narrow enough for the elimination."""
    pairs = [(v, v + step) for v in range(600) for step in range(1, 15)]
    return nx.Graph(pair for pair in pairs if zlib.crc32(str(pair).encode()) % 100 < 40)


def _two_parts():
    blocks = [nx.circulant_graph(size, [1, 8, 18, 30, 44]) for size in (101, 103)]
    return nx.disjoint_union_all(blocks)


#: Each is the graph and the options.
CASES = {
    "partition": lambda: (generators.model_rb(24, 12, 230, planted=False, seed=1), {}),
    "reduce": lambda: (
        generators.gnp(190, 0.035, 2),
        {"complement": True, "weights": np.arange(190) % 23 + 30},
    ),
    "parts": lambda: (_two_parts(), {"complement": True, "symmetry": "off"}),
    "hurried": lambda: (strip(), {"complement": True}),
}
