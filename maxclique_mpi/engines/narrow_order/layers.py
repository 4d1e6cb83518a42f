"""One worker's side of a sweep takes a range of one layer's states through the next stretch."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maxclique_core.engines.narrow_order import COUNT_DIGIT_BITS, Orderer, Sweep
from maxclique_core.search.subproblem_header import HEADER, KIND, NODE, SUBTREE_WEIGHT, WHOLE_WEIGHT
from maxclique_mpi.engines.narrow_order import tuning
from maxclique_mpi.engines.narrow_order.orders import work_by_layer
from maxclique_mpi.errors import SolverError
from maxclique_mpi.graph import Graph
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Find
from maxclique_mpi.model.matrices import as_booleans, induced_graph
from maxclique_mpi.model.node_pool import PoolState
from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.search.phases import Phases
from maxclique_mpi.search.queue import SubproblemQueue
from maxclique_mpi.search.shared_pool import SharedPool

STATES = subproblems.FIRST_OWN_KIND + 1


class Piece(NamedTuple):
    """These are some states of one layer, and the credit that goes with them.

    The first state has all of the credit. It is divided and added up exactly as pieces are cut and
    merged, even empty ones. So the credit of a set of pieces is whole only if none is missing.
    """

    layer: int
    states: Packed  # Each is a row, as cython_core/engines/narrow_order/sweep.pxi describes.
    credit: int


def merged(pieces: list[Piece]) -> Piece:
    """The counts of some pieces may have more digits, so the others are padded."""
    if len(pieces) == 1:
        return pieces[0]
    width = max(piece.states.shape[1] for piece in pieces)
    rows = [
        states
        if states.shape[1] == width
        else np.pad(states, ((0, 0), (0, width - states.shape[1])))
        for _, states, _ in pieces
    ]
    return Piece(pieces[0].layer, np.concatenate(rows), sum(piece.credit for piece in pieces))


class LayerPhases(Phases):
    """A sweep is one phase. Its schedule notes how far it has come, and when it is a proof."""

    def __init__(self, saved: PoolState) -> None:
        super().__init__(saved, is_tree=False)
        self.done = 0.0

    def progress(self, weight_done: float) -> float:
        return self.done


class Layers(SubproblemQueue):
    """A count's problem is in the order already. Otherwise the order is the first fact."""

    def __init__(self, shared: SharedPool) -> None:
        super().__init__()
        self._shared, self.component = shared, shared.component
        self.counting = shared.problem.listing
        self.loaded: Piece | None = None
        self._by_size = shared.problem.tallies_by_size
        self._counts: Counter[int] = Counter()  # The keys are sizes, or else there is only 0.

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
        size, weights = self.component.size, self.component.weights
        weights = np.ones(size, np.int64) if weights is None else weights[self._order]
        rows = self._graph.offsets, self._graph.neighbours
        return Sweep(*rows, weights, self.counting, tuning.BUCKET, self._by_size)

    @cached_property
    def work_before(self) -> list[float]:
        """So much of the whole sweep lies before each layer."""
        orderer = Orderer(self._graph.offsets, self._graph.neighbours)
        work = work_by_layer(orderer.profile(np.arange(self.component.size, dtype=np.int32))[0])
        return [0.0, *(work.cumsum() / work.sum()).tolist()]

    @property
    def idle(self) -> bool:
        return self.loaded is None

    def load(self, piece: Piece) -> None:
        self.loaded = piece
        self.sweep.load(piece.layer, piece.states)

    def run(self, nodes: int, seconds: float = 1e9, weight: float = 1e9) -> Find | None:
        self.sweep.run(nodes, seconds)
        self.nodes = self.sweep.nodes
        return None

    def take(self) -> Piece:
        assert self.loaded is not None
        credit, self.loaded = self.loaded.credit, None
        return Piece(self.sweep.end, self.sweep.take(), credit)

    def conclude(self, last: Piece) -> Find | None:
        """Check that the last layer is whole, and return its best clique if that is wanted."""
        words, component, states = self.sweep.separator.words, self.component, last.states
        # Nothing is pruned by the incumbent, so a sweep must also find as much by itself.
        known = component.value_of(component.best_clique())
        if last.credit != WHOLE_WEIGHT or states[:, words].max(initial=-1) < known:
            raise SolverError("the narrow order's sweep has lost states")
        wanted = states[states[:, words] > component.incumbent]
        if self.counting:
            for value, *digits in wanted[:, words:].tolist():
                count = sum(digit << COUNT_DIGIT_BITS * at for at, digit in enumerate(digits))
                self._counts[value * self._by_size] += count
        elif len(wanted):
            best = wanted[wanted[:, words].argmax()]
            chosen = self._order[as_booleans(best[words + 1 :].view(np.uint64), component.size)]
            return component.slot, int(best[words]), component.in_problem(chosen.tolist())
        return None

    def tallies(self) -> Packed:
        """Each digit of a count is a row of leaves. Its bit position stands for the pivots, and in
        a count by size it is complemented, since no binomial applies."""
        rows = [
            (0, size, ~at if self._by_size else at, (count >> at) % 2**COUNT_DIGIT_BITS)
            for size, count in self._counts.items()
            for at in range(0, count.bit_length(), COUNT_DIGIT_BITS)
        ]
        return np.array(rows, dtype=np.int64).reshape(-1)

    def packed(self, piece: Piece) -> Packed:
        """The credit takes the place of the subtree weight."""
        layer, states, credit = piece
        header = [HEADER + 2 + states.size, STATES, self.component.slot, 0, credit, 0, 0, 0]
        return subproblems.join([np.array([*header, layer, states.shape[1]]), states.reshape(-1)])

    def unpacked(self, packed: Packed) -> Iterator[Piece]:
        """An unopened node stands for the first state."""
        for row in subproblems.each(packed):
            if row[KIND] == NODE:
                first = [0] * self.sweep.separator.words + [0] + [1] * self.counting
                yield Piece(0, np.array([first]), int(row[SUBTREE_WEIGHT]))
            else:
                states = row[HEADER + 2 :].reshape(-1, row[HEADER + 1])
                yield Piece(int(row[HEADER]), states, int(row[SUBTREE_WEIGHT]))
