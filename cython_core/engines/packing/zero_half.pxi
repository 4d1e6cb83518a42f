# A zero-half cut adds up some rows, halves the sum and rounds all down. If the limits' sum is
# odd, that gains a half, and loses half of the rows' slacks and of the values with an odd factor.

cdef class ZeroHalfSearch:
    """It grows sums of rows greedily, each time by the row that adds least to the loss."""

    cdef Rows rows
    cdef const double[::1] values
    cdef int32_t[::1] starts, holders  # These list the rows where a vertex with a value is odd.
    cdef double[::1] change  # The loss changes by this if a row joins the sum.
    cdef double[::1] alone  # This is a row's loss by itself.
    cdef uint8_t[::1] odd, used
    cdef int32_t[::1] near, seen, factors
    cdef int[MOST_ROWS] terms
    cdef int near_count, stamp
    cdef Lifter lifter

    def __init__(self, conflicts, Rows rows, const double[::1] values, order):
        """`order` has the candidates, the highest values first."""
        cdef int row, at, vertex, size = values.shape[0], count = rows.count
        self.rows, self.values, self.lifter = rows, values, Lifter(conflicts, values, order)
        cdef double[::1] slacks = np.empty(count)
        self.change, self.alone = np.zeros((2, count))
        self.near, self.seen = np.zeros((2, count), dtype=np.int32)
        self.odd, self.factors = np.zeros(size, dtype=np.uint8), np.zeros(size, dtype=np.int32)
        self.used = np.zeros(count, dtype=np.uint8)
        self.starts = np.zeros(size + 1, dtype=np.int32)
        self.holders = np.empty(rows.entry_count + 1, dtype=np.int32)
        for row in range(rows.count):
            self.alone[row] = slacks[row] = positive(rows.slack(row, &values[0]))
            for at in range(rows.rows[row].start, rows.rows[row].end):
                if slacks[row] <= MOST_SLACK and self.matters(at):
                    self.starts[rows.entries[at].vertex] += 1
                    self.alone[row] += values[rows.entries[at].vertex]
        for vertex in range(size):
            self.starts[vertex + 1] += self.starts[vertex]
        for row in range(rows.count):
            for at in range(rows.rows[row].start, rows.rows[row].end):
                if slacks[row] <= MOST_SLACK and self.matters(at):
                    vertex = rows.entries[at].vertex
                    self.starts[vertex] -= 1
                    self.holders[self.starts[vertex]] = row

    cdef inline bint matters(self, int at) noexcept nogil:
        return self.rows.entries[at].factor & 1 and self.values[self.rows.entries[at].vertex] > 0

    cdef inline void meet(self, int row) noexcept nogil:
        if self.seen[row] != self.stamp:
            self.seen[row], self.change[row] = self.stamp, self.alone[row]
            self.near[self.near_count] = row
            self.near_count += 1

    cdef void join(self, int row) noexcept nogil:
        cdef int at, holder, vertex
        cdef double shift
        self.change[row] = INFINITY
        for at in range(self.rows.rows[row].start, self.rows.rows[row].end):
            if self.matters(at):
                vertex = self.rows.entries[at].vertex
                self.odd[vertex] ^= 1
                shift = (-2 if self.odd[vertex] else 2) * self.values[vertex]
                for holder in range(self.starts[vertex], self.starts[vertex + 1]):
                    self.meet(self.holders[holder])
                    self.change[self.holders[holder]] += shift

    cdef int grow(self, int row) noexcept nogil:
        """Grow a sum from one row. Return how many of the `terms` make the best odd sum, or 0."""
        cdef int at, count = 0, best = 0, parity = 0
        cdef double cheapest = self.alone[row], loss = 0, least = MOST_LOSS
        self.stamp += 1
        self.near_count = 0
        self.odd[:] = False
        self.meet(row)
        while count < MOST_ROWS and cheapest < INFINITY:
            loss += cheapest
            parity ^= self.rows.rows[row].limit & 1
            self.join(row)
            self.terms[count] = row
            count += 1
            if parity and count > 2 and loss < least:
                least, best = loss, count
            cheapest = INFINITY
            for at in range(self.near_count):
                if self.change[self.near[at]] < cheapest:
                    row, cheapest = self.near[at], self.change[self.near[at]]
        return best

    def add_violated(self, const int32_t[::1] seeds, double violation):
        """Add a lifted cut from each of these rows that has a dual value and is in no sum yet."""
        cdef int seed, term, row, at, vertex, limit
        for seed in range(seeds.shape[0]):
            if self.used[seeds[seed]] or self.rows.rows[seeds[seed]].dual == 0:
                continue
            self.factors[:] = 0
            limit = 0
            for term in range(self.grow(seeds[seed])):
                row = self.terms[term]
                self.used[row] = True
                limit += self.rows.rows[row].limit
                for at in range(self.rows.rows[row].start, self.rows.rows[row].end):
                    self.factors[self.rows.entries[at].vertex] += self.rows.entries[at].factor
            if 0 < limit // 2 <= MOST_LIMIT:
                for vertex in range(self.factors.shape[0]):
                    self.factors[vertex] >>= 1
                self.lifter.add_if_violated(self.rows, self.factors, limit // 2, violation)
