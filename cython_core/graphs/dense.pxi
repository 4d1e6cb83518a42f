# Presolve does these things to a whole bit matrix. Row v is the bitset of v's neighbours.

cdef enum:
    HASHED_UNIONS = 6


def new_matrix(int size):
    return aligned_rows(size, words_for(size))


cdef aligned_rows(size_t size, size_t words):
    """Make empty rows, which start on cache lines."""
    cdef size_t cells = size * words
    storage = np.zeros(cells + 8, dtype=np.uint64)
    cdef word[::1] view = storage
    cdef size_t skip = (-<size_t>&view[0] & 63) // sizeof(word)
    return storage[skip:skip + cells].reshape(size, words)


cdef Matrix as_matrix(const word[:, ::1] rows):
    return Matrix(<word*>start_of(rows), rows.shape[0], rows.shape[1])


def matrix_from_rows(const int64_t[::1] offsets, const int32_t[::1] neighbours, bint inverted):
    """Make the matrix of a graph in compressed rows, or of its complement."""
    cdef int size = offsets.shape[0] - 1, vertex
    cdef int64_t at
    matrix = new_matrix(size)
    cdef word[:, ::1] rows = matrix
    for vertex in range(size):
        poll_between(offsets[vertex], offsets[vertex + 1])
        for at in range(offsets[vertex], offsets[vertex + 1]):
            rows[vertex, neighbours[at] >> 6] |= bit(neighbours[at])
    if inverted:
        invert_matrix(<word*>start_of(rows), size, size)
    return matrix


def rows_from_matrix(const word[:, ::1] rows):
    """Return the offsets and neighbours of its compressed rows."""
    offsets = np.concatenate([[0], np.cumsum(degrees_of(rows))]).astype(np.int64)
    neighbours = np.empty(offsets[rows.shape[0]], dtype=np.int32)
    cdef int64_t[::1] starts = offsets
    cdef int32_t[::1] members = neighbours
    cdef int vertex
    for vertex in range(rows.shape[0]):
        list_members(
            &rows[vertex, 0], rows.shape[1], <int32_t*>start_of(members) + starts[vertex])
    return offsets, neighbours


def complement_of(const word[:, ::1] rows):
    matrix = new_matrix(rows.shape[0])
    cdef word[:, ::1] inverse = matrix
    matrix[:] = rows
    invert_matrix(<word*>start_of(inverse), rows.shape[0], rows.shape[0])
    return matrix


def submatrix(const word[:, ::1] rows, vertices):
    """Make the matrix of `vertices`, in their order."""
    cdef const int32_t[::1] members = np.ascontiguousarray(vertices, dtype=np.int32)
    cdef word[::1] columns = np.empty(64 * rows.shape[1], dtype=np.uint64)
    cdef Matrix source = as_matrix(rows)
    matrix = new_matrix(members.shape[0])
    cdef word[:, ::1] target = matrix
    if members.shape[0]:
        gather_submatrix(&source, &members[0], members.shape[0], &target[0, 0], &columns[0])
    return matrix


def degrees_of(const word[:, ::1] rows):
    degrees = np.empty(rows.shape[0], dtype=np.int64)
    cdef int64_t[::1] view = degrees
    cdef int vertex
    for vertex in range(rows.shape[0]):
        view[vertex] = count_bits(&rows[vertex, 0], rows.shape[1])
    return degrees


def degeneracy_order(const word[:, ::1] rows, int least_degree=0):
    """Order the `least_degree`-core, with its densest part first."""
    order = np.empty(rows.shape[0], dtype=np.int32)
    cdef int32_t[::1] view = order
    cdef int32_t[::1] degrees = np.empty(64 * rows.shape[1], dtype=np.int32)
    cdef Matrix matrix = as_matrix(rows)
    cdef int32_t* out = <int32_t*>start_of(view)
    return order[:order_by_degeneracy(&matrix, least_degree, out, &degrees[0])]


def greedy_colours(const word[:, ::1] rows):
    """Return each vertex's colour, from 0, when they are coloured in index order."""
    cdef int size = rows.shape[0], words = rows.shape[1], colour = 0, i
    cdef word[:, ::1] sets = np.empty((3, words), dtype=np.uint64)
    cdef int32_t[::1] members = np.empty(size, dtype=np.int32)
    colours = np.empty(size, dtype=np.int32)
    cdef int32_t[::1] view = colours
    fill(&sets[0, 0], size, words)
    while not is_empty(&sets[0, 0], words):
        take_colour_class(
            <General*>NULL, &rows[0, 0], words, &sets[0, 0], &sets[1, 0], &sets[2, 0], 1)
        for i in range(list_members(&sets[2, 0], words, &members[0])):
            view[members[i]] = colour
        colour += 1
    return colours


def degree_colouring(const word[:, ::1] rows):
    """Cliquer's default order takes class after class, always the allowed vertex with the most
    uncoloured neighbours. Return the order, and the colour at each position."""
    cdef int size = rows.shape[0], words = rows.shape[1], done = 0, colour = 0, best, i, w
    cdef word[:, ::1] sets = np.empty((2, words), dtype=np.uint64)
    cdef word* uncoloured = &sets[0, 0]
    cdef word* allowed = &sets[1, 0]
    cdef int32_t[::1] members = np.empty(size, dtype=np.int32)
    cdef int32_t[::1] degrees = np.zeros(64 * words, dtype=np.int32)
    result = np.empty((2, size), dtype=np.int32)
    cdef int32_t[:, ::1] view = result
    for i in range(size):
        degrees[i] = count_bits(&rows[i, 0], words)
    fill(uncoloured, size, words)
    while done < size:
        copy_bits(allowed, uncoloured, words)
        while not is_empty(allowed, words):
            best = first_member(allowed, words)
            for i in range(list_members(allowed, words, &members[0])):
                if degrees[members[i]] >= degrees[best]:
                    best = members[i]
            view[0, done], view[1, done] = best, colour
            done += 1
            toggle(uncoloured, best)
            toggle(allowed, best)
            subtract(allowed, &rows[best, 0], words)
            for w in range(words):
                subtract_at_bits(&degrees[64 * w], rows[best, w], 1)
        colour += 1
    return result[0], result[1]


def lightest_first(const word[:, ::1] rows, const int64_t[::1] weights):
    """With weights, Cliquer takes of the lightest vertices left the one whose neighbours among
    those left weigh most."""
    cdef int size = rows.shape[0], done, best, i
    order = np.argsort(weights, kind="stable").astype(np.int32)
    cdef int32_t[::1] view = order
    cdef int32_t[::1] members = np.empty(size, dtype=np.int32)
    cdef int64_t[::1] around = np.zeros(size, dtype=np.int64)
    for done in range(size):
        for i in range(list_members(&rows[done, 0], rows.shape[1], &members[0])):
            around[done] += weights[members[i]]
    for done in range(size):
        best = done
        for i in range(done + 1, size):
            if weights[view[i]] > weights[view[done]]:
                break
            best = i if around[view[i]] > around[view[best]] else best
        view[done], view[best] = view[best], view[done]
        for i in range(list_members(&rows[view[done], 0], rows.shape[1], &members[0])):
            around[members[i]] -= weights[view[done]]
    return order


def greedy_clique(const word[:, ::1] rows, int starts):
    """Grow a clique from each of the first `starts` vertices, by index, and return the largest."""
    cdef int words = rows.shape[1], start, vertex, size
    cdef word[::1] allowed = np.empty(words, dtype=np.uint64)
    cdef int32_t[::1] clique = np.empty(rows.shape[0], dtype=np.int32)
    best = []
    for start in range(min(starts, rows.shape[0])):
        fill(&allowed[0], rows.shape[0], words)
        vertex, size = start, 0
        while vertex >= 0:
            clique[size] = vertex
            size += 1
            intersect(&allowed[0], &allowed[0], &rows[vertex, 0], words)
            vertex = first_member(&allowed[0], words)
        if size > len(best):
            best = [clique[vertex] for vertex in range(size)]
    return best


def drop_weak_edges(word[:, ::1] rows, int least_common, int stride=1):
    """Remove edges whose ends have fewer common neighbours than that, looking at every
    `stride`-th row. Return how many went."""
    cdef int words = rows.shape[1], vertex = 0, other, i
    cdef int64_t dropped = 0
    cdef int32_t[::1] members = np.empty(rows.shape[0], dtype=np.int32)
    while vertex < rows.shape[0]:
        for i in range(list_members(&rows[vertex, 0], words, &members[0])):
            other = members[i]
            if other > vertex:
                break
            if count_common(&rows[vertex, 0], &rows[other, 0], words) < least_common:
                toggle(&rows[vertex, 0], other)
                toggle(&rows[other, 0], vertex)
                dropped += 1
        vertex += stride
    return dropped


def complement_components(const word[:, ::1] rows):
    """Return each vertex's co-component, numbered from 0."""
    cdef int size = rows.shape[0], words = rows.shape[1], head = 0, tail = 0, component = -1, w
    cdef word[:, ::1] sets = np.empty((2, words), dtype=np.uint64)
    cdef int32_t[::1] queue = np.empty(size + 1, dtype=np.int32)
    components = np.empty(size, dtype=np.int32)
    cdef int32_t[::1] view = components
    cdef word* unseen = &sets[0, 0]
    fill(unseen, size, words)
    while head < size:
        if head == tail:
            component += 1
            queue[tail] = first_member(unseen, words)
            toggle(unseen, queue[tail])
            tail += 1
        view[queue[head]] = component
        for w in range(words):
            sets[1, w] = unseen[w] & ~rows[queue[head], w]
        subtract(unseen, &sets[1, 0], words)
        tail += list_members(&sets[1, 0], words, &queue[tail])
        head += 1
    return components


def neighbour_hashes(const word[:, ::1] rows, const word[::1] colours):
    """Hash each vertex's colour with its neighbours', which is one round of colour refinement.

    It counts neighbours in a few unions of colours, so automorphisms preserve it.
    """
    cdef int size = rows.shape[0], words = rows.shape[1], vertex, union_
    cdef word[:, ::1] unions = np.zeros((HASHED_UNIONS, words), dtype=np.uint64)
    hashes = np.empty(size, dtype=np.uint64)
    cdef word[::1] view = hashes
    for vertex in range(size):
        view[vertex] = scramble(colours[vertex] + 1)
        for union_ in range(HASHED_UNIONS):
            unions[union_, vertex >> 6] |= ((view[vertex] >> union_) & 1) << (vertex & 63)
    for vertex in range(size):
        for union_ in range(HASHED_UNIONS):
            view[vertex] = 1000003 * view[vertex] + count_common(
                &rows[vertex, 0], &unions[union_, 0], words)
    return hashes
