"""The searches whose format 3 checkpoints, written by release 3bf19f1, lie in 3bf19f1/."""

import networkx as nx
import numpy as np

from maxclique_mpi import generators

UNAIDED = {"heuristic": "off", "reductions": "off", "symmetry": "off"}


def _pentagons():
    return nx.disjoint_union_all([nx.cycle_graph(5)] * 60)


def _lattice():
    graph = generators.unit_disk(14, 9, 0.8, 3)
    return graph, np.random.default_rng(3).integers(90, 111, graph.vertex_count)


def _alone(name, graph, **options):
    return graph, UNAIDED | {"engines": name} | options


#: Each engine ran alone, and was stopped after about two thirds of its work.
ENGINE_CASES = {
    "bitset": lambda: _alone("bitset", generators.gnp(130, 0.7, 1)),
    "partition": lambda: _alone("partition", generators.gnp(90, 0.7, 2)),
    "branch-and-reduce": lambda: _alone(
        "branch-and-reduce", generators.gnp(120, 0.08, 3), complement=True
    ),
    "branch-and-cut": lambda: _alone("branch-and-cut", generators.gnp(100, 0.6, 4)),
    "core-guided": lambda: _alone("core-guided", _pentagons(), complement=True),
    "dolls": lambda: _alone("dolls", generators.gnp(100, 0.7, 5)),
    "narrow-order": lambda: _alone("narrow-order", _lattice()[0], complement=True),
}
OTHER_CASES = {
    "cliquer": lambda: (generators.gnp(100, 0.7, 6), {"algorithm": "cliquer"}),
    "maximal": lambda: (generators.gnp(70, 0.6, 7), {"count": True, "maximal": True}),
    "group": lambda: (generators.hamming(9, 3), {"symmetry": "on", "engines": "bitset"}),
}
#: A worker's sweep overflowed during the snapshot, so that release resumed these to a wrong answer.
#: Under "-resumed" lies the file that it then wrote, which calls the search finished.
LOST_CASES = {
    "lost-best": lambda: _alone(
        "narrow-order", _lattice()[0], complement=True, weights=_lattice()[1]
    ),
    "lost-count": lambda: (_lattice()[0], {"complement": True, "count": True, "heuristic": "off"}),
}
