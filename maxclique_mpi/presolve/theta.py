"""The Lovasz theta of the complement gives a rigorous upper bound on the clique number.

Take any symmetric matrix with ones on the diagonal and at the edges. On a clique of k vertices it
is all ones, so its largest eigenvalue is at least k. The solver only proposes the other entries;
the bound is proved here, whatever they are.
"""

import importlib.util
import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.model.problem import Reals
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.orbitals import OrbitalProgramme, orbitals_of
from maxclique_mpi.presolve.scs_process import ScsProcess
from maxclique_mpi.symmetry.groups import Permutations
from maxclique_mpi.system.deadline import Deadline, OutOfTime

# Each iteration of the solver is an eigendecomposition, cubic in the vertices.
MAX_VERTICES = 1000
SETTINGS = {"eps_abs": 1e-7, "eps_rel": 1e-7, "normalize": False, "verbose": False}
# Theta is often a whole number, which a lower estimate approaches but never reaches.
NEARLY_WHOLE = 1e-3


def require_theta() -> None:
    """Raise InputError unless the semidefinite solver is installed."""
    if not all(map(importlib.util.find_spec, ("scs", "scipy"))):
        raise InputError("the theta bound needs the theta extra: pip install scs scipy")


def theta_bound(
    adjacency: NDArray[np.bool_], seconds: float | None = None, target: int | None = None
) -> float:
    """Return an upper bound on the clique number, which is theta to within the solver's accuracy.

    It is weaker, but as valid, when `seconds` run out. With a `target` only its floor matters:
    the work stops once that is at most `target`, or is not going to fall further.
    """
    deadline = Deadline(at=math.inf if seconds is None else seconds)
    with ScsProcess() as solver:
        return theta_within(adjacency, deadline, target, solver)


def theta_within(
    adjacency: NDArray[np.bool_],
    deadline: Deadline,
    target: int | None,
    solver: ScsProcess,
    generators: Permutations | None = None,
) -> float:
    require_theta()
    count = len(adjacency)
    if count > MAX_VERTICES:
        raise InputError(f"the theta bound takes at most {MAX_VERTICES:,} vertices, not {count:,}")
    is_free = np.logical_not(adjacency | adjacency.T | np.eye(count, dtype=bool))
    bound = float(count)
    if not is_free.any():
        return bound
    orbitals = None if generators is None else orbitals_of(generators, deadline)
    programme = _Programme(is_free) if orbitals is None else OrbitalProgramme(is_free, orbitals)
    for proposal, witness in _solver_rounds(programme, deadline, solver):
        bound = min(bound, largest_eigenvalue_bound(np.where(is_free, proposal, 1.0)))
        if target is None:
            continue
        if math.floor(bound) <= max(target, _at_least(witness, is_free) + NEARLY_WHOLE):
            break
    return bound


def largest_eigenvalue_bound(matrix: Reals) -> float:
    """Return a number that no eigenvalue of this symmetric matrix exceeds, in exact arithmetic.

    For any t and F, matrix = t I - F F' + R with F F' positive semidefinite, so t plus the largest
    absolute row sum of R is such a number. The eigensolver's errors only make R larger.
    """
    count = len(matrix)
    with np.errstate(all="ignore"):
        try:
            values, vectors = np.linalg.eigh(matrix)
        except np.linalg.LinAlgError:
            return math.inf
        top = values.max()
        factor = vectors * np.sqrt(top - values)
        diagonal = top * np.eye(count)
        residual = factor @ factor.T + matrix - diagonal
        # An entry is a sum of count + 2 terms. In any order its rounding error is below
        # (count + 2) eps times their magnitudes; four times that also covers the roundings from
        # here on, and the added 1 covers underflow.
        magnitudes = np.abs(factor) @ np.abs(factor).T + np.abs(matrix) + np.abs(diagonal) + 1
        rounding = 4 * (count + 2) * np.finfo(np.float64).eps * magnitudes
        bound = float(top + (np.abs(residual) + rounding).sum(axis=1).max())
    return math.nextafter(bound, math.inf) if math.isfinite(bound) else math.inf


def _at_least(witness: Reals, is_free: NDArray[np.bool_]) -> float:
    """Return a value that theta reaches, from the dual solution. It only decides when to stop.

    Theta is at least sum(X) / trace(X) for any positive semidefinite X that is 0 at non-edges.
    """
    with np.errstate(all="ignore"):
        feasible = np.where(is_free, 0.0, witness)
        try:
            feasible -= np.linalg.eigvalsh(feasible)[0] * np.eye(len(feasible))
        except np.linalg.LinAlgError:
            return 0.0
        value = float(feasible.sum() / feasible.trace())
    return value if math.isfinite(value) else 0.0


class _Programme:
    """Minimise t, with t I - M positive semidefinite, over t and the free entries of M."""

    def __init__(self, is_free: NDArray[np.bool_]) -> None:
        self.order = len(is_free)
        # SCS packs a triangle into a vector, with the entries off the diagonal times sqrt(2).
        self._rows, self._columns = rows, columns = np.triu_indices(self.order)
        self._scales = np.where(rows == columns, 1.0, math.sqrt(2))
        self._free = free = np.flatnonzero(is_free[rows, columns])
        coefficients = np.append(-np.ones(self.order), np.ones(len(free)))
        places = np.append(np.flatnonzero(rows == columns), free)
        variables = np.append([0] * self.order, np.arange(1, len(free) + 1))
        self.data: dict[str, Any] = {
            "A": (coefficients, (places, variables)),
            "b": np.where(is_free[rows, columns], 0.0, -self._scales),
            # A witness of trace n rather than 1 balances the two solutions, and converges faster.
            "c": np.append(float(self.order), np.zeros(len(free))),
        }

    def lifted(self, answer: dict[str, Any]) -> tuple[Reals, Reals]:
        packed = np.zeros(len(self._scales))
        packed[self._free] = answer["x"][1:]
        return self._unpacked(packed), self._unpacked(answer["y"])

    def _unpacked(self, packed: Reals) -> Reals:
        rows, columns, matrix = self._rows, self._columns, np.empty((self.order, self.order))
        matrix[rows, columns] = matrix[columns, rows] = packed / self._scales
        return matrix


def _solver_rounds(
    programme: _Programme | OrbitalProgramme, deadline: Deadline, solver: ScsProcess
) -> Iterator[tuple[Reals, Reals]]:
    """Yield ever better free entries and witnesses, until convergence or the deadline."""
    start: dict[str, Reals] = {}
    scale = tuning.THETA_SCALE
    iterations, spent = 1, 0  # The first round tells how many more the deadline allows.
    while iterations > 0 and not deadline.expired:
        try:
            solver.start(deadline)
            started = time.monotonic()
            request = {"data": programme.data, "order": programme.order, "start": start}
            settings = {**SETTINGS, "max_iters": iterations, "scale": scale}
            answer = solver.solve(deadline, **request, **settings)
        except OutOfTime:
            return
        yield programme.lifted(answer)
        if answer["solved"]:
            return
        if all(np.isfinite(answer[key]).all() for key in "xys"):
            start, scale = {key: answer[key] for key in "xys"}, answer["info"]["scale"]
        spent += iterations
        rate = iterations / max(time.monotonic() - started, 1e-9)
        wanted = min(2 * iterations + tuning.SHORTEST_THETA_ROUND, tuning.LONGEST_THETA_ROUND)
        # A round that is cut off gives nothing, so it gets half of the time left at most.
        iterations = int(min(wanted, tuning.THETA_ITERATIONS - spent, rate * deadline.left / 2))
