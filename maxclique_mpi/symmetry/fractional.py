"""The fractional colouring bound of a symmetric graph has one unknown for each orbit.

A clique meets each image of an independent set at most once. Averaged over the group, a set with
a vertices in an orbit of n so covers each vertex of that orbit a / n times. Tabu search and the
simplex method only propose sets and dual values; `certified` makes a bound of any, in integers.
"""

import math

import numpy as np
from numpy.typing import NDArray

from maxclique_core.engines import packing
from maxclique_mpi.model.co_component import MATRIX_VERTICES, CoComponent
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import matrix_of
from maxclique_mpi.model.problem import Matrix, Vertices
from maxclique_mpi.symmetry import tuning
from maxclique_mpi.system.deadline import Deadline

VALUE_UNITS = 2**30  # The tabu search takes integers, and the highest value becomes this one.
NEGLIGIBLE = 1e-6


def certified(demands: list[int], sets: NDArray[np.int64], duals: NDArray[np.float64]) -> int:
    """Bound by any dual values. A row of `sets` counts a set's vertices in each orbit."""
    rows, orbits = packing.Rows(), np.arange(len(demands), dtype=np.int32)
    for counts, dual in zip(sets, duals, strict=True):
        rows.add(orbits, counts, 1, dual)
    total, _, exponent = packing.certify(rows, np.array(demands), np.ones(len(demands), bool))
    return total << exponent if exponent >= 0 else total >> -exponent


def fractional_colouring(
    conflicts: Matrix,
    vertices: NDArray[np.intp],
    orbits: list[Vertices],
    weights: NDArray[np.int64] | None,
    deadline: Deadline,
) -> tuple[int, list[tuple[list[int], float]]]:
    """Return the bound, and its sets with their dual values. They are sought among these vertices,
    whose conflicts are given."""
    count, sizes = len(orbits), [len(orbit) for orbit in orbits]
    labels = np.empty(sum(sizes), dtype=np.intp)
    labels[np.concatenate(orbits)] = np.repeat(np.arange(count), sizes)
    labels = labels[vertices]
    own = [1 if weights is None else int(weights[orbit[0]]) for orbit in orbits]
    unit = math.gcd(*own) or 1  # Every clique's weight is a multiple.
    demands = [size * weight // unit for size, weight in zip(sizes, own, strict=True)]
    # The basis starts with single vertices. A negative row is an orbit's slack, and is free.
    basis, inverse = np.eye(count, dtype=np.int64), np.eye(count)
    duals = np.array(demands, dtype=np.float64)
    sets = [[int(orbit[0])] for orbit in orbits]
    for pivot in range(tuning.PIVOTS_AN_ORBIT * count):
        values = inverse @ (basis.max(axis=1) > 0)
        entering = np.zeros(count, dtype=np.int64)
        members: list[int] = []
        if values.min() < -NEGLIGIBLE:
            entering[values.argmin()] = -1
        else:
            units = 1 + (values.clip(0) * (VALUE_UNITS / values.max())).astype(np.int64)
            search = kernel.TabuSearch(conflicts, units[labels], pivot)
            _, members = search.run(0, tuning.MOVES) or (0, [])
            entering += np.bincount(labels[members], minlength=count)
            deadline.clock.charge(search.moves)
            if entering @ values <= 1 + NEGLIGIBLE:
                break
        direction = entering @ inverse
        if not len(rows := np.flatnonzero(direction > NEGLIGIBLE)):
            break
        row = rows[(duals[rows] / direction[rows]).argmin()]
        basis[row], step, column = entering, duals[row] / direction[row], inverse[:, row].copy()
        sets[row] = vertices[members].tolist()
        duals -= step * direction
        inverse -= np.outer(column, direction / direction[row])
        duals[row], inverse[:, row] = step, column / direction[row]
        if deadline.expired:
            break
    duals *= basis.max(axis=1) > 0
    paid = [(own, unit * dual) for own, dual in zip(sets, duals.tolist(), strict=True) if dual > 0]
    return unit * certified(demands, basis.clip(0), duals), paid


def component_bound(component: CoComponent, orbits: list[Vertices], deadline: Deadline) -> int:
    if len(orbits) > tuning.MOST_ORBITS:
        return component.bound
    if component.size <= MATRIX_VERTICES:
        vertices, conflicts = np.arange(component.size), kernel.complement_of(component.matrix)
    else:  # Every independent set has an image through the first vertex of some orbit.
        firsts = [orbit[:1] for orbit in orbits]
        around = np.concatenate([*firsts, *(component.conflicts.row(first[0]) for first in firsts)])
        vertices = np.unique(around[: tuning.MOST_SEARCHED]).astype(np.intp)
        conflicts = matrix_of(component.conflicts, False, vertices)
    return fractional_colouring(conflicts, vertices, orbits, component.weights, deadline)[0]
