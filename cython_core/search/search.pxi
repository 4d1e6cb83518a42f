# The Python face of the kernel.

cdef enum:
    LARGEST_BATCH = 2048


cdef class Search:
    """A pausable, splittable search over a queue of subproblems. One thread may use it."""

    cdef State state
    cdef Numbers packed
    cdef int64_t[::1] counts
    cdef object arrays  # keeps alive what the state points into

    def __cinit__(self, problem, const int64_t[::1] incumbents):
        cdef State* state = &self.state
        cdef const word[:, ::1] matrix = problem.matrix
        cdef const int64_t[::1] offsets = problem.offsets
        cdef const int32_t[::1] neighbours = problem.neighbours
        cdef const int64_t[::1] weights = problem.weights
        cdef const int32_t[::1] colours = problem.colours
        cdef int size = problem.vertex_count
        cdef const int32_t[::1] names = np.arange(size + 1 if matrix is not None else 1, dtype="i4")
        self.arrays = (matrix, offsets, neighbours, weights, colours, names, incumbents)
        state.graph.level.matrix.size = size
        state.graph.level.names = &names[0]
        if matrix is not None:
            state.graph.level.matrix.rows = <word*>start_of(matrix)
            state.graph.level.matrix.words = matrix.shape[1]
        else:
            state.graph.offsets = &offsets[0]
            state.graph.neighbours = <int32_t*>start_of(neighbours)
            state.graph.lists_conflicts = problem.lists_conflicts
        if weights is not None:
            state.graph.weights = <int64_t*>start_of(weights)
        if colours is not None:
            state.graph.colours = <int32_t*>start_of(colours)
        state.incumbents.values = state.incumbents.current = &incumbents[0]
        state.incumbents.ceilings_slot = -1
        state.rule = Rule[problem.rule]
        state.reduce = problem.reduce
        state.resort = problem.resort
        state.fast_compress = compress_is_fast()
        state.listing.on = problem.listing
        self.counts = np.zeros(incumbents.shape[0], dtype=np.int64)
        state.listing.counts = &self.counts[0]
        state.listing.keep_cliques = problem.keep_cliques
        state.listing.max_size = min(problem.max_size or INT32_MAX, INT32_MAX)

        state.frame_count = problem.depth_limit + 2
        state.frames = <Frame*>calloc(state.frame_count, sizeof(Frame))
        state.clique = <int32_t*>calloc(size + 1, sizeof(int32_t))
        state.scratch.positions = <int32_t*>calloc(size + 1, sizeof(int32_t))
        state.incumbents.ceilings = <int64_t*>calloc(incumbents.shape[0], sizeof(int64_t))
        if not (state.frames and state.clique):
            raise MemoryError
        if not (state.scratch.positions and state.incumbents.ceilings):
            raise MemoryError
        prepare_scratch(state, max(1, size if matrix is not None else 0))
        self.check_memory()

    def __dealloc__(self):
        cdef State* state = &self.state
        cdef int i
        if state.frames:
            for i in range(state.frame_count):
                free(state.frames[i].storage.allocation)
                free(state.frames[i].level_storage.allocation)
        free(state.frames)
        free(state.clique)
        free(state.scratch.positions)
        free(state.incumbents.ceilings)
        free(state.scratch.storage.allocation)
        free(state.scratch.unsorted.allocation)
        free(state.queue.entries.data)
        free(state.spawning.spawned.data)
        free(state.listing.cliques.data)
        free(self.packed.data)

    cdef int check_memory(self) except -1:
        if self.state.slice.out_of_memory:
            raise MemoryError("the search ran out of memory")
        return 0

    cdef int append(self, Numbers* numbers, const int64_t* source, size_t count) except -1:
        cdef int64_t* target = extend(&self.state, numbers, count)
        self.check_memory()
        if count:
            memcpy(target, source, count * sizeof(int64_t))
        return 0

    @property
    def nodes(self):
        return self.state.nodes

    @property
    def weight_ahead(self):
        """A guess at the part of the whole search that is still to do here."""
        return max(0, self.state.queue.share) + self.share_started()

    @property
    def weight_done(self):
        return self.state.shares.taken - self.share_started()

    cdef double share_started(self):
        cdef State* state = &self.state
        cdef double vertices = max(1, state.graph.level.matrix.size)
        return share_ahead_in_stack(state) + roots_left(state) / vertices

    @property
    def idle(self):
        return not (self.state.depth or self.state.queue.count or roots_left(&self.state))

    @property
    def clique_count(self):
        cdef int64_t total = 0
        cdef Py_ssize_t slot
        for slot in range(self.counts.shape[0] if self.state.listing.on else 0):
            total += self.counts[slot]
        return total

    @property
    def clique_counts(self):
        """By slot."""
        return np.array(self.counts)

    def add(self, const int64_t[::1] subproblems):
        """Queue packed subproblems."""
        cdef State* state = &self.state
        cdef Py_ssize_t at = 0, added = 0
        cdef double share = 0
        while at + <int>HEADER <= subproblems.shape[0] and subproblems[at] >= <int>HEADER:
            share += subproblems[at + <int>SUBTREE_WEIGHT] / whole_share
            at += subproblems[at]
            added += 1
        if at != subproblems.shape[0]:
            raise ValueError("not a whole number of subproblems")
        if state.queue.head:
            state.queue.entries.length -= state.queue.head
            memmove(
                state.queue.entries.data, state.queue.entries.data + state.queue.head,
                state.queue.entries.length * sizeof(int64_t))
            state.queue.head = 0
        self.append(&state.queue.entries, <int64_t*>start_of(subproblems), at)
        state.queue.count += added
        state.queue.share += share
        state.incumbents.ceilings_slot = -1  # values may have risen since they were worked out

    def set_spawning(self, int lower, int upper, int depth, int above):
        """Hand out, instead of entering, the nodes with `lower` to `upper` - 1 candidates, at
        least `depth` clique vertices, and a parent with more than `above` candidates."""
        cdef State* state = &self.state
        state.spawning.on = True
        state.spawning.lower, state.spawning.upper = lower, upper
        state.spawning.depth, state.spawning.above = depth, above
        state.spawning.unbounded = (lower, upper, depth, above) == (0, INT32_MAX, 0, -1)

    def run(self, int64_t nodes, double seconds=1e9, double share=1e9):
        """Search for at most so many nodes or seconds, or until `share` is handed out.

        Returns (slot, value, clique) as soon as a clique beats its incumbent, else None.
        """
        cdef State* state = &self.state
        state.slice.node_limit = state.nodes + min(nodes, INT64_MAX >> 1)
        state.spawning.quota = LARGEST_BATCH
        state.spawning.share_wanted = share
        if state.spawning.unbounded:
            state.spawning.largest_share = max(2 * share, self.weight_ahead / <int>PIECES_LEFT)
        state.slice.found_size = 0
        self.check_memory()
        with nogil:
            run_stack(state, clock() + seconds)
        self.check_memory()
        if state.slice.found_size:
            clique = [state.clique[i] for i in range(state.slice.found_size)]
            return state.incumbents.slot, state.slice.found_value, clique
        return None

    def take_spawned(self):
        return drain(&self.state.spawning.spawned)

    def take_cliques(self):
        """The cliques listed since the last call, each as its size and its vertices."""
        return drain(&self.state.listing.cliques)

    def split(self):
        """Give away untouched work, or nothing: the later half of the queue, else half of the
        branches nearest the root. The search always keeps something for itself."""
        cdef State* state = &self.state
        cdef bint started = state.depth or roots_left(state)
        cdef int depth, live, kept = (state.queue.count + (not started)) // 2
        cdef size_t cut = state.queue.head
        if state.queue.count > kept:
            state.queue.share = 0
            for depth in range(kept):
                state.queue.share += state.queue.entries.data[cut + <int>SUBTREE_WEIGHT] / whole_share
                cut += state.queue.entries.data[cut]
            self.append(
                &self.packed, state.queue.entries.data + cut, state.queue.entries.length - cut)
            state.queue.entries.length = cut
            state.queue.count = kept
        elif roots_left(state):
            pack_roots(state, &self.packed, True)
        else:
            for depth in range(state.depth):
                live = count_live_branches(state, state.frames + depth)
                if live > (depth == state.depth - 1):
                    pack_frame(state, state.frames + depth, &self.packed, True)
                    break
        self.check_memory()
        return drain(&self.packed)

    def open_subproblems(self):
        """All that is left to search, deepest first, which is the order it would be searched in."""
        cdef State* state = &self.state
        cdef int depth
        self.append(&self.packed, state.spawning.spawned.data, state.spawning.spawned.length)
        for depth in range(state.depth - 1, -1, -1):
            pack_frame(state, state.frames + depth, &self.packed, False)
        pack_roots(state, &self.packed, False)
        self.append(
            &self.packed, state.queue.entries.data + state.queue.head,
            state.queue.entries.length - state.queue.head)
        return drain(&self.packed)

    def abandon(self):
        """Give away everything."""
        packed = self.open_subproblems()
        self.state.depth = self.state.queue.count = self.state.roots.end = 0
        self.state.queue.share = 0
        self.state.queue.entries.length = self.state.queue.head = 0
        self.state.spawning.spawned.length = 0
        return packed
