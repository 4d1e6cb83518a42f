# Bring a vertex into the witness by an exchange that leaves a heaviest vertex in every block.
#
# It is a backtracking search with unit propagation, which visits only the blocks that the vertex
# disturbs. If the tight blocks alone cannot be filled, no optimum has the vertex.

cdef enum Verdict:
    EXCHANGED
    REFUTED
    UNKNOWN

cdef struct Guess:
    int32_t vertex
    int32_t trail_length
    int32_t vacant_count


cdef class Exchanges(Blocks):
    cdef bint only_tight  # The other blocks may stay empty.
    cdef bint conflict
    cdef uint8_t[::1] barred, filled
    cdef int32_t[::1] trail  # It lists barred vertices, and the bitwise complements of those taken.
    cdef int32_t[::1] vacant  # These blocks lost their holder, and had a choice of another.
    cdef int32_t[::1] units  # These blocks have no choice.
    cdef Guess[::1] guesses
    cdef int64_t[::1] failed_at  # The block last ran empty then, or a guess in it failed.
    cdef int32_t trail_length, vacant_count, unit_count

    def __init__(self, offsets, neighbours, weights, chosen):
        Blocks.__init__(self, offsets, neighbours, weights, chosen)
        self.barred, self.filled = np.zeros((2, len(chosen)), np.uint8)
        self.trail, self.vacant, self.units = np.zeros((3, len(chosen)), np.int32)
        self.guesses = np.zeros(len(chosen), "i4,i4,i4")
        self.failed_at = np.ones(len(chosen), np.int64)

    @cython.final
    cdef inline void bar(self, int32_t v) noexcept nogil:
        cdef int32_t block = self.block[v]
        self.barred[v], self.trail[self.trail_length] = True, v
        self.trail_length += 1
        if not self.can_hold(v):
            return
        self.room[block] -= 1
        if self.filled[block] or (self.only_tight and not self.tight[block]):
            return
        if self.room[block] == 0:
            self.conflict = True
            self.failed_at[block] = self.graph.work
        elif self.room[block] == 1:
            self.units[self.unit_count] = block
            self.unit_count += 1
        elif self.chosen[v]:
            self.vacant[self.vacant_count] = block
            self.vacant_count += 1

    cdef void take(self, int32_t v) noexcept nogil:
        cdef int32_t index
        self.trail[self.trail_length] = ~v
        self.trail_length += 1
        if self.can_hold(v):
            self.filled[self.block[v]] = True
        self.graph.work += degree(&self.graph, v) + 1
        for index in range(degree(&self.graph, v)):
            if not self.barred[neighbour(&self.graph, v, index)]:
                self.bar(neighbour(&self.graph, v, index))

    cdef void undo(self, int32_t trail_length, int32_t vacant_count) noexcept nogil:
        cdef int32_t v
        self.conflict, self.unit_count, self.vacant_count = False, 0, vacant_count
        while self.trail_length > trail_length:
            self.trail_length -= 1
            v = self.trail[self.trail_length]
            if v >= 0:
                self.barred[v] = False
                if self.can_hold(v):
                    self.room[self.block[v]] += 1
            elif self.can_hold(~v):
                self.filled[self.block[~v]] = False

    cdef int32_t candidate_in(self, int32_t block) noexcept nogil:
        """Return a vertex that can fill the block, which has room."""
        cdef int32_t v = block
        while self.barred[v] or not (is_alive(&self.graph, v) and self.can_hold(v)):
            self.graph.work += 1
            v = self.next_member[v]
        return v

    cdef int32_t hardest_vacancy(self) noexcept nogil:
        cdef int32_t i, block, best = NONE
        cdef double hardness, highest = 0
        self.graph.work += self.vacant_count
        for i in range(self.vacant_count):
            block = self.vacant[i]
            if not self.filled[block]:
                hardness = <double>self.failed_at[block] / self.room[block]
                if hardness > highest:
                    best, highest = block, hardness
        return best

    cdef Verdict fill_blocks(self, int64_t last_work) noexcept nogil:
        cdef int32_t block, v, depth = 0
        while self.graph.work < last_work:
            if self.conflict:
                if depth == 0:
                    return REFUTED
                depth -= 1
                self.undo(self.guesses[depth].trail_length, self.guesses[depth].vacant_count)
                v = self.guesses[depth].vertex
                self.failed_at[self.block[v]] = self.graph.work
                self.bar(v)
            elif self.unit_count:
                self.unit_count -= 1
                block = self.units[self.unit_count]
                if not self.filled[block]:
                    self.take(self.candidate_in(block))
            else:
                block = self.hardest_vacancy()
                if block == NONE:
                    return EXCHANGED
                v = self.candidate_in(block)
                self.guesses[depth] = Guess(v, self.trail_length, self.vacant_count)
                depth += 1
                self.take(v)
        return UNKNOWN

    cdef bint commit(self) noexcept nogil:
        """Make the vertices taken the holders, unless that would leave a block empty."""
        cdef int32_t i, v
        for i in range(self.trail_length):
            v = self.trail[i]
            if v >= 0 and self.chosen[v] and not self.filled[self.block[v]]:
                return False
        for i in range(self.trail_length):
            v = ~self.trail[i]
            if v >= 0:
                self.chosen[self.holder[self.block[v]]] = False
                self.chosen[v], self.holder[self.block[v]] = True, v
        return True

    cdef Verdict exchange(self, int32_t v, bint only_tight, int64_t effort) noexcept nogil:
        cdef int64_t last_work = self.graph.work + effort
        self.only_tight = only_tight
        cdef Verdict verdict = UNKNOWN
        cdef int64_t attempt = FIRST_RESTART
        while True:  # A restart begins with the blocks that failed last.
            self.take(v)
            verdict = self.fill_blocks(min(self.graph.work + attempt, last_work))
            if verdict != UNKNOWN or self.graph.work >= last_work:
                break
            self.undo(0, 0)
            attempt *= 2
        if (verdict == EXCHANGED and not self.commit()) or (verdict == REFUTED and not only_tight):
            verdict = UNKNOWN
        self.undo(0, 0)
        return verdict
