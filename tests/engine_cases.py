"""Seeded graphs with an independent answer, on which an engine alone has work to share."""

import functools

import numpy as np
import oracle
from conflict_graphs import adjacency_of

from maxclique_mpi import Graph, engines, generators
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.model.matrices import matrix_of
from maxclique_mpi.model.node_pool import NodePool
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.search.contract import Engine
from maxclique_mpi.search.engine_table import EngineTable
from maxclique_mpi.search.node_search import searching_by
from maxclique_mpi.search.shared_pool import SharedPool
from maxclique_mpi.system.deadline import RealClock

NAMES = [engine.name for engine in engines.ENGINES.rows if engine.prior]
#: Nothing but the named engines can find or prove the answer.
UNAIDED = {"heuristic": "off", "reductions": "off", "symmetry": "off"}
#: The vertices and the density of an engine's graphs.
SHAPES = {
    "branch-and-cut": (36, 0.65),
    "core-guided": (42, 0.8),
    "dolls": (48, 0.7),
    "narrow-order": (44, 0.75),
}
GRAPHS_EACH = 150


@functools.cache
def _case(size, density, weighted, seed):
    random = np.random.default_rng(seed)
    adjacency = oracle.random_adjacency(size, density + random.uniform(-0.05, 0.05), random)
    weights = random.integers(20, 60, size) if weighted else None
    answer = oracle.heaviest_clique(adjacency, weights if weighted else np.ones(size))
    return adjacency, weights, answer


def case(name, seed):
    """(adjacency, weights, answer). Every other graph has weights, if the engine takes them."""
    weighted = seed % 2 and name != "partition"
    return _case(*SHAPES.get(name, (56, 0.75)), weighted, seed % GRAPHS_EACH)


def lattice(*arguments):
    """Its conflicts."""
    graph = generators.unit_disk(*arguments)
    return adjacency_of(graph.offsets, graph.neighbours)


def value_of(result):
    return result.weight or result.size


def step_of(result, name):
    return next((step for step in result.steps if step["name"] == name), None)


def use_engines(patch, rows):
    patch.setattr(
        engines, "ENGINES", EngineTable(rows, rows[[e.name for e in rows].index("bitset")])
    )


def shared_pool_of(adjacency, weights, seed=0, **fields):
    size = len(adjacency)
    matrix = matrix_of(Graph.from_adjacency(adjacency), False)
    rule = "PROPAGATION" if weights is None else "WEIGHT_SPLITTING"
    bound = size if weights is None else int(weights.sum())
    fields |= {"weights": weights, "component_ends": [size], "component_bounds": [bound]}
    problem = Problem(size, rule, matrix, **fields)
    component = CoComponent(problem, 0, Knowledge(problem.slot_count), seed)
    return SharedPool(component, NodePool(0, 0).number, RealClock())


class Stuck:
    """This solver uses up its time, and gets nowhere."""

    nodes, idle, fraction_left, node = 0, True, 1.0, None

    def load(self, *node):
        self.node, self.idle = node, False

    def run(self, incumbent, nodes, seconds):
        self.nodes += min(nodes, 10_000)

    def split(self):
        return []

    def open_nodes(self):
        return [(*self.node, 1.0)]

    def clear(self):
        self.idle = True


def use_a_stuck_engine(patch):
    """A clock that counts nodes would take minutes over a second of a large graph's real tree."""
    use_engines(patch, [Engine("bitset", searching_by(lambda _: Stuck()), lambda _: 1.0)])
