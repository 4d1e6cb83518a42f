# The sliced search refutes a node's whole subtree, colouring a batch of its descendants at once.
#
# It keeps no clique and cannot pause. If it meets a better clique or runs out of its allowance, it
# gives up, and the node is opened in the ordinary way. So no subproblem or checkpoint knows of it.

from libc.stdint cimport uint8_t

cdef extern from "bits/slices.h" nogil:
    enum:
        SLICE_NODES "MC_SLICE_NODES"
        SLICE_VERTICES "MC_SLICE_VERTICES"
    ctypedef struct SlicedColouring "mc_sliced_colouring":
        pass
    void set_uncoloured "mc_set_uncoloured" (SlicedColouring*, int w, const word* words)
    int list_uncoloured "mc_list_uncoloured" (SlicedColouring*, int w, word* words, uint8_t* nodes)
    int colour_slices "mc_colour_slices" (
        SlicedColouring*, const word* rows, int size, int words, const word* budgets,
        const uint8_t* demands, int block_work)

cdef enum:
    SLICE_WORDS = 4
    MOST_SLICE_CLASSES = 127
    ONE_CLASS = 256  # Budgets and prices count in parts of a class.
    # A word of a batch has at most so many children. The stack is staggered against the cache.
    MOST_CHILDREN = 64 * 64
    STACK_NODES = 4 * MOST_CHILDREN + 72

cdef struct Slices:
    SlicedColouring colouring
    word rows[SLICE_VERTICES * SLICE_WORDS]
    word prices[SLICE_VERTICES]  # Taking a vertex costs so much of a node's budget.
    uint8_t demands[SLICE_VERTICES]  # That is so many classes, rounded up.
    int size
    bint weighted
    int64_t nodes, work
    # A node on the stack is its candidates, and what a clique of them may cost at most.
    int count
    word candidates[SLICE_WORDS][STACK_NODES]
    word budgets[STACK_NODES]
    # A queue holds the words of uncoloured vertices that have yet to be branched on.
    word waiting[MOST_CHILDREN + 1]
    uint8_t waiting_nodes[MOST_CHILDREN + 1]


cdef word set_prices(State* state, Frame* frame, Slices* slices, int64_t need) noexcept nogil:
    """Return the budget. It rounds down and the prices up, so no clique above `need` fits it."""
    cdef int shift = max(0, highest(need) - 20), i
    cdef word factor = <word>ONE_CLASS << 16, weight
    if state.weights and need > WEIGHT_CLASSES:
        factor = factor * WEIGHT_CLASSES // (need >> shift)
    for i in range(slices.size):
        weight = state.weights[frame.level.names[state.scratch.members[i]]] if state.weights else 1
        weight = (min(weight, <word>need + 1) + (<word>1 << shift) - 1) >> shift
        slices.prices[i] = (weight * factor + 0xffff) >> 16
        slices.demands[i] = (slices.prices[i] + ONE_CLASS - 1) // ONE_CLASS
    return (need >> shift) * factor >> 16


cdef inline bint branch_on_waiting(
    Slices* slices, int words, int w, int waiting, word[SLICE_WORDS][SLICE_NODES] pools,
    const word* budgets,
) noexcept nogil:
    """Push a child for each waiting vertex of word w, against its pool less the later ones. One
    queue for all nodes spares a mispredicted branch for each. Tell whether the budgets sufficed."""
    cdef int head = 0, top = slices.count, u
    cdef size_t node, vertex
    cdef word rest, budget, overdrawn = 0
    if top > STACK_NODES - MOST_CHILDREN - SLICE_NODES:
        return False
    while head < waiting:
        rest, node = slices.waiting[head], slices.waiting_nodes[head]
        vertex = 64 * w + lowest(rest)
        for u in range(words):
            slices.candidates[u][top] = (
                pools[u][node] & slices.rows[vertex * words + u] & ~(rest if u == w else 0))
        slices.budgets[top] = budget = budgets[node] - slices.prices[vertex]
        overdrawn |= budget
        rest &= rest - 1
        slices.waiting[waiting], slices.waiting_nodes[waiting] = rest, node
        waiting += rest != 0
        head += 1
        top += 1
    slices.count = top
    return <int64_t>overdrawn >= 0


cdef inline bint expand_batch(Slices* slices, int words) noexcept nogil:
    """Replace the stack's top nodes with their children. Tell whether the search can go on."""
    cdef word pools[SLICE_WORDS][SLICE_NODES]
    cdef word budgets[SLICE_NODES]
    cdef int count = min(slices.count, SLICE_NODES), w, i, waiting
    slices.count -= count
    slices.nodes += count
    for w in range(words):
        if count < SLICE_NODES:
            memset(&slices.candidates[w][count], 0, sizeof(budgets))
        memcpy(pools[w], &slices.candidates[w][slices.count], sizeof(budgets))
        set_uncoloured(&slices.colouring, w, pools[w])
    memcpy(budgets, &slices.budgets[slices.count], sizeof(budgets))
    slices.work += BATCH_WORK + colour_slices(
        &slices.colouring, slices.rows, slices.size, words, budgets,
        &slices.demands[0] if slices.weighted else NULL,
        WEIGHTED_BLOCK_WORK if slices.weighted else BLOCK_WORK)
    for w in range(words - 1, -1, -1):
        waiting = list_uncoloured(&slices.colouring, w, slices.waiting, slices.waiting_nodes)
        if not branch_on_waiting(slices, words, w, waiting, pools, budgets):
            return False
        for i in range(waiting if w else 0):
            pools[w][slices.waiting_nodes[i]] ^= slices.waiting[i]
    return True


cdef bint search_slices(Slices* slices, int64_t allowance) noexcept nogil:
    cdef int words = words_for(slices.size)
    cdef bint going = True
    while going and slices.count and slices.work < allowance:
        if words == 1:
            going = expand_batch(slices, 1)
        elif words == 2:
            going = expand_batch(slices, 2)
        elif words == 3:
            going = expand_batch(slices, 3)
        else:
            going = expand_batch(slices, 4)
    return going and not slices.count


cdef bint refute_in_slices(
    Width* width, State* state, Frame* frame, Slices* slices, const word* leftover, int64_t need,
    int64_t allowance,
) noexcept nogil:
    """Tell whether no clique of the pool exceeds `need`. None without `leftover` does."""
    cdef const Matrix* matrix = &frame.level.matrix
    cdef word pool[SLICE_WORDS]
    cdef int32_t branches[SLICE_VERTICES]
    cdef int size = list_members(frame.pool, matrix.words, state.scratch.members)
    cdef int words = words_for(size), count = 0, i, w, vertex
    check(size <= SLICE_VERTICES, "the slices have room for the node")
    slices.size, slices.weighted = size, state.weights != NULL
    slices.nodes, slices.count, slices.work = 0, 0, size
    if size == matrix.size:
        memcpy(slices.rows, matrix.rows, size * words * sizeof(word))
    else:
        write_submatrix(width, state, matrix, frame.pool, size, slices.rows)
    cdef word budget = set_prices(state, frame, slices, need)
    for i in range(size):
        branches[count] = i
        count += contains(leftover, state.scratch.members[i])
    fill(pool, size, words)
    for i in range(count):
        vertex = branches[count - 1 - i]
        if slices.prices[vertex] > budget:
            return False
        toggle(pool, vertex)
        for w in range(words):
            slices.candidates[w][i] = pool[w] & slices.rows[vertex * words + w]
        slices.budgets[i] = budget - slices.prices[vertex]
    slices.count = count
    return search_slices(slices, allowance)
