"""These random constraint problems are hard at every size: Model RB, as in frb, and 3-SAT."""

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.generators.parameters import probability, whole_number
from maxclique_mpi.generators.random_graphs import PEAK_BYTES
from maxclique_mpi.generators.stream import Stream
from maxclique_mpi.graph import Graph, require_room
from maxclique_mpi.memory import require_memory

# Memory peaks at this while the table of compatible pairs becomes rows.
BYTES_PER_PAIR = 8


def model_rb(
    n: int,
    values: int,
    constraints: int | None = None,
    tightness: float = 0.25,
    planted: bool = True,
    seed: int = 0,
) -> Graph:
    """Make a vertex for each value of each of n variables, and join those that are compatible.

    A constraint picks two variables and forbids the fraction `tightness` of their pairs of values.
    By default there are so many that about one solution is expected, which is the hardest case.
    With `planted`, they spare one random assignment, so there is a clique of n vertices.
    """
    n, values = whole_number("n", n, 2), whole_number("values", values, 2)
    size, pairs = n * values, values * values
    require_memory(BYTES_PER_PAIR * size * size, f"a dense graph of {size:,} vertices")
    forbidden = round(probability("tightness", tightness) * pairs)
    if not 0 < forbidden < pairs:
        raise InputError(f"tightness must forbid some but not all of {pairs:,} pairs of values")
    if constraints is None:
        constraints = _threshold(n, values, 1 - forbidden / pairs)
    # Beyond this hardly a pair is left to forbid.
    constraints = whole_number("constraints", constraints, 0, 10 * size * size // forbidden)

    stream = Stream(seed)
    solution = (stream.uniform(n) * values).astype(np.int64)
    conflicts = np.zeros((n, values, n, values), dtype=bool)
    conflicts[range(n), :, range(n), :] = True
    for _ in range(constraints):
        first, second = stream.permutation(n)[:2]
        drawn = stream.permutation(pairs)
        if planted:
            drawn = drawn[drawn != solution[first] * values + solution[second]]
        of_first, of_second = np.divmod(drawn[:forbidden], values)
        conflicts[first, of_first, second, of_second] = True
        conflicts[second, of_second, first, of_first] = True
    return Graph.from_adjacency(~conflicts.reshape(size, size), range(1, size + 1))


def three_sat(variables: int, clauses: int, seed: int = 0) -> Graph:
    """Make a random formula's conflicts: an edge for each variable, a triangle for each clause.

    An independent set has `variables` + `clauses` vertices if and only if it is satisfiable.
    """
    variables = whole_number("variables", variables, 3)
    clauses = whole_number("clauses", clauses, 0)
    size = 2 * variables + 3 * clauses
    require_room(size, variables + 6 * clauses, PEAK_BYTES)
    stream = Stream(seed)
    first, second, third = (
        (stream.uniform(clauses) * (variables - drawn)).astype(np.int64) for drawn in range(3)
    )
    second += second >= first
    third += third >= np.minimum(first, second)
    third += third >= np.maximum(first, second)
    is_negated = stream.uniform(3 * clauses).reshape(3, clauses) < 0.5
    literals = 2 * np.array([first, second, third]) + is_negated
    corners = np.arange(2 * variables, size).reshape(-1, 3).T
    tails = np.concatenate([2 * np.arange(variables), *corners, *corners])
    heads = np.concatenate([2 * np.arange(variables) + 1, *np.roll(corners, 1, axis=0), *literals])
    return Graph.from_index_pairs(size, tails, heads, labels=range(1, size + 1))


def _threshold(n: int, values: int, surviving: float) -> int:
    """Count the most constraints that leave an expected solution, without a logarithm."""
    constraints, expected = 0, 1.0
    for _ in range(n):
        expected *= values
        while expected * surviving >= 1:
            expected *= surviving
            constraints += 1
    return constraints
