"""Check listed cliques against the input graph, and turn them into text.

Cliques are packed: each is its size, then its vertices.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdio cimport sprintf
from libc.string cimport memcpy

import numpy as np

include "bits/checks.pxi"
include "graphs/sorted_rows.pxi"

cdef enum:
    CACHE_BITS = 15  # With more, more checked pairs are remembered, but in a slower cache.
    BLOCK = 16  # So many bytes of a label are copied at once.
    LONGEST_NUMBER = 20  # A 64-bit integer has at most so many characters.


@cython.final
cdef class Checker:
    """It checks every pair of every clique in the input's own rows. One thread may use it."""

    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] neighbours
    cdef const int32_t[::1] names
    cdef bint complement
    cdef uint64_t[::1] checked_pairs
    # These are the input vertices of the clique in hand, and their places in ascending order.
    cdef int32_t[::1] members
    cdef int32_t[::1] places
    cdef int size
    cdef uint8_t[::1] in_hand
    cdef const int32_t[::1] fixed

    def __init__(self, offsets, neighbours, bint complement, names, fixed):
        """`names` has the input's vertex for each of those listed, and `fixed` joins them all."""
        self.offsets, self.neighbours, self.names = offsets, neighbours, names
        self.complement = complement
        self.checked_pairs = np.full(1 << CACHE_BITS, 2**64 - 1, dtype=np.uint64)
        self.fixed = np.array(fixed, dtype=np.int32)
        self.members = np.zeros(len(offsets), dtype=np.int32)
        self.places = np.zeros(len(offsets), dtype=np.int32)
        self.in_hand = np.zeros(len(offsets), dtype=np.uint8)

    cdef inline int clash_of(self, int vertex) noexcept nogil:
        """Return a member of the clique in hand that the vertex cannot join, or -1."""
        cdef const int32_t* members = &self.members[0]
        cdef uint64_t* checked = &self.checked_pairs[0]
        cdef uint64_t pair, place
        cdef int64_t at
        if self.in_hand[vertex]:
            return vertex
        if self.complement and self.offsets[vertex + 1] - self.offsets[vertex] < self.size:
            for at in range(self.offsets[vertex], self.offsets[vertex + 1]):
                if self.in_hand[self.neighbours[at]]:
                    return self.neighbours[at]
            return -1
        for at in range(self.size):
            pair = <uint64_t>vertex << 32 | <uint64_t>members[at]
            place = pair * <uint64_t>0x9E3779B97F4A7C15ULL >> (64 - CACHE_BITS)
            if checked[place] != pair:
                if adjacent(self.offsets, self.neighbours, vertex, members[at]) == self.complement:
                    return members[at]
                checked[place] = pair
        return -1

    cdef inline int push(self, int vertex) except -1 nogil:
        cdef int32_t* members = &self.members[0]
        cdef int32_t* places = &self.places[0]
        cdef int i, size = self.size, place = 0, clash = self.clash_of(vertex)
        if clash >= 0:
            raise ValueError(f"vertices {vertex} and {clash} clash")
        for i in range(size):
            place += members[i] < vertex
            places[i] += members[i] > vertex
        members[size], places[size], self.size = vertex, place, size + 1
        self.in_hand[vertex] = True
        return 0

    cdef inline void pop(self) noexcept nogil:
        cdef int32_t* places = &self.places[0]
        cdef int i, size = self.size - 1, place = places[size]
        for i in range(size):
            places[i] -= places[i] > place
        self.size, self.in_hand[self.members[size]] = size, False

    cdef inline int take(self, const int64_t* clique, int size) except -1 nogil:
        """Make this the clique in hand. It shares a prefix with the last, which is checked once."""
        cdef int fixed = self.fixed.shape[0], shared = 0, i
        while self.size < fixed:
            self.push(self.fixed[self.size])
        cdef const int32_t* last = &self.members[0] + fixed
        cdef int most = min(size, self.size - fixed)
        while shared < most and self.names[clique[shared]] == last[shared]:
            shared += 1
        while self.size > fixed + shared:
            self.pop()
        for i in range(shared, size):
            self.push(self.names[clique[i]])
        return 0

    def sorted_cliques(self, const int64_t[::1] packed):
        """Return the cliques as ascending input vertices, how many there are of each size up to the
        largest, and where the first of that size begins. Raise ValueError at a bad pair."""
        cdef Py_ssize_t at = 0, length = 0, largest_at = 0, fixed = self.fixed.shape[0]
        cdef int i, largest = 0
        while at < packed.shape[0]:
            if packed[at] + fixed > largest:
                largest, largest_at = packed[at] + fixed, length
            at, length = at + packed[at] + 1, length + packed[at] + fixed + 1
        cliques, counts = np.empty(length, dtype=np.int64), np.zeros(largest + 1, dtype=np.int64)
        cdef int64_t[::1] by_size = counts, view = cliques
        cdef int64_t* out = <int64_t*>start_of(view)
        cdef const int32_t* members = &self.members[0]
        cdef const int32_t* places = &self.places[0]
        at = 0
        with nogil:
            while at < packed.shape[0]:
                self.take(&packed[at] + 1, packed[at])
                out[0] = self.size
                for i in range(self.size):
                    out[1 + places[i]] = members[i]
                by_size[self.size] += 1
                at, out = at + packed[at] + 1, out + self.size + 1
        return cliques, counts, largest_at


def first_cliques(const int64_t[::1] packed, int64_t count):
    """Return how many entries the first `count` cliques take."""
    cdef Py_ssize_t at = 0
    while count > 0 and at < packed.shape[0]:
        at, count = at + packed[at] + 1, count - 1
    return at


def count_members(const int64_t[::1] packed, int64_t[::1] counts):
    """Add to each vertex's count the cliques that have it."""
    cdef Py_ssize_t at = 0, i
    while at < packed.shape[0]:
        for i in range(at + 1, at + 1 + packed[at]):
            counts[packed[i]] += 1
        at += packed[at] + 1


def as_labels(const int64_t[::1] packed, list labels):
    cdef Py_ssize_t at = 0, i
    cdef list cliques = []
    while at < packed.shape[0]:
        cliques.append([labels[packed[i]] for i in range(at + 1, at + 1 + packed[at])])
        at += packed[at] + 1
    return cliques


def decimal_words(const int64_t[::1] numbers, bytes ending):
    """Return each number in decimal with the ending, run together, and where each begins."""
    text = np.empty(numbers.shape[0] * (LONGEST_NUMBER + len(ending)) + 1, dtype=np.uint8)
    starts = np.zeros(numbers.shape[0] + 1, dtype=np.int64)
    cdef uint8_t[::1] out = text
    cdef int64_t[::1] start = starts
    cdef Py_ssize_t i
    for i in range(numbers.shape[0]):
        start[i + 1] = start[i] + sprintf(
            <char*>&out[start[i]], "%lld%s", <long long>numbers[i], <const char*>ending)
    return text[:start[numbers.shape[0]]].tobytes(), starts


#: So many bytes must follow the last of the words, because a whole block is read.
WORD_PADDING = BLOCK


def as_text(
    const int64_t[::1] packed, const uint8_t[::1] words, const int64_t[::1] starts,
    bytes opening, bytes separator, bytes closing,
):
    """Write each clique as the opening, its vertices' words, and the closing in place of the last
    word's separator. Return the text in whole 64-bit integers, and its length in bytes."""
    cdef bytes padded_opening = opening.ljust(BLOCK), padded_closing = closing.ljust(BLOCK)
    cdef const char* before = padded_opening
    cdef const char* after = padded_closing
    cdef int before_length = len(opening), after_length = len(closing)
    cdef int separator_length = len(separator)
    cdef Py_ssize_t at = 0, i, length, total = 0
    check(max(before_length, after_length) <= BLOCK, "the punctuation fits a block")
    with nogil:
        while at < packed.shape[0]:
            for i in range(at + 1, at + 1 + packed[at]):
                total += starts[packed[i] + 1] - starts[packed[i]]
            total += before_length + after_length - separator_length
            at += packed[at] + 1
    text = np.empty((total + 2 * BLOCK) // 8, dtype=np.int64)
    cdef int64_t[::1] view = text
    cdef char* out = <char*>&view[0]
    at = 0
    with nogil:
        while at < packed.shape[0]:
            memcpy(out, before, BLOCK)
            out += before_length
            for i in range(at + 1, at + 1 + packed[at]):
                length = starts[packed[i] + 1] - starts[packed[i]]
                if length <= BLOCK:
                    memcpy(out, &words[starts[packed[i]]], BLOCK)
                else:
                    memcpy(out, &words[starts[packed[i]]], length)
                out += length
            memcpy(out - separator_length, after, BLOCK)
            out += after_length - separator_length
            at += packed[at] + 1
    return text, total
