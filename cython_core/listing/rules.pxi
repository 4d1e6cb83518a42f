# A node of the pivot tree is opened for counting (Jain and Seshadhri's succinct clique tree), or
# for maximal cliques (Bron and Kerbosch, with Tomita's pivot).
#
# Both rest on one fact: a clique holds a non-neighbour of the pivot, or the pivot can be added.

cdef enum:
    NO_PIVOT = -1

cdef struct Pivot:
    int vertex
    int degree  # It counts the neighbours in the pool.


cdef inline int64_t count_edges(Width* width, const Node* node) noexcept nogil:
    cdef int words = fixed_words(width, node.level.words), w
    cdef int64_t edges = 0
    cdef word rest
    cdef const word* row
    for w in range(words):
        rest = node.pool[w]
        while rest:
            row = row_in(width, node.level, 64 * w + lowest(rest))
            rest &= rest - 1
            edges += popcount(row[w] & rest) + count_common(row, node.pool, w)
    return edges


cdef inline Pivot survey(Width* width, Tree* tree, Node* node, word* universal) noexcept nogil:
    """Move the vertices that are adjacent to the whole pool into `universal`, drop those with too
    few neighbours for a wanted clique, and return the one of highest degree among the rest."""
    cdef word local[WIDEST]
    cdef word* leaving = bitset(width, tree, node, WEAK, local)
    cdef int words = fixed_words(width, node.level.words), w, vertex, degree
    cdef int full = node.size - 1, enough = tree.least - node.held - node.pivots - 1
    cdef int64_t key, best = 0
    cdef word rest, member, adjacent_to_all, weak
    for w in range(words):
        rest = node.pool[w]
        adjacent_to_all = weak = 0
        while rest:
            vertex = 64 * w + lowest(rest)
            member = rest & -rest
            rest ^= member
            degree = count_common(row_in(width, node.level, vertex), node.pool, words)
            adjacent_to_all |= member & -<word>(degree == full)
            weak |= member & -<word>(degree < enough)
            key = <int64_t>degree << 32 | (INT32_MAX - vertex)
            best = max(best, key & -<int64_t>(degree < full))
        universal[w] = adjacent_to_all
        leaving[w] = adjacent_to_all | weak
    subtract(node.pool, leaving, words)
    node.size = count_bits(node.pool, words)
    return Pivot(INT32_MAX - <int32_t>best, <int>(best >> 32) - count_bits(universal, words))


cdef inline int cover_by_colours(
    Width* width, Tree* tree, const Node* node, word* left_over, int classes, int hopeless
) noexcept nogil:
    """Reduce `left_over` to vertices without which no clique has more than `classes`. Return
    their number, or give up with `hopeless`."""
    cdef word local[WIDEST]
    cdef word* allowed = local_or_heap(width, local, tree.scratch.allowed)
    cdef const word* rows = node.level.rows
    cdef int words = fixed_words(width, node.level.words), w, count, kept = 0
    cdef word rest, spent, open_classes
    while True:  # Propagation gets the last classes, which are the smallest.
        count = (classes - 1) % MAX_CLASSES + 1
        if not take_colour_classes(width, tree, rows, words, left_over, allowed, count, False):
            return 0
        classes -= count
        if classes == 0:
            break
    open_classes = first_bits(count)
    if count_bits(left_over, words) - count // 2 >= hopeless:  # A refutation spends two classes.
        return hopeless
    for w in range(words):
        rest = left_over[w]
        while rest and kept < hopeless:
            spent = refute(width, tree, rows, words, count, open_classes, 64 * w + lowest(rest), 0)
            open_classes &= ~spent
            kept += spent == 0
            left_over[w] ^= rest & -rest if spent else 0
            rest &= rest - 1
    return kept


cdef inline bint choose_branches(
    Width* width, Tree* tree, const Node* node, int pivot, word* branches
) noexcept nogil:
    """Branch on the pivot's non-neighbours, or, if they are fewer, on the vertices outside some
    colour classes that are too few for a wanted clique. Tell whether it is the former."""
    cdef word local[WIDEST]
    cdef word* uncoloured = bitset(width, tree, node, UNCOLOURED, local)
    cdef int words = fixed_words(width, node.level.words)
    cdef int needed = tree.least - node.held - node.pivots
    copy_bits(branches, node.pool, words)
    subtract(branches, row_in(width, node.level, pivot), words)
    if needed < COLOUR_FROM:
        return True
    copy_bits(uncoloured, node.pool, words)
    cdef int count = count_bits(branches, words)
    if count == 0 or cover_by_colours(width, tree, node, uncoloured, needed - 1, count) == count:
        return True
    copy_bits(branches, uncoloured, words)
    return False


cdef inline void tally_up_to_edges(Width* width, Tree* tree, const Node* node) noexcept nogil:
    """End a node whose pool has no larger clique that is wanted."""
    tally_leaves(tree, node, 0, 1)
    tally_leaves(tree, node, 1, node.size)
    if node.held + 2 <= tree.most:
        tally_leaves(tree, node, 2, count_edges(width, node))
    if tree.by_vertex.most_bytes:
        tally_pool_vertices(tree, node)


cdef inline int list_names(
    const Node* node, const word* vertices, int words, int32_t* names
) noexcept nogil:
    cdef int i, count = list_members(vertices, words, names)
    for i in range(count):
        names[i] = node.level.names[names[i]]
    return count


cdef inline bint open_for_counting(
    Width* width, Tree* tree, Node* node, word* branches, int* last_pivot
) noexcept nogil:
    """Return False for a leaf. Else `branches` are to be held in turn, and `last_pivot`, if any,
    is adjacent to all that they leave."""
    cdef word local[WIDEST]
    cdef word* universal = bitset(width, tree, node, UNIVERSAL, local)
    cdef Pivot pivot = Pivot(NO_PIVOT, 0)
    if node.size > 2 and node.held + 2 < tree.most:
        pivot = survey(width, tree, node, universal)
        if tree.by_vertex.most_bytes:
            list_names(node, universal, node.level.words, tree.pivots + node.pivots)
        node.pivots += count_bits(universal, fixed_words(width, node.level.words))
    if node.size <= 2 or pivot.degree <= 1:
        tally_up_to_edges(width, tree, node)
        return False
    if choose_branches(width, tree, node, pivot.vertex, branches):
        toggle(branches, pivot.vertex)
        last_pivot[0] = pivot.vertex
    return True


cdef inline void report_clique(Tree* tree, const Node* node) noexcept nogil:
    if not tree.least <= node.held <= tree.most:
        return
    tally_leaves(tree, node, 0, 1)
    if tree.keep_cliques and not append_clique(&tree.cliques, tree.clique, node.held):
        fail(tree)
    if tree.cliques.length >= CLIQUE_BATCH:
        tree.node_limit = 0


cdef inline bint includes(const word* bits, const word* subset, int words) noexcept nogil:
    cdef word missing = 0
    cdef int w
    for w in range(words):
        missing |= subset[w] & ~bits[w]
    return missing == 0


cdef inline bint open_for_maximal(
    Width* width, Tree* tree, Node* node, word* branches
) noexcept nogil:
    """Return False for a leaf. Else every maximal clique below holds one of the `branches`."""
    cdef word local[WIDEST]
    cdef word* universal = bitset(width, tree, node, UNIVERSAL, local)
    cdef int words = fixed_words(width, node.level.words), i, vertex, degree, kept = 0
    cdef const word* row
    cdef Pivot pivot = survey(width, tree, node, universal)
    node.held += list_names(node, universal, words, tree.clique + node.held)
    for i in range(node.excluded_count):
        vertex = node.excluded[i]
        row = row_in(width, node.level, vertex)
        degree = count_common(row, node.pool, words) | -<int>(not includes(row, universal, words))
        if degree == node.size:
            return False
        node.excluded[kept] = vertex
        kept += degree > 0
        if degree >= pivot.degree and degree >= 0:
            pivot = Pivot(vertex, degree)
    node.excluded_count = kept
    if node.size == 0:
        report_clique(tree, node)
    if node.size == 0 or node.held >= tree.most:
        return False
    choose_branches(width, tree, node, pivot.vertex, branches)
    return True


cdef inline bint inherit_excluded(
    Width* width, const Node* node, int branch, Node* child
) noexcept nogil:
    """Return False if one of them extends every clique of the child. One without a neighbour in the
    child's pool extends none, so it is dropped."""
    cdef int words = fixed_words(width, node.level.words), i, vertex, kept = 0
    cdef bint adjacent, extends_all = False
    cdef const word* row
    cdef int32_t* excluded = node.excluded + node.excluded_count
    for i in range(node.excluded_count):
        vertex = node.excluded[i]
        row = row_in(width, node.level, vertex)
        adjacent = contains(row, branch)
        extends_all |= adjacent & includes(row, child.pool, words)
        excluded[kept] = vertex
        kept += adjacent & (count_common(row, child.pool, words) > 0)
    child.excluded, child.excluded_count = excluded, kept
    return not extends_all
