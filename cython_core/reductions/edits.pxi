# A rule edits the conflict graph through these functions, and records how to undo that in a set.


cdef inline void note_edit(Conflicts* graph, Edit edit, int32_t v, int64_t detail) noexcept nogil:
    if not graph.keeps_trail:
        return
    cdef int64_t* entry = append_to(&graph.trail, 3)
    if entry == NULL:
        graph.out_of_memory = True
    else:
        entry[0], entry[1], entry[2] = edit, v, detail


cdef void remove_vertex(Conflicts* graph, int32_t v) noexcept nogil:
    cdef int32_t index
    cdef Arc arc
    check(graph.first <= graph.vertices[v].place < graph.end, "the vertex is being worked on")
    note_edit(graph, REMOVED_VERTEX, v, 0)
    graph.end -= 1
    move_to(graph, v, graph.end)
    graph.work += 1 + 2 * degree(graph, v)
    for index in range(degree(graph, v)):
        arc = graph.vertices[v].row[index]
        drop_arc(graph, arc.head, arc.back)
        touch(graph, arc.head)


cdef void remove_neighbours(Conflicts* graph, int32_t v) noexcept nogil:
    while degree(graph, v):
        remove_vertex(graph, neighbour(graph, v, degree(graph, v) - 1))


cdef bint make_room(Conflicts* graph, int32_t v) noexcept nogil:
    cdef Vertex* vertex = &graph.vertices[v]
    if vertex.degree < vertex.capacity:
        return True
    cdef int32_t capacity = min(2 * <int64_t>vertex.capacity + 4, graph.size)
    cdef Arc* row = <Arc*>noted(malloc(capacity * sizeof(Arc)), capacity * sizeof(Arc))
    if row == NULL:
        graph.out_of_memory = True
        return False
    memcpy(row, vertex.row, vertex.degree * sizeof(Arc))
    if vertex.owns_row:
        free(vertex.row)
    vertex.row, vertex.capacity, vertex.owns_row = row, capacity, True
    return True


cdef void add_edge(Conflicts* graph, int32_t u, int32_t v) noexcept nogil:
    check(u != v and not adjacent(graph, u, v), "the edge is new")
    if make_room(graph, u) and make_room(graph, v):
        note_edit(graph, ADDED_EDGE, u, v)
        link(graph, u, v)
        touch(graph, u)
        touch(graph, v)


cdef void remove_edge(Conflicts* graph, int32_t v, int32_t index) noexcept nogil:
    cdef int32_t u = neighbour(graph, v, index)
    note_edit(graph, REMOVED_EDGE, u, v)
    unlink(graph, v, index)
    touch(graph, u)
    touch(graph, v)


cdef void inherit_neighbours(Conflicts* graph, int32_t heir, int32_t v) noexcept nogil:
    """Join `heir` to the neighbours of v, of which it is not one."""
    cdef int32_t index, u
    cdef int64_t known = 0 if is_hub_beside(graph, heir, v) else mark_neighbours(graph, heir)
    for index in range(degree(graph, v)):
        u = neighbour(graph, v, index)
        if not (graph.marks[u] == known if known else adjacent(graph, heir, u)):
            add_edge(graph, heir, u)


cdef void set_weight(Conflicts* graph, int32_t v, int64_t value) noexcept nogil:
    cdef int32_t index
    check(value > 0 and (graph.weighted or value == 1), "the weight suits the graph")
    if value == weight(graph, v):
        return
    note_edit(graph, CHANGED_WEIGHT, v, weight(graph, v))
    graph.vertices[v].weight = value
    touch(graph, v)
    if degree(graph, v) <= MAX_WOKEN_DEGREE:
        for index in range(degree(graph, v)):
            touch(graph, neighbour(graph, v, index))


cdef void roll_back(Conflicts* graph, size_t trail_length) noexcept nogil:
    """Take back the later edits. Rows come back in another order."""
    cdef int64_t* entry
    while graph.trail.length > trail_length:
        graph.trail.length -= 3
        entry = graph.trail.data + graph.trail.length
        if entry[0] == REMOVED_VERTEX:
            restore_vertex(graph, entry[1])
        elif entry[0] == ADDED_EDGE:
            unlink(graph, entry[1], find_arc(graph, entry[1], entry[2]))
        elif entry[0] == REMOVED_EDGE:
            link(graph, entry[1], entry[2])
        else:
            graph.vertices[entry[1]].weight = entry[2]


cdef inline void restore_vertex(Conflicts* graph, int32_t v) noexcept nogil:
    cdef int32_t index, count = degree(graph, v)
    check(graph.order[graph.end] == v, "vertices come back in reverse order")
    graph.end += 1
    graph.work += count
    graph.vertices[v].degree = 0
    for index in range(count):
        link(graph, v, graph.vertices[v].row[index].head)


cdef inline void push_number(Conflicts* graph, int64_t number) noexcept nogil:
    cdef int64_t* entry = append_to(&graph.records, 1)
    if entry == NULL:
        graph.out_of_memory = True
    else:
        entry[0] = number


cdef inline void end_record(Conflicts* graph, int64_t conditions, int64_t effects) noexcept nogil:
    """Close the record whose literals were just pushed; postsolve.pxi has the format."""
    push_number(graph, conditions)
    push_number(graph, effects)


cdef void record_implication(Conflicts* graph, int64_t condition, int64_t effect) noexcept nogil:
    push_number(graph, condition)
    push_number(graph, effect)
    end_record(graph, 1, 1)


cdef void record_chosen_if_free(Conflicts* graph, int32_t v) noexcept nogil:
    """Record that v joins any set that has none of its present neighbours."""
    cdef int32_t index
    for index in range(degree(graph, v)):
        push_number(graph, ~neighbour(graph, v, index))
    push_number(graph, v)
    end_record(graph, degree(graph, v), 1)


cdef void take_if_free(Conflicts* graph, int32_t v) noexcept nogil:
    record_chosen_if_free(graph, v)
    graph.offset += weight(graph, v)
    remove_vertex(graph, v)


cdef void take_vertex(Conflicts* graph, int32_t v) noexcept nogil:
    remove_neighbours(graph, v)
    take_if_free(graph, v)
