# Pack nodes of the pivot tree into subproblems, and walk those.
#
# The clique lists the held vertices, then the bitwise complements of the pivots. The vertices are
# the pool in ascending order, then the complements of the excluded. A frame's branches descend.

cdef int64_t* begin_subproblem(
    Tree* tree, int kind, double weight, int clique_size, int vertex_count, int branch_count
) noexcept nogil:
    cdef int64_t* vertices = append_subproblem(
        &tree.unfinished, kind, tree.slot, tree.bound, weight, tree.clique, clique_size,
        vertex_count, branch_count)
    if vertices == NULL:
        fail(tree)
    return vertices


cdef void scale_weights(Tree* tree, double factor) noexcept nogil:
    """A weight is packed as a fraction of its node's, and each call on the way out scales it."""
    cdef int64_t* entry = tree.unfinished.data
    while entry < tree.unfinished.data + tree.unfinished.length:
        entry[<int>SUBTREE_WEIGHT] = <int64_t>(entry[<int>SUBTREE_WEIGHT] * factor)
        entry += entry[<int>LENGTH]


cdef void pack(
    Tree* tree, const Node* node, const word* branches, const word* live, double weight
) noexcept nogil:
    """Pack an unopened node, or with `branches` a frame."""
    cdef const Level* level = node.level
    cdef int i, size = list_members(node.pool, level.words, tree.members)
    cdef int64_t* out = begin_subproblem(
        tree, FRAME if branches else NODE, weight, node.held + node.pivots,
        size + node.excluded_count, count_bits(branches, level.words) if branches else 0)
    if out == NULL:
        return
    for i in range(node.pivots):
        out[i - node.pivots] = ~tree.pivots[i]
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
    excluded. Return the work done, or -1 if memory ran out."""
    cdef int64_t work = count
    cdef int i, index
    cdef const WholeGraph* graph = &tree.graph
    cdef bint sparse = graph.matrix.rows == NULL
    level[0] = Level(graph.matrix.rows, graph.names, graph.matrix.words, 0)
    if sparse:
        if not new_level(tree, level, 0, node.size, count):
            return -1
        memcpy(<int32_t*>level.names, names, count * sizeof(int32_t))
        work = submatrix_from_rows(graph, names, node.size, count, <word*>level.rows, tree.members)
    cdef size_t lists = min(DEEPEST, node.size) + 2 if tree.maximal else 0
    if (
        not grow(&tree.bitsets, (DEEPEST + 1) * <int>BITSETS * level.words * sizeof(word))
        or not grow(&tree.excluded, (lists * count + 1) * sizeof(int32_t))
        or (64 * level.words > tree.scratch.size
            and not enlarge_scratch(&tree.scratch, 64 * level.words))
    ):
        fail(tree)
        return -1
    node.level, node.depth = level, DEEPEST  # The deepest node never uses its own bitsets.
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
    cdef int32_t* names = tree.clique + clique_size  # That space is free until the walk begins.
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
        vertex = names[pairs[2 * i]] if tree.graph.matrix.rows else pairs[2 * i]
        toggle(branches, vertex)
        if pairs[2 * i + 1]:
            toggle(live, vertex)
    take_branches(<General*>NULL, tree, &node, branches, live, NO_PIVOT)


cdef void walk_root(Tree* tree, int vertex) noexcept nogil:
    """Walk the cliques of a sparse problem whose last vertex this is."""
    cdef Level level
    cdef Node node
    cdef const int32_t* row = tree.graph.neighbours + tree.graph.offsets[vertex]
    cdef int degree = tree.graph.offsets[vertex + 1] - tree.graph.offsets[vertex]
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
        scale_weights(tree, 1.0 / count)
    cdef int64_t* out
    if left > 0:
        out = begin_subproblem(tree, ROOTS, <double>left / count, 0, 3, 0)
        if out:
            out[0], out[1], out[2] = vertex, stop, step


cdef void walk(Tree* tree, const int64_t* entry, const int64_t* cutoffs) noexcept nogil:
    """Walk one subproblem. If that pauses, tree.unfinished has the rest of it."""
    tree.slot, tree.bound = entry[<int>SLOT], entry[<int>BOUND]
    if tree.bound <= cutoffs[tree.slot]:
        return
    tree.least = min(cutoffs[tree.slot] + 1, INT32_MAX)
    if entry[<int>KIND] == ROOTS:
        walk_roots(tree, entry)
    else:
        walk_node_or_frame(tree, entry)
    scale_weights(tree, weight_of(entry))
