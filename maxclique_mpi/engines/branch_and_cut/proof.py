"""Branch and cut proves a claim. Its cutoff is fixed, so the tree is searched depth first.

Whenever a certificate drops a candidate or closes a node, the checker adds it up for itself.
"""

from collections.abc import Iterator

import numpy as np

from maxclique_core.engines import packing
from maxclique_mpi.engines.branch_and_cut import BRANCH_AND_CUT, tuning
from maxclique_mpi.engines.branch_and_cut.relaxation import Certificate, Mask, OpenNode
from maxclique_mpi.engines.branch_and_cut.row_action import RowAction
from maxclique_mpi.engines.branch_and_cut.search import branching_vertex, tighten
from maxclique_mpi.engines.branch_and_cut.simplex import Simplex
from maxclique_mpi.model.incumbents import CLOSED
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.subproblems import pack_arrays, unpack_arrays
from maxclique_mpi.proofs.jobs import Advice
from maxclique_mpi.proofs.piece import Piece
from maxclique_mpi.proofs.steps import Step, counted, group
from maxclique_mpi.search.shared_pool import SharedPool
from maxclique_mpi.symmetry import automorphisms, groups
from maxclique_mpi.system.deadline import for_one_call


def _advice(symmetric: bool, rows: list[int]) -> Advice:
    return Advice(BRANCH_AND_CUT.name, pack_arrays([[symmetric], rows]))


def advise(shared: SharedPool) -> Advice:
    """The rows that the race found at the root hold only among the candidates that it kept. So
    without weights, where they include cuts, the proof finds its own."""
    fact = shared.fact(0) if shared.component.weights is not None else None
    return _advice(shared.problem.symmetric, fact[2:] if fact else [])


def prove(piece: Piece) -> Iterator[None]:
    return Tree(piece).search()


def _places(alive: Mask) -> np.ndarray:
    return np.where(alive, alive.cumsum() - 1, -1).astype(np.int32)


class Tree:
    def __init__(self, piece: Piece) -> None:
        self._piece, graph = piece, piece.focus(piece.order)
        self._limit, self._weights = graph.limit, piece.checker.weights()
        self._conflicts, size = kernel.complement_of(graph.matrix), len(graph.matrix)
        (symmetric,), rows = unpack_arrays(np.asarray(piece.advice.notes))
        self._has_rows = len(rows) > 0
        self._relaxation: RowAction | Simplex
        if piece.graph.weights is None:
            self._relaxation = RowAction(self._conflicts)
            self._relaxation.adopt(rows.tolist())
        elif size:
            self._relaxation = Simplex(self._conflicts, self._weights)
            self._relaxation.adopt([size, *rows.tolist()])
        self._generators = np.empty((0, size), dtype=np.int32)
        if symmetric and size and automorphisms.library_installed():
            deadline = for_one_call(piece.clock, piece.ends_at)
            found = automorphisms.generators_of(graph.matrix, graph.weights, deadline)
            self._generators = self._generators if found is None else groups.few_generators(found)
        self._stack = [OpenNode([], np.ones(size, dtype=bool), CLOSED, CLOSED)]

    def _uses_orbits(self, node: OpenNode) -> bool:
        """Such a node drops only whole orbits, so that its candidates stay symmetric."""
        return len(self._generators) > 0 and not node.clique

    def search(self) -> Iterator[None]:
        piece, stack, is_root = self._piece, self._stack, True
        while stack:
            node = stack[-1]
            if node.candidates.any():
                yield from self._tighten(node, is_root)
            is_root, piece.nodes = False, piece.nodes + 1
            if not node.candidates.any():
                piece.write(Step.CLOSE)
                stack.pop()
                continue
            self._branch(stack.pop())
            while piece.urgency and stack:
                piece.assume(self._advice_for(stack.pop()))

    def _tighten(self, node: OpenNode, is_root: bool) -> Iterator[None]:
        piece, relaxation, alive = self._piece, self._relaxation, node.candidates
        rounds = None if is_root and not self._has_rows else relaxation.rounds(node)
        for certificate in tighten(relaxation, node, rounds, lambda: self._limit):
            closed = node.bound <= self._limit
            if closed or (node.candidates is not alive and not self._uses_orbits(node)):
                if certificate and (closed or (node.candidates != alive).any()):
                    places = np.where(alive, np.arange(len(alive)), -1).astype(np.int32)
                    self._combine(relaxation, certificate, places)
                alive = piece.checker.alive()
            node.candidates = alive
            piece.clock.charge(tuning.STEP_NODES)
            yield
        if is_root and isinstance(relaxation, Simplex) and node.candidates.any():
            yield from self._bound_size(relaxation, node)

    def _combine(
        self, relaxation: RowAction | Simplex, certificate: Certificate, places: np.ndarray
    ) -> None:
        rows, weights, lemmas = relaxation.paid, relaxation.weights, self._piece.checker.lemma_count
        steps = packing.combination(
            rows, weights, certificate.exponent, self._conflicts, places, lemmas
        )
        self._piece.check(steps)

    def _bound_size(self, relaxation: Simplex, root: OpenNode) -> Iterator[None]:
        """The limit on the number of counted vertices is a lemma, proved by its own programme."""
        counting, counted_ones, certificate = yield from relaxation.bound_size(root)
        relaxation.size_lemma = self._piece.checker.lemma_count
        members = np.flatnonzero(counted_ones)
        self._piece.write(Step.LEMMA, certificate.bound, counted(members), np.ones(len(members)))
        self._combine(counting, certificate, _places(counted_ones))
        self._piece.write(Step.CLOSE)

    def _branch(self, node: OpenNode) -> None:
        piece, values = self._piece, self._relaxation.values
        vertex = branching_vertex(self._conflicts, self._weights, values, node.candidates)
        without = node.candidates.copy()
        without[vertex] = False
        if self._uses_orbits(node):
            piece.write(Step.ORBIT, group(self._generators, node.candidates), vertex)
            without[next(o for o in groups.orbits_of(self._generators) if vertex in o)] = False
        else:
            piece.write(Step.BRANCH, vertex)
        self._stack += [
            OpenNode(node.clique, without, CLOSED, node.estimate, node.start),
            OpenNode(
                [*node.clique, vertex], piece.checker.alive(), CLOSED, node.estimate, node.start
            ),
        ]

    def _advice_for(self, node: OpenNode) -> Advice:
        """A job starts from the rows of its node, in its own numbering."""
        rows = self._relaxation.rows_for(node, _places(node.candidates))
        return _advice(self._uses_orbits(node), rows)
