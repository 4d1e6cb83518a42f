"""This module builds sorted compressed rows in linear time, with no comparison sort."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

import numpy as np

include "bits/checks.pxi"


cdef extern from *:
    int __builtin_clz(unsigned int) nogil
    void __builtin_prefetch(const void*) nogil

# On a large graph every scattered write misses the cache; its place is fetched this far ahead.
cdef enum:
    AHEAD = 24


def from_pairs(Py_ssize_t vertex_count, const int64_t[:] tails, const int64_t[:] heads):
    """Return (offsets, neighbours, loops dropped). Repeats and directions are merged."""
    cdef Py_ssize_t pair, vertex, slot, kept = 0, loops = 0, outside = -1
    cdef int64_t tail, head, first = 0
    cdef int32_t other
    if tails.shape[0] != heads.shape[0]:
        raise ValueError("tails and heads differ in length")
    offset_array = np.zeros(vertex_count + 1, np.int64)
    cdef int64_t[::1] offsets = offset_array
    cdef int64_t[::1] cursor = np.zeros(vertex_count + 1, np.int64)
    cdef int32_t[::1] lower = np.empty(tails.shape[0], np.int32)
    cdef int32_t[::1] lower_degree = np.zeros(vertex_count, np.int32)
    cdef int32_t[::1] last_row = np.full(vertex_count, -1, np.int32)
    with nogil:
        for pair in range(tails.shape[0]):
            tail, head = tails[pair], heads[pair]
            if min(tail, head) < 0 or max(tail, head) >= vertex_count:
                outside = pair
                break
            cursor[max(tail, head) + 1] += 1
    if outside >= 0:
        raise ValueError(f"the edge ({tail}, {head}) is outside 0 to {vertex_count - 1}")
    with nogil:
        # File each edge under its larger end, where its repeats meet.
        for vertex in range(vertex_count):
            cursor[vertex + 1] += cursor[vertex]
        for pair in range(tails.shape[0]):
            if pair + 2 * AHEAD < tails.shape[0]:
                __builtin_prefetch(&cursor[max(tails[pair + 2 * AHEAD], heads[pair + 2 * AHEAD])])
                vertex = max(tails[pair + AHEAD], heads[pair + AHEAD])
                __builtin_prefetch(&lower[0] + cursor[vertex])
            vertex = max(tails[pair], heads[pair])
            lower[cursor[vertex]] = <int32_t>min(tails[pair], heads[pair])
            cursor[vertex] += 1
        for vertex in range(vertex_count):
            for slot in range(first, cursor[vertex]):
                other = lower[slot]
                if other == vertex:
                    loops += 1
                elif last_row[other] != vertex:
                    last_row[other] = <int32_t>vertex
                    lower[kept] = other
                    kept += 1
                    lower_degree[vertex] += 1
                    offsets[other + 1] += 1
            first = cursor[vertex]
        for vertex in range(vertex_count):
            offsets[vertex + 1] += offsets[vertex] + lower_degree[vertex]
            cursor[vertex] = offsets[vertex] + lower_degree[vertex]
    # It starts as zeros, since the prefetching reads entries that are not yet written.
    neighbour_array = np.zeros(2 * kept, np.int32)
    cdef int32_t[::1] neighbours = neighbour_array
    with nogil:
        # A transposition leaves rows sorted: one gives the upper halves, another the lower.
        first = 0
        for vertex in range(vertex_count):
            for slot in range(first, first + lower_degree[vertex]):
                if slot + 2 * AHEAD < kept:
                    __builtin_prefetch(&cursor[lower[slot + 2 * AHEAD]])
                    __builtin_prefetch(&neighbours[0] + cursor[lower[slot + AHEAD]])
                neighbours[cursor[lower[slot]]] = <int32_t>vertex
                cursor[lower[slot]] += 1
            first += lower_degree[vertex]
        for vertex in range(vertex_count):
            cursor[vertex] = offsets[vertex]
        for vertex in range(vertex_count):
            for slot in range(cursor[vertex], offsets[vertex + 1]):
                if slot + 2 * AHEAD < 2 * kept:
                    __builtin_prefetch(&cursor[neighbours[slot + 2 * AHEAD]])
                    __builtin_prefetch(&neighbours[0] + cursor[neighbours[slot + AHEAD]])
                other = neighbours[slot]
                neighbours[cursor[other]] = <int32_t>vertex
                cursor[other] += 1
    return offset_array, neighbour_array, loops


cdef Py_ssize_t list_bits(
    const uint8_t* bits, int64_t first, int64_t length, int32_t* members
) noexcept nogil:
    """Write the places of the set bits among `length` from bit `first`; return how many."""
    cdef Py_ssize_t count = 0
    cdef int64_t byte, place
    cdef unsigned int rest
    cdef int leading
    for byte in range(first >> 3, (first + length + 7) >> 3):
        rest = <unsigned int>bits[byte] << 24
        while rest:
            leading = __builtin_clz(rest)
            rest ^= 0x80000000U >> leading
            place = 8 * byte + leading - first
            if 0 <= place < length:
                members[count] = <int32_t>place
                count += 1
    return count


def from_lower_triangle(const uint8_t[::1] bits, const int64_t[::1] first_bits):
    """Return (offsets, neighbours). Row v has v bits from `first_bits[v]`, high bit first."""
    cdef Py_ssize_t vertex
    for vertex in range(first_bits.shape[0]):
        if not 0 <= first_bits[vertex] <= 8 * bits.shape[0] - vertex:
            raise ValueError(f"row {vertex} lies outside the bits")
    return triangle_rows(
        <uint8_t*>start_of(bits), <int64_t*>start_of(first_bits), first_bits.shape[0])


def from_graph6(bytes body, Py_ssize_t vertex_count):
    """Return (offsets, neighbours) of a lower triangle with six bits in each character."""
    cdef Py_ssize_t at
    cdef unsigned int sextet
    if 12 * len(body) < vertex_count * (vertex_count - 1):
        raise ValueError("there are too few characters")
    cdef bytearray storage = bytearray(len(body) + 2)
    cdef uint8_t* bits = storage
    cdef const uint8_t* characters = body
    for at in range(len(body)):
        sextet = (characters[at] - 63) << (10 - 6 * at % 8)
        bits[6 * at // 8] |= sextet >> 8
        bits[6 * at // 8 + 1] |= sextet & 255
    return triangle_rows(bits, NULL, vertex_count)


cdef triangle_rows(const uint8_t* bits, const int64_t* first_bits, Py_ssize_t vertex_count):
    """Without `first_bits`, the rows follow each other with no gap."""
    cdef Py_ssize_t vertex, slot, count
    cdef int64_t first
    offset_array = np.zeros(vertex_count + 1, np.int64)
    cdef int64_t[::1] offsets = offset_array
    cdef bytearray storage = bytearray(12 * vertex_count)
    cdef int64_t* cursor = <int64_t*><char*>storage
    cdef int32_t* members = <int32_t*>(cursor + vertex_count)
    for vertex in range(1, vertex_count):
        first = first_bits[vertex] if first_bits else vertex * (vertex - 1) // 2
        count = list_bits(bits, first, vertex, members)
        offsets[vertex + 1] += count
        for slot in range(count):
            offsets[members[slot] + 1] += 1
    for vertex in range(vertex_count):
        offsets[vertex + 1] += offsets[vertex]
        cursor[vertex] = offsets[vertex]
    neighbour_array = np.empty(offsets[vertex_count], np.int32)
    cdef int32_t[::1] neighbours = neighbour_array
    for vertex in range(1, vertex_count):
        first = first_bits[vertex] if first_bits else vertex * (vertex - 1) // 2
        members = <int32_t*>start_of(neighbours) + offsets[vertex]
        count = list_bits(bits, first, vertex, members)
        cursor[vertex] += count
        for slot in range(count):
            neighbours[cursor[members[slot]]] = <int32_t>vertex
            cursor[members[slot]] += 1
    return offset_array, neighbour_array


def number_by_first_use(int64_t[::1] values):
    """Replace each value by its index among the distinct values, and return those."""
    cdef Py_ssize_t position = 0, count = 0, index
    cdef int table_bits = 10
    cdef int64_t[::1] distinct = np.empty(values.shape[0], np.int64)
    cdef int64_t[::1] table
    cdef uint64_t slot
    while position < values.shape[0]:
        table_bits += 2
        table = np.full(<int64_t>1 << table_bits, -1, np.int64)
        with nogil:
            for index in range(count):
                table[find_slot(&table[0], table_bits, &distinct[0], distinct[index])] = index
            while position < values.shape[0] and 2 * count < table.shape[0]:
                slot = find_slot(&table[0], table_bits, &distinct[0], values[position])
                if table[slot] < 0:
                    table[slot] = count
                    distinct[count] = values[position]
                    count += 1
                values[position] = table[slot]
                position += 1
    return np.array(distinct[:count])


cdef inline uint64_t find_slot(
    const int64_t* table, int table_bits, const int64_t* distinct, int64_t value
) noexcept nogil:
    """Probe linearly from a Fibonacci hash. The table is never more than half full."""
    cdef uint64_t slot = (<uint64_t>value * 0x9E3779B97F4A7C15ULL) >> (64 - table_bits)
    while table[slot] >= 0 and distinct[table[slot]] != value:
        slot = (slot + 1) & ((<uint64_t>1 << table_bits) - 1)
    return slot


def first_violation(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, list vertices, bint complement
):
    """Return a pair that keeps `vertices` from being a clique (an independent set), or None."""
    cdef Py_ssize_t vertex, slot, adjacent, size = offsets.shape[0] - 1
    cdef bytearray marks = bytearray(size)
    cdef char* is_member = marks
    for vertex in vertices:
        if not 0 <= vertex < size:
            raise IndexError(f"there is no vertex {vertex}")
        if is_member[vertex]:
            return vertex, vertex
        is_member[vertex] = True
    for vertex in vertices:
        adjacent = 0
        for slot in range(offsets[vertex], offsets[vertex + 1]):
            if complement and is_member[neighbours[slot]]:
                return vertex, neighbours[slot]
            adjacent += is_member[neighbours[slot]]
        if not complement and adjacent != len(vertices) - 1:
            is_member[vertex] = False
            for slot in range(offsets[vertex], offsets[vertex + 1]):
                is_member[neighbours[slot]] = False
            return vertex, marks.index(1)
    return None
