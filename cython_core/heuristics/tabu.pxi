# This local search for large cliques only ever supplies incumbents, never bounds.

cimport cython

cdef enum:
    MAX_PLANES = 32

cdef enum Style:
    WALK  # It chooses at random, which is best on most graphs without weights.
    PENALTY  # It restarts often and avoids much-used vertices, to find cliques of low degrees.
    PUSH  # It needs weights, and pushing.pxi has it.


cdef inline int nth_member(const word* bits, int words, int rank) noexcept nogil:
    """Find the member of that rank. A branch on the words would be mispredicted."""
    cdef int w, at = 0, before = 0, total = 0
    for w in range(words):
        total += popcount(bits[w])
        at += total <= rank
        before = total if total <= rank else before
    cdef word rest = bits[at]
    for w in range(rank - before):
        rest &= rest - 1
    return 64 * at + lowest(rest)


@cython.final
cdef class TabuSearch:
    """It adds, swaps and drops vertices of a clique, in spells of different styles."""

    cdef Matrix matrix
    cdef const int64_t* weights
    cdef object arrays
    cdef word* planes
    cdef word* clique
    cdef word* outside
    cdef word* barred
    cdef word* addable
    cdef word* swappable
    cdef word* unpenalised
    cdef word* favourites
    cdef int32_t* members
    cdef int32_t* penalties
    cdef int32_t* best
    cdef int plane_count, size, best_size, penalised
    cdef int64_t value, best_value, rounds, spell, spell_end
    cdef readonly int64_t moves
    cdef word random_state
    cdef Style style
    cdef int delay
    cdef Pushing pushing

    def __cinit__(self, const word[:, ::1] rows, const int64_t[::1] weights, word seed):
        self.matrix = as_matrix(rows)
        cdef int words = self.matrix.words
        cdef word[:, ::1] sets = aligned_rows(MAX_PLANES + 8, words)
        cdef int32_t[:, ::1] lists = np.zeros((6, 64 * words), dtype=np.int32)
        self.arrays = (rows, weights, sets, lists)
        self.clique, self.outside, self.barred = &sets[0, 0], &sets[1, 0], &sets[2, 0]
        self.addable, self.swappable, self.unpenalised = &sets[3, 0], &sets[4, 0], &sets[5, 0]
        self.favourites, self.planes = &sets[6, 0], &sets[8, 0]
        self.members, self.penalties, self.best = &lists[0, 0], &lists[1, 0], &lists[2, 0]
        self.plane_count = 1
        self.random_state = scramble(seed + 1)
        fill(self.outside, self.matrix.size, words)
        fill(self.unpenalised, self.matrix.size, words)
        self.delay = 2
        if weights is not None:
            self.weights = self.pushing.weights = &weights[0]
            self.pushing.scale = <double>SCALED_TOTAL / max(1, np.sum(weights, dtype=float))
            self.pushing.matrix, self.pushing.clique = &self.matrix, &sets[7, 0]
            self.pushing.scaled, self.pushing.scores = &lists[3, 0], &lists[4, 0]
            self.pushing.next_freed = &lists[5, 0]
            start_pushing(&self.pushing, &self.random_state)
            self.style = PUSH

    def run(self, int64_t incumbent, int64_t moves, double seconds=1e9):
        """Move for a while, and return (value, clique) if that beat `incumbent`."""
        cdef double deadline = clock() + seconds
        cdef int64_t last = self.moves + min(moves, INT64_MAX >> 1)
        self.best_value, self.best_size = incumbent, 0
        with nogil:
            while self.moves < last and clock() < deadline:
                if self.style == PUSH:
                    self.push_a_while()
                else:
                    self.play_round()
                if self.moves >= self.spell_end:
                    self.begin_spell()
        if self.best_size:
            return self.best_value, [self.best[i] for i in range(self.best_size)]
        return None

    def go_to(self, clique):
        """Go on from a clique that was found elsewhere."""
        cdef int vertex
        for vertex in clique:
            if not 0 <= vertex < self.matrix.size:
                raise ValueError(f"there is no vertex {vertex}")
            if not contains(self.clique, vertex):
                self.force(vertex)

    cdef void begin_spell(self) noexcept nogil:
        self.spell += 1
        self.spell_end = self.moves + 200 + self.moves // 4
        if self.spell % 3 == 1:
            self.style = PENALTY
        else:
            self.style = PUSH if self.weights else WALK

    cdef void push_a_while(self) noexcept nogil:
        for _ in range(LONGEST_PLATEAU):
            push(&self.pushing, &self.random_state)
            if self.pushing.value > self.best_value:
                self.best_value = self.pushing.value
                self.best_size = list_members(self.pushing.clique, self.matrix.words, self.best)
        self.moves += LONGEST_PLATEAU

    cdef void move(self, int vertex) noexcept nogil:
        """Add the vertex to the clique, or remove it."""
        cdef int words = self.matrix.words
        cdef const word* row = row_of(&self.matrix, vertex)
        cdef bint adding = not contains(self.clique, vertex)
        cdef int sign = 1 if adding else -1
        toggle(self.clique, vertex)
        toggle(self.outside, vertex)
        self.size += sign
        self.value += sign * (self.weights[vertex] if self.weights else 1)
        if self.size >> self.plane_count:
            self.plane_count += 1
        if words < 8:
            count_row[word](self.planes, self.plane_count, words, row, adding)
        else:
            words //= BLOCK_WORDS
            count_row[block](<block*>self.planes, self.plane_count, words, row, adding)

    cdef inline void find_moves(self) noexcept nogil:
        cdef int words = self.matrix.words
        if words < 8:
            split_by_count[word](
                self.planes, self.plane_count, words, self.outside, self.barred, self.addable,
                self.swappable)
        else:
            split_by_count[block](
                <block*>self.planes, self.plane_count, words // BLOCK_WORDS, self.outside,
                self.barred, self.addable, self.swappable)

    cdef int choose(self, const word* among) noexcept nogil:
        """Return a random vertex of those that the present style likes best, or -1."""
        cdef int words = self.matrix.words, i, ties, vertex
        cdef int count = count_bits(among, words)
        cdef int64_t score, best = INT64_MAX
        if count == 0:
            return -1
        if self.style == WALK:
            return nth_member(among, words, random_below(&self.random_state, count))
        intersect(self.favourites, among, self.unpenalised, words)
        ties = count_bits(self.favourites, words)
        if ties:
            return nth_member(self.favourites, words, random_below(&self.random_state, ties))
        list_members(among, words, self.members)
        for i in range(count):
            vertex = self.members[i]
            score = self.penalties[vertex]
            ties = 0 if score < best else ties
            best = min(best, score)
            self.members[ties] = vertex
            ties += score == best
        return self.members[random_below(&self.random_state, ties)]

    cdef void evict_for(self, int vertex) noexcept nogil:
        """Remove and bar the one member that is not the vertex's neighbour."""
        cdef int w, at = 0
        cdef const word* row = row_of(&self.matrix, vertex)
        for w in range(self.matrix.words):
            at += w if self.clique[w] & ~row[w] else 0
        cdef word evicted = self.clique[at] & ~row[at]
        self.barred[at] |= evicted
        self.move(64 * at + lowest(evicted))

    cdef void force(self, int vertex) noexcept nogil:
        """Put a vertex into the clique, evicting and barring its non-neighbours."""
        cdef int w
        cdef word rest
        cdef const word* row = row_of(&self.matrix, vertex)
        for w in range(self.matrix.words):
            rest = self.clique[w] & ~row[w]
            self.barred[w] |= rest
            while rest:
                self.move(64 * w + lowest(rest))
                rest &= rest - 1
        self.move(vertex)
        self.moves += 1

    cdef void play_round(self) noexcept nogil:
        """Climb, walk the plateau until no unbarred swap is left, then perturb."""
        cdef int vertex, swaps = 0
        while True:
            self.find_moves()
            vertex = self.choose(self.addable)
            if vertex < 0:
                if self.value > self.best_value:
                    self.best_value = self.value
                    self.best_size = list_members(self.clique, self.matrix.words, self.best)
                swaps += 1
                vertex = self.choose(self.swappable) if swaps <= LONGEST_PLATEAU else -1
                if vertex < 0:
                    break
                self.evict_for(vertex)
            self.move(vertex)
            self.moves += 1
        self.rounds += 1
        self.moves += 1
        self.perturb()

    cdef void perturb(self) noexcept nogil:
        cdef int words = self.matrix.words, vertex = -1
        if self.style == PENALTY:
            self.penalise()
            memset(self.planes, 0, self.plane_count * words * sizeof(word))
            fill(self.clique, 0, words)
            fill(self.outside, self.matrix.size, words)
            self.size = self.value = 0
        elif self.rounds % KICK_EVERY:
            vertex = self.choose_with_two_conflicts()
        if vertex < 0:
            vertex = random_below(&self.random_state, self.matrix.size)
        fill(self.barred, 0, words)
        if not contains(self.clique, vertex):
            self.force(vertex)

    cdef int choose_with_two_conflicts(self) noexcept nogil:
        cdef int words = self.matrix.words, plane
        intersect(self.addable, self.outside, self.planes + words, words)
        subtract(self.addable, self.barred, words)
        for plane in range(self.plane_count):
            if plane != 1:
                subtract(self.addable, self.planes + plane * words, words)
        return self.choose(self.addable)

    cdef void penalise(self) noexcept nogil:
        """Make the clique's vertices less attractive, and now and then forgive every vertex a
        little: as rarely as leaves a quarter of them unpenalised."""
        cdef int i, penalised = 0
        cdef int32_t* penalties = self.penalties
        for i in range(list_members(self.clique, self.matrix.words, self.members)):
            penalties[self.members[i]] += 1
        subtract(self.unpenalised, self.clique, self.matrix.words)
        self.penalised += 1
        if self.penalised < self.delay:
            return
        self.penalised = 0
        for i in range(self.matrix.size):
            penalties[i] -= penalties[i] > 0
            penalised += penalties[i] > 0
            self.unpenalised[i >> 6] |= <word>(penalties[i] == 0) << (i & 63)
        self.delay = max(1, self.delay + (1 if 4 * penalised < 3 * self.matrix.size else -1))
