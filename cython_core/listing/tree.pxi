# This is the state of a walk through the pivot tree.

cdef enum:
    DEEPEST = 128  # A node below so many calls on the C stack is set aside, and starts anew.
    GENERATIONS = 64  # Each narrowed copy is at most 3/4 as wide as the one before.

# A level is a subgraph's bit matrix. Excluded vertices may have a row without having a column.
cdef struct Level:
    const word* rows
    const int32_t* names  # They give each row's vertex, and those of the columns ascend.
    int words
    int generation

# A node stands for the cliques made of all held vertices, any pivots, and a clique of the pool.
cdef struct Node:
    const Level* level
    word* pool
    int size
    int held
    int pivots
    int depth
    # For maximal cliques, these vertices could extend the held ones, but belong to other nodes.
    int32_t* excluded
    int excluded_count

cdef struct Tally:
    int64_t leaves  # A free entry has 0.
    int32_t key  # It is a slot, or a vertex's bitwise complement.
    int32_t held
    int32_t pivots

cdef struct Tallies:
    Buffer table
    size_t capacity  # It is a power of two.
    size_t used
    size_t most_bytes  # It is 0 unless the tallies are wanted.

cdef struct Tree:
    WholeGraph graph
    bint maximal
    bint keep_cliques
    bint fast_compress
    int most  # The wanted sizes lie between these.
    int least

    int64_t slot
    int64_t bound
    int32_t* clique  # It has the names of the held vertices.
    int32_t* pivots  # Their names are true only if each vertex is tallied.
    Tallies by_slot
    Tallies by_vertex
    Numbers cliques

    int64_t nodes
    int64_t node_limit
    int64_t until_clock
    double deadline
    bint paused
    bint out_of_memory
    Numbers unfinished  # A pause has left these subproblems.

    Buffer levels[GENERATIONS]
    Buffer bitsets  # Only the general width needs them.
    Buffer excluded
    int32_t* members
    Scratch scratch

ctypedef Tree State  # The bounds of the bitset search use only its scratch space.

# Each depth has these bitsets in Tree.bitsets.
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


cdef bint new_level(Tree* tree, Level* level, int generation, int columns, int rows) noexcept nogil:
    """The rows and the names are for the caller to write."""
    cdef size_t size = <size_t>rows * words_for(columns) * sizeof(word)
    cdef Buffer* storage = &tree.levels[generation]
    if not grow(storage, size + (rows + 1) * sizeof(int32_t)):
        return fail(tree)
    level[0] = Level(
        <word*>storage.data, <int32_t*>(storage.data + size), words_for(columns), generation)
    return True


cdef inline bint slice_is_over(Tree* tree) noexcept nogil:
    if tree.until_clock < 0:
        tree.until_clock = WORDS_BETWEEN_CLOCKS
        if clock() >= tree.deadline:
            tree.node_limit = 0
    return tree.nodes >= tree.node_limit
