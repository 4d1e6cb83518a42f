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

cdef enum:
    MAX_CLASSES = 64  # propagation tracks sets of colour classes as the bits of one word
    MAX_TRAIL = 4 * MAX_CLASSES
    SCRATCH_SETS = 8

cdef struct Buffer:
    char* allocation
    char* data  # aligned to a cache line
    size_t capacity

cdef struct Numbers:
    int64_t* data
    size_t length
    size_t capacity

cdef struct Level:
    Matrix matrix
    const int32_t* names  # each vertex's number in the whole problem

cdef struct Branch:
    int64_t bound  # no clique below is worth more; 0 marks a branch that was given away
    int32_t vertex

# Taking a branch intersects the pool with its neighbours, then toggles it in the pool. So
# branches that start in the pool leave it one by one, and those that start outside join it.
cdef struct Frame:
    Level level
    word* pool
    word* universe  # the pool and Bron-Kerbosch's excluded vertices; only PIVOT keeps it
    Branch* branches
    int cursor
    int count
    int size  # candidates when the node was entered
    int clique_size
    int64_t value  # the clique's size, or its weight
    int64_t bound
    int room  # vertices that `storage` has branches for
    int room_words
    Buffer storage
    Buffer level_storage

cdef struct State:
    # The problem: a bit matrix, or sorted rows.
    Level whole
    const int64_t* offsets
    const int32_t* neighbours
    const int64_t* weights
    const int32_t* colours
    const int64_t* incumbents
    int slot_count

    Rule rule
    bint reduce
    bint resort
    bint fast_compress

    bint listing
    bint keep_cliques
    int max_size
    int64_t clique_count
    Numbers cliques

    # The subproblem in hand.
    Frame* frames
    int depth  # frames in use
    int32_t* clique
    int slot
    const int64_t* incumbent
    double share  # of frame 0 with all its branches
    double share_taken  # of all subproblems started, less what was given away
    double share_in_hand  # what frame 0 held when it was loaded or last split ...
    double fraction_then  # ... and its fraction_ahead at that time
    int64_t next_root, root_end, root_step, root_bound
    Numbers queue
    size_t queue_head
    int queued
    double queued_share

    bint spawning
    int spawn_lower, spawn_upper, spawn_depth, spawn_above
    int spawn_quota
    double share_wanted
    Numbers spawned

    int64_t nodes
    int64_t node_limit
    int64_t fuel  # work until the next look at the clock
    bint paused
    bint out_of_memory
    int found_size
    int64_t found_value

    # Scratch, sized for the largest subproblem so far.
    int scratch_size
    Buffer scratch
    word* sets
    word* classes
    word* trail_killed
    word* trail_support
    word trail_classes[MAX_TRAIL]
    word* columns
    int32_t* members
    int32_t* order
    int32_t* degrees
    int64_t* residuals
    Buffer unsorted
    int32_t* positions  # by problem vertex; zero between uses
    int64_t* ceilings
    int ceilings_slot


cdef bint grow(Buffer* buffer, size_t size) noexcept nogil:
    """Make room for `size` bytes, dropping the contents. False when memory has run out."""
    if size <= buffer.capacity:
        return True
    free(buffer.allocation)
    buffer.allocation = <char*>calloc(size + 64, 1)
    buffer.data = <char*>((<size_t>buffer.allocation + 63) & ~(<size_t>63))
    buffer.capacity = size if buffer.allocation else 0
    return buffer.allocation != NULL


cdef bint fail(State* state) noexcept nogil:
    state.out_of_memory = state.paused = True
    return False


cdef int64_t* extend(State* state, Numbers* numbers, size_t count) noexcept nogil:
    """Append `count` entries for the caller to fill. NULL when memory has run out."""
    cdef size_t length = numbers.length + count
    cdef void* moved
    if length > numbers.capacity or numbers.data == NULL:
        moved = realloc(numbers.data, (2 * length + 64) * sizeof(int64_t))
        if moved == NULL:
            fail(state)
            return NULL
        numbers.data = <int64_t*>moved
        numbers.capacity = 2 * length + 64
    numbers.length = length
    return numbers.data + length - count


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
    if size <= state.scratch_size:
        return True
    cdef size_t words = max(words_for(size), WIDEST), room = 64 * words
    cdef size_t sets = SCRATCH_SETS + MAX_CLASSES + 2 * MAX_TRAIL + 64
    if not grow(&state.scratch, sets * words * sizeof(word) + room * (3 * 4 + 8)):
        return fail(state)
    state.scratch_size = room
    state.sets = <word*>state.scratch.data
    state.classes = state.sets + SCRATCH_SETS * words
    state.trail_killed = state.classes + MAX_CLASSES * words
    state.trail_support = state.trail_killed + MAX_TRAIL * words
    state.columns = state.trail_support + MAX_TRAIL * words
    state.residuals = <int64_t*>(state.columns + room)
    state.members = <int32_t*>(state.residuals + room)
    state.order = state.members + room
    state.degrees = state.order + room
    return True


cdef inline void add_branch(Frame* frame, int vertex, int64_t bound) noexcept nogil:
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
