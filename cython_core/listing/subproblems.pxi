# Packing nodes of the pivot tree into subproblems, and walking those.
#
# The clique lists the held vertices, then the bitwise complements of the pivots. The vertices are
# the pool in ascending order, then the complements of the excluded. A frame's branches descend.

cdef enum:
    WALK_PER_LOAD = 4  # a loaded frame is walked for at least so many times what loading it cost


cdef int64_t* begin_subproblem(
    Tree* tree, int kind, double share, int clique_size, int vertex_count, int branch_count
) noexcept nogil:
    """Append a header; return where the clique goes."""
    cdef int64_t length = <int64_t>HEADER + clique_size + vertex_count + 2 * branch_count
    cdef int64_t* entry = extend(tree, &tree.unfinished, length)
    if entry == NULL:
        return NULL
    entry[<int>LENGTH], entry[<int>KIND], entry[<int>SLOT] = length, kind, tree.slot
    entry[<int>BOUND], entry[<int>SUBTREE_WEIGHT] = tree.bound, <int64_t>(share * whole_share)
    entry[<int>CLIQUE_SIZE], entry[<int>VERTEX_COUNT] = clique_size, vertex_count
    entry[<int>BRANCH_COUNT] = branch_count
    return entry + <int>HEADER


cdef void scale_shares(Tree* tree, double factor) noexcept nogil:
    """Shares are packed as parts of their own node's, and scaled by each call on the way out."""
    cdef int64_t* entry = tree.unfinished.data
    while entry < tree.unfinished.data + tree.unfinished.length:
        entry[<int>SUBTREE_WEIGHT] = <int64_t>(entry[<int>SUBTREE_WEIGHT] * factor)
        entry += entry[<int>LENGTH]


cdef void pack(
    Tree* tree, const Node* node, const word* branches, const word* live, double share
) noexcept nogil:
    """An unopened node, or with `branches` a frame."""
    cdef const Level* level = node.level
    cdef int i, size = list_members(node.pool, level.words, tree.members)
    cdef int64_t* out = begin_subproblem(
        tree, FRAME if branches else NODE, share, node.held + node.pivots,
        size + node.excluded_count, count_bits(branches, level.words) if branches else 0)
    if out == NULL:
        return
    for i in range(node.held + node.pivots):
        out[i] = tree.clique[i] if i < node.held else ~tree.pivots[i - node.held]
    out += node.held + node.pivots
    for i in range(size):
        out[i] = level.names[tree.members[i]]
    for i in range(node.excluded_count):
        out[size + i] = ~level.names[node.excluded[i]]
    out += size + node.excluded_count
    for i in range(size - 1 if branches else -1, -1, -1):
        if contains(branches, tree.members[i]):
            out[0], out[1] = i, tree.bound if contains(live, tree.members[i]) else 0
            out += 2


cdef int64_t load(
    Tree* tree, Node* node, Level* level, const int32_t* names, int count
) noexcept nogil:
    """Set up a first node, whose pool is the first node.size of the `names`; the others are
    excluded. Returns the work done, or -1 if memory ran out."""
    cdef int64_t work = count
    cdef int i, index
    cdef bint sparse = tree.whole.rows == NULL
    if sparse:
        work = level_from_rows(tree, level, names, node.size, count)
    else:
        level[0] = tree.whole
    cdef size_t lists = min(DEEPEST, node.size) + 2 if tree.maximal else 0
    if (
        work < 0
        or not grow(&tree.bitsets, (DEEPEST + 1) * <int>BITSETS * level.words * sizeof(word))
        or not grow(&tree.excluded, (lists * count + 1) * sizeof(int32_t))
        or (64 * level.words > tree.scratch.size
            and not enlarge_scratch(&tree.scratch, 64 * level.words))
    ):
        fail(tree)
        return -1
    node.level, node.depth = level, DEEPEST  # the deepest node opens nothing: its bitsets are free
    node.pool, node.depth = bitset(<General*>NULL, tree, node, POOL, NULL), 0
    node.excluded, node.excluded_count = <int32_t*>tree.excluded.data, count - node.size
    fill(node.pool, 0, level.words)
    for i in range(count):
        index = i if sparse else names[i]
        if i < node.size:
            toggle(node.pool, index)
        else:
            node.excluded[i - node.size] = index
    return work


cdef void walk_node_or_frame(Tree* tree, const int64_t* entry) noexcept nogil:
    cdef Level level
    cdef Node node
    cdef int i, count = entry[<int>VERTEX_COUNT], clique_size = entry[<int>CLIQUE_SIZE]
    cdef const int64_t* vertices = entry + <int>HEADER + clique_size
    cdef int32_t* names = tree.clique + clique_size  # free until the walk begins
    node.held = node.size = 0
    for i in range(clique_size):
        tree.clique[i] = entry[HEADER + i]
        if tree.clique[i] >= 0:
            node.held += 1
        else:
            tree.pivots[i - node.held] = ~tree.clique[i]
    node.pivots = clique_size - node.held
    for i in range(count):
        names[i] = vertices[i] if vertices[i] >= 0 else ~vertices[i]
        node.size += vertices[i] >= 0
        check(not 0 < i < node.size or names[i - 1] < names[i], "the pool ascends")
    cdef int64_t work = load(tree, &node, &level, names, count)
    if work < 0:
        return
    tree.until_clock = max(tree.until_clock, WALK_PER_LOAD * work)
    if entry[<int>KIND] == NODE:
        descend(<General*>NULL, tree, &node)
        return
    cdef word* branches = bitset(<General*>NULL, tree, &node, BRANCHES, NULL)
    cdef word* live = bitset(<General*>NULL, tree, &node, LIVE, NULL)
    cdef const int64_t* pairs = vertices + count
    cdef int vertex
    fill(branches, 0, level.words)
    fill(live, 0, level.words)
    for i in range(entry[<int>BRANCH_COUNT]):
        vertex = names[pairs[2 * i]] if tree.whole.rows else pairs[2 * i]
        toggle(branches, vertex)
        if pairs[2 * i + 1]:
            toggle(live, vertex)
    take_branches(<General*>NULL, tree, &node, branches, live, NO_PIVOT)


cdef void walk_root(Tree* tree, int vertex) noexcept nogil:
    """Sparse problems: the cliques whose last vertex this is."""
    cdef Level level
    cdef Node node
    cdef const int32_t* row = tree.neighbours + tree.offsets[vertex]
    cdef int degree = tree.offsets[vertex + 1] - tree.offsets[vertex]
    tree.clique[0] = vertex
    node.held, node.pivots, node.size = 1, 0, 0
    while node.size < degree and row[node.size] < vertex:
        node.size += 1
    tree.until_clock -= node.size + 4
    if 1 + node.size < tree.least or (tree.maximal and degree and not node.size):
        return
    cdef int64_t work = load(tree, &node, &level, row, degree if tree.maximal else node.size)
    if work >= 0:
        tree.until_clock -= work
        visit_any(tree, &node)


cdef void walk_roots(Tree* tree, const int64_t* entry) noexcept nogil:
    cdef const int64_t* roots = entry + <int>HEADER
    cdef int64_t vertex = roots[0], stop = roots[1], step = roots[2]
    cdef int64_t count = (stop - vertex + step - 1) // step, left = count
    while left > 0 and not tree.paused:
        walk_root(tree, vertex)
        vertex, left = vertex + step, left - 1
        tree.paused |= slice_is_over(tree)
    if tree.paused:
        scale_shares(tree, 1.0 / count)
    cdef int64_t* out
    if left > 0:
        out = begin_subproblem(tree, ROOTS, <double>left / count, 0, 3, 0)
        if out:
            out[0], out[1], out[2] = vertex, stop, step


cdef void walk(Tree* tree, const int64_t* entry, const int64_t* floors) noexcept nogil:
    """Walk one subproblem. If that pauses, tree.unfinished has the rest of it."""
    if entry[<int>SLOT] != tree.slot:
        flush_tallies(tree)
    tree.slot, tree.bound = entry[<int>SLOT], entry[<int>BOUND]
    if tree.bound <= floors[tree.slot]:
        return
    tree.least = min(floors[tree.slot] + 1, INT32_MAX)
    if entry[<int>KIND] == ROOTS:
        walk_roots(tree, entry)
    else:
        walk_node_or_frame(tree, entry)
    scale_shares(tree, entry[<int>SUBTREE_WEIGHT] / whole_share)
