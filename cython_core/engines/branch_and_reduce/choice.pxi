# The vertices being worked on are split into components, or on a vertex.

cdef bint put_largest_component_first(Conflicts* graph) noexcept nogil:
    """Tell whether there are several."""
    cdef int32_t end, place, start = graph.first, largest = 0, size = 0
    while start < graph.end:
        end = gather_component(graph, start)
        if end - start > size:
            largest, size = start, end - start
        start = end
    if size == graph.end - graph.first:
        return False
    for place in range(size):
        move_to(graph, graph.order[largest + place], graph.first + place)
    return True


cdef inline int32_t clique_of(Cover* cover, int32_t v) noexcept nogil:
    return cover.members[cover.last_entry[v]].clique


cdef void score_vertices(Conflicts* graph, Cover* cover, bint tight) noexcept nogil:
    """Put in `sums` how much choosing each vertex takes from the other cliques."""
    cdef int32_t* losses = graph.lists[0]
    cdef int32_t place, index, v, size
    cdef int32_t small = TIGHT_SMALL_CLIQUE_SCORE if tight else SMALL_CLIQUE_SCORE
    cdef int64_t score
    for place in range(graph.first, graph.end):
        size = cover.cliques[clique_of(cover, graph.order[place])].size
        losses[graph.order[place]] = NEIGHBOUR_SCORE + small // size // size
    for place in range(graph.first, graph.end):
        v = graph.order[place]
        score = -<int64_t>losses[v] * (cover.cliques[clique_of(cover, v)].size - 1)
        graph.work += degree(graph, v)
        for index in range(degree(graph, v)):
            score += losses[neighbour(graph, v, index)]
        graph.sums[v] = score


cdef inline double score_with_partner(
    Conflicts* graph, Cover* cover, int32_t v, bint tight
) noexcept nogil:
    """Excluding one of a pair leaves the other alone, so both branches then make progress."""
    cdef int32_t clique = clique_of(cover, v)
    if cover.cliques[clique].size != 2:
        return graph.sums[v]
    cdef int32_t partner = member_of(cover, clique, 0) ^ member_of(cover, clique, 1) ^ v
    cdef double fraction = TIGHT_PARTNER_FRACTION if tight else PARTNER_FRACTION
    return graph.sums[v] + fraction * min(graph.sums[v], graph.sums[partner])


cdef int32_t branching_vertex(Conflicts* graph, Cover* cover, bint tight) noexcept nogil:
    """With weights, the score is the product of what the two branches remove."""
    cdef int32_t place, v, best = graph.order[graph.first]
    cdef double score, highest = 0
    if not graph.weighted:
        score_vertices(graph, cover, tight)
    for place in range(graph.first, graph.end):
        v = graph.order[place]
        if graph.weighted:
            score = <double>weight(graph, v) * weight_around(graph, v)
        else:
            score = score_with_partner(graph, cover, v, tight)
        if score > highest:
            best, highest = v, score
    return best
