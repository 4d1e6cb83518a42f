"""Check a certificate file. Its pieces are independent, so the ranks share them out."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, NamedTuple

import numpy as np

from maxclique_core.proofs.checker import Rejected
from maxclique_mpi.errors import InputError
from maxclique_mpi.graph import Graph
from maxclique_mpi.parallel.proving import ProofTask, task_for
from maxclique_mpi.parallel.transports.base import World
from maxclique_mpi.proofs.files import NUMBER, blocks_of, members_of


class Theorem(NamedTuple):
    """A certificate says that no clique, or independent set, is worth more than the bound."""

    complement: bool
    weight_scale: int  # It is 0 without weights.
    bound: int
    statement: bytes  # The checker reads this: the bound, and a clique with its weight.


@contextmanager
def _opened(path: str) -> Iterator[BinaryIO]:
    try:
        with open(path, "rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error


def read_theorem(path: str) -> Theorem:
    with _opened(path) as file:
        blocks = list(blocks_of(file, members_of(file)[0]))
    if len(blocks) != 1 or len(blocks[0]) < 5 * NUMBER.size:
        raise InputError(f"{path}: the certificate is damaged")
    complement, scale, bound = np.frombuffer(blocks[0], np.int64, 3).tolist()
    return Theorem(bool(complement), scale, bound, blocks[0][2 * NUMBER.size :])


def _own_pieces(pieces: list[range], world: World) -> list[range]:
    """The longest go first, each to the rank that has least so far."""
    loads, own = [0] * world.size, []
    for piece in sorted(pieces, key=len, reverse=True):
        rank = loads.index(min(loads))
        loads[rank] += len(piece)
        if rank == world.rank:
            own.append(piece)
    return own


def _receipts(path: str, task: ProofTask, world: World) -> dict[int, bytes] | str:
    """Return each piece's receipt by where the piece begins, or why one is rejected."""
    checker, receipts = task.new_checker(), {}
    try:
        with _opened(path) as file:
            for piece in _own_pieces(members_of(file)[1:], world):
                for block in blocks_of(file, piece):
                    checker.check(block)
                receipts[piece.start] = checker.receipt().tobytes()
    except Rejected as rejection:
        return str(rejection)
    return receipts


def why_rejected(world: World, path: str, graph: Graph | None, theorem: Theorem | None) -> str:
    """All ranks call this, and rank 0 gives the graph. It gets "" if the theorem is proved."""
    task = None
    if graph and theorem:
        task = task_for(graph, bool(theorem.weight_scale), theorem.complement)
    shared = world.broadcast_with_arrays(task)
    assert shared is not None
    with world.together():
        own = _receipts(path, shared, world)
    receipts: dict[int, bytes] = {}
    for outcome in world.gather(own):
        if isinstance(outcome, str):
            return outcome
        receipts |= outcome
    if theorem is None:
        return ""
    ledger = shared.new_checker()
    try:
        ledger.state_theorem(theorem.statement)
        for _, receipt in sorted(receipts.items()):
            ledger.accept(receipt)
    except Rejected as rejection:
        return str(rejection)
    return "the certificate ends before its proof does" if ledger.open_claims else ""
