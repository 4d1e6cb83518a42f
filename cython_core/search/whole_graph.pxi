# The bitset search and the pivot tree read a problem's graph as a bit matrix, or as sorted rows.

cdef extern from * nogil:
    void prefetch "__builtin_prefetch" (const void*)

cdef struct WholeGraph:
    Matrix matrix  # It has no rows if the problem is sparse.
    const int32_t* names  # They are 0, 1, 2 and so on.
    const int64_t* offsets
    const int32_t* neighbours
    bint lists_conflicts  # The sorted rows are those of the complement.
    int32_t* positions  # This scratch has an entry for each vertex, which is zero between uses.


cdef int read_graph(WholeGraph* graph, problem, list owner) except -1:
    cdef const word[:, ::1] matrix = problem.matrix
    cdef const int64_t[::1] offsets = problem.offsets
    cdef const int32_t[::1] neighbours = problem.neighbours
    cdef int size = problem.vertex_count
    cdef const int32_t[::1] names = np.arange(size + 1 if matrix is not None else 1, dtype="i4")
    owner += matrix, offsets, neighbours, names
    graph.matrix.size, graph.names = size, &names[0]
    graph.positions = <int32_t*>zeroed(owner, size * sizeof(int32_t))
    if matrix is not None:
        graph.matrix.rows, graph.matrix.words = <word*>start_of(matrix), matrix.shape[1]
    else:
        graph.offsets, graph.neighbours = &offsets[0], <int32_t*>start_of(neighbours)
        graph.lists_conflicts = problem.lists_conflicts
    return 0


cdef int64_t submatrix_from_rows(
    const WholeGraph* graph, const int32_t* names, int columns, int count, word* rows,
    int32_t* found,
) noexcept nogil:
    """Write a row for each of `count` vertices, of which the first `columns` get a column too. If
    that is not all of them, those must ascend. `found` is scratch. Return the work done.

    A sparse row is read only up to its own vertex, or to the last column's. In degeneracy order
    that is a short way even at a hub.
    """
    cdef int i, j, last, found_count, words = words_for(columns)
    cdef int64_t work = count
    cdef int32_t* positions = graph.positions
    cdef const int32_t* at
    cdef const int32_t* end
    memset(rows, 0, <size_t>count * words * sizeof(word))
    for i in range(columns):
        positions[names[i]] = i + 1
    for i in range(count if columns else 0):
        if i + ROWS_AHEAD < count:
            prefetch(graph.neighbours + graph.offsets[names[i + ROWS_AHEAD]])
        at = graph.neighbours + graph.offsets[names[i]]
        end = graph.neighbours + graph.offsets[names[i] + 1]
        last, found_count = names[min(i, columns - 1)], 0
        while at < end and at[0] <= last:
            j = found[found_count] = positions[at[0]] - 1
            found_count += j >= 0
            at += 1
        work += at - (graph.neighbours + graph.offsets[names[i]])
        for j in range(found_count):
            toggle(rows + <size_t>i * words, found[j])
        for j in range(found_count if i < columns else 0):
            toggle(rows + <size_t>found[j] * words, i)
    for i in range(columns):
        positions[names[i]] = 0
    if graph.lists_conflicts:
        invert_matrix(rows, columns, count)
    return work
