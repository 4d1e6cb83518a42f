# With weights, a tabu move pushes in the vertex that leaves the heaviest clique, and evicts its
# non-neighbours. That covers an addition, a swap and a larger exchange alike.

include "heuristics/tuning.pxi"

cdef enum:
    SCALED_TOTAL = 1 << 28  # The scores need not be exact, so their weights are scaled to this.
    BARRED = 1 << 29  # A member's score has this added, and an evicted vertex's for a while.


cdef inline int random_below(word* state, int limit) noexcept nogil:
    state[0] += 0x9e3779b97f4a7c15ULL
    return ((scramble(state[0]) >> 32) * limit) >> 32


cdef struct Pushing:
    const Matrix* matrix
    const int64_t* weights
    double scale
    word* clique
    int32_t* scaled  # Each start adds up to a quarter of noise to these weights.
    int32_t* scores  # Pushing the vertex in would give a clique of minus this scaled weight.
    int32_t* next_freed  # It links the vertices that the same move frees.
    int32_t first_freed[2 * TENURES]  # The move's number indexes this ring.
    int64_t value, best_value, moves, improved_at
    int chosen


cdef void start_pushing(Pushing* search, word* random) noexcept nogil:
    cdef int vertex, size = search.matrix.size
    for vertex in range(size):
        search.scaled[vertex] = <int32_t>(search.scale * search.weights[vertex])
        search.scaled[vertex] += random_below(random, 1 + (search.scaled[vertex] >> 2))
        search.scores[vertex] = -search.scaled[vertex]
    for vertex in range(size, (size + 63) & ~63):
        search.scores[vertex] = INT32_MAX
    for vertex in range(2 * TENURES):
        search.first_freed[vertex] = -1
    fill(search.clique, 0, search.matrix.words)
    search.value = search.best_value = 0
    search.improved_at, search.chosen = search.moves, random_below(random, size)


cdef inline void evict(Pushing* search, int vertex, word* random) noexcept nogil:
    cdef const word* row = row_of(search.matrix, vertex)
    cdef int w, turn = search.moves % (2 * TENURES) + LEAST_TENURE + random_below(random, TENURES)
    for w in range((search.matrix.size + 63) >> 6):
        subtract_at_bits(search.scores + 64 * w, row[w], -search.scaled[vertex])
    toggle(search.clique, vertex)
    search.value -= search.weights[vertex]
    search.next_freed[vertex] = search.first_freed[turn % (2 * TENURES)]
    search.first_freed[turn % (2 * TENURES)] = vertex


cdef void push(Pushing* search, word* random) noexcept nogil:
    if search.moves - search.improved_at > PATIENCE or search.scores[search.chosen] > 0:
        start_pushing(search, random)
    cdef int w, vertex = search.chosen, used = (search.matrix.size + 63) >> 6
    cdef const word* row = row_of(search.matrix, vertex)
    cdef word rest
    for w in range(used):
        rest = search.clique[w] & ~row[w]
        while rest:
            evict(search, 64 * w + lowest(rest), random)
            rest &= rest - 1
    toggle(search.clique, vertex)
    search.value += search.weights[vertex]
    search.scores[vertex] += BARRED
    search.moves += 1
    if search.value > search.best_value:
        search.best_value, search.improved_at = search.value, search.moves
    cdef int32_t* freed = &search.first_freed[search.moves % (2 * TENURES)]
    while freed[0] >= 0:
        search.scores[freed[0]] -= BARRED
        freed[0] = search.next_freed[freed[0]]
    search.chosen = subtract_and_find_least(search.scores, row, used, search.scaled[vertex])
