# One search is a stack of frames over ever smaller copies of the graph.

cpdef enum Rule:
    PROPAGATION  # The algorithm `auto` adds unit propagation and failed literals to colouring.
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
    const int32_t* names  # They number its vertices in the whole problem.
    int64_t least_dual  # It is 0 unless the level is weighted, sparse and sorted.

cdef struct Branch:
    int64_t bound  # No clique below is worth more. A donated branch has 0.
    int32_t vertex
    float work  # This is its fraction of the frame's, once that is weighed.

cdef struct Trials:
    int64_t visits, next_trial
    int count
    float sliced, opened  # These are the mean costs of a kind of node, either way.

cdef struct Slicing:
    int64_t first_node  # It starts after so many.
    int fewest_leftovers
    bint always
    int64_t nodes
    Trials kinds[2][20]  # A node that has just been re-sorted counts apart.
    Buffer memory

# Taking a branch intersects the pool with its neighbours, then toggles it in the pool. So
# branches that start in the pool leave it one by one, and those that start outside join it.
cdef struct Frame:
    Level level
    word* pool
    word* universe  # Only PIVOT keeps this union of the pool and the excluded vertices.
    Branch* branches
    int cursor
    int count
    bint weighed
    int size  # The node had so many candidates when it was entered.
    int clique_size
    int64_t value  # This is the clique's size, or its weight.
    int64_t bound
    Trials* trial  # If it is set, the node was sliced first, and its search is being measured.
    int64_t trial_began, trial_sliced
    bint trial_refuted
    int room  # `storage` has branches for so many vertices.
    int room_words
    Buffer storage
    Buffer level_storage

cdef struct Incumbents:
    const int64_t* values  # Each slot has one, which other threads raise.
    int slot  # The subproblem in hand has this one.
    const int64_t* current
    int64_t* ceilings  # The Russian dolls keep the best value up to each slot.
    int ceilings_slot  # They were worked out for this slot.

cdef struct Listing:
    bint on
    bint keep_cliques
    int max_size
    int64_t* counts  # Each slot has one.
    Numbers cliques

cdef struct Roots:
    int64_t next, end, step, bound

cdef struct Queue:
    Numbers entries
    size_t head
    int count
    double weight

cdef struct Spawning:
    bint on
    int lower, upper, depth, above
    bint unbounded  # Those four rule out no node, so the subtree weights decide.
    int quota
    double weight_wanted, largest_weight
    Numbers spawned

# This says why one call of `run` must return, and with what.
cdef struct Slice:
    int64_t node_limit
    int64_t until_clock  # So much work is left until the next look at the clock.
    int64_t work_at_clock  # By then, all the work so far will come to this.
    bint paused
    bint out_of_memory
    int found_size
    int64_t found_value

cdef struct State:
    Rule rule
    bint reduce
    bint resort
    bint fast_compress
    bint diverts  # It spawns or proves. One test for both keeps a plain search's branches cheap.

    Frame* frames
    int frame_count
    int depth  # So many frames are in use.
    int32_t* clique
    int64_t nodes

    WholeGraph graph
    const int64_t* weights
    const int32_t* colours
    Incumbents incumbents
    Slice slice
    Listing listing
    Spawning spawning
    Slicing slicing
    double first_weight  # This is the subtree weight of the first frame, with all its branches.
    double weight_taken  # All subproblems started have this much, less what was donated.
    Roots roots
    Queue queue
    Scratch scratch
    Hints hints
    const int32_t* checker_names  # A sparse problem's vertices have these numbers in a proof.


cdef bint fail(State* state) noexcept nogil:
    state.slice.out_of_memory = state.slice.paused = True
    return False


cdef bint append_all(State* state, Numbers* out, const int64_t* source, size_t size) noexcept nogil:
    cdef int64_t* target = append_to(out, size)
    if target and size:
        memcpy(target, source, size * sizeof(int64_t))
    return target != NULL or fail(state)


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
