# Take submatrices of an adjacency bit matrix, and find its degeneracy order.

from libc.math cimport sqrt

cdef struct Matrix:
    const word* rows
    int size
    int words


cdef inline const word* row_of(const Matrix* matrix, int vertex) noexcept nogil:
    return matrix.rows + <size_t>vertex * matrix.words


cdef void invert_matrix(word* rows, int columns, int count) noexcept nogil:
    """Turn a graph into its complement. Of its `count` rows, the last may have no column."""
    cdef int words = words_for(columns), vertex, w
    for vertex in range(count):
        if vertex < columns:
            toggle(rows, vertex)
        for w in range(words):
            rows[w] ^= first_bits(columns - 64 * w)
        rows += words


cdef void gather_submatrix(
    const Matrix* source, const int32_t* members, int count, word* target, word* columns
) noexcept nogil:
    """Write the submatrix of `members`, in any order. `columns` holds 64 words a source word.

    The matrix is symmetric, so gathering rows, transposing and gathering again is enough.
    """
    cdef int words = words_for(count), block, height, w, i
    cdef word* tile
    if 0 < source.words <= PICKED_WORDS:
        pick_submatrix(source.rows, source.words, members, count, target, words)
        return
    memset(target, 0, <size_t>count * words * sizeof(word))
    for block in range((count + 63) >> 6):
        height = min(64, count - 64 * block)
        for w in range((source.size + 63) >> 6):
            tile = columns + 64 * w
            for i in range(height):
                tile[i] = row_of(source, members[64 * block + i])[w]
            for i in range(height, 64):
                tile[i] = 0
            transpose(tile)
        for i in range(count):
            target[<size_t>i * words + block] = columns[members[i]]


cdef inline void compress_submatrix(
    const word* rows, int source_words, const word* kept, const int32_t* members, int count,
    word* target, int words, bint fast,
) noexcept nogil:
    """Write the columns `kept` of the members' rows. `fast` says that `compress` is fast here."""
    cdef int i, w, shift, filled = 0
    cdef word packed, mask
    cdef word* cell
    cdef bint straddles
    if words == 1:  # A row is built up in a register.
        for i in range(count):
            packed = filled = 0
            for w in range(source_words):
                mask = compress(rows[<size_t>members[i] * source_words + w], kept[w], fast)
                packed |= mask << (filled & 63)
                filled += popcount(kept[w])
            target[i] = packed
        return
    memset(target, 0, <size_t>count * words * sizeof(word))
    for w in range(source_words):
        mask, cell, shift = kept[w], target + (filled >> 6), filled & 63
        filled += popcount(mask)
        straddles = shift + popcount(mask) > 64
        for i in range(count if mask else 0):
            packed = compress(rows[<size_t>members[i] * source_words + w], mask, fast)
            cell[0] |= packed << shift
            if straddles:
                cell[1] = packed >> (64 - shift)
            cell += words


cdef double upper_density(const Matrix* matrix) noexcept nogil:
    """Return the density at the denser vertices: two deviations up, beyond what chance explains."""
    cdef int vertex
    cdef double density, total = 0, squares = 0, size = max(matrix.size, 2)
    for vertex in range(matrix.size):
        density = count_bits(row_of(matrix, vertex), matrix.words) / (size - 1)
        total += density
        squares += density * density
    density = total / size
    squares = squares / size - density * density - density * (1 - density) / size
    return density + 2 * sqrt(max(0, squares))


cdef int peel(
    const Matrix* matrix, int least, int32_t* order, int32_t* scores, int32_t step
) noexcept nogil:
    """The vertex of least score goes last, and its neighbours each lose `step`; and so on.
    Return how many lead the order from the first whose score was `least`."""
    cdef int size = matrix.size, used = (size + 63) >> 6, core = 0, left, vertex
    cdef int32_t gone = INT32_MAX >> 1
    for vertex in range(size, 64 * used):
        scores[vertex] = gone
    vertex = 0
    for left in range(size, 0, -1):  # Each round first removes the vertex of the round before.
        vertex = subtract_and_find_least(scores, row_of(matrix, vertex), used, step * (left < size))
        if core == 0 and scores[vertex] >= least:
            core = left
        order[left - 1] = vertex
        scores[vertex] = gone
    return core


cdef int order_by_degeneracy(
    const Matrix* matrix, int least_degree, int32_t* order, int32_t* degrees
) noexcept nogil:
    """Order the vertices so that each has the fewest neighbours among those up to it.

    Return how many lead the order and form the `least_degree`-core. `degrees` is scratch, with
    room for whole words of vertices.
    """
    cdef int vertex
    if 0 < matrix.size <= SHORT_KEYS:
        return peel_short_keys(matrix.rows, matrix.size, matrix.words, least_degree, order)
    for vertex in range(matrix.size):
        degrees[vertex] = count_bits(row_of(matrix, vertex), (matrix.size + 63) >> 6)
    return peel(matrix, least_degree, order, degrees, 1)
