# Local search for large cliques. It only ever supplies incumbents, never bounds.

cdef enum:
    MAX_PLANES = 32


cdef inline word scramble(word value) noexcept nogil:
    """The finaliser of SplitMix64."""
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9ULL
    value = (value ^ (value >> 27)) * 0x94d049bb133111ebULL
    return value ^ (value >> 31)


cdef class TabuSearch:
    """Adds, swaps and drops vertices of a clique, in spells of three styles.

    For each vertex it counts the clique's members that are not its neighbours. The counts are
    stored as bit planes, so a move costs a few passes over one row.
    """

    cdef Matrix matrix
    cdef const int64_t* weights
    cdef object arrays
    cdef word* planes
    cdef word* carry
    cdef word* clique
    cdef word* everything
    cdef word* barred
    cdef word* addable
    cdef word* swappable
    cdef int32_t* members
    cdef int32_t* penalties
    cdef int32_t* best
    cdef int plane_count, size, best_size, penalised
    cdef int64_t value, best_value, rounds, spell, spell_end
    cdef readonly int64_t moves
    cdef word random_state
    cdef int style, delay, last_added, forced_style

    def __cinit__(self, const word[:, ::1] rows, const int64_t[::1] weights, word seed):
        self.matrix = as_matrix(rows)
        cdef int words = self.matrix.words
        cdef word[:, ::1] sets = np.zeros((MAX_PLANES + 6, words), dtype=np.uint64)
        cdef int32_t[:, ::1] lists = np.zeros((3, self.matrix.size), dtype=np.int32)
        self.arrays = (rows, weights, sets, lists)
        if weights is not None:
            self.weights = &weights[0]
        self.carry, self.clique, self.everything = &sets[0, 0], &sets[1, 0], &sets[2, 0]
        self.barred, self.addable, self.swappable = &sets[3, 0], &sets[4, 0], &sets[5, 0]
        self.planes = &sets[6, 0]
        self.members, self.penalties, self.best = &lists[0, 0], &lists[1, 0], &lists[2, 0]
        self.plane_count = 1
        self.random_state = scramble(seed + 1)
        fill(self.everything, self.matrix.size, words)
        import os
        self.forced_style = int(os.environ.get("STYLE", -1))
        self.delay = int(os.environ.get("DELAY", 15))

    def run(self, int64_t incumbent, int64_t moves, double seconds=1e9):
        """Move for a while. Returns (value, clique) if it beat `incumbent`, else None."""
        cdef double deadline = clock() + seconds
        cdef int64_t last = self.moves + min(moves, INT64_MAX >> 1)
        self.best_value, self.best_size = incumbent, 0
        with nogil:
            while self.moves < last and clock() < deadline:
                self.play_round()
        if self.best_size:
            return self.best_value, [self.best[i] for i in range(self.best_size)]
        return None

    cdef inline int random_below(self, int limit) noexcept nogil:
        self.random_state += 0x9e3779b97f4a7c15ULL
        return ((scramble(self.random_state) >> 32) * limit) >> 32

    cdef void move(self, int vertex) noexcept nogil:
        """Add the vertex to the clique, or remove it."""
        cdef int words = self.matrix.words, plane, w
        cdef const word* row = row_of(&self.matrix, vertex)
        cdef bint adding = not contains(self.clique, vertex)
        cdef word borrow = 0 if adding else ~(<word>0), carried
        cdef word* counts = self.planes
        cdef word* carry = self.carry
        cdef int sign = 1 if adding else -1
        toggle(self.clique, vertex)
        self.size += sign
        self.value += sign * (self.weights[vertex] if self.weights else 1)
        if self.size >> self.plane_count:
            self.plane_count += 1
        for w in range(words):
            carry[w] = ~row[w]
        for plane in range(self.plane_count):
            for w in range(words):
                carried = carry[w]
                carry[w] = carried & (counts[w] ^ borrow)
                counts[w] ^= carried
            counts += words

    cdef void find_moves(self) noexcept nogil:
        cdef int words = self.matrix.words, plane, w
        cdef word* near = self.swappable
        cdef word* addable = self.addable
        cdef const word* planes = self.planes
        cdef const word* everything = self.everything
        cdef const word* clique = self.clique
        cdef const word* barred = self.barred
        for w in range(words):
            near[w] = everything[w] & ~clique[w]
        for plane in range(1, self.plane_count):
            subtract(near, planes + plane * words, words)
        for w in range(words):
            addable[w] = near[w] & ~planes[w]
            near[w] &= planes[w] & ~barred[w]

    cdef int choose(self, const word* among) noexcept nogil:
        """A random vertex of those that the present style likes best, or -1."""
        cdef int words = self.matrix.words, i, ties = 0, vertex
        cdef int count = list_members(among, words, self.members)
        cdef int64_t score, best = INT64_MAX
        if count == 0:
            return -1
        if self.style == 0:
            return self.members[self.random_below(count)]
        for i in range(count):
            vertex = self.members[i]
            score = self.penalties[vertex]
            if self.weights and self.style == 2:
                score = -self.weights[vertex]
            if score < best:
                best, ties = score, 0
            self.members[ties] = vertex
            ties += score == best
        return self.members[self.random_below(ties)]

    cdef void force(self, int vertex) noexcept nogil:
        """Put a vertex into the clique, evicting and barring its non-neighbours."""
        cdef int w, evicted
        cdef word rest
        cdef const word* row = row_of(&self.matrix, vertex)
        for w in range(self.matrix.words):
            rest = self.clique[w] & ~row[w]
            self.barred[w] |= rest
            while rest:
                self.move(64 * w + lowest(rest))
                rest &= rest - 1
        self.move(vertex)
        self.last_added = vertex
        self.moves += 1

    cdef void play_round(self) noexcept nogil:
        """Climb, walk the plateau until no unbarred swap is left, then perturb."""
        cdef int words = self.matrix.words, vertex, swaps = 0, i
        while True:
            self.find_moves()
            vertex = self.choose(self.addable)
            if vertex < 0:
                if self.value > self.best_value:
                    self.best_value = self.value
                    self.best_size = list_members(self.clique, words, self.best)
                swaps += 1
                vertex = self.choose(self.swappable) if swaps <= self.size + 8 else -1
                if vertex < 0:
                    break
            self.force(vertex)
        fill(self.barred, 0, words)
        self.rounds += 1
        if self.style == 1:
            self.penalise()
        if self.moves >= self.spell_end:
            self.spell += 1
            self.style = self.spell % (3 if self.weights else 2)
            if self.forced_style >= 0:
                self.style = self.forced_style
            self.spell_end = self.moves + 200 + self.moves // 16
        vertex = self.random_below(self.matrix.size)
        if self.style == 1:
            memset(self.planes, 0, self.plane_count * words * sizeof(word))
            fill(self.clique, 0, words)
            self.size = self.value = 0
        if not contains(self.clique, vertex):
            self.force(vertex)
        self.moves += 1

    cdef void penalise(self) noexcept nogil:
        """Make the clique's vertices less attractive, and now and then forgive every vertex a
        little: as rarely as leaves a quarter of them unpenalised. This finds cliques that hide
        among vertices of low degree."""
        cdef int i, penalised = 0
        cdef int32_t* penalties = self.penalties
        for i in range(list_members(self.clique, self.matrix.words, self.members)):
            penalties[self.members[i]] += 1
        self.penalised += 1
        if self.penalised < self.delay:
            return
        self.penalised = 0
        for i in range(self.matrix.size):
            penalties[i] -= penalties[i] > 0
            penalised += penalties[i] > 0
        self.delay = max(1, self.delay + (1 if 4 * penalised < 3 * self.matrix.size else -1))
