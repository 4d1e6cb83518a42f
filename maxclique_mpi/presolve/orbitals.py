"""Theta's programme for a symmetric graph, over its orbitals: the orbits of pairs of vertices.

Some best matrix is constant on each orbital. Such matrices form an algebra, on which each acts by
multiplication with its own eigenvalues. That action has only a row for each orbital: it is the
regular *-representation of de Klerk, Pasechnik and Schrijver.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.model.problem import Reals
from maxclique_mpi.symmetry.groups import Permutations, merged
from maxclique_mpi.system.deadline import Deadline


def orbitals_of(generators: Permutations, deadline: Deadline) -> NDArray[np.int32] | None:
    """Each pair's orbital, if there are fewer of them than vertices."""
    size = generators.shape[1]
    labels = np.arange(size * size, dtype=np.int32)
    for generator in generators:
        if deadline.expired:
            return None
        labels = merged(labels, (size * generator[:, None] + generator).ravel())
    return labels.reshape(size, size) if labels.max() + 1 < size else None


class OrbitalProgramme:
    """As theta's own programme, with one variable for a free orbital and its transpose."""

    def __init__(self, is_free: NDArray[np.bool_], orbitals: NDArray[np.int32]) -> None:
        _, first, sizes = np.unique(orbitals, return_index=True, return_counts=True)
        tails, heads = np.divmod(first, len(orbitals))
        self.order = order = len(first)
        self._classes = np.minimum(orbitals, orbitals.T)
        # A path from the tail of orbital k through any vertex to its head adds to row k: in the
        # column of its second step, for the class of its first.
        rows, columns = np.arange(order)[:, None], orbitals[:, heads].T
        upper = rows <= columns
        places = np.zeros((order, order), dtype=np.int64)
        places[np.triu_indices(order)] = np.arange(packed := order * (order + 1) // 2)
        values = np.sqrt(sizes[rows] / sizes[columns]) * np.where(rows == columns, 1, math.sqrt(2))
        keys, summed = np.unique(
            (order * places[rows, columns] + self._classes[tails])[upper], return_inverse=True
        )
        places_of, classes = np.divmod(keys, order)
        values = np.bincount(summed, values[upper])
        self._entries = places_of, classes, values
        # SCS converges best on columns of equal length.
        self._free = np.unique(self._classes[is_free])
        self._lengths = np.sqrt(np.bincount(classes, values**2, order))
        free = np.isin(classes, self._free)
        variables = 1 + np.searchsorted(self._free, classes[free])
        self.data: dict[str, Any] = {
            "A": (
                np.append(-np.ones(order), (values / self._lengths[classes])[free]),
                (np.append(places.diagonal(), places_of[free]), np.append([0] * order, variables)),
            ),
            "b": -np.bincount(places_of[~free], values[~free], packed),
            "c": np.append(float(order), np.zeros(len(self._free))),
        }

    def lifted(self, answer: dict[str, Any]) -> tuple[Reals, Reals]:
        """The free entries and the witness, with a row for each vertex."""
        (places, classes, values), entries = self._entries, np.zeros(self.order)
        with np.errstate(all="ignore"):
            entries[self._free] = answer["x"][1:] / self._lengths[self._free]
            totals = np.bincount(classes, values * answer["y"][places], self.order)
            witness = totals / np.bincount(self._classes.ravel(), minlength=self.order)
        return entries[self._classes], witness[self._classes]
