# The state of a walk through the pivot tree, and its tallies.

cdef enum:
    DEEPEST = 128  # calls on the C stack; a deeper node is set aside, and starts a new descent
    GENERATIONS = 64  # each narrowed copy is at most 3/4 as wide as the one before
    WORK_BETWEEN_CLOCKS = 1 << 15  # words read in some tens of microseconds

# A subgraph's bit matrix. Excluded vertices may have a row without having a column.
cdef struct Level:
    const word* rows
    const int32_t* names  # the problem's vertex for each row; those of the columns ascend
    int words
    int generation

# Stands for the cliques made of all held vertices, any of the pivots, and a clique of the pool.
cdef struct Node:
    const Level* level
    word* pool
    int size
    int held
    int pivots
    int depth
    # Maximal cliques only: vertices that could extend the held ones, but belong to other nodes.
    int32_t* excluded
    int excluded_count

# How many leaves have each number of held vertices and of pivots.
cdef struct Tallies:
    int64_t* table
    int height
    int width
    Numbers flushed  # rows of slot, held, pivots, leaves

cdef struct VertexTally:
    int64_t leaves  # 0 in a free entry
    int32_t vertex
    int32_t held
    int32_t pivots

cdef struct VertexTallies:
    VertexTally* table
    size_t capacity  # a power of two
    size_t used
    size_t most_bytes  # 0 unless they are wanted

cdef struct Tree:
    Level whole  # without rows if the problem is sparse
    const int64_t* offsets
    const int32_t* neighbours
    bint lists_conflicts
    bint maximal
    bint keep_cliques
    bint fast_compress
    int most  # the sizes wanted
    int least

    int64_t slot
    int64_t bound
    int32_t* clique  # the names of the held vertices
    int32_t* pivots  # and of the pivots; true only if each vertex is tallied
    Tallies tallies
    VertexTallies by_vertex
    Numbers cliques

    int64_t nodes
    int64_t node_limit
    int64_t until_clock
    double deadline
    bint paused
    bint out_of_memory
    Numbers unfinished  # the subproblems that a pause has left

    Buffer levels[GENERATIONS]
    Buffer bitsets  # for the general width
    Buffer excluded
    int32_t* members
    int32_t* positions  # zero between uses
    Scratch scratch

ctypedef Tree State  # the bounds of the bitset search use only its scratch space

# The bitsets that each depth has in Tree.bitsets.
cdef enum Bitset:
    POOL
    BRANCHES
    LIVE
    UNIVERSAL
    WEAK
    UNCOLOURED
    BITSETS


cdef inline word* bitset(
    Width* width, Tree* tree, const Node* node, Bitset which, word* local
) noexcept nogil:
    cdef size_t index = node.depth * <int>BITSETS + <int>which
    cdef size_t stride = tree.bitsets.capacity // ((DEEPEST + 1) * <int>BITSETS * sizeof(word))
    return local_or_heap(width, local, <word*>tree.bitsets.data + index * stride)


cdef inline const word* row_in(Width* width, const Level* level, int vertex) noexcept nogil:
    return level.rows + <size_t>vertex * fixed_words(width, level.words)


cdef bint fail(Tree* tree) noexcept nogil:
    tree.out_of_memory = tree.paused = True
    return False


cdef inline int64_t* extend(Tree* tree, Numbers* numbers, size_t count) noexcept nogil:
    cdef int64_t* entries = append_to(numbers, count)
    if entries == NULL:
        fail(tree)
    return entries


cdef inline bint slice_is_over(Tree* tree) noexcept nogil:
    if tree.until_clock < 0:
        tree.until_clock = WORK_BETWEEN_CLOCKS
        if clock() >= tree.deadline:
            tree.node_limit = 0
    return tree.nodes >= tree.node_limit


cdef inline void tally(Tree* tree, int held, int pivots, int64_t leaves) noexcept nogil:
    cdef Tallies* tallies = &tree.tallies
    if (held < tallies.height and pivots < tallies.width) or enlarge_tallies(tree, held, pivots):
        tallies.table[<size_t>held * tallies.width + pivots] += leaves


cdef bint enlarge_tallies(Tree* tree, int held, int pivots) noexcept nogil:
    cdef Tallies* tallies = &tree.tallies
    flush_tallies(tree)
    free(tallies.table)
    tallies.height = max(tallies.height, held + held // 4 + 4)
    tallies.width = max(tallies.width, pivots + pivots // 4 + 4)
    tallies.table = <int64_t*>calloc(<size_t>tallies.height * tallies.width, sizeof(int64_t))
    if tallies.table == NULL:
        tallies.height = 0
        return fail(tree)
    return True


cdef void flush_tallies(Tree* tree) noexcept nogil:
    cdef Tallies* tallies = &tree.tallies
    cdef int64_t at
    cdef int64_t* row
    for at in range(<int64_t>tallies.height * tallies.width):
        if tallies.table[at]:
            row = extend(tree, &tallies.flushed, 4)
            if row == NULL:
                return
            row[0], row[1], row[2] = tree.slot, at // tallies.width, at % tallies.width
            row[3], tallies.table[at] = tallies.table[at], 0
