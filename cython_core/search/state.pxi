# The data of one search: a stack of frames over ever smaller copies of the graph.

cpdef enum Rule:
    PROPAGATION  # colouring, unit propagation and failed literals: algorithm auto
    WEIGHT_SPLITTING
    BBMC
    DOLL
    SIZE_BOUND
    SAMPLING_BOUND
    GREEDY_BOUND
    PIVOT
    SUBSETS
    GREEDY
    FIRST_DESCENT

cdef struct Level:
    Matrix matrix
    const int32_t* names  # each vertex's number in the whole problem
    int64_t least_price  # of a class, with weights; 0 unless the level is sparse and sorted

cdef struct Branch:
    int64_t bound  # no clique below is worth more; 0 marks a branch that was given away
    int32_t vertex
    float work  # its part of the frame's, once that is weighed

# Taking a branch intersects the pool with its neighbours, then toggles it in the pool. So
# branches that start in the pool leave it one by one, and those that start outside join it.
cdef struct Frame:
    Level level
    word* pool
    word* universe  # the pool and Bron-Kerbosch's excluded vertices; only PIVOT keeps it
    Branch* branches
    int cursor
    int count
    bint weighed
    int size  # candidates when the node was entered
    int clique_size
    int64_t value  # the clique's size, or its weight
    int64_t bound
    int room  # vertices that `storage` has branches for
    int room_words
    Buffer storage
    Buffer level_storage

# The problem: a bit matrix, or sorted rows.
cdef struct WholeGraph:
    Level level
    const int64_t* offsets
    const int32_t* neighbours
    bint lists_conflicts  # the rows are those of the complement
    const int64_t* weights
    const int32_t* colours

cdef struct Incumbents:
    const int64_t* values  # by slot; other threads raise them
    int slot  # of the subproblem in hand
    const int64_t* current  # that slot's value
    int64_t* ceilings  # Russian dolls: the best value up to each slot ...
    int ceilings_slot  # ... as worked out for this one

cdef struct Listing:
    bint on
    bint keep_cliques
    int max_size
    int64_t* counts  # by slot
    Numbers cliques

cdef struct Shares:
    double first_frame  # with all its branches
    double taken  # of all subproblems started, less what was given away

cdef struct Roots:
    int64_t next, end, step, bound

cdef struct Queue:
    Numbers entries
    size_t head
    int count
    double share

cdef struct Spawning:
    bint on
    int lower, upper, depth, above
    bint unbounded  # those four rule out no node, so shares decide
    int quota
    double share_wanted, largest_share
    Numbers spawned

# One call of `run`: why it must return, and with what.
cdef struct Slice:
    int64_t node_limit
    int64_t until_clock  # work until the next look at the clock
    bint paused
    bint out_of_memory
    int found_size
    int64_t found_value

cdef struct State:
    Rule rule
    bint reduce
    bint resort
    bint fast_compress

    Frame* frames
    int frame_count
    int depth  # frames in use
    int32_t* clique
    int64_t nodes

    WholeGraph graph
    Incumbents incumbents
    Slice slice
    Listing listing
    Spawning spawning
    Shares shares
    Roots roots
    Queue queue
    Scratch scratch


cdef bint fail(State* state) noexcept nogil:
    state.slice.out_of_memory = state.slice.paused = True
    return False


cdef int64_t* extend(State* state, Numbers* numbers, size_t count) noexcept nogil:
    """Append `count` entries for the caller to fill. NULL when memory has run out."""
    cdef int64_t* entries = append_to(numbers, count)
    if entries == NULL:
        fail(state)
    return entries


cdef bint enlarge_frame(State* state, Frame* frame, int size, int words) noexcept nogil:
    frame.room = max(frame.room, size)
    frame.room_words = max(frame.room_words, (words + 7) & ~7)
    if not grow(&frame.storage, 2 * frame.room_words * sizeof(word) + frame.room * sizeof(Branch)):
        return fail(state)
    frame.pool = <word*>frame.storage.data
    frame.universe = frame.pool + frame.room_words
    frame.branches = <Branch*>(frame.universe + frame.room_words)
    return True


cdef inline bint prepare_frame(State* state, Frame* frame, int size, int words) noexcept nogil:
    if size <= frame.room and words <= frame.room_words:
        return True
    return enlarge_frame(state, frame, size, words)


cdef bint prepare_scratch(State* state, int size) noexcept nogil:
    return size <= state.scratch.size or enlarge_scratch(&state.scratch, size) or fail(state)


cdef inline void add_branch(Frame* frame, int vertex, int64_t bound) noexcept nogil:
    check(frame.count < frame.room, "a frame has room for its branches")
    check(0 <= vertex < frame.level.matrix.size, "a branch is a vertex of its level")
    frame.branches[frame.count].vertex = vertex
    frame.branches[frame.count].bound = min(bound, frame.bound)
    frame.count += 1


cdef inline void reverse_branches(Frame* frame) noexcept nogil:
    cdef Branch* low = frame.branches
    cdef Branch* high = frame.branches + frame.count - 1
    while low < high:
        low[0], high[0] = high[0], low[0]
        low += 1
        high -= 1
