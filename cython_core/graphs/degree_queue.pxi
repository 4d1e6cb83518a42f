# This queue orders a shrinking graph's vertices by (degree + 1) / weight. An update takes O(1).

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy

import numpy as np

include "graphs/sorted_rows.pxi"


cdef extern from * nogil:
    int lowest_bit "__builtin_ctzll" (uint64_t word)
    void prefetch "__builtin_prefetch" (const void* address)

cdef enum:
    # A ratio's bucket is its exponent and this many leading bits: more are exact for longer,
    # fewer move a vertex less often.
    RATIO_BITS = 4
    BUCKETS = 256 << RATIO_BITS
    BUCKET_WORDS = BUCKETS >> 6
    GONE = -1

cdef packed struct Queued:
    int32_t degree  # It counts the neighbours that are still queued.
    int32_t bucket  # It is GONE once the vertex has left.
    int32_t before
    int32_t after


@cython.final
cdef class DegreeQueue:
    """Among equals the vertex touched last comes first, which keeps the work in one region."""

    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] neighbours
    cdef const int64_t[::1] weights
    cdef bint weighted
    cdef Queued[::1] entries
    cdef int32_t heads[BUCKETS]
    cdef uint64_t occupied[BUCKET_WORDS]
    cdef int32_t lowest_word

    def __init__(self, offsets, neighbours, weights):
        cdef int32_t vertex, count = len(offsets) - 1
        self.offsets, self.neighbours, self.weights = offsets, neighbours, weights
        self.weighted = weights is not None
        self.entries = np.empty(count, dtype="i4,i4,i4,i4")
        for vertex in range(BUCKETS):
            self.heads[vertex] = GONE
        for vertex in reversed(range(count)):
            self.entries[vertex].degree = self.offsets[vertex + 1] - self.offsets[vertex]
            self.link(vertex, self.bucket_of(vertex))

    cdef inline int32_t bucket_of(self, int32_t vertex) noexcept nogil:
        cdef float ratio = self.entries[vertex].degree + 1
        cdef int32_t bits = 0
        if self.weighted:
            ratio /= max(self.weights[vertex], 1)
        memcpy(&bits, &ratio, 4)
        return bits >> (23 - RATIO_BITS)

    cdef inline void link(self, int32_t vertex, int32_t bucket) noexcept nogil:
        cdef Queued* entry = &self.entries[vertex]
        entry.bucket, entry.before, entry.after = bucket, GONE, self.heads[bucket]
        if entry.after != GONE:
            self.entries[entry.after].before = vertex
        self.heads[bucket] = vertex
        self.occupied[bucket >> 6] |= <uint64_t>1 << (bucket & 63)
        self.lowest_word = min(self.lowest_word, bucket >> 6)

    cdef inline void unlink(self, int32_t vertex) noexcept nogil:
        """Take the vertex out, leaving the degrees of its neighbours to `release`."""
        cdef Queued* entry = &self.entries[vertex]
        if entry.after != GONE:
            self.entries[entry.after].before = entry.before
        if entry.before != GONE:
            self.entries[entry.before].after = entry.after
        else:
            self.heads[entry.bucket] = entry.after
            if entry.after == GONE:
                self.occupied[entry.bucket >> 6] &= ~(<uint64_t>1 << (entry.bucket & 63))
        entry.bucket = GONE

    cdef inline bint holds(self, int32_t vertex) noexcept nogil:
        return self.entries[vertex].bucket != GONE

    cdef inline int32_t first(self) noexcept nogil:
        """Return the vertex of least ratio, or GONE."""
        while self.lowest_word < BUCKET_WORDS:
            if self.occupied[self.lowest_word]:
                return self.heads[
                    64 * self.lowest_word + lowest_bit(self.occupied[self.lowest_word])
                ]
            self.lowest_word += 1
        return GONE

    cdef inline int release(self, int32_t vertex) except -1 nogil:
        """Lower the degrees around a vertex that was unlinked."""
        cdef int64_t arc
        cdef int32_t other, bucket
        poll_between(self.offsets[vertex], self.offsets[vertex + 1])
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            prefetch(&self.entries[self.neighbours[arc]])
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            other = self.neighbours[arc]
            if self.holds(other):
                self.entries[other].degree -= 1
                bucket = self.bucket_of(other)
                if bucket != self.entries[other].bucket:
                    self.unlink(other)
                    self.link(other, bucket)
        return 0
