"""A sweep proves a claim, while the checker keeps every state beside it.

With several workers, a large layer is cut into ranges of keys. Each range is a job for one stretch,
and their results wait for each other, so that the next job can cut them anew.
"""

from collections.abc import Iterator

import numpy as np

from maxclique_core.engines.narrow_order import Sweep
from maxclique_mpi.engines.narrow_order import NARROW_ORDER, order_of, tuning
from maxclique_mpi.memory import memory_limit
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import graph_of
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.proofs.jobs import Advice, sweep_of
from maxclique_mpi.proofs.piece import Piece, Urgency
from maxclique_mpi.proofs.steps import Step, counted
from maxclique_mpi.search.shared_pool import SharedPool

ONE_RANGE = Advice(NARROW_ORDER.name, [1])
WHOLE_LAYER = Advice(NARROW_ORDER.name, waits=True)
#: The sweep, the checker, the receipt, the message and the ledger hold a layer, some of them twice.
COPIES = 12


def advise(shared: SharedPool) -> Advice:
    return Advice(NARROW_ORDER.name, order=shared.fact(0) or order_of(shared.component)[0])


def _claimed_states(piece: Piece, layer: int, words: int) -> Packed:
    """The checker has a state's value before its bits, and the sweep after them."""
    numbers = np.concatenate([sweep_of(claim)[1] for claim in piece.job.claims])
    states = np.roll(numbers.reshape(-1, 1 + words), -1, axis=1)
    return np.pad(states, ((0, 0), (0, (layer + 63) // 64)))


def prove(piece: Piece) -> Iterator[None]:
    layer, started = sweep_of(piece.job.claims[0])[0], piece.clock.now()
    graph = piece.focus(piece.order, Step.SWEEP) if layer < 0 else piece.subgraph()
    conflicts, size = graph_of(kernel.complement_of(graph.matrix)), len(graph.matrix)
    weights = piece.checker.weights()
    sweep = Sweep(conflicts.offsets, conflicts.neighbours, weights, False, tuning.BUCKET)
    sweep.begin_proof()
    words, is_range = sweep.separator.words, bool(np.size(piece.advice.notes))
    states = (
        np.zeros((1, words + 1), np.int64) if layer < 0 else _claimed_states(piece, layer, words)
    )
    layer = max(layer, 0)
    while layer < size or is_range:
        ranges = min(piece.worker_count, len(states) // tuning.STATES_A_JOB)
        if ranges > 1 and not is_range:
            by_key = np.argsort(sweep.separator.keys(layer, states))
            for chosen in np.array_split(by_key, ranges):
                piece.assume(ONE_RANGE, Step.PICK, counted(chosen))
            break
        sweep.load(layer, states)
        while not sweep.idle:
            piece.check(piece.run_slice(sweep, sweep.run))
            if COPIES * sweep.bytes_made > memory_limit():
                raise MemoryError(COPIES * sweep.bytes_made)
            yield
        layer, states = sweep.end, sweep.take()
        # A piece can end only between stretches, so it does so often enough for a sudden stop.
        is_old = piece.clock.now() > started + tuning.PIECE_SECONDS
        if is_range or is_old or piece.urgency is Urgency.SAVE:
            piece.assume(WHOLE_LAYER, Step.PICK, counted(range(len(states))))
            break
    else:
        piece.write(Step.PICK, counted(np.arange(len(states))))
    piece.write(Step.CLOSE)
