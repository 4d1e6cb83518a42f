"""One worker's side of a sweep: it takes a range of one layer's states to the next stretch."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from maxclique_core.engines.narrow_order import COUNT_DIGIT_BITS, Orderer, Sweep
from maxclique_core.search.subproblem_header import HEADER, KIND, NODE
from maxclique_mpi.engines.narrow_order.orders import work_by_layer
from maxclique_mpi.errors import SolverError
from maxclique_mpi.graph import Graph
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Entry
from maxclique_mpi.model.matrices import as_booleans, induced_graph
from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.search.contract import SharedPool
from maxclique_mpi.search.queue import SubproblemQueue

States = Packed  # a row each, as cython_core/engines/narrow_order/sweep.pxi describes

# So many states are swept together. More find a few more dominated ones, at a quadratic cost.
BUCKET = 1000


def joined(pieces: list[States]) -> States:
    """The counts of some may have more digits."""
    width = max(piece.shape[1] for piece in pieces)
    pieces = [
        p if p.shape[1] == width else np.pad(p, ((0, 0), (0, width - p.shape[1]))) for p in pieces
    ]
    return np.concatenate(pieces) if len(pieces) > 1 else pieces[0]


class Layers(SubproblemQueue):
    """A count's problem is in the order already. Otherwise the order is the first fact."""

    def __init__(self, shared: SharedPool) -> None:
        super().__init__()
        self._shared, self.component = shared, shared.component
        self.counting = self.component.problem.listing
        self.loaded: States | None = None
        self._count = 0

    @property
    def has_order(self) -> bool:
        return self.counting or self._shared.fact(0) is not None

    @cached_property
    def _order(self) -> Vertices:
        order = range(self.component.size) if self.counting else self._shared.fact(0)
        return np.array(order, dtype=np.int32)

    @cached_property
    def _graph(self) -> Graph:
        return induced_graph(self.component.conflicts, self._order)

    @cached_property
    def sweep(self) -> Sweep:
        weights = self.component.weights
        weights = (
            np.ones(self.component.size, np.int64) if weights is None else weights[self._order]
        )
        return Sweep(self._graph.offsets, self._graph.neighbours, weights, self.counting, BUCKET)

    @cached_property
    def _work_before(self) -> list[float]:
        orderer = Orderer(self._graph.offsets, self._graph.neighbours)
        work = work_by_layer(orderer.profile(np.arange(self.component.size, dtype=np.int32))[0])
        return [0.0, *(work.cumsum() / work.sum()).tolist()]

    def share_before(self, layer: int) -> float:
        return self._work_before[layer]

    # As a search.

    @property
    def idle(self) -> bool:
        return self.loaded is None

    def load(self, layer: int, states: States) -> None:
        self.loaded = states
        self.sweep.load(layer, states)

    def run(self, nodes: int, seconds: float = 1e9, share: float = 1e9) -> Entry | None:
        self.sweep.run(nodes, seconds)
        self.nodes = self.sweep.nodes
        return None

    def take(self) -> States:
        self.loaded = None
        return self.sweep.take()

    def conclude(self, states: States) -> Entry | None:
        """With states of the last layer. Returns their best clique, if it is wanted."""
        words, component = self.sweep.separator.words, self.component
        # Nothing is pruned by the incumbent, so a sweep must find at least as much by itself.
        if states[:, words].max() < component.incumbents.cliques.get(component.slot, (0,))[0]:
            raise SolverError("the narrow order's sweep has lost states")
        wanted = states[states[:, words] > component.incumbent]
        if self.counting:
            for digits in wanted[:, words + 1 :].tolist():
                self._count += sum(d << COUNT_DIGIT_BITS * at for at, d in enumerate(digits))
        elif len(wanted):
            best = wanted[wanted[:, words].argmax()]
            chosen = as_booleans(best[words + 1 :].view(np.uint64), component.size)
            return (
                component.slot,
                int(best[words]),
                component.in_problem(self._order[chosen].tolist()),
            )
        return None

    def tallies(self) -> Packed:
        """As for the pivot tree's leaves, each of which stands for 2 to the power of its pivots."""
        places = range(0, self._count.bit_length(), COUNT_DIGIT_BITS)
        rows = [(0, 0, at, (self._count >> at) % 2**COUNT_DIGIT_BITS) for at in places]
        return np.array(rows, dtype=np.int64).reshape(-1)

    # As subproblems.

    def packed(self, layer: int, states: States) -> Packed:
        header = [HEADER + 2 + states.size, subproblems.STATES, self.component.slot, 0, 0, 0, 0, 0]
        return subproblems.join([np.array([*header, layer, states.shape[1]]), states.reshape(-1)])

    def marker(self, share_left: float) -> Packed:
        """No states, but the bound and the share of all."""
        marker = subproblems.node(
            [], NOTHING, self.component.bound, self.component.slot, share_left
        )
        marker[KIND] = subproblems.STATES
        return marker

    def unpacked(self, packed: Packed) -> Iterator[tuple[int, States]]:
        """Layers and their states. An unopened node stands for the whole co-component."""
        for piece in subproblems.each(packed):
            if piece[KIND] == NODE:
                yield 0, np.array([[0] * self.sweep.separator.words + [0] + [1] * self.counting])
            elif len(piece) > HEADER:
                yield int(piece[HEADER]), piece[HEADER + 2 :].reshape(-1, piece[HEADER + 1])
