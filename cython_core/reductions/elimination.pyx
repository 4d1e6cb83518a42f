"""Solve the components of a conflict graph that have a small treewidth, by dynamic programming.

Vertices are eliminated one by one. The scope of a vertex is its neighbours at that time, and its
table gives, for each subset of the scope, the best weight of it and of the vertices behind it.
The table goes to the first of the scope to be eliminated, which is its parent.
"""

cimport cython

import numpy as np

include "reductions/conflict_graph.pxi"

cdef extern from "bits/bits.h" nogil:
    uint32_t compress "mc_compress" (uint32_t bits, uint32_t mask, bint fast)

cdef enum:
    WORK_BETWEEN_LOOKS = 1 << 20
    BLOCK = 256  # A table is filled in blocks that stay in the cache, and that a byte can index.


@cython.final
cdef class Watch:
    """It asks `expired` only now and then, since that is a call of Python."""

    cdef object expired
    cdef int64_t next_look
    cdef bint stopped

    cdef bint is_up(self, Conflicts* graph) except -1:
        if graph.out_of_memory:
            raise MemoryError("the elimination ran out of memory")
        if graph.work >= self.next_look and not self.stopped:
            self.next_look, self.stopped = graph.work + WORK_BETWEEN_LOOKS, self.expired()
        return self.stopped


include "reductions/elimination_order.pxi"

cdef struct Bucket:
    int64_t* table  # Bit i of an index is entry i of the row, which is sorted by turn.
    int64_t first_choice  # Its bits begin here in `choices`.
    int32_t first_child, next_sibling
    uint32_t in_parent  # These bits of the parent's scope are in this scope.

cdef uint8_t[BLOCK][BLOCK] COMPRESSED  # The first index is the mask.
cdef int pair
for pair in range(BLOCK * BLOCK):
    COMPRESSED[pair // BLOCK][pair % BLOCK] = compress(pair % BLOCK, pair // BLOCK, False)


@cython.final
cdef class Elimination:
    cdef Conflicts graph
    cdef Bucket* buckets
    cdef Buffer choices  # A bit for each table entry tells whether the vertex is chosen.
    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] neighbours
    cdef uint8_t[::1] solved, chosen
    cdef Watch watch
    cdef int64_t memory

    def __init__(self, offsets, neighbours, weights, int64_t memory, expired):
        self.offsets, self.neighbours, self.memory = offsets, neighbours, memory
        self.solved, self.chosen = np.zeros((2, len(offsets) - 1), dtype=np.uint8)
        self.watch = Watch()
        self.watch.expired = expired
        build_graph(&self.graph, offsets, neighbours, weights)
        self.graph.keeps_trail = True
        self.buckets = <Bucket*>allocate(&self.graph, self.graph.size, sizeof(Bucket))

    def __dealloc__(self):
        for v in range(self.graph.size if self.buckets else 0):
            free(self.buckets[v].table)
        free(self.buckets)
        free(self.choices.allocation)
        destroy_graph(&self.graph)

    cdef solve_components(self):
        cdef Conflicts* graph = &self.graph
        cdef int32_t place, end = 0
        while end < graph.size and not self.watch.is_up(graph):
            graph.first, graph.end = end, graph.size
            end = graph.end = gather_component(graph, end)
            if self.find_order() and self.link_buckets(end):
                for place in range(end - 1, graph.first - 1, -1):
                    if not self.fill_table(graph.order[place]):
                        return
                self.trace_back(end)

    cdef bint find_order(self) except -1:
        cdef int64_t size = self.graph.end - self.graph.first
        cdef int64_t most_degree = MAX_LARGE_DEGREE if size > LARGE_COMPONENT else MAX_WIDTH
        cdef int64_t entries = size * min(ENTRIES_PER_PAIR * size, ENTRIES_PER_VERTEX)
        return arc_count(&self.graph) <= most_degree * size and eliminate_component(
            &self.graph, min(entries, 8 * self.memory), self.watch
        )

    cdef bint link_buckets(self, int32_t end) noexcept:
        """Link each vertex to its parent, from order[end - 1] down. Tell whether the tables fit."""
        cdef Conflicts* graph = &self.graph
        cdef int32_t place, v, child
        cdef int64_t choices = 0, held = 0, most_held = 0
        for place in range(graph.first, end):
            self.buckets[graph.order[place]].first_child = NONE
        for place in range(end - 1, graph.first - 1, -1):
            v = graph.order[place]
            self.sort_scope(v)
            self.buckets[v].first_choice = choices
            choices += ((1 << degree(graph, v)) + 7) // 8
            held += sizeof(int64_t) << degree(graph, v)
            most_held = max(most_held, held)
            child = self.buckets[v].first_child
            while child != NONE:
                self.buckets[child].in_parent = self.bits_in_scope(v, mark_neighbours(graph, child))
                held -= sizeof(int64_t) << degree(graph, child)
                child = self.buckets[child].next_sibling
            if degree(graph, v):
                self.buckets[v].next_sibling = self.buckets[neighbour(graph, v, 0)].first_child
                self.buckets[neighbour(graph, v, 0)].first_child = v
        return choices + most_held <= self.memory and grow(&self.choices, choices)

    cdef void sort_scope(self, int32_t v) noexcept:
        cdef Vertex* vertices = self.graph.vertices
        cdef Arc* row = vertices[v].row
        cdef int32_t index, at
        for index in range(1, vertices[v].degree):
            at = index
            while at and vertices[row[at - 1].head].place < vertices[row[at].head].place:
                row[at - 1].head, row[at].head = row[at].head, row[at - 1].head
                at -= 1

    cdef uint32_t bits_in_scope(self, int32_t v, int64_t stamp) noexcept:
        cdef uint32_t bits = 0
        cdef int32_t index
        for index in range(degree(&self.graph, v)):
            bits |= (self.graph.marks[neighbour(&self.graph, v, index)] == stamp) << index
        return bits

    cdef bint fill_table(self, int32_t v) except -1:
        cdef Conflicts* graph = &self.graph
        cdef uint32_t start = 0, entries = 1 << degree(graph, v)
        cdef uint32_t block = min(entries, <uint32_t>BLOCK)
        cdef int64_t arc, conflicting = new_stamp(graph)
        for arc in range(self.offsets[v], self.offsets[v + 1]):
            graph.marks[self.neighbours[arc]] = conflicting
        cdef uint32_t conflicts = self.bits_in_scope(v, conflicting)
        self.buckets[v].table = <int64_t*>allocate(graph, entries, sizeof(int64_t))
        while start < entries:
            if self.watch.is_up(graph):
                return False
            self.fill_block(v, start, block, conflicts)
            start += block
        cdef int32_t child = self.buckets[v].first_child
        while child != NONE:
            free(self.buckets[child].table)
            self.buckets[child].table, child = NULL, self.buckets[child].next_sibling
        return True

    cdef void fill_block(
        self, int32_t v, uint32_t start, uint32_t block, uint32_t conflicts
    ) noexcept:
        cdef int64_t[2 * BLOCK] sums  # They alternate without and with v, its children's bit 0.
        cdef const uint8_t* projection
        cdef uint8_t* choices = <uint8_t*>self.choices.data + self.buckets[v].first_choice
        cdef int64_t* table
        cdef int64_t with_v, own = weight(&self.graph, v)
        cdef size_t entry
        cdef uint32_t in_parent
        cdef bint takes
        cdef int32_t child = self.buckets[v].first_child
        memset(sums, 0, 2 * block * sizeof(int64_t))
        while child != NONE:
            in_parent = self.buckets[child].in_parent
            table = self.buckets[child].table + 2 * compress(start, in_parent, False)
            projection = COMPRESSED[in_parent % BLOCK]
            for entry in range(block):
                sums[2 * entry] += table[2 * projection[entry]]
                sums[2 * entry + 1] += table[2 * projection[entry] + 1]
            self.graph.work += block // 8
            child = self.buckets[child].next_sibling
        table, choices = self.buckets[v].table + start, choices + start // 8
        memset(choices, 0, (block + 7) // 8)
        for entry in range(block):
            with_v = sums[2 * entry + 1] + own
            takes = (with_v > sums[2 * entry]) & ((start + entry) & conflicts == 0)
            table[entry] = with_v if takes else sums[2 * entry]
            choices[entry >> 3] |= takes << (entry & 7)
        self.graph.work += 1 + block // 8

    cdef void trace_back(self, int32_t end) noexcept:
        cdef Conflicts* graph = &self.graph
        cdef const uint8_t* choices = <uint8_t*>self.choices.data
        cdef int32_t place, index, v
        cdef uint32_t entry
        for place in range(graph.first, end):
            v, entry = graph.order[place], 0
            for index in range(degree(graph, v)):
                entry |= <uint32_t>self.chosen[neighbour(graph, v, index)] << index
            self.chosen[v] = choices[self.buckets[v].first_choice + (entry >> 3)] >> (entry & 7) & 1
            self.solved[v] = True


def solve_narrow_components(offsets, neighbours, weights, memory, expired):
    """Return a mask of the solved components' vertices, and a mask of their optimum.

    The tables take at most `memory` bytes. The work ends soon after `expired()` is true.
    """
    cdef Elimination elimination = Elimination(offsets, neighbours, weights, memory, expired)
    elimination.solve_components()
    return np.asarray(elimination.solved).view(bool), np.asarray(elimination.chosen).view(bool)
