# Partition a graph of conflicts into cliques, each around one vertex of a heaviest independent set.
#
# Where that leaves no vertex over, the cliques' bound is met, so every optimum has a heaviest
# vertex of each. Such a block is *tight*, and it stays so while the choice of optima narrows.

from libc.stdint cimport uint8_t

cdef enum:
    NONE = -1
    PEELING_EFFORT = 32  # tests of adjacency for each arc; near-cliques would take a cubic number
    PAIRED = 16  # so many of an anchor's neighbours are tried for a triangle


cdef class Blocks:
    cdef const int64_t[::1] offsets, weights
    cdef const int32_t[::1] neighbours
    cdef uint8_t[::1] chosen  # the witness: an optimum that agrees with every decision so far
    cdef uint8_t[::1] decided
    cdef int64_t work

    # A block is named after its anchor, the vertex that was chosen when it was made.
    cdef int32_t[::1] block, next_member
    cdef int32_t[::1] holder  # its vertex of the witness
    cdef int32_t[::1] room  # how many of its heaviest vertices can still be taken
    cdef uint8_t[::1] tight

    cdef int32_t[::1] members  # the vertices to partition
    cdef int32_t member_count
    cdef int32_t[::1] waiting
    cdef int32_t waiting_count
    cdef uint8_t[::1] marked, peeled
    cdef uint8_t[::1] invites  # by arc: the anchor's block could take that neighbour
    cdef int32_t[::1] invitations, inviter  # their number, and the anchors' exclusive or

    def __init__(self, offsets, neighbours, weights, chosen):
        size = len(offsets) - 1
        self.offsets, self.neighbours, self.chosen = offsets, neighbours, chosen
        self.weights = weights
        self.block, self.next_member, self.holder, self.room = np.zeros((4, size), np.int32)
        self.waiting, self.invitations, self.inviter = np.zeros((3, size), np.int32)
        self.decided, self.tight, self.marked, self.peeled = np.zeros((4, size), np.uint8)
        self.invites = np.zeros(len(neighbours), np.uint8)
        self.members, self.member_count = np.arange(size, dtype=np.int32), size

    @cython.final
    cdef inline bint can_hold(self, int32_t v) noexcept nogil:
        return self.block[v] != NONE and self.weights[v] == self.weights[self.block[v]]

    @cython.final
    cdef inline bint is_loose(self, int32_t v) noexcept nogil:
        return self.block[v] == NONE and not self.decided[v]

    @cython.final
    cdef bint adjacent(self, int32_t u, int32_t v) noexcept nogil:
        cdef int64_t middle, low = self.offsets[u], high = self.offsets[u + 1]
        self.work += 1
        while low < high:
            middle = (low + high) >> 1
            if self.neighbours[middle] < v:
                low = middle + 1
            else:
                high = middle
        return low < self.offsets[u + 1] and self.neighbours[low] == v

    @cython.final
    cdef inline void enqueue(self, int32_t v) noexcept nogil:
        if not self.marked[v]:
            self.marked[v], self.waiting[self.waiting_count] = True, v
            self.waiting_count += 1

    @cython.final
    cdef inline int32_t dequeue(self) noexcept nogil:
        self.waiting_count -= 1
        self.marked[self.waiting[self.waiting_count]] = False
        return self.waiting[self.waiting_count]

    @cython.final
    cdef void open_block(self, int32_t anchor) noexcept nogil:
        self.block[anchor] = self.holder[anchor] = anchor
        self.next_member[anchor], self.room[anchor], self.tight[anchor] = NONE, 1, True

    @cython.final
    cdef void join(self, int32_t v, int32_t anchor) noexcept nogil:
        self.block[v] = anchor
        self.next_member[v], self.next_member[anchor] = self.next_member[anchor], v
        self.room[anchor] += self.can_hold(v)

    cdef void partition(self) noexcept nogil:
        """`members` is a union of components of the undecided vertices."""
        cdef int32_t i, v
        for i in range(self.member_count):
            v = self.members[i]
            self.block[v], self.peeled[v] = NONE, False
            self.invitations[v] = self.inviter[v] = 0
        self.peel_simplicial()
        self.invite_neighbours()
        for i in range(self.member_count):
            self.grow_block(self.members[i], True)
        for i in range(self.member_count):
            self.grow_block(self.members[i], False)
        self.loosen_around_leftovers()

    cdef void peel_simplicial(self) noexcept nogil:
        """A simplicial vertex's clique is tight whatever the rest of the graph is."""
        cdef int64_t last_work = self.work
        cdef int32_t i, v, anchor
        for i in range(self.member_count):
            v = self.members[i]
            self.enqueue(v)
            last_work += PEELING_EFFORT * (self.offsets[v + 1] - self.offsets[v] + 1)
        while self.waiting_count:
            v = self.dequeue()
            if self.is_loose(v) and self.work < last_work:
                anchor = self.anchor_if_simplicial(v)
                if anchor != NONE:
                    self.peel(v, anchor)

    cdef int32_t anchor_if_simplicial(self, int32_t v) noexcept nogil:
        cdef int32_t u, anchor = v if self.chosen[v] else NONE
        cdef int64_t arc, earlier
        for arc in range(self.offsets[v], self.offsets[v + 1]):
            u = self.neighbours[arc]
            self.work += 1
            if not self.is_loose(u):
                continue
            if self.weights[u] > self.weights[v]:
                return NONE
            for earlier in range(self.offsets[v], arc):
                if self.is_loose(self.neighbours[earlier]):
                    if not self.adjacent(u, self.neighbours[earlier]):
                        return NONE
            if self.chosen[u]:
                anchor = u
        return anchor

    cdef void peel(self, int32_t v, int32_t anchor) noexcept nogil:
        cdef int64_t arc
        self.open_block(anchor)
        if v != anchor:
            self.join(v, anchor)
        for arc in range(self.offsets[v], self.offsets[v + 1]):
            if self.is_loose(self.neighbours[arc]):
                self.join(self.neighbours[arc], anchor)
        v = anchor
        while v != NONE:
            self.peeled[v] = True
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                if self.is_loose(self.neighbours[arc]):
                    self.enqueue(self.neighbours[arc])
            v = self.next_member[v]

    cdef void invite_neighbours(self) noexcept nogil:
        cdef int32_t i, u, v
        cdef int64_t arc
        for i in range(self.member_count):
            v = self.members[i]
            if not self.chosen[v] or self.peeled[v]:
                continue
            self.open_block(v)
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                u = self.neighbours[arc]
                self.invites[arc] = self.is_loose(u) and self.weights[u] <= self.weights[v]
                if self.invites[arc]:
                    self.invitations[u] += 1
                    self.inviter[u] ^= v
        for i in range(self.member_count):
            self.enqueue(self.members[i])
        self.admit_forced()

    cdef void admit(self, int32_t v, int32_t anchor) noexcept nogil:
        cdef int64_t arc
        cdef int32_t u
        self.join(v, anchor)
        for arc in range(self.offsets[anchor], self.offsets[anchor + 1]):
            u = self.neighbours[arc]
            if self.is_invited(arc) and not self.adjacent(u, v):
                self.invites[arc] = False
                self.invitations[u] -= 1
                self.inviter[u] ^= anchor
                self.enqueue(u)

    @cython.final
    cdef inline bint is_invited(self, int64_t arc) noexcept nogil:
        return self.invites[arc] and self.block[self.neighbours[arc]] == NONE

    cdef void admit_forced(self) noexcept nogil:
        cdef int32_t v
        while self.waiting_count:
            v = self.dequeue()
            if self.block[v] == NONE and self.invitations[v] == 1:
                self.admit(v, self.inviter[v])

    cdef void grow_block(self, int32_t anchor, bint only_triangles) noexcept nogil:
        """Guess. An edge that is taken first could spoil a larger clique."""
        cdef int64_t arc, other, end = self.offsets[anchor + 1]
        if not self.chosen[anchor] or self.peeled[anchor]:
            return
        for arc in range(self.offsets[anchor], end):
            for other in range(arc, min(end, arc + PAIRED)):
                if not self.is_invited(arc):
                    break
                if not only_triangles or (
                    self.is_invited(other)
                    and self.adjacent(self.neighbours[arc], self.neighbours[other])
                ):
                    self.admit(self.neighbours[arc], anchor)
                    self.admit_forced()
                    only_triangles = False

    cdef void loosen_around_leftovers(self) noexcept nogil:
        """A vertex in no block can make up for an empty one anywhere in its component of what was
        not peeled."""
        cdef int32_t i, u, v
        cdef int64_t arc
        for i in range(self.member_count):
            if self.block[self.members[i]] == NONE:
                self.enqueue(self.members[i])
        i = 0
        while i < self.waiting_count:
            v = self.waiting[i]
            i += 1
            self.tight[v] = False
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                u = self.neighbours[arc]
                if not self.decided[u] and not self.peeled[u]:
                    self.enqueue(u)
        while self.waiting_count:
            self.dequeue()
