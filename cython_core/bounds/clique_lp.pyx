"""These are the loops of the clique LP, which maxclique_mpi/heuristics/clique_lp.py explains.

The cliques of conflicts are compressed rows. Each has a dual value, and a vertex's residual is its
weight less the dual values of its cliques.
"""

from libc.math cimport exp, log
from libc.stdint cimport int32_t, int64_t

import numpy as np

include "graphs/sorted_rows.pxi"

ctypedef fused Number:
    int64_t
    double


def subtract(
    const int64_t[::1] starts, const int32_t[::1] members, const Number[::1] duals,
    Number[::1] residuals,
):
    """Take each clique's dual value off its members' residuals."""
    cdef int64_t clique, at
    for clique in range(duals.shape[0]):
        poll_between(starts[clique], starts[clique + 1])
        for at in range(starts[clique], starts[clique + 1]):
            residuals[members[at]] -= duals[clique]


def scale(
    const int64_t[::1] starts, const int32_t[::1] members, double[::1] room, double[::1] values,
    double overshoot,
):
    """Scale each clique's values to a sum of 1. They may grow by its `room`, which that uses up.

    A small step goes further by this fraction, which converges much sooner.
    """
    cdef int64_t clique, at
    cdef double total, factor
    with nogil:
        for clique in range(room.shape[0]):
            total = 1e-100
            for at in range(starts[clique], starts[clique + 1]):
                total += values[members[at]]
            factor = min((1 + overshoot * min(max(1 - total, -0.3), 0.3)) / total, room[clique])
            room[clique] /= factor
            for at in range(starts[clique], starts[clique + (factor != 1)]):
                values[members[at]] *= factor


def descend(
    const int64_t[::1] starts, const int32_t[::1] members, int64_t[::1] duals,
    int64_t[::1] residuals,
):
    """Give each clique the best dual value, as the others stand. Any that leaves one member's
    residual positive and no other is as good, and the middle one leaves the others most room."""
    cdef int64_t clique, at, highest, second, change
    for clique in range(duals.shape[0]):
        poll_between(starts[clique], starts[clique + 1])
        highest = second = -duals[clique]
        for at in range(starts[clique], starts[clique + 1]):
            second = max(second, min(highest, residuals[members[at]]))
            highest = max(highest, residuals[members[at]])
        change = second + (highest - second) // 2
        duals[clique] += change
        for at in range(starts[clique], starts[clique + 1]):
            residuals[members[at]] -= change


def grow_violated(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, const double[::1] draws,
    const int64_t[::1] seeds, double[::1] values, double[::1] residuals, double temperature,
    double violated, int32_t[::1] marks,
):
    """Grow a maximal clique around each seed whose value still exceeds its draw, by high values.
    Return the lengths, members and dual values of those whose values add up to `violated`."""
    degrees = np.take(offsets, np.add(seeds, 1)) - np.take(offsets, seeds)
    cdef int32_t[::1] members = np.empty(degrees.sum() + len(seeds), np.int32)
    cdef int64_t[::1] lengths = np.empty(len(seeds), np.int64)
    cdef double[::1] duals = np.empty(len(seeds))
    cdef int64_t seed, at, start = 0, made = 0, chosen, end, kept, draw = 0
    cdef int32_t vertex
    cdef double total, rest, best, score, highest
    cdef bint by_marks
    for seed in range(seeds.shape[0]):
        vertex = members[start] = seeds[seed]
        if values[vertex] <= draws[seed]:
            continue
        # The clique ends at `chosen`, and the vertices that could join it follow.
        chosen, end = start + 1, start + 1 + offsets[vertex + 1] - offsets[vertex]
        for at in range(chosen, end):
            members[at] = neighbours[offsets[vertex] + at - chosen]
        total, highest = values[vertex], residuals[vertex]
        while chosen < end:
            rest, best, kept = 0, -1, chosen
            for at in range(chosen, end):
                draw = draw + 1 if draw + 1 < draws.shape[0] else 0
                rest, score = rest + values[members[at]], values[members[at]] * (1 + draws[draw])
                if score > best:
                    best, kept = score, at
            if total + rest < violated:
                break
            vertex, members[kept] = members[kept], members[chosen]
            members[chosen], chosen, kept = vertex, chosen + 1, chosen + 1
            total, highest = total + values[vertex], max(highest, residuals[vertex])
            by_marks = offsets[vertex + 1] - offsets[vertex] < 8 * (end - chosen)
            for at in range(offsets[vertex], offsets[vertex + by_marks]):
                marks[neighbours[at]] = vertex
            for at in range(chosen, end):
                members[kept] = members[at]
                if by_marks:
                    kept += marks[members[at]] == vertex
                else:
                    kept += adjacent(offsets, neighbours, vertex, members[at])
            end = kept
        if total < violated:
            continue
        total = 0  # The values were clipped, so their sum is made again, without overflow.
        for at in range(start, end):
            total += exp((residuals[members[at]] - highest) / temperature)
        duals[made], lengths[made] = max(0, highest + temperature * log(total)), end - start
        for at in range(start, end):
            residuals[members[at]] -= duals[made]
            values[members[at]] = exp(residuals[members[at]] / temperature)
        start, made = end, made + 1
    return np.array(lengths[:made]), np.array(members[:start]), np.array(duals[:made])
