"""The one rule for vertex weights: positive integers whose total fits in 62 bits."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError

Weights = Mapping[Any, Any] | Sequence[Any] | NDArray[Any]
# Leaves room to add a bound to a clique's weight in signed 64 bits.
MAX_TOTAL_WEIGHT = 2**62 - 1


def _positive_integer(weight: Any, label: Hashable) -> int:
    if weight is None:
        raise InputError(f"vertex {label} has no weight")
    try:
        if not isinstance(weight, bool) and int(weight) == weight > 0:
            return int(weight)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"vertex {label} has the weight {weight!r}, which is not a positive integer")


def checked_weights(
    weights: Weights, labels: Sequence[Hashable] | NDArray[np.int64]
) -> NDArray[np.int64]:
    """The weights in the order of `labels`, or InputError with the cause."""
    if isinstance(weights, np.ndarray):
        values = weights.tolist()
    elif hasattr(weights, "items"):
        by_label = dict(weights.items())
        values = [by_label.get(label) for label in labels]
    else:
        values = weights
    if not hasattr(values, "__len__"):
        raise InputError("weights must be a sequence, an array or a mapping")
    if len(values) != len(labels):
        raise InputError(f"there are {len(values)} weights for {len(labels)} vertices")
    values = list(map(_positive_integer, values, labels))
    if sum(values) > MAX_TOTAL_WEIGHT:
        raise InputError("the total of the weights does not fit in 62 bits")
    return np.array(values, dtype=np.int64)
