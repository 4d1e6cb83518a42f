# This is the proximal method of multipliers, with one sweep of Hildreth's row action for each step.
# It needs no factorisation, and goes on from any values and duals. It need not converge.

def ascend(Rows rows, const uint8_t[::1] candidates, double[::1] values, int sweeps, double step):
    """Improve the values and the duals in place. Return the Lagrangian, which nears the optimum
    far sooner than the duals' bound does, but from either side."""
    cdef int size = values.shape[0], row, at, vertex, _sweep
    # This holds each value plus `step` times what the duals leave of its weight, unclipped.
    cdef double[::1] pulled = np.empty(size)
    cdef double[::1] rates = np.empty(rows.count)
    cdef double total, change, value
    cdef Entry* entries = rows.entries
    cdef Row* held
    for vertex in range(size):
        pulled[vertex] = values[vertex] + step if candidates[vertex] else 0
    for row in range(rows.count):
        held, total = rows.rows + row, 0
        for at in range(held.start, held.end):
            pulled[entries[at].vertex] -= step * held.dual * entries[at].factor
            total += entries[at].factor * entries[at].factor
        rates[row] = 1 / (step * total)
    for _sweep in range(sweeps):
        for row in range(rows.count):
            held = rows.rows + row
            total = -held.limit
            for at in range(held.start, held.end):
                total += entries[at].factor * positive(pulled[entries[at].vertex])
            change = max(total * rates[row], -held.dual)
            if change != 0:
                held.dual += change
                change *= step
                for at in range(held.start, held.end):
                    pulled[entries[at].vertex] -= change * entries[at].factor
        for vertex in range(size):
            value = min(positive(pulled[vertex]), 1.0) * candidates[vertex]
            pulled[vertex] += value - values[vertex]
            values[vertex] = value
    total = 0
    for vertex in range(size):
        total += values[vertex]
    for row in range(rows.count):
        total += rows.rows[row].dual * rows.slack(row, &values[0])
    return total
