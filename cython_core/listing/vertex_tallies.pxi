# For each vertex, the tallies of the leaves that hold it: a hash table with linear probing.
#
# The cliques of a leaf that have one of its pivots are those of a leaf that holds that pivot.

cdef enum:
    FIRST_CAPACITY = 1 << 8


cdef inline VertexTally* place_of(
    const VertexTallies* tallies, int vertex, int held, int pivots
) noexcept nogil:
    cdef word key = (<word>vertex << 32) + (<word>held << 16) + <word>pivots
    cdef size_t at = key * 0x9E3779B97F4A7C15ULL >> 32
    cdef VertexTally* entry
    while True:
        entry = tallies.table + (at & (tallies.capacity - 1))
        if not entry.leaves or (
            entry.vertex == vertex and entry.held == held and entry.pivots == pivots
        ):
            return entry
        at += 1


cdef bint enlarge_vertex_tallies(Tree* tree) noexcept nogil:
    cdef VertexTallies larger = tree.by_vertex
    cdef const VertexTally* entry
    cdef size_t at
    larger.capacity = max(2 * larger.capacity, <size_t>FIRST_CAPACITY)
    if larger.capacity * sizeof(VertexTally) > larger.most_bytes:
        return fail(tree)
    larger.table = <VertexTally*>calloc(larger.capacity, sizeof(VertexTally))
    if larger.table == NULL:
        return fail(tree)
    for at in range(tree.by_vertex.capacity):
        entry = tree.by_vertex.table + at
        if entry.leaves:
            place_of(&larger, entry.vertex, entry.held, entry.pivots)[0] = entry[0]
    free(tree.by_vertex.table)
    tree.by_vertex = larger
    return True


cdef void tally_vertex(Tree* tree, int vertex, int held, int pivots, int64_t leaves) noexcept nogil:
    cdef VertexTallies* tallies = &tree.by_vertex
    if leaves == 0 or held > tree.most or held + pivots < tree.least:
        return
    if 4 * tallies.used >= 3 * tallies.capacity and not enlarge_vertex_tallies(tree):
        return
    if held == tree.most:  # no pivot can be added, so these leaves share an entry
        pivots = 0
    cdef VertexTally* entry = place_of(tallies, vertex, held, pivots)
    tallies.used += entry.leaves == 0
    entry[0] = VertexTally(entry.leaves + leaves, vertex, held, pivots)
    tree.until_clock -= 8


cdef void tally_path(Tree* tree, int held, int pivots, int more, int64_t leaves) noexcept nogil:
    """For the held vertices and pivots of leaves that hold so many more."""
    cdef int i
    for i in range(held):
        tally_vertex(tree, tree.clique[i], held + more, pivots, leaves)
    for i in range(pivots):
        tally_vertex(tree, tree.pivots[i], held + more + 1, pivots - 1, leaves)


cdef void tally_vertices_up_to_edges(Tree* tree, const Node* node) noexcept nogil:
    cdef const Level* level = node.level
    cdef int i, vertex, degree
    cdef int64_t ends = 0
    for i in range(list_members(node.pool, level.words, tree.members)):
        vertex = tree.members[i]
        tally_vertex(tree, level.names[vertex], node.held + 1, node.pivots, 1)
        if node.held + 2 <= tree.most:
            degree = count_common(level.rows + <size_t>vertex * level.words, node.pool, level.words)
            tally_vertex(tree, level.names[vertex], node.held + 2, node.pivots, degree)
            ends += degree
    tally_path(tree, node.held, node.pivots, 0, 1)
    tally_path(tree, node.held, node.pivots, 1, node.size)
    tally_path(tree, node.held, node.pivots, 2, ends // 2)


cdef void name_pivots(Tree* tree, const Node* node, const word* pivots) noexcept nogil:
    """Before the node counts them."""
    cdef int32_t* names = tree.pivots + node.pivots
    cdef int i
    for i in range(list_members(pivots, node.level.words, names)):
        names[i] = node.level.names[names[i]]
