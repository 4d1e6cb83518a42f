"""Find a heavy independent set in compressed rows, greedily and by iterated local search.

A move forces a vertex in, and repairs its surroundings by swaps that gain weight (after Andrade,
Resende and Werneck). A move that loses weight is kept by the Metropolis rule. The temperature
falls during a round, and each round is longer than the last.
"""

cimport cython
from libc.math cimport exp, pow
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

import numpy as np

include "graphs/degree_queue.pxi"
include "heuristics/tuning.pxi"

cdef enum:  # These are the bits of `flags`.
    MEMBER = 1
    BEST = 2  # The vertex is in the best set.
    CHANGED = 4  # It is listed in `changed`.
    PENDING = 8  # It is listed in `pending`.
    MARKED = 16  # `split` has chosen it.
    FORCED = 32  # This move forced it in.

cdef packed struct Vertex:
    int64_t gain  # It is the vertex's weight, less that of its neighbours in the set.
    int32_t tightness  # It counts those neighbours.
    int32_t blocker  # Their exclusive or is the neighbour itself, when there is only one.


def greedy_independent_set(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, weights=None
):
    """Keep taking the vertex with the most weight for each vertex that it rules out."""
    cdef DegreeQueue queue = DegreeQueue(offsets, neighbours, weights)
    cdef uint8_t[::1] taken = np.zeros(offsets.shape[0] - 1, dtype=np.uint8)
    cdef int32_t[::1] ruled_out = np.empty(offsets.shape[0] - 1, dtype=np.int32)
    cdef int32_t vertex, index, count
    cdef int64_t arc
    with nogil:
        vertex = queue.first()
        while vertex != GONE:
            taken[vertex] = True
            queue.unlink(vertex)
            count = 0
            for arc in range(offsets[vertex], offsets[vertex + 1]):
                if queue.holds(neighbours[arc]):
                    queue.unlink(neighbours[arc])
                    ruled_out[count] = neighbours[arc]
                    count += 1
            for index in range(count):
                queue.release(ruled_out[index])
            vertex = queue.first()
    return np.flatnonzero(taken).astype(np.int32)


@cython.final
cdef class SwapSearch:
    cdef const int64_t[::1] offsets, weights
    cdef const int32_t[::1] neighbours
    cdef Vertex[::1] vertices
    cdef uint8_t[::1] flags
    cdef int32_t[::1] pending  # A gaining swap may be at these vertices.
    cdef int32_t[::1] changed  # The set may differ from the best one only at these.
    cdef int32_t[::1] journal  # It lists the flips of this move.
    cdef int32_t[::1] scratch
    cdef int32_t count, cursor, pending_count, changed_count, journal_length, style
    cdef int64_t weight, effort, sweep, round_length
    cdef uint64_t random
    cdef double mean_weight
    cdef readonly int64_t best_weight

    def __init__(self, offsets, neighbours, weights, const int32_t[::1] start, uint64_t seed):
        """`start` is an independent set."""
        self.offsets, self.neighbours, self.count = offsets, neighbours, len(offsets) - 1
        self.weights = weights = np.ones(self.count, np.int64) if weights is None else weights
        vertices = np.zeros(self.count, dtype="i8,i4,i4")
        vertices["f0"] = weights
        self.vertices = vertices
        self.flags = np.zeros(self.count, dtype=np.uint8)
        self.pending, self.changed, self.scratch = np.empty((3, self.count), dtype=np.int32)
        self.journal = np.empty(2 * self.count, dtype=np.int32)
        self.mean_weight = weights.mean() if self.count else 1
        self.random = seed
        self.round_length = FIRST_ROUND
        for index in range(start.shape[0]):
            self.flip(start[index], False)
        self.keep_as_best()

    def run(self, int64_t effort):
        """Search until about this many row entries have been read."""
        cdef double temperature = self.temperature()
        cdef int32_t vertex
        self.effort = effort
        with nogil:
            while self.effort > 0 and self.count:
                vertex = self.cursor
                self.effort -= 1
                # Skipping some vertices keeps one sweep from undoing the last in lockstep.
                if -self.vertices[vertex].gain <= STEEPEST[self.style] * self.mean_weight:
                    if not self.flags[vertex] & MEMBER and self.below(8):
                        self.move(vertex, temperature)
                self.cursor += 1
                if self.cursor == self.count:
                    self.end_sweep()
                    temperature = self.temperature()

    def best(self):
        """Return the heaviest set so far, in ascending order."""
        return np.flatnonzero(np.asarray(self.flags) & BEST).astype(np.int32)

    cdef inline uint64_t below(self, uint64_t limit) noexcept nogil:
        self.random = self.random * 6364136223846793005ULL + 1442695040888963407ULL
        return (self.random >> 32) * limit >> 32

    cdef double temperature(self) noexcept nogil:
        cdef double progress = self.sweep / (self.round_length - 1.0)
        return self.mean_weight * COLDEST * pow(HOTTEST[self.style] / COLDEST, 1 - progress)

    cdef void end_sweep(self) noexcept nogil:
        self.cursor = 0
        self.sweep += 1
        if self.sweep == self.round_length:
            self.sweep = 0
            self.round_length = <int64_t>(self.round_length * ROUND_GROWTH)
            self.style = (self.style + 1) % STYLES

    cdef inline void look_at(self, int32_t vertex) noexcept nogil:
        if not self.flags[vertex] & PENDING:
            self.flags[vertex] |= PENDING
            self.pending[self.pending_count] = vertex
            self.pending_count += 1

    cdef inline void flip(self, int32_t vertex, bint look_around) noexcept nogil:
        """Put the vertex in or take it out."""
        cdef int32_t sign = -1 if self.flags[vertex] & MEMBER else 1
        cdef int64_t arc, weight = sign * self.weights[vertex]
        cdef Vertex* other
        if not self.flags[vertex] & CHANGED:
            self.changed[self.changed_count] = vertex
            self.changed_count += 1
        self.flags[vertex] = (self.flags[vertex] ^ MEMBER) | CHANGED
        self.weight += weight
        self.effort -= self.offsets[vertex + 1] - self.offsets[vertex]
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            other = &self.vertices[self.neighbours[arc]]
            other.gain -= weight
            other.tightness += sign
            other.blocker ^= vertex
            if look_around and other.gain > 0:
                self.look_at(self.neighbours[arc])
            elif look_around and other.tightness == 1:
                self.look_at(other.blocker)

    cdef inline void flip_in_move(self, int32_t vertex, bint look_around) noexcept nogil:
        self.flip(vertex, look_around)
        if self.journal_length < self.journal.shape[0]:
            self.journal[self.journal_length] = vertex
            self.journal_length += 1

    cdef void force(self, int32_t vertex) noexcept nogil:
        """Put the vertex in, and its neighbours out."""
        cdef Vertex* entry = &self.vertices[vertex]
        cdef int64_t arc = self.offsets[vertex]
        cdef int32_t other
        while entry.tightness:
            other = entry.blocker if entry.tightness == 1 else self.neighbours[arc]
            arc += 1
            if self.flags[other] & MEMBER:
                self.flip_in_move(other, True)
        self.flip_in_move(vertex, False)

    cdef void split(self, int32_t member) noexcept nogil:
        """Swap a member for heavier neighbours that it alone keeps out, if greed finds some."""
        cdef int32_t index, vertex, count = 0, chosen = 0
        cdef int64_t arc, gain = -self.weights[member]
        self.effort -= self.offsets[member + 1] - self.offsets[member]
        for arc in range(self.offsets[member], self.offsets[member + 1]):
            self.scratch[count] = self.neighbours[arc]
            count += self.vertices[self.neighbours[arc]].tightness == 1
        if count < 2:
            return
        index = self.below(count)
        self.scratch[0], self.scratch[index] = self.scratch[index], self.scratch[0]
        for index in range(count):
            vertex = self.scratch[index]
            if not chosen or not self.touches(vertex, MARKED):
                self.flags[vertex] |= MARKED
                self.scratch[chosen] = vertex
                chosen += 1
                gain += self.weights[vertex]
        for index in range(chosen):
            self.flags[self.scratch[index]] &= ~MARKED
            if gain > 0:
                self.force(self.scratch[index])

    cdef inline bint touches(self, int32_t vertex, uint8_t flag) noexcept nogil:
        cdef int64_t arc
        self.effort -= self.offsets[vertex + 1] - self.offsets[vertex]
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            if self.flags[self.neighbours[arc]] & flag:
                return True
        return False

    cdef void move(self, int32_t forced, double temperature) noexcept nogil:
        cdef int64_t before = self.weight
        cdef int32_t index, vertex
        self.journal_length = 0
        self.force(forced)
        self.flags[forced] |= FORCED
        while self.pending_count:
            index = self.below(self.pending_count)
            vertex = self.pending[index]
            self.pending_count -= 1
            self.pending[index] = self.pending[self.pending_count]
            self.flags[vertex] &= ~PENDING
            if self.flags[vertex] & MEMBER:
                if vertex != forced:
                    self.split(vertex)
            elif self.vertices[vertex].gain > 0:
                if not (self.vertices[vertex].tightness and self.touches(vertex, FORCED)):
                    self.force(vertex)
        self.flags[forced] &= ~FORCED
        if self.weight > self.best_weight:
            self.keep_as_best()
        # A move that filled the journal cannot be undone, and stands.
        elif self.weight < before and self.journal_length < self.journal.shape[0]:
            if self.below(1 << 30) >= (1 << 30) * exp((self.weight - before) / temperature):
                for index in range(self.journal_length):
                    self.flip(self.journal[index], False)

    cdef void keep_as_best(self) noexcept nogil:
        cdef int32_t index
        cdef uint8_t* flags
        for index in range(self.changed_count):
            flags = &self.flags[self.changed[index]]
            flags[0] = MEMBER | BEST if flags[0] & MEMBER else 0
        self.changed_count = 0
        self.best_weight = self.weight
