# These functions only ask about a conflict graph. Each adds what it reads to `work`.


cdef inline int64_t new_stamp(Conflicts* graph) noexcept nogil:
    graph.stamp += 1
    return graph.stamp


cdef inline bint is_alive(Conflicts* graph, int32_t v) noexcept nogil:
    return graph.vertices[v].place < graph.end


cdef inline int32_t degree(Conflicts* graph, int32_t v) noexcept nogil:
    return graph.vertices[v].degree


cdef inline int64_t weight(Conflicts* graph, int32_t v) noexcept nogil:
    return graph.vertices[v].weight


cdef inline int32_t neighbour(Conflicts* graph, int32_t v, int32_t index) noexcept nogil:
    check(0 <= index < degree(graph, v), "the row has that entry")
    return graph.vertices[v].row[index].head


cdef inline int64_t mark_neighbours(Conflicts* graph, int32_t v) noexcept nogil:
    cdef int64_t stamp = new_stamp(graph)
    cdef int32_t index
    graph.work += degree(graph, v)
    for index in range(degree(graph, v)):
        graph.marks[neighbour(graph, v, index)] = stamp
    return stamp


cdef inline int32_t find_arc(Conflicts* graph, int32_t u, int32_t v) noexcept nogil:
    """Return where v is in the row of u, or NONE. Only the shorter row is read."""
    cdef int32_t index
    cdef bint swapped = degree(graph, v) < degree(graph, u)
    if swapped:
        u, v = v, u
    graph.work += degree(graph, u)
    for index in range(degree(graph, u)):
        if neighbour(graph, u, index) == v:
            return graph.vertices[u].row[index].back if swapped else index
    return NONE


cdef inline bint adjacent(Conflicts* graph, int32_t u, int32_t v) noexcept nogil:
    return find_arc(graph, u, v) != NONE


cdef inline int32_t sparsest_neighbour(Conflicts* graph, int32_t v) noexcept nogil:
    cdef int32_t index, sparsest = neighbour(graph, v, 0)
    graph.work += degree(graph, v)
    for index in range(1, degree(graph, v)):
        if degree(graph, neighbour(graph, v, index)) < degree(graph, sparsest):
            sparsest = neighbour(graph, v, index)
    return sparsest


cdef inline int64_t weight_around(Conflicts* graph, int32_t v) noexcept nogil:
    cdef int32_t index
    cdef int64_t total = 0
    graph.work += degree(graph, v)
    for index in range(degree(graph, v)):
        total += weight(graph, neighbour(graph, v, index))
    return total


cdef inline bint is_hub_beside(Conflicts* graph, int32_t u, int32_t v) noexcept nogil:
    """Is the row of u too long to be read for the sake of v?"""
    return degree(graph, u) > 64 + 4 * <int64_t>degree(graph, v)


cdef inline int32_t count_marked(Conflicts* graph, int32_t v, int64_t stamp) noexcept nogil:
    cdef int32_t index, count = 0
    graph.work += degree(graph, v)
    for index in range(degree(graph, v)):
        count += graph.marks[neighbour(graph, v, index)] == stamp
    return count


cdef int32_t other_non_neighbour(
    Conflicts* graph, int32_t v, int32_t u, int32_t skipped
) noexcept nogil:
    """Return a neighbour of v, other than `skipped`, that is not in N[u], or else NONE."""
    cdef int32_t index, x
    cdef int64_t known = 0
    if not is_hub_beside(graph, u, v):
        known = mark_neighbours(graph, u)
    for index in range(degree(graph, v)):
        x = neighbour(graph, v, index)
        if x == u or x == skipped:
            continue
        if not (graph.marks[x] == known if known else adjacent(graph, u, x)):
            return x
    return NONE


cdef bint is_clique_around(Conflicts* graph, int32_t v, int32_t skipped) noexcept nogil:
    """Is N(v) a clique, apart from `skipped`, which may be NONE?"""
    cdef int32_t index, u, least_degree = degree(graph, v) - (skipped != NONE)
    for index in range(degree(graph, v)):
        u = neighbour(graph, v, index)
        if u != skipped and degree(graph, u) < least_degree:
            return False
    for index in range(degree(graph, v) - 1):
        u = neighbour(graph, v, index)
        if u != skipped and other_non_neighbour(graph, v, u, skipped) != NONE:
            return False
    return True


cdef int32_t keep_adjacent(
    Conflicts* graph, int32_t* members, int32_t count, int32_t v
) noexcept nogil:
    """Keep the members that are in N[v], and count them."""
    cdef int32_t index, u, kept = 0
    cdef int64_t known = 0, lookups = 0
    for index in range(count):
        lookups += degree(graph, members[index])
    if lookups > degree(graph, v):
        known = mark_neighbours(graph, v)
    for index in range(count):
        u = members[index]
        if u == v or (graph.marks[u] == known if known else adjacent(graph, u, v)):
            members[kept] = u
            kept += 1
    return kept


cdef int64_t arc_count(Conflicts* graph) noexcept nogil:
    """Count the arcs of the vertices being worked on."""
    cdef int64_t count = 0
    cdef int32_t place
    for place in range(graph.first, graph.end):
        count += degree(graph, graph.order[place])
    return count


cdef int32_t gather_component(Conflicts* graph, int32_t start) noexcept nogil:
    """Move the component of order[start] to that place, breadth first, and return its end."""
    cdef int32_t index, u, v, done = start, end = start + 1
    while done < end < graph.end:
        v = graph.order[done]
        done += 1
        graph.work += degree(graph, v)
        for index in range(degree(graph, v)):
            u = neighbour(graph, v, index)
            if graph.vertices[u].place >= end:
                move_to(graph, u, end)
                end += 1
    return end
