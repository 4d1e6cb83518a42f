# Find violated cliques of conflicts, by a small exact search among the vertices that have a value.

cdef class CliqueSearch:
    cdef const uint64_t[:, ::1] conflicts
    cdef const double[::1] values
    cdef const int32_t[::1] order
    cdef Rows rows
    cdef int32_t[::1] path, best, lists
    cdef uint8_t[::1] covered
    cdef int support, best_size, work
    cdef double best_value

    def __init__(self, conflicts, Rows rows, values, order):
        """`order` has the candidates, the highest values first."""
        self.conflicts, self.rows, self.values, self.order = conflicts, rows, values, order
        self.support = np.count_nonzero(values)
        self.path = np.empty(len(values), dtype=np.int32)
        self.best = np.empty(len(values), dtype=np.int32)
        self.lists = np.empty(32 * len(values), dtype=np.int32)
        self.covered = np.zeros(len(values), dtype=np.uint8)

    cdef inline int narrow(
        self, const int32_t* among, int count, int vertex, int32_t* kept
    ) noexcept nogil:
        cdef int at, size = 0
        cdef const uint64_t* row = &self.conflicts[vertex, 0]
        for at in range(count):
            kept[size] = among[at]
            size += contains(row, among[at])
        return size

    cdef void extend(self, int depth, double value, int start, int count) noexcept nogil:
        """`count` vertices in `lists`, the highest values first, can each join the path."""
        cdef int32_t* among = &self.lists[start]
        cdef double rest = 0
        cdef int at
        if value > self.best_value:
            self.best_value, self.best_size = value, depth
            for at in range(depth):
                self.best[at] = self.path[at]
        for at in range(count):
            rest += self.values[among[at]]
        for at in range(count if start + 2 * count < self.lists.shape[0] else 0):
            if value + rest <= self.best_value or (at and self.work <= 0):
                return
            self.work -= count - at
            self.path[depth] = among[at]
            rest -= self.values[among[at]]
            self.extend(
                depth + 1, value + self.values[among[at]], start + count,
                self.narrow(among + at + 1, count - at - 1, among[at], among + count),
            )

    def add_violated(self, const int32_t[::1] seeds, double violation):
        """Add a maximal clique around each seed that is in none so far."""
        cdef int32_t* among = &self.lists[0]
        cdef int at, seed, count, vertex
        for seed in range(seeds.shape[0]):
            vertex = self.path[0] = seeds[seed]
            if self.covered[vertex]:
                continue
            self.best_size, self.best_value, self.work = 0, 1 + violation, CLIQUE_WORK
            count = self.narrow(&self.order[0], self.support, vertex, among)
            self.extend(1, self.values[vertex], 0, count)
            if not self.best_size:
                continue
            count = self.narrow(&self.order[0], self.order.shape[0], vertex, among)
            for at in range(self.best_size):
                self.covered[self.best[at]] = True
                self.rows.put(self.best[at], 1)
                count = self.narrow(among, count, self.best[at], among)
            while count:
                self.rows.put(among[0], 1)
                count = self.narrow(among, count, among[0], among)
            self.rows.close(1, 0)
