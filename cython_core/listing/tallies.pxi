# The leaves are tallied by their numbers of held vertices and of pivots, in hash tables with linear
# probing: one by slot, and one by each vertex that they hold.
#
# The cliques of a leaf that have one of its pivots are those of a leaf that holds that pivot.

cdef inline Tally* place_of(const Tallies* tallies, int key, int held, int pivots) noexcept nogil:
    cdef size_t at = ((<word>key << 32) + (<word>held << 16) + pivots) * 0x9E3779B97F4A7C15ULL >> 32
    cdef Tally* entry
    while True:
        entry = <Tally*>tallies.table.data + (at & (tallies.capacity - 1))
        if not entry.leaves or (entry.key == key and entry.held == held and entry.pivots == pivots):
            return entry
        at += 1


cdef bint enlarge_tallies(Tallies* tallies) noexcept nogil:
    cdef Tallies larger = tallies[0]
    cdef const Tally* entry
    cdef size_t at
    larger.table, larger.capacity = Buffer(NULL, NULL, 0), max(2 * larger.capacity, <size_t>2048)
    if larger.capacity * sizeof(Tally) > larger.most_bytes:
        return noted(NULL, larger.capacity * sizeof(Tally)) != NULL
    if not grow(&larger.table, larger.capacity * sizeof(Tally)):
        return False
    for at in range(tallies.capacity):
        entry = <Tally*>tallies.table.data + at
        if entry.leaves:
            place_of(&larger, entry.key, entry.held, entry.pivots)[0] = entry[0]
    free(tallies.table.allocation)
    tallies[0] = larger
    return True


cdef inline void tally(
    Tree* tree, Tallies* tallies, int key, int held, int pivots, int64_t leaves
) noexcept nogil:
    """The table must have a free entry, and keeps a quarter free unless memory runs out."""
    cdef Tally* entry = place_of(tallies, key, held, pivots)
    if entry.leaves:
        entry.leaves += leaves
    elif leaves and not tree.out_of_memory:
        entry[0] = Tally(leaves, key, held, pivots)
        tallies.used += 1
        if 4 * tallies.used >= 3 * tallies.capacity and not enlarge_tallies(tallies):
            fail(tree)


cdef rows_of(const Tallies* tallies):
    cdef int64_t[:, ::1] rows = new_numbers(4 * tallies.used).reshape(-1, 4)
    cdef const Tally* entry
    cdef size_t at, row = 0
    for at in range(tallies.capacity):
        entry = <Tally*>tallies.table.data + at
        if entry.leaves:
            rows[row, 0], rows[row, 1] = entry.key, entry.held
            rows[row, 2], rows[row, 3] = entry.pivots, entry.leaves
            row += 1
    return np.asarray(rows).reshape(-1)


cdef void tally_vertex(Tree* tree, int vertex, int held, int pivots, int64_t leaves) noexcept nogil:
    """With the most held vertices no pivot can be added, so those leaves share an entry."""
    if leaves and held <= tree.most and held + pivots >= tree.least:
        tally(tree, &tree.by_vertex, ~vertex, held, pivots if held < tree.most else 0, leaves)
        tree.until_clock -= 8


cdef void tally_path(Tree* tree, int held, int pivots, int more, int64_t leaves) noexcept nogil:
    """Tally leaves that hold so many more vertices, for each held vertex and pivot above them."""
    cdef int i
    for i in range(held):
        tally_vertex(tree, tree.clique[i], held + more, pivots, leaves)
    for i in range(pivots):
        tally_vertex(tree, tree.pivots[i], held + more + 1, pivots - 1, leaves)


cdef inline void tally_leaves(
    Tree* tree, const Node* node, int more, int64_t leaves
) noexcept nogil:
    tally(tree, &tree.by_slot, tree.slot, node.held + more, node.pivots, leaves)
    if tree.by_vertex.most_bytes:
        tally_path(tree, node.held, node.pivots, more, leaves)


cdef void tally_pool_vertices(Tree* tree, const Node* node) noexcept nogil:
    cdef const Level* level = node.level
    cdef int i, vertex, degree
    for i in range(list_members(node.pool, level.words, tree.members)):
        vertex = tree.members[i]
        tally_vertex(tree, level.names[vertex], node.held + 1, node.pivots, 1)
        if node.held + 2 <= tree.most:
            degree = count_common(level.rows + <size_t>vertex * level.words, node.pool, level.words)
            tally_vertex(tree, level.names[vertex], node.held + 2, node.pivots, degree)
