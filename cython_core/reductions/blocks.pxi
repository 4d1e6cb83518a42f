# Partition a conflict graph into cliques, each around one vertex of a heaviest independent set.
#
# Where that leaves no vertex over, the cliques' bound is met, so every optimum has a heaviest
# vertex of each. Such a block is *tight*, and it stays so while the choice of optima narrows.


cdef class Blocks:
    cdef Conflicts graph  # It holds the undecided vertices.
    cdef uint8_t[::1] chosen  # This witness is an optimum that agrees with every decision so far.

    # A block is named after its anchor, the vertex that was chosen when it was made.
    cdef int32_t[::1] block, next_member
    cdef int32_t[::1] holder  # The witness has this vertex of the block.
    cdef int32_t[::1] room  # So many of the block's heaviest vertices can still be taken.
    cdef uint8_t[::1] tight

    def __init__(self, offsets, neighbours, weights, chosen):
        build_graph(&self.graph, offsets, neighbours, weights)
        self.chosen, self.tight = chosen, np.zeros_like(chosen)
        self.block, self.next_member, self.holder, self.room = np.zeros((4, len(chosen)), np.int32)

    def __dealloc__(self):
        destroy_graph(&self.graph)

    @cython.final
    cdef inline bint can_hold(self, int32_t v) noexcept nogil:
        cdef int32_t anchor = self.block[v]
        return anchor != NONE and weight(&self.graph, v) == weight(&self.graph, anchor)

    cdef bint are_tight(self, int32_t first, int32_t end) noexcept nogil:
        """Tell whether all of order[first:end] lie in tight blocks."""
        cdef int32_t place, block
        for place in range(first, end):
            block = self.block[self.graph.order[place]]
            if block == NONE or not self.tight[block]:
                return False
        return True

    cdef void open_block(self, int32_t anchor) noexcept nogil:
        self.block[anchor] = self.holder[anchor] = anchor
        self.next_member[anchor], self.room[anchor], self.tight[anchor] = NONE, 1, True

    cdef void join(self, int32_t v, int32_t anchor) noexcept nogil:
        self.block[v] = anchor
        self.next_member[v], self.next_member[anchor] = self.next_member[anchor], v
        self.room[anchor] += self.can_hold(v)

    cdef void partition(self, int32_t count) noexcept nogil:
        """Partition order[:count], which is a union of components, and queue its vertices."""
        cdef Conflicts* graph = &self.graph
        cdef int32_t place, undecided = graph.end
        for place in range(count):
            self.block[graph.order[place]] = NONE
        graph.end, graph.keeps_trail = count, True
        self.peel_simplicial()
        self.grow_blocks()
        self.loosen_around_leftovers()
        roll_back(graph, 0)
        touch_all(graph)
        graph.end, graph.keeps_trail = undecided, False

    cdef void peel_simplicial(self) noexcept nogil:
        """The clique of a simplicial vertex that is its heaviest is tight in any graph."""
        cdef Conflicts* graph = &self.graph
        cdef int64_t last_work = graph.work + PEELING_EFFORT * (arc_count(graph) + graph.end)
        cdef int32_t v
        touch_all(graph)
        while graph.queues[0].length:
            v = dequeue(graph, 0)
            if is_alive(graph, v) and graph.work < last_work and is_clique_around(graph, v, NONE):
                self.peel(v)

    cdef void peel(self, int32_t v) noexcept nogil:
        cdef Conflicts* graph = &self.graph
        cdef int32_t index, u, anchor = v
        for index in range(degree(graph, v)):
            u = neighbour(graph, v, index)
            if weight(graph, u) > weight(graph, v):
                return
            if self.chosen[u]:
                anchor = u
        self.open_block(anchor)
        for index in range(degree(graph, v)):
            u = neighbour(graph, v, index)
            self.join(v if u == anchor else u, anchor)
        remove_neighbours(graph, v)
        remove_vertex(graph, v)

    cdef void grow_blocks(self) noexcept nogil:
        """Place each vertex that only one block can take, and guess when there is none."""
        cdef Conflicts* graph = &self.graph
        cdef int32_t place
        for place in range(graph.end):
            if self.chosen[graph.order[place]]:
                self.open_block(graph.order[place])
        touch_all(graph)
        for place in range(graph.end):
            while graph.queues[0].length:
                self.assign(dequeue(graph, 0), True)
            self.assign(graph.order[place], False)

    cdef void assign(self, int32_t v, bint only_if_forced) noexcept nogil:
        """Put v in a block that stays a clique. That leaves fewer choices around its anchor."""
        cdef Conflicts* graph = &self.graph
        cdef int32_t index, u, anchor = NONE
        if self.block[v] != NONE or only_if_forced and degree(graph, v) > MAX_WOKEN_DEGREE:
            return
        cdef int64_t around = mark_neighbours(graph, v)
        for index in range(degree(graph, v)):
            u = neighbour(graph, v, index)
            if self.chosen[u] and weight(graph, u) >= weight(graph, v) and self.fits(u, around):
                if only_if_forced and anchor != NONE:
                    return
                anchor = u
        if anchor != NONE:
            self.join(v, anchor)
            for index in range(min(degree(graph, anchor), <int32_t>MAX_WOKEN_DEGREE)):
                touch(graph, neighbour(graph, anchor, index))

    cdef bint fits(self, int32_t member, int64_t around) noexcept nogil:
        """Tell whether this member of a block and all later ones are marked."""
        while member != NONE and self.graph.marks[member] == around:
            member = self.next_member[member]
        return member == NONE

    cdef void loosen_around_leftovers(self) noexcept nogil:
        """A vertex in no block can make up for an empty block anywhere in its component."""
        cdef int32_t place, first, end = 0
        while end < self.graph.end:
            first, end = end, gather_component(&self.graph, end)
            if not self.are_tight(first, end):
                for place in range(first, end):
                    self.tight[self.graph.order[place]] = False
