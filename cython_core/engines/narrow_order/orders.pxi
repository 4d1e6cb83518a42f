# Find orders with a narrow separator, and guess what a sweep over one would cost.

from libc.math cimport log2

cdef enum:
    # A vertex more in the separator counts as much as so many places in the guiding order.
    PLACES_A_VERTEX = 50

cdef enum:
    AHEAD
    IN_SEPARATOR
    SWEPT


@cython.final
cdef class Orderer:
    """It orders a graph in compressed rows, or one component at a time."""

    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] neighbours
    cdef int32_t[::1] stage, degree, heap, place
    cdef int64_t[::1] priority
    cdef int queued

    def __init__(self, offsets, neighbours):
        self.offsets, self.neighbours = offsets, neighbours
        self.stage, self.degree, self.heap, self.place = np.zeros((4, len(offsets)), dtype=np.int32)
        self.priority = np.zeros(len(offsets), dtype=np.int64)

    def breadth_first(self, const int32_t[::1] component):
        """Start from the vertex furthest from its first. Also return the number of levels."""
        order = np.array(component)
        cdef int32_t[::1] queue = order
        cdef int32_t[::1] level = self.degree
        cdef int head, tail, vertex, _attempt
        cdef int64_t arc
        for _attempt in range(2):
            for head in range(component.shape[0]):
                level[component[head]] = 0
            queue[0] = queue[queue.shape[0] - 1]
            level[queue[0]] = tail = 1
            for head in range(queue.shape[0]):
                for arc in range(self.offsets[queue[head]], self.offsets[queue[head] + 1]):
                    vertex = self.neighbours[arc]
                    if not level[vertex]:
                        level[vertex], queue[tail] = level[queue[head]] + 1, vertex
                        tail += 1
        return order, level[queue[queue.shape[0] - 1]]

    def subtree_by_subtree(self, const int32_t[::1] by_level):
        """Put each vertex after its breadth-first subtrees, the largest first. The separator
        of a tree is then at most the logarithm of its size."""
        cdef int32_t[::1] parent = self.heap, size = self.degree, first = self.place
        cdef int i, vertex, count = by_level.shape[0]
        cdef int64_t arc
        for i in range(count):
            parent[by_level[i]], size[by_level[i]], first[by_level[i]] = NOBODY, 1, 0
        parent[by_level[0]] = by_level[0]
        for i in range(count):
            for arc in range(self.offsets[by_level[i]], self.offsets[by_level[i] + 1]):
                if parent[self.neighbours[arc]] == NOBODY:
                    parent[self.neighbours[arc]] = by_level[i]
        for i in range(count - 1, 0, -1):
            size[parent[by_level[i]]] += size[by_level[i]]
        vertices = np.asarray(by_level)
        cdef int32_t[::1] by_size = vertices[np.argsort(-np.asarray(size)[vertices], kind="stable")]
        order = np.empty(count, dtype=np.int32)
        cdef int32_t[::1] out = order
        for i in range(count):  # A parent is larger, so it has its places by now.
            vertex = by_size[i]
            if i:
                first[vertex] = first[parent[vertex]]
                first[parent[vertex]] += size[vertex]
            out[first[vertex] + size[vertex] - 1] = vertex
        return order

    def along(self, const int32_t[::1] guide):
        """Sloan's order follows the guide, but takes sooner what adds least to the separator."""
        cdef int i, vertex
        cdef int64_t arc
        order = np.empty(guide.shape[0], dtype=np.int32)
        cdef int32_t[::1] out = order
        self.queued = 0
        for i in range(guide.shape[0]):
            vertex = guide[i]
            self.stage[vertex], self.place[vertex] = AHEAD, i
            self.priority[vertex] = i + PLACES_A_VERTEX * (
                self.offsets[vertex + 1] - self.offsets[vertex])
            self.queued += 1
            self.lift(vertex)
        for i in range(guide.shape[0]):
            vertex = out[i] = self.pop_first()
            if self.stage[vertex] == AHEAD:
                self.count_as_entered(vertex)
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                if self.stage[self.neighbours[arc]] == AHEAD:
                    self.count_as_entered(self.neighbours[arc])
        return order

    cdef void count_as_entered(self, int vertex) noexcept:
        cdef int64_t arc
        self.stage[vertex] = IN_SEPARATOR
        self.favour(vertex)
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            self.favour(self.neighbours[arc])

    cdef void favour(self, int vertex) noexcept:
        if self.place[vertex] != NOBODY:
            self.priority[vertex] -= PLACES_A_VERTEX
            self.lift(vertex)

    cdef void lift(self, int vertex) noexcept:
        cdef int at = self.place[vertex]
        while at and self.priority[self.heap[(at - 1) // 2]] > self.priority[vertex]:
            self.heap[at] = self.heap[(at - 1) // 2]
            self.place[self.heap[at]], at = at, (at - 1) // 2
        self.heap[at], self.place[vertex] = vertex, at

    cdef int pop_first(self) noexcept:
        """The hole sinks to a leaf, and the last vertex rises from there."""
        cdef int first = self.heap[0], at = 0, child
        self.queued -= 1
        while 2 * at + 1 < self.queued:
            child = 2 * at + 1
            if child + 1 < self.queued:
                child += self.priority[self.heap[child + 1]] < self.priority[self.heap[child]]
            self.heap[at] = self.heap[child]
            self.place[self.heap[at]], at = at, child
        if self.queued:
            self.place[self.heap[self.queued]] = at
            self.lift(self.heap[self.queued])
        self.place[first] = NOBODY
        return first

    def profile(self, const int32_t[::1] order):
        """Return about the logarithm of each layer's states, and the widest separator.

        A vertex with d conflicts in the separator counts as its part of a clique of d + 1.
        """
        cdef int i, vertex, width = 0, widest = 0
        cdef int64_t arc
        cdef double total = 0
        bits = np.empty(order.shape[0])
        cdef double[::1] out = bits
        for i in range(order.shape[0]):
            self.stage[order[i]], self.degree[order[i]] = AHEAD, 0
        for i in range(order.shape[0]):
            vertex = order[i]
            if self.stage[vertex] == IN_SEPARATOR:
                total += self.change_separator(vertex, -1)
                width -= 1
            self.stage[vertex] = SWEPT
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                if self.stage[self.neighbours[arc]] == AHEAD:
                    self.stage[self.neighbours[arc]] = IN_SEPARATOR
                    total += self.change_separator(self.neighbours[arc], 1)
                    width += 1
            out[i], widest = total, max(widest, width)
        return bits, widest

    cdef double change_separator(self, int vertex, int sign) noexcept:
        cdef int64_t arc
        cdef int other, degree = 0
        cdef double change = 0
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            other = self.neighbours[arc]
            if self.stage[other] == IN_SEPARATOR:
                change += bits_of(self.degree[other] + sign) - bits_of(self.degree[other])
                self.degree[other] += sign
                degree += 1
        self.degree[vertex] = degree
        return change + sign * bits_of(degree)


cdef inline double bits_of(int degree) noexcept:
    return log2(degree + 2) / (degree + 1)
