"""A job is an open claim of a proof, with advice on how to prove it. Only the claim is checked."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from maxclique_mpi.model.subproblems import NOTHING, Packed, pack_arrays, unpack_arrays
from maxclique_mpi.proofs.steps import Step


class Advice(NamedTuple):
    method: str  # This names an engine, or is empty where presolve knew the bound.
    notes: ArrayLike = NOTHING  # Only the method reads these.
    order: ArrayLike = NOTHING  # These are the input's vertices, if the claim's order will not do.
    #: The job waits until its family has no others to do, and joins those that waited with it.
    waits: bool = False


class Job(NamedTuple):
    claims: list[Packed]
    advice: Advice
    family: int  # The jobs of one co-component have the same.


def pack_bytes(data: bytes) -> Packed:
    return np.append(len(data), np.frombuffer(data + bytes(-len(data) % 8), dtype=np.int64))


def unpack_bytes(packed: Packed) -> bytes:
    return packed[1:].tobytes()[: packed[0]]


def pack_jobs(jobs: Iterable[Job]) -> Packed:
    return pack_arrays(
        [
            pack_arrays([[family, waits, *method.encode()], notes, order, *claims])
            for claims, (method, notes, order, waits), family in jobs
        ]
    )


def unpack_jobs(packed: Packed) -> Iterator[Job]:
    for head, notes, order, *claims in map(unpack_arrays, unpack_arrays(packed)):
        family, waits, *method = head.tolist()
        yield Job(claims, Advice(bytes(method).decode(), notes, order, bool(waits)), family)


def assumed_claims(receipt: Packed) -> Iterator[Packed]:
    at = 0
    while at < len(receipt) - 1:  # The last number is the seal.
        role, length = receipt[at : at + 2].tolist()
        at += 2 + length
        if role == Step.ASSUME:
            yield receipt[at - length : at]


def vertices_of(claim: Packed) -> Packed:
    return claim[2 : 2 + 3 * claim[1] : 3]


def sweep_of(claim: Packed) -> tuple[int, Packed]:
    """Return the layer of a claim that is being swept, or -1, and the numbers of its states."""
    at = 2 + 3 * int(claim[1])
    at += 1 + 2 * int(claim[at])
    return int(claim[at]), claim[at + 1 :]
