"""Recognise bipartite and chordal graphs, and their complements, without building a complement.

Every test stops at its first obstruction, which in an ordinary graph is a few rows away.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t

import numpy as np

cdef enum:
    # At density 1/2, the hardest, one pair of edges in 16 is an obstruction: 256 rarely miss.
    PROBES = 256
    # Entries of a nearly full row that one comparison can show to have no gap.
    RUN = 16


@cython.final
cdef class Side:
    """A graph in sorted compressed rows or, when `flipped`, its complement."""

    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] neighbours
    cdef int32_t[::1] gaps
    cdef readonly bint flipped
    cdef readonly int64_t vertex_count, edge_count

    def __init__(self, offsets, neighbours, bint flipped):
        self.offsets, self.neighbours, self.flipped = offsets, neighbours, flipped
        self.vertex_count = self.offsets.shape[0] - 1
        self.edge_count = self.row_start(self.vertex_count) // 2
        self.gaps = np.empty(self.vertex_count + 1 if flipped else 0, dtype=np.int32)

    cdef inline int64_t row_start(self, int64_t vertex) noexcept nogil:
        if self.flipped:
            return vertex * (self.vertex_count - 1) - self.offsets[vertex]
        return self.offsets[vertex]

    cdef inline int64_t degree(self, int64_t vertex) noexcept nogil:
        return self.row_start(vertex + 1) - self.row_start(vertex)

    cdef const int32_t* row(self, int32_t vertex) noexcept nogil:
        """The neighbours in order; valid until the next call."""
        cdef const int32_t* stored = NULL
        if self.offsets[vertex] < self.neighbours.shape[0]:
            stored = &self.neighbours[self.offsets[vertex]]
        if not self.flipped:
            return stored
        cdef int64_t length = self.offsets[vertex + 1] - self.offsets[vertex]
        cdef int64_t passed = 0, found = 0, other = 0
        cdef bint is_stored
        while other < self.vertex_count:
            if passed + RUN <= length and stored[passed + RUN - 1] == other + RUN - 1:
                passed += RUN
                other += RUN
                continue
            for _ in range(min(<int64_t>RUN, self.vertex_count - other)):
                is_stored = passed < length and stored[passed] == other
                self.gaps[found] = other
                found += (not is_stored) & (other != vertex)
                passed += is_stored
                other += 1
        return &self.gaps[0]

    cdef bint adjacent(self, int32_t vertex, int32_t other) noexcept nogil:
        """For two different vertices."""
        cdef int64_t low = self.offsets[vertex], half
        cdef int64_t length = self.offsets[vertex + 1] - low
        while length > 1:
            half = length // 2
            low += half if self.neighbours[low + half] <= other else 0
            length -= half
        return (length == 1 and self.neighbours[low] == other) != self.flipped

    cdef int64_t nth_gap(self, int32_t vertex, int64_t rank) noexcept nogil:
        """The number of that rank among those missing from the stored row."""
        cdef int64_t start = self.offsets[vertex], low = 0, middle
        cdef int64_t high = self.offsets[vertex + 1] - start
        while low < high:
            middle = (low + high) // 2
            if self.neighbours[start + middle] - middle <= rank:
                low = middle + 1
            else:
                high = middle
        return rank + low

    cdef (int32_t, int32_t) random_edge(self, uint64_t* state) noexcept nogil:
        state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
        cdef int64_t arc = (state[0] >> 16) % <uint64_t>(2 * self.edge_count)
        cdef int64_t tail = 0, length = self.vertex_count, half, head
        while length > 1:
            half = length // 2
            tail += half if self.row_start(tail + half) <= arc else 0
            length -= half
        if not self.flipped:
            return tail, self.neighbours[arc]
        arc -= self.row_start(tail)
        head = self.nth_gap(tail, arc)
        if head >= tail:  # a vertex is missing from its own row too
            head = self.nth_gap(tail, arc + 1)
        return tail, head

    cdef bint shows_separate_edges(self) noexcept nogil:
        """Sample for two edges with none between them: a chordless 4-cycle of the complement."""
        cdef uint64_t state = 1
        cdef int32_t a, b, c, d
        if self.edge_count < 2:
            return False
        c, d = self.random_edge(&state)
        for _ in range(PROBES):
            a, b = c, d
            c, d = self.random_edge(&state)
            if a == c or a == d or b == c or b == d:
                continue
            if not (
                self.adjacent(a, c) or self.adjacent(a, d)
                or self.adjacent(b, c) or self.adjacent(b, d)
            ):
                return True
        return False

    def rows(self):
        """(offsets, neighbours) of this side, written out."""
        if not self.flipped:
            return np.asarray(self.offsets), np.asarray(self.neighbours)
        cdef int64_t[::1] offsets = np.zeros(self.vertex_count + 1, dtype=np.int64)
        cdef int32_t[::1] neighbours = np.empty(2 * self.edge_count, dtype=np.int32)
        cdef const int32_t* row
        cdef int64_t vertex, index
        with nogil:
            for vertex in range(self.vertex_count):
                row = self.row(vertex)
                offsets[vertex + 1] = self.row_start(vertex + 1)
                for index in range(self.degree(vertex)):
                    neighbours[offsets[vertex] + index] = row[index]
        return np.asarray(offsets), np.asarray(neighbours)


def bipartition(Side side):
    """(a sign for each vertex, unlike across every edge; the number of components), or None."""
    cdef int64_t count = side.vertex_count
    if side.edge_count > count * count // 4:  # Mantel: so many edges force a triangle
        return None
    cdef int8_t[::1] signs = np.zeros(count, dtype=np.int8)
    cdef int32_t[::1] queue = np.empty(count, dtype=np.int32)
    cdef int64_t root, index, done = 0, reached = 0, components = 0
    cdef int32_t vertex, other
    cdef const int32_t* row
    for root in range(count):
        if signs[root]:
            continue
        components += 1
        signs[root] = 1
        queue[reached] = root
        reached += 1
        while done < reached:
            vertex = queue[done]
            done += 1
            row = side.row(vertex)
            for index in range(side.degree(vertex)):
                other = row[index]
                if signs[other] == signs[vertex]:
                    return None
                if not signs[other]:
                    signs[other] = -signs[vertex]
                    queue[reached] = other
                    reached += 1
    return np.asarray(signs), components


@cython.final
cdef class CardinalitySearch:
    """Maximum cardinality search, with Tarjan and Yannakakis's test made at every step.

    The vertex with most visited neighbours in the complement is the one with fewest in the
    side, so the side's rows serve for both.
    """

    cdef Side side
    # The unvisited vertices are queue[low:high], by increasing count of visited neighbours.
    cdef int32_t[::1] queue, places, counts
    cdef int64_t low, high
    # How many places at the queue's end are beyond the vertices of each count.
    cdef int32_t[::1] beyond
    # A vertex's step counts from 1; 0 means unvisited.
    cdef int32_t[::1] order, steps
    # The neighbours visited before step s are earlier[earlier_ends[s - 1]:earlier_ends[s]].
    cdef int32_t[::1] earlier
    cdef int64_t[::1] earlier_ends
    # The last step whose vertex had this one as an earlier neighbour.
    cdef int32_t[::1] marks

    def __init__(self, Side side):
        count = side.vertex_count
        self.side, self.low, self.high = side, 0, count
        self.queue = np.arange(count, dtype=np.int32)
        self.places = np.arange(count, dtype=np.int32)
        self.counts, self.beyond, self.order, self.steps, self.marks = np.zeros(
            (5, count), dtype=np.int32
        )
        self.earlier = np.empty(side.edge_count, dtype=np.int32)
        self.earlier_ends = np.zeros(count + 1, dtype=np.int64)

    cdef inline void count_neighbour(self, int32_t vertex) noexcept nogil:
        cdef int32_t count = self.counts[vertex]
        cdef int64_t last = min(self.side.vertex_count - self.beyond[count], self.high) - 1
        cdef int32_t displaced = self.queue[last], place = self.places[vertex]
        self.queue[place], self.places[displaced] = displaced, place
        self.queue[last], self.places[vertex] = vertex, last
        self.beyond[count] = self.side.vertex_count - last
        self.counts[vertex] = count + 1

    cdef void visit(self, int32_t vertex, int32_t step) noexcept nogil:
        cdef const int32_t* row = self.side.row(vertex)
        cdef int64_t index, end = self.earlier_ends[step - 1]
        self.order[step - 1], self.steps[vertex] = vertex, step
        for index in range(self.side.degree(vertex)):
            if self.steps[row[index]]:
                self.marks[row[index]] = step
                self.earlier[end] = row[index]
                end += 1
            else:
                self.count_neighbour(row[index])
        self.earlier_ends[step] = end

    cdef bint is_simplicial(self, int32_t step) noexcept nogil:
        """The earlier neighbours form a clique if the latest is adjacent to the others."""
        cdef int64_t index, start = self.earlier_ends[step - 1], end = self.earlier_ends[step]
        cdef int32_t latest = 0, parent
        if end - start < 2:
            return True
        for index in range(start, end):
            latest = max(latest, self.steps[self.earlier[index]])
        parent = self.order[latest - 1]
        for index in range(start, end):
            if self.earlier[index] != parent:
                if not self.side.adjacent(parent, self.earlier[index]):
                    return False
        return True

    cdef bint is_simplicial_in_complement(self, int32_t step) noexcept nogil:
        """The same test: every earlier neighbour of the latest non-neighbour must be ours."""
        cdef int64_t index, latest = step - 1
        while latest and self.marks[self.order[latest - 1]] == step:
            latest -= 1
        if latest:
            for index in range(self.earlier_ends[latest - 1], self.earlier_ends[latest]):
                if self.marks[self.earlier[index]] != step:
                    return False
        return True

    cdef bint run(self, bint complement) noexcept nogil:
        cdef int64_t step
        for step in range(1, self.side.vertex_count + 1):
            if complement:
                self.low += 1
                self.visit(self.queue[self.low - 1], step)
                if not self.is_simplicial_in_complement(step):
                    return False
            else:
                self.high -= 1
                self.visit(self.queue[self.high], step)
                if not self.is_simplicial(step):
                    return False
        return True


def chordal_order(Side side, bint complement):
    """An order in which each vertex's earlier neighbours form a clique, or None if there is none.

    With `complement`, the same for the side's complement. The time goes by the side's edges.
    """
    # In a sparse side's complement the search would pass most vertices before it failed.
    if complement and side.shows_separate_edges():
        return None
    cdef CardinalitySearch search = CardinalitySearch(side)
    cdef bint is_chordal
    with nogil:
        is_chordal = search.run(complement)
    return np.asarray(search.order) if is_chordal else None
