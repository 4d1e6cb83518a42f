# The walk through the pivot tree is plain recursion. To pause, every call on the way out packs
# what it has left as subproblems, so between slices there is no other state.

cdef void visit(Width* width, Tree* tree, Node* node) noexcept nogil:
    cdef word local[WIDEST]
    cdef word* branches = bitset(width, tree, node, BRANCHES, local)
    cdef int last_pivot = NO_PIVOT, words = fixed_words(width, node.level.words)
    if node.depth and (node.depth == DEEPEST or slice_is_over(tree)):
        tree.paused = True
        pack(tree, node, NULL, NULL, 1)
        return
    if Width is not One:
        if worth_narrowing(tree, node):
            visit_narrowed(tree, node)
            return
    tree.nodes += 1
    tree.until_clock -= <int64_t>(node.size + node.excluded_count + 4) * words
    if (
        open_for_maximal(width, tree, node, branches) if tree.maximal
        else open_for_counting(width, tree, node, branches, &last_pivot)
    ):
        take_branches(width, tree, node, branches, NULL, last_pivot)


cdef void visit_any(Tree* tree, Node* node) noexcept nogil:
    """Turn the level's width into a type. No other place does."""
    if node.level.words == 1:
        visit(<One*>NULL, tree, node)
    elif node.level.words == 2:
        visit(<Two*>NULL, tree, node)
    elif node.level.words == 3:
        visit(<Three*>NULL, tree, node)
    elif node.level.words == 4:
        visit(<Four*>NULL, tree, node)
    else:
        visit(<General*>NULL, tree, node)


cdef inline void descend(Width* width, Tree* tree, Node* child) noexcept nogil:
    if child.held + child.pivots + child.size < tree.least:
        return
    if Width is General:
        visit_any(tree, child)
    else:
        visit(width, tree, child)


cdef inline void take_branches(
    Width* width, Tree* tree, Node* node, word* branches, const word* live, int last_pivot
) noexcept nogil:
    """Hold each branch in turn, last first, and then leave it out of the pool. Those that are not
    `live` are searched elsewhere; NULL stands for all."""
    cdef word local[WIDEST]
    cdef int words = fixed_words(width, node.level.words), w, vertex
    cdef int children = count_bits(live if live else branches, words) + (last_pivot != NO_PIVOT)
    cdef Node child
    child.pool = bitset(width, tree, node, POOL, local)
    for w in range(words - 1, -1, -1):
        while branches[w]:
            vertex = 64 * w + highest(branches[w])
            branches[w] ^= bit(vertex)
            node.pool[w] ^= bit(vertex)
            if live == NULL or contains(live, vertex):
                hold(width, tree, node, vertex, &child)
            if tree.maximal:
                node.excluded[node.excluded_count] = vertex
                node.excluded_count += 1
            if tree.paused:
                pack_rest(tree, node, branches, live if live else branches, last_pivot, children)
                return
    if last_pivot != NO_PIVOT:
        leave_to_choice(tree, node, last_pivot, words)
        node.depth += 1
        descend(width, tree, node)
        if tree.paused:
            scale_weights(tree, 1.0 / children)


cdef inline void hold(
    Width* width, Tree* tree, const Node* node, int vertex, Node* child
) noexcept nogil:
    cdef int words = fixed_words(width, node.level.words)
    intersect(child.pool, node.pool, row_in(width, node.level, vertex), words)
    child.level, child.size = node.level, count_bits(child.pool, words)
    child.held, child.pivots, child.depth = node.held + 1, node.pivots, node.depth + 1
    child.excluded_count = 0
    tree.clique[node.held] = node.level.names[vertex]
    if not tree.maximal or inherit_excluded(width, node, vertex, child):
        descend(width, tree, child)


cdef inline void leave_to_choice(Tree* tree, Node* node, int pivot, int words) noexcept nogil:
    """The pivot must be adjacent to the rest of the pool."""
    toggle(node.pool, pivot)
    node.size = count_bits(node.pool, words)
    tree.pivots[node.pivots] = node.level.names[pivot]
    node.pivots += 1


cdef void pack_rest(
    Tree* tree, Node* node, word* branches, const word* live, int last_pivot, int children
) noexcept nogil:
    """The walk has paused below one of the node's `children`, which weigh the same."""
    cdef int words = node.level.words, left = count_common(branches, live, words)
    scale_weights(tree, 1.0 / children)
    if left:
        pack(tree, node, branches, live, <double>left / children)
    if last_pivot != NO_PIVOT:
        subtract(node.pool, branches, words)
        leave_to_choice(tree, node, last_pivot, words)
        pack(tree, node, NULL, NULL, 1.0 / children)


cdef inline bint worth_narrowing(const Tree* tree, const Node* node) noexcept nogil:
    if node.size < NARROW_PIVOTING_AT or node.held + 2 >= tree.most:
        return False
    return 4 * words_for(node.size) <= 3 * node.level.words


cdef void visit_narrowed(Tree* tree, Node* node) noexcept nogil:
    """Copy the node's subgraph into fewer words, the pool first, and renumber the excluded."""
    cdef const Level* old = node.level
    cdef Level level
    cdef int i, count = node.size + node.excluded_count
    if not new_level(tree, &level, old.generation + 1, node.size, count):
        return
    list_members(node.pool, old.words, tree.members)
    for i in range(node.excluded_count):
        tree.members[node.size + i], node.excluded[i] = node.excluded[i], node.size + i
    for i in range(count):
        (<int32_t*>level.names)[i] = old.names[tree.members[i]]
    compress_submatrix(
        old.rows, old.words, node.pool, tree.members, count, <word*>level.rows, level.words,
        tree.fast_compress)
    tree.until_clock -= <int64_t>count * old.words
    fill(node.pool, node.size, level.words)
    node.level = &level
    visit_any(tree, node)
