"""From any heaviest independent set to the lexicographically first one.

Each vertex in turn is kept if some optimum has it beside those kept before. A witness shows that
for its own vertices. For most others an exchange shows it or refutes it, and the caller is asked
about the rest.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

import numpy as np

include "reductions/blocks.pxi"
include "reductions/exchanges.pxi"

cdef enum:
    LOOSE_SHARE = 64  # an exchange that can refute nothing gets one part in so many of the effort


@cython.final
cdef class Sweep(Exchanges):
    cdef readonly int32_t vertex  # the first that is undecided
    cdef int32_t partitioned_for

    def __init__(self, offsets, neighbours, weights, chosen):
        """The weights are positive. `chosen` is the mask of an optimum, and is kept one."""
        Exchanges.__init__(self, offsets, neighbours, weights, chosen)
        self.partition_and_propagate()

    def run(self, int64_t work, int64_t effort):
        """Go on for about so many steps, with at most `effort` for one exchange.

        Returns None, or if that leaves `vertex` in doubt, its component among the undecided
        vertices. The caller must then `settle` it.
        """
        cdef int64_t last_work = self.work + work
        cdef bint in_doubt = False
        with nogil:
            while self.vertex < self.chosen.shape[0] and self.work < last_work and not in_doubt:
                self.work += 1
                if self.decided[self.vertex]:
                    self.vertex += 1
                elif not self.decide(self.vertex, effort):
                    self.find_component()
                    in_doubt = self.partitioned_for == self.vertex or self.is_all_tight()
                    if not in_doubt:  # the decisions since may have made it tight
                        self.partition_and_propagate()
        return np.sort(self.members[:self.member_count]) if in_doubt else None

    def settle(self, optimum):
        """`optimum` is one of the component that has `vertex`, or None if there is none."""
        cdef int32_t v
        if optimum is None:
            self.drop(self.vertex)
            self.propagate()
            return
        chosen = np.asarray(self.chosen)
        chosen[np.asarray(self.members[:self.member_count])] = False
        chosen[optimum] = True
        if self.is_all_tight():
            for v in optimum:
                self.holder[self.block[v]] = v
        else:
            self.partition_and_propagate()

    cdef bint decide(self, int32_t v, int64_t effort) noexcept nogil:
        cdef Verdict verdict = EXCHANGED
        if not self.chosen[v] and not self.swap_in(v):
            verdict = self.exchange(v, True, effort)
            if verdict == UNKNOWN and self.can_hold(v):
                verdict = self.exchange(v, False, effort // LOOSE_SHARE)
        if verdict == EXCHANGED:
            self.enqueue(v)
        elif verdict == REFUTED:
            self.drop(v)
        self.propagate()
        return verdict != UNKNOWN

    cdef bint swap_in(self, int32_t v) noexcept nogil:
        """If it weighs as much as its neighbours in the witness. It must be kept next."""
        cdef int64_t arc, displaced = 0
        cdef int32_t u
        self.work += self.offsets[v + 1] - self.offsets[v]
        for arc in range(self.offsets[v], self.offsets[v + 1]):
            displaced += self.chosen[self.neighbours[arc]] * self.weights[self.neighbours[arc]]
        if displaced > self.weights[v]:
            return False
        for arc in range(self.offsets[v], self.offsets[v + 1]):
            u = self.neighbours[arc]
            if self.chosen[u]:
                self.chosen[u] = False
                self.dissolve(self.block[u])
        self.chosen[v] = True
        return True

    cdef void dissolve(self, int32_t block) noexcept nogil:
        cdef int32_t v = block
        while v != NONE:
            if not self.decided[v]:
                self.block[v] = NONE
            v = self.next_member[v]

    cdef void drop(self, int32_t v) noexcept nogil:
        cdef int32_t block = self.block[v]
        self.decided[v] = True
        if self.can_hold(v):
            self.room[block] -= 1
            if self.tight[block] and self.room[block] == 1:
                self.enqueue(self.holder[block])

    cdef void propagate(self) noexcept nogil:
        """Keep the waiting vertices, and each that is then the last in a tight block."""
        cdef int32_t v
        cdef int64_t arc
        while self.waiting_count:
            v = self.dequeue()
            if self.decided[v]:
                continue
            self.decided[v] = True
            self.work += self.offsets[v + 1] - self.offsets[v]
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                if not self.decided[self.neighbours[arc]]:
                    self.drop(self.neighbours[arc])

    cdef void partition_and_propagate(self) noexcept nogil:
        cdef int32_t i, v
        self.partition()
        self.partitioned_for = self.vertex
        for i in range(self.member_count):
            v = self.members[i]
            if self.chosen[v] and self.tight[v] and self.room[v] == 1:
                self.enqueue(v)
        self.propagate()

    cdef void find_component(self) noexcept nogil:
        cdef int32_t v
        cdef int64_t arc
        self.member_count = 0
        self.enqueue(self.vertex)
        while self.member_count < self.waiting_count:
            v = self.waiting[self.member_count]
            self.members[self.member_count] = v
            self.member_count += 1
            self.work += self.offsets[v + 1] - self.offsets[v]
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                if not self.decided[self.neighbours[arc]]:
                    self.enqueue(self.neighbours[arc])
        while self.waiting_count:
            self.dequeue()

    cdef bint is_all_tight(self) noexcept nogil:
        cdef int32_t i, block
        for i in range(self.member_count):
            block = self.block[self.members[i]]
            if block == NONE or not self.tight[block]:
                return False
        return True
