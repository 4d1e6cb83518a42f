# Find an order in which every vertex has few neighbours left when its turn comes, these then being
# joined into a clique. The graph's trail takes back an order that fails.

cdef enum:
    MAX_WIDTH = 24  # A vertex's table has an entry for each subset of its last neighbours.

cdef struct Order:
    int64_t entries, most_entries  # They count the entries of all its tables.
    int64_t spare_edges


cdef bint eliminate_vertex(Conflicts* graph, Order* order, int32_t v) noexcept nogil:
    """Join the neighbours of v and remove it. Tell whether the order is still within limits."""
    cdef int32_t index, other, u, x, width = degree(graph, v)
    cdef int64_t known
    if width > MAX_WIDTH:
        return False
    remove_vertex(graph, v)
    order.entries += 1 << width
    order.spare_edges += width
    for index in range(1, width):
        u = neighbour(graph, v, index)
        known = 0 if is_hub_beside(graph, u, v) else mark_neighbours(graph, u)
        for other in range(index):
            x = neighbour(graph, v, other)
            if not (graph.marks[x] == known if known else adjacent(graph, u, x)):
                add_edge(graph, u, x)
                order.spare_edges -= 1
    return order.entries <= order.most_entries and order.spare_edges >= 0


cdef bint eliminate_low_degrees(
    Conflicts* graph, Order* order, int32_t highest, Watch watch
) except -1:
    cdef int32_t limit, v
    for limit in range(2, highest + 1):
        touch_all(graph)
        while graph.queues[0].length:
            v = dequeue(graph, 0)
            if is_alive(graph, v) and degree(graph, v) <= limit:
                if not eliminate_vertex(graph, order, v) or watch.is_up(graph):
                    return False
    return True


cdef bint sweep(Conflicts* graph, Order* order, int attempt, Watch watch) except -1:
    """Eliminate breadth first, from the vertex furthest from one that depends on `attempt`."""
    cdef int32_t* turns = graph.lists[0]
    cdef int32_t index, count = graph.end - graph.first
    if count == 0:
        return True
    index = <int64_t>count * attempt // SWEEP_ORDERS
    move_to(graph, graph.order[graph.first + index], graph.first)
    gather_component(graph, graph.first)
    move_to(graph, graph.order[graph.end - 1], graph.first)
    gather_component(graph, graph.first)
    memcpy(turns, graph.order + graph.first, count * sizeof(int32_t))
    for index in range(count):
        if not eliminate_vertex(graph, order, turns[index]) or watch.is_up(graph):
            return False
    return True


cdef int64_t try_order(Conflicts* graph, int attempt, int64_t most_entries, Watch watch) except -1:
    """Count the order's table entries, or return 0. The last attempt takes low degrees first."""
    cdef Order order = Order(0, most_entries, MAX_FILL + arc_count(graph) // 4)
    cdef bint fits
    if attempt == SWEEP_ORDERS:
        fits = eliminate_low_degrees(graph, &order, MAX_WIDTH, watch)
    else:
        fits = eliminate_low_degrees(graph, &order, 2, watch)
        fits = fits and sweep(graph, &order, attempt, watch)
    clear_queues(graph)
    return order.entries if fits and graph.first == graph.end else 0


cdef bint eliminate_component(Conflicts* graph, int64_t most_entries, Watch watch) except -1:
    """Remove the vertices being worked on in the best order found, or else change nothing."""
    cdef int32_t* best = graph.lists[1]
    cdef int32_t index, count = graph.end - graph.first
    cdef int64_t entries, fewest = 0
    graph.trail.length = 0
    for attempt in range(SWEEP_ORDERS, -1, -1):
        entries = try_order(graph, attempt, fewest - 1 if fewest else most_entries, watch)
        if 0 < entries <= CHEAP_ENTRIES * <int64_t>count:
            return True
        if entries:
            fewest = entries
            memcpy(best, graph.order + graph.first, count * sizeof(int32_t))
        if watch.is_up(graph):
            return False
        roll_back(graph, 0)
    cdef Order order = Order(0, fewest, INT64_MAX >> 1)
    for index in range(count - 1 if fewest else -1, -1, -1):
        eliminate_vertex(graph, &order, best[index])
    clear_queues(graph)
    return fewest > 0
