"""Order the vertices by their labels, so that the order of the file does not matter."""

from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.graph import Graph


def _key(label: Any) -> tuple[Any, ...]:
    if isinstance(label, Real):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, [*map(_key, label)]
    if isinstance(label, frozenset):
        return 3, sorted(map(_key, label))
    return 4, type(label).__qualname__, label


def label_order(graph: Graph) -> NDArray[np.int64]:
    """Put numbers first, by value, then text by code point, then tuples, sets and the rest."""
    labels = graph.labels
    if isinstance(labels, range):
        labels = np.arange(labels.start, labels.stop, labels.step)
    if isinstance(labels, np.ndarray):
        return np.argsort(labels)
    keys: Any = labels if set(map(type, labels)) in ({int}, {str}) else [*map(_key, labels)]
    try:
        order = sorted(range(len(keys)), key=keys.__getitem__)
        tie = next(((u, v) for u, v in pairwise(order) if not keys[u] < keys[v]), None)
    except TypeError as error:
        raise InputError(f"--canonical needs labels that can be sorted: {error}") from None
    if tie:
        first, second = graph.labels_of(tie)
        raise InputError(f"--canonical: neither of the labels {first!r} and {second!r} comes first")
    return np.array(order, dtype=np.int64)
