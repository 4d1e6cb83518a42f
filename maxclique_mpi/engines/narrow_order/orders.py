"""Find an order of a graph of conflicts whose separator has few independent sets."""

import math
from functools import cache
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from maxclique_core.engines.narrow_order import Orderer
from maxclique_core.graphs import sparse
from maxclique_mpi.engines.narrow_order import tuning
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.matrices import induced_graph
from maxclique_mpi.model.problem import Reals, Vertices


class Order(NamedTuple):
    vertices: Vertices
    peak: float  # Its largest layer has about 2 to this power of states.
    work: float
    width: int


_WORK = attrgetter("work")


def work_by_layer(bits: Reals) -> Reals:
    return np.exp2(tuning.WORK_POWER * np.minimum(bits, 1000))


def _most_steps(graph: Graph) -> int:
    return int(tuning.MOST_SMOOTHING / len(graph.neighbours))


def _coordinates(graph: Graph, levels: int, steps: int) -> Reals:
    """Find two of the smoothest functions on a connected graph, which lay it out in the plane.

    A Chebyshev polynomial of the random walk damps those that vary over less than its diameter.
    """
    degrees = np.diff(graph.offsets)[:, None]
    root, cut = np.sqrt(degrees), 1 - min(0.5, 8 / levels**2)

    def walk(values: Reals) -> Reals:
        sums = np.add.reduceat(values.take(graph.neighbours, axis=0), graph.offsets[:-1])
        return np.asarray(sums / degrees)

    values = np.sin(np.outer(np.arange(graph.vertex_count) ** 2, np.sqrt([0, 2, 3, 5])) + 1)
    for _ in range(3):
        before = values
        for _ in range(steps):
            after = (4 * walk(values) + 2 * (1 - cut) * values) / (1 + cut) - before
            before, values = values, after
        values[:, 0] = 1
        values = np.linalg.qr(root * values)[0] / root
    rotation = np.linalg.eigh(np.einsum("vi,vj->ij", degrees * values, walk(values)))[1]
    return np.asarray(np.einsum("vi,ij->vj", values, rotation[:, 1:3]))


def _judged(orderer: Orderer, vertices: Vertices) -> Order:
    bits, width = orderer.profile(vertices)
    return Order(vertices, float(bits.max()), float(work_by_layer(bits).sum()), width)


def _best_direction(graph: Graph, orderer: Orderer, component: Vertices, levels: int) -> Order:
    steps = min(levels + 4, _most_steps(graph) // 3)
    other, smoothest = _coordinates(induced_graph(graph, component), levels, steps).T

    @cache
    def towards(angle: float) -> Order:
        guide = component[np.argsort(math.cos(angle) * smoothest + math.sin(angle) * other)]
        return _judged(orderer, orderer.along(guide))

    def best_from(first: float) -> Order:
        step = math.pi / tuning.DIRECTIONS
        angles = [first + turn * step for turn in range(tuning.DIRECTIONS)]
        for _ in range(tuning.HALVINGS):
            best, step = min(angles, key=lambda angle: towards(angle).work), step / 2
            angles = [best, best - step, best + step]
        return min(map(towards, angles), key=_WORK)

    # The separator lies ahead of the sweep, so the way back has other states.
    return min(best_from(0.0), best_from(math.pi), key=_WORK)


def _best_order(graph: Graph, orderer: Orderer, component: Vertices) -> Order:
    if len(component) <= tuning.CHEAP_BITS:
        return _judged(orderer, component)
    by_level, levels = orderer.breadth_first(component)
    guesses = orderer.along(by_level), orderer.subtree_by_subtree(by_level)
    best = min((_judged(orderer, guess) for guess in guesses), key=_WORK)
    promising = tuning.CHEAP_BITS < best.peak < tuning.HOPELESS_BITS
    crossed = levels < _most_steps(graph)  # Smoothing must cross it to give coordinates.
    if promising and crossed and best.width < 1.5 * tuning.WIDEST_FRACTION * len(component):
        return min(best, _best_direction(graph, orderer, component, levels), key=_WORK)
    return best


def narrowest_order(graph: Graph) -> tuple[Vertices, float]:
    """Order one component after another. Also return the largest layer's bits, if it is narrow."""
    grouped, ends = sparse.components(graph.offsets, graph.neighbours)
    orderer, orders, peak = Orderer(graph.offsets, graph.neighbours), [], 0.0
    for component in np.split(grouped, ends[:-1]):
        orders.append(order := _best_order(graph, orderer, component))
        fraction = order.width / len(component) * (order.width > 2 * tuning.CHEAP_BITS)
        bits = order.peak * max(1.0, fraction / tuning.FLAT_FRACTION) ** 2
        peak = max(peak, bits if fraction <= tuning.WIDEST_FRACTION else math.inf)
    return np.concatenate([order.vertices for order in orders]), peak
