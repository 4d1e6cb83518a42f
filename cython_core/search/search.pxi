# This is the Python face of the kernel.

cimport cython


cdef void begin_state(State* state, const int64_t* incumbents, int64_t* counts) noexcept nogil:
    state.incumbents.values = state.incumbents.current = incumbents
    state.incumbents.ceilings_slot = -1
    state.fast_compress = compress_is_fast()
    state.slicing.first_node = FIRST_SLICED_NODE
    state.slicing.fewest_leftovers = FEWEST_SLICED_LEFTOVERS
    state.listing.counts, state.listing.max_size = counts, INT32_MAX


cdef void free_state(State* state) noexcept nogil:
    cdef int i
    for i in range(state.frame_count):
        free(state.frames[i].storage.allocation)
        free(state.frames[i].level_storage.allocation)
    free(state.scratch.storage.allocation)
    free(state.scratch.unsorted.allocation)
    free(state.slicing.memory.allocation)
    free(state.queue.entries.data)
    free(state.spawning.spawned.data)
    free(state.listing.cliques.data)
    free(state.hints.numbers.data)


@cython.no_gc_clear  # __dealloc__ reads the frames, which `memory` owns.
cdef class Search:
    """It searches a queue of subproblems, and can pause and split. One thread may use it."""

    cdef State state
    cdef Numbers packed
    cdef int64_t[::1] counts
    cdef list memory  # It keeps alive what the state points into.

    def __cinit__(self, problem, const int64_t[::1] incumbents):
        cdef State* state = &self.state
        cdef const int64_t[::1] weights = problem.weights
        cdef const int32_t[::1] colours = problem.colours
        cdef int size = problem.vertex_count
        self.memory = [weights, colours, incumbents]
        read_graph(&state.graph, problem, self.memory)
        if weights is not None:
            state.weights = <int64_t*>start_of(weights)
        if colours is not None:
            state.colours = <int32_t*>start_of(colours)
        self.counts = new_numbers(incumbents.shape[0])
        begin_state(state, &incumbents[0], &self.counts[0])
        state.rule = Rule[problem.rule]
        state.reduce = problem.reduce
        state.resort = problem.resort
        state.listing.on = problem.listing
        state.listing.keep_cliques = problem.keep_cliques
        state.listing.max_size = min(problem.max_size or INT32_MAX, INT32_MAX)

        state.frames = <Frame*>zeroed(self.memory, (problem.depth_limit + 2) * sizeof(Frame))
        state.frame_count = problem.depth_limit + 2
        state.clique = <int32_t*>zeroed(self.memory, (size + 1) * sizeof(int32_t))
        state.incumbents.ceilings = <int64_t*>zeroed(self.memory, incumbents.nbytes)
        raise_if(not prepare_scratch(state, max(1, size if state.graph.matrix.rows else 0)))

    def __dealloc__(self):
        free_state(&self.state)
        free(self.packed.data)

    cdef take(self, Numbers* numbers):
        """After a failed allocation some work is missing, so nothing more may leave the search."""
        raise_if(self.state.slice.out_of_memory)
        try:
            return drain(numbers)
        except MemoryError:
            fail(&self.state)
            raise

    cdef void pack_queue(self, size_t start) noexcept:
        cdef Numbers* entries = &self.state.queue.entries
        append_all(&self.state, &self.packed, entries.data + start, entries.length - start)

    @property
    def nodes(self):
        return self.state.nodes

    @property
    def sliced_nodes(self):
        return self.state.slicing.nodes

    def always_slice(self):
        """Slice every node that fits, so that tests reach that search on small graphs."""
        self.state.slicing.always = self.state.slicing.fewest_leftovers = 1
        self.state.slicing.first_node = 0

    @property
    def weight_ahead(self):
        """Guess the fraction of the whole search that is still to do here."""
        return max(0, self.state.queue.weight) + self.weight_started()

    @property
    def weight_done(self):
        return self.state.weight_taken - self.weight_started()

    cdef double weight_started(self):
        cdef State* state = &self.state
        cdef double vertices = max(1, state.graph.matrix.size)
        return weight_ahead_in_stack(state) + roots_left(state) / vertices

    @property
    def idle(self):
        cdef bint has_work = self.state.depth or self.state.queue.count or roots_left(&self.state)
        return not (has_work or self.state.slice.out_of_memory)

    @property
    def clique_counts(self):
        """Return a count for each slot."""
        return np.array(self.counts)

    def add(self, const int64_t[::1] subproblems):
        """Queue packed subproblems."""
        cdef State* state = &self.state
        cdef Py_ssize_t at = 0, added = 0
        cdef double weight = 0
        while at + <int>HEADER <= subproblems.shape[0] and subproblems[at] >= <int>HEADER:
            weight += weight_of(&subproblems[at])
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
        raise_if(not append_all(state, &state.queue.entries, <int64_t*>start_of(subproblems), at))
        state.queue.count += added
        state.queue.weight += weight
        state.incumbents.ceilings_slot = -1  # The values may have risen since they were made.

    def set_spawning(self, int lower, int upper, int depth, int above):
        """Hand out, instead of entering, the nodes with `lower` to `upper` - 1 candidates, at
        least `depth` clique vertices, and a parent with more than `above` candidates."""
        cdef State* state = &self.state
        state.spawning.on = state.diverts = True
        state.spawning.lower, state.spawning.upper = lower, upper
        state.spawning.depth, state.spawning.above = depth, above
        state.spawning.unbounded = (lower, upper, depth, above) == (0, INT32_MAX, 0, -1)

    def run(self, int64_t nodes, double seconds=1e9, double weight=1e9):
        """Search for at most so many nodes or seconds, or until `weight` is handed out.

        Return (slot, value, clique) as soon as a clique beats its incumbent, else None.
        """
        cdef State* state = &self.state
        state.slice.node_limit = state.nodes + min(nodes, INT64_MAX >> 1)
        state.spawning.quota = LARGEST_BATCH
        state.spawning.weight_wanted = weight
        if state.spawning.unbounded:
            state.spawning.largest_weight = max(2 * weight, self.weight_ahead / <int>PIECES_LEFT)
        state.slice.found_size = 0
        with nogil:
            run_stack(state, clock() + seconds)
        if state.slice.out_of_memory:
            state.depth = 0  # The top frame may have lost its storage.
            raise MemoryError(refused_bytes)
        if state.slice.found_size:
            clique = [state.clique[i] for i in range(state.slice.found_size)]
            return state.incumbents.slot, state.slice.found_value, clique
        return None

    def begin_proof(self, const int32_t[::1] checker_names=None):
        """Write the checker's steps from now on. The search must then keep all its work."""
        self.state.hints.on = self.state.diverts = True
        if checker_names is not None:
            self.memory.append(checker_names)
            self.state.checker_names = <int32_t*>start_of(checker_names)

    def take_steps(self):
        return take_hints(&self.state.hints)

    def take_spawned(self):
        return self.take(&self.state.spawning.spawned)

    def take_cliques(self):
        """Return the cliques listed since the last call, each as its size and its vertices."""
        return self.take(&self.state.listing.cliques)

    def split(self):
        """Donate untouched work, or nothing: the later half of the queue, else half of the
        branches nearest the root. The search always keeps something for itself."""
        cdef State* state = &self.state
        cdef bint started = state.depth or roots_left(state)
        cdef int depth, kept = (state.queue.count + (not started)) // 2
        cdef size_t cut = state.queue.head
        if state.queue.count > kept:
            state.queue.weight = 0
            for depth in range(kept):
                state.queue.weight += weight_of(state.queue.entries.data + cut)
                cut += state.queue.entries.data[cut]
            self.pack_queue(cut)
            state.queue.entries.length = cut
            state.queue.count = kept
        elif roots_left(state):
            pack_roots(state, &self.packed, True)
        else:
            for depth in range(state.depth):
                frame = state.frames + depth
                if count_live_branches(state, frame) > (depth == state.depth - 1):
                    pack_branches(state, frame, frame.count, &self.packed, True)
                    break
        return self.take(&self.packed)

    def open_subproblems(self):
        """Return all that is left, deepest first, which is the order it would be searched in."""
        cdef State* state = &self.state
        cdef Numbers* spawned = &state.spawning.spawned
        cdef int depth
        append_all(state, &self.packed, spawned.data, spawned.length)
        for depth in range(state.depth - 1, -1, -1):
            frame = state.frames + depth
            if count_live_branches(state, frame):
                pack_branches(state, frame, frame.count, &self.packed, False)
        pack_roots(state, &self.packed, False)
        self.pack_queue(state.queue.head)
        return self.take(&self.packed)

    def abandon(self):
        """Donate everything."""
        packed = self.open_subproblems()
        self.state.depth = self.state.queue.count = self.state.roots.end = 0
        self.state.queue.weight = 0
        self.state.queue.entries.length = self.state.queue.head = 0
        self.state.spawning.spawned.length = 0
        return packed
