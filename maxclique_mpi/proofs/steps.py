"""A proof is a run of steps, made of 64-bit integers. The engines write most in compiled code."""

from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

Step = IntEnum(
    "Step",
    "CLAIM ASSUME CLOSE BRANCH ORBIT DOLL FOCUS PART CONCEDE LEMMA PEEL PAY EXCHANGE "
    "COVER COMBINE CLASSES EMPTY FILTER SWEEP PICK TURN PUT",
    start=0,
)
NO_LEMMA = -1


def encoded(*parts: ArrayLike) -> bytes:
    """Run numbers and arrays of numbers together."""
    return b"".join(np.asarray(part, dtype=np.int64).tobytes() for part in parts)


def counted(numbers: ArrayLike) -> NDArray[np.int64]:
    """A list is its length, and then its numbers."""
    flat = np.asarray(numbers, dtype=np.int64).reshape(-1)
    return np.append(len(flat), flat)


def group(generators: NDArray[np.integer], alive: NDArray[np.bool_]) -> NDArray[np.int64]:
    """A group is a count of generators, each a list of the living vertices' images."""
    return np.concatenate([[len(generators)], *(counted(images[alive]) for images in generators)])


def headed(starts: ArrayLike, members: ArrayLike, *columns: ArrayLike) -> NDArray[np.int64]:
    """Write each of some compressed rows as a list, after its entry of each column."""
    starts = np.asarray(starts)
    headers = np.column_stack(np.broadcast_arrays(*columns, np.diff(starts)))
    places = starts[:-1].repeat(headers.shape[1])
    return np.insert(np.asarray(members, dtype=np.int64), places, headers.reshape(-1))


def payments(starts: ArrayLike, members: ArrayLike, duals: ArrayLike) -> bytes:
    """Pay each class its dual value. The classes are compressed rows."""
    return encoded(headed(starts, members, Step.PAY, duals))


def payments_by_colour(vertices: NDArray[np.integer], colours: NDArray[np.integer]) -> bytes:
    """Pay 1 for each colour."""
    sizes = np.bincount(colours)
    starts = np.append(0, sizes[sizes > 0].cumsum())
    return payments(starts, vertices[np.argsort(colours, kind="stable")], 1)
