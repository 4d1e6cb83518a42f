"""Find an order of a graph of conflicts whose separator has few independent sets."""

from __future__ import annotations

import math
from functools import cache
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from maxclique_core.engines.narrow_order import Orderer
from maxclique_core.graphs import sparse
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.matrices import induced_graph
from maxclique_mpi.model.problem import Reals, Vertices

# In bits of states: below the first an order is good enough, and from the second none would be.
CHEAP_BITS, HOPELESS_BITS = 9, 80
# A separator that holds more than the first share of its component is not that of a flat graph, and
# has ever more states than its cliques suggest. Beyond the second, the order is not narrow.
FLAT_SHARE, WIDEST_SHARE = 0.22, 0.4
# Dominance removes the more of the states the more there are: the work grows about as this power.
WORK_POWER = 0.6
DIRECTIONS, HALVINGS = 8, 3  # of a sweep across the plane, and then of the angle around the best
MOST_SMOOTHING = 2e7  # row entries read for the coordinates of all components: about 0.2 s


class Order(NamedTuple):
    vertices: Vertices
    bits: Reals  # for each layer, about the logarithm of its states
    width: int

    @property
    def peak(self) -> float:
        return float(self.bits.max())

    @property
    def work(self) -> float:
        return float(work_by_layer(self.bits).sum())


_WORK = attrgetter("work")


def work_by_layer(bits: Reals) -> Reals:
    return np.exp2(WORK_POWER * np.minimum(bits, 1000))


def _most_steps(graph: Graph) -> int:
    return int(MOST_SMOOTHING / len(graph.neighbours))


def _coordinates(graph: Graph, levels: int, steps: int) -> Reals:
    """Two of the smoothest functions on a connected graph, which lay it out in the plane.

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
            before, values = (
                values,
                (4 * walk(values) + 2 * (1 - cut) * values) / (1 + cut) - before,
            )
        values[:, 0] = 1
        values = np.linalg.qr(root * values)[0] / root
    rotation = np.linalg.eigh(np.einsum("vi,vj->ij", degrees * values, walk(values)))[1]
    return np.asarray(np.einsum("vi,ij->vj", values, rotation[:, 1:3]))


def _judged(orderer: Orderer, vertices: Vertices) -> Order:
    return Order(vertices, *orderer.profile(vertices))


def _best_direction(graph: Graph, orderer: Orderer, component: Vertices, levels: int) -> Order:
    steps = min(levels + 4, _most_steps(graph) // 3)
    other, smoothest = _coordinates(induced_graph(graph, component), levels, steps).T

    @cache
    def towards(angle: float) -> Order:
        guide = component[np.argsort(math.cos(angle) * smoothest + math.sin(angle) * other)]
        return _judged(orderer, orderer.along(guide))

    step = math.pi / DIRECTIONS
    angles = [turn * step for turn in range(DIRECTIONS)]
    for _ in range(HALVINGS):
        best, step = min(angles, key=lambda angle: towards(angle).work), step / 2
        angles = [best, best - step, best + step]
    return min(map(towards, angles), key=_WORK)


def _best_order(graph: Graph, orderer: Orderer, component: Vertices) -> Order:
    if len(component) <= CHEAP_BITS:
        return _judged(orderer, component)
    by_level, levels = orderer.breadth_first(component)
    guesses = orderer.along(by_level), orderer.subtree_by_subtree(by_level)
    best = min((_judged(orderer, guess) for guess in guesses), key=_WORK)
    promising = CHEAP_BITS < best.peak < HOPELESS_BITS
    crossed = levels < _most_steps(graph)  # smoothing that cannot cross it gives no coordinates
    if promising and crossed and best.width < 1.5 * WIDEST_SHARE * len(component):
        return min(best, _best_direction(graph, orderer, component, levels), key=_WORK)
    return best


def narrowest_order(graph: Graph) -> tuple[Vertices, float]:
    """One component after another. Also the bits of its largest layer, if it is narrow."""
    grouped, ends = sparse.components(graph.offsets, graph.neighbours)
    orderer, orders, peak = Orderer(graph.offsets, graph.neighbours), [], 0.0
    for component in np.split(grouped, ends[:-1]):
        orders.append(order := _best_order(graph, orderer, component))
        share = order.width / len(component) * (order.width > 2 * CHEAP_BITS)
        bits = order.peak * max(1.0, share / FLAT_SHARE) ** 2
        peak = max(peak, bits if share <= WIDEST_SHARE else math.inf)
    return np.concatenate([order.vertices for order in orders]), peak
