"""Turn any heaviest independent set into the lexicographically first one.

Each vertex in turn is kept if some optimum has it beside those kept before. A witness shows that
for its own vertices. For most others an exchange shows it or refutes it, and the caller is asked
about the rest.
"""

cimport cython

import numpy as np

include "reductions/conflict_graph.pxi"
include "reductions/blocks.pxi"
include "reductions/exchanges.pxi"


@cython.final
cdef class Sweep(Exchanges):
    cdef readonly int32_t vertex  # It is the first that is undecided.
    cdef int32_t size  # So many vertices, its component, are at the front of the graph's order.
    cdef int32_t partitioned_for

    def __init__(self, offsets, neighbours, weights, chosen):
        """The weights are positive. `chosen` is the mask of an optimum, and is kept one."""
        Exchanges.__init__(self, offsets, neighbours, weights, chosen)
        self.size = self.graph.size
        self.repartition()

    def run(self, int64_t work, int64_t effort):
        """Go on for about so many steps, with at most `effort` for one exchange.

        If that leaves `vertex` in doubt, return its component among the undecided vertices. The
        caller must then `settle` it.
        """
        cdef Conflicts* graph = &self.graph
        cdef int64_t last_work = graph.work + work
        cdef bint in_doubt = False
        with nogil:
            while self.vertex < graph.size and graph.work < last_work and not in_doubt:
                graph.work += 1
                if not is_alive(graph, self.vertex):
                    self.vertex += 1
                elif not graph.out_of_memory and not self.decide(self.vertex, effort):
                    move_to(graph, self.vertex, 0)
                    self.size = gather_component(graph, 0)
                    in_doubt = self.partitioned_for == self.vertex or self.are_tight(0, self.size)
                    if not in_doubt:  # The decisions since the last partition may make it tight.
                        self.repartition()
        if graph.out_of_memory:
            raise MemoryError("choosing the canonical optimum ran out of memory")
        return np.sort(<int32_t[:self.size]>graph.order) if in_doubt else None

    def settle(self, optimum):
        """`optimum` is one of the component that has `vertex`, or None if there is none."""
        cdef int32_t place, v
        if optimum is None:
            self.drop(self.vertex)
            self.propagate()
            return
        for place in range(self.size):
            self.chosen[self.graph.order[place]] = False
        np.asarray(self.chosen)[optimum] = True
        if self.are_tight(0, self.size):
            for v in optimum:
                self.holder[self.block[v]] = v
        else:
            self.repartition()

    cdef void repartition(self) noexcept nogil:
        self.partition(self.size)
        self.partitioned_for = self.vertex
        self.propagate()

    cdef bint decide(self, int32_t v, int64_t effort) noexcept nogil:
        cdef Verdict verdict = EXCHANGED if self.chosen[v] else self.exchange(v, True, effort)
        if verdict == UNKNOWN and self.can_hold(v):
            verdict = self.exchange(v, False, effort // LOOSE_DIVISOR)
        if verdict == EXCHANGED:
            self.keep(v)
        elif verdict == REFUTED:
            self.drop(v)
        self.propagate()
        return verdict != UNKNOWN

    cdef void drop(self, int32_t v) noexcept nogil:
        if self.can_hold(v):
            self.room[self.block[v]] -= 1
        remove_vertex(&self.graph, v)

    cdef void keep(self, int32_t v) noexcept nogil:
        while degree(&self.graph, v):
            self.drop(neighbour(&self.graph, v, 0))
        remove_vertex(&self.graph, v)

    cdef void propagate(self) noexcept nogil:
        """Keep each vertex that is the last in a tight block. Dropping its rivals queues it."""
        cdef int32_t v
        while self.graph.queues[0].length and not self.graph.out_of_memory:
            v = dequeue(&self.graph, 0)
            if is_alive(&self.graph, v) and self.chosen[v]:
                if self.tight[self.block[v]] and self.room[self.block[v]] == 1:
                    self.keep(v)
