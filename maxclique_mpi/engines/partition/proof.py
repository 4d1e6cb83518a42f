"""The partition search proves a claim. The checker keeps its classes all the way down the tree."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from maxclique_mpi.engines.partition import PARTITION
from maxclique_mpi.model.kernel import kernel, partition_kernel
from maxclique_mpi.proofs.jobs import Advice
from maxclique_mpi.proofs.piece import Piece
from maxclique_mpi.proofs.steps import Step
from maxclique_mpi.search.shared_pool import SharedPool


def advise(shared: SharedPool) -> Advice:
    """The notes give each vertex's class, in the order of the claim."""
    matrix = shared.component.matrix
    class_of = kernel.greedy_colours(matrix)
    order = np.lexsort((-kernel.degrees_of(matrix), class_of))
    return Advice(PARTITION.name, class_of[order], order)


def prove(piece: Piece) -> Iterator[None]:
    graph, class_of = piece.focus(piece.order), np.asarray(piece.advice.notes)
    size, depth = len(class_of), piece.checker.depth
    starts = np.flatnonzero(np.diff(class_of)) + 1
    if len(starts) + bool(size) <= graph.limit:
        piece.write(Step.CLASSES, starts, [size] * bool(size), Step.CLOSE)
        return
    piece.write(Step.CLASSES, starts, size)
    compiled, everyone = partition_kernel(), np.arange(size)
    table = compiled.ConflictTable(kernel.complement_of(graph.matrix), np.split(everyone, starts))
    search = compiled.PartitionSearch(table)
    search.begin_proof()
    search.load([], everyone, size)
    while not (search.idle or (piece.urgency and piece.checker.depth > depth)):
        piece.check(piece.run_slice(search, partial(search.run, graph.limit)))
        yield
    while piece.checker.depth >= depth:
        piece.assume(Advice(PARTITION.name, class_of[piece.checker.alive()]))
