# A bitset has `words` machine words. The hot code is specialised for the usual widths.

from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy, memmove, memset

import numpy as np

include "bits/checks.pxi"

ctypedef uint64_t word

cdef extern from "bits/bits.h" nogil:
    int lowest "mc_lowest" (word)
    int highest "mc_highest" (word)
    int popcount "mc_popcount" (word)
    word compress "mc_compress" (word bits, word mask, bint fast)
    bint compress_is_fast "mc_compress_is_fast" ()
    int64_t load_shared "mc_load_shared" (const int64_t*)
    double clock "mc_clock" ()
    void transpose "mc_transpose" (word* block)
    const int PICKED_WORDS "MC_PICKED_WORDS"
    void pick_submatrix "mc_pick_submatrix" (
        const word* rows, int source_words, const int32_t* members, int count, word* target,
        int words)
    void subtract_at_bits "mc_subtract_at_bits" (int32_t* counts, word bits, int32_t amount)
    int subtract_and_find_least "mc_subtract_and_find_least" (
        int32_t* counts, const word* row, int words, int32_t amount)
    const int SHORT_KEYS "MC_SHORT_KEYS"
    int peel_short_keys "mc_peel_short_keys" (
        const word* rows, int size, int words, int least, int32_t* order)
    const bint HAS_LANES "MC_HAS_LANES"
    void colour_in_lanes "mc_colour_in_lanes" (
        const word* rows, int words, word* uncoloured, int count, word* classes)
    void scan_classes "mc_scan_classes" (
        const word* classes, int count, word open, const word* alive, int words,
        word* empty, word* at_most_one)
    word pair_classes "mc_pair_classes" (
        const word* classes, int count, word open, const word* alive, int words)

cdef enum:
    WIDEST = 16  # Wider bitsets use the general loops, and scratch space on the heap.

# A function that takes a Width* is compiled once for each of these types, whose size is the width.
cdef struct One:
    word of[1]
cdef struct Two:
    word of[2]
cdef struct Three:
    word of[3]
cdef struct Four:
    word of[4]
cdef struct Eight:
    word of[8]
cdef struct Sixteen:
    word of[16]
cdef struct General:
    char unused

ctypedef fused Width:
    One
    Two
    Three
    Four
    Eight
    Sixteen
    General


cdef inline int fixed_words(Width* width, int words) noexcept nogil:
    """Return `words` as a compile-time constant, where the width is fixed."""
    return <int>(sizeof(width[0]) // sizeof(word)) or words


cdef inline word* local_or_heap(Width* width, word* local, word* heap) noexcept nogil:
    """A local array can live in registers, but only a fixed width fits one."""
    if Width is General:
        return heap
    else:
        return local


cdef inline int words_for(int vertex_count) noexcept nogil:
    """Return the narrowest width that holds so many vertices."""
    cdef int words = (vertex_count + 63) >> 6
    if words <= 4:
        return max(words, 1)
    return (words + 7) & ~7


cdef inline word bit(int index) noexcept nogil:
    return (<word>1) << (index & 63)


cdef inline word first_bits(int count) noexcept nogil:
    """Set the lowest `count` bits. Any count is allowed."""
    if count <= 0:
        return 0
    return ~(<word>0) if count >= 64 else bit(count) - 1


cdef inline bint contains(const word* bits, int index) noexcept nogil:
    return (bits[index >> 6] >> (index & 63)) & 1


cdef inline void toggle(word* bits, int index) noexcept nogil:
    bits[index >> 6] ^= bit(index)


cdef inline void fill(word* bits, int count, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        bits[w] = first_bits(count - 64 * w)


cdef inline void copy_bits(word* target, const word* source, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        target[w] = source[w]


cdef inline void intersect(word* target, const word* a, const word* b, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        target[w] = a[w] & b[w]


cdef inline void subtract(word* target, const word* removed, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        target[w] &= ~removed[w]


cdef inline bint is_empty(const word* bits, int words) noexcept nogil:
    cdef word union_ = 0
    cdef int w
    for w in range(words):
        union_ |= bits[w]
    return union_ == 0


cdef inline int count_bits(const word* bits, int words) noexcept nogil:
    cdef int w, total = 0
    for w in range(words):
        total += popcount(bits[w])
    return total


cdef inline int count_common(const word* a, const word* b, int words) noexcept nogil:
    cdef int w, total = 0
    for w in range(words):
        total += popcount(a[w] & b[w])
    return total


cdef inline int first_member(const word* bits, int words) noexcept nogil:
    """Return the lowest member, or -1."""
    cdef int w
    for w in range(words):
        if bits[w]:
            return 64 * w + lowest(bits[w])
    return -1


cdef inline int list_members(const word* bits, int words, int32_t* members) noexcept nogil:
    cdef int w, count = 0
    cdef word rest
    for w in range(words):
        rest = bits[w]
        while rest:
            members[count] = 64 * w + lowest(rest)
            count += 1
            rest &= rest - 1
    return count
