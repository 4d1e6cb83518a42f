# Whether a node is sliced or opened is settled by trials, which do both to the same node.
#
# Nodes of one kind have about as many leftover vertices. The costs are counts of work and not
# seconds, so that a search on one worker can be repeated node for node.

cdef inline int64_t work_done(State* state) noexcept nogil:
    return state.slice.work_at_clock - state.slice.until_clock


cdef inline bint may_slice(State* state, Frame* frame, int left, int64_t need) noexcept nogil:
    if left < state.slicing.fewest_leftovers or frame.size > SLICE_VERTICES or state.diverts:
        return False
    return state.nodes >= state.slicing.first_node and (state.weights or need <= MOST_SLICE_CLASSES)


cdef bint try_slices(
    Width* width, State* state, Frame* frame, const word* leftover, int left, int64_t need,
    bint is_sorted,
) noexcept nogil:
    """Tell whether the sliced search has closed the node."""
    cdef int octave = highest(2 * left)  # There are two kinds to an octave.
    cdef Trials* kind = &state.slicing.kinds[is_sorted][2 * octave + (2 * left >> (octave - 1) & 1)]
    cdef bint pays = kind.sliced < kind.opened or state.slicing.always
    if frame.trial == kind:  # It is on trial, and has only been re-encoded.
        return False
    kind.visits += 1
    cdef bint is_due = kind.visits >= kind.next_trial
    cdef bint is_trial = is_due and not (state.slicing.always or frame.trial)
    if not (pays or is_trial):
        return False
    if not grow(&state.slicing.memory, sizeof(Slices)):
        return False
    cdef Slices* slices = <Slices*>state.slicing.memory.data
    cdef int64_t allowance = MOST_SLICED_WORK
    if not pays:  # Where opening seems better, a trial must not cost much more.
        allowance = min(allowance, 2 * BATCH_WORK + <int64_t>(TRIAL_ALLOWANCE * kind.opened))
        allowance = MOST_SLICED_WORK // 16 if not kind.opened else allowance
    cdef bint refuted = refute_in_slices(width, state, frame, slices, leftover, need, allowance)
    state.nodes += slices.nodes // SLICED_A_NODE + 1
    state.slicing.nodes += slices.nodes
    state.slice.until_clock -= slices.work // SLICED_WORK_A_UNIT
    if is_trial:
        kind.next_trial = kind.visits + 1 + min(kind.visits // 2, MOST_TRIAL_SPACING)
        state.slice.work_at_clock -= slices.work // SLICED_WORK_A_UNIT  # It is no part of opening.
        frame.trial, frame.trial_began = kind, work_done(state)
        frame.trial_sliced, frame.trial_refuted = slices.work, refuted
    return refuted and not is_trial


cdef void end_trial(State* state, Frame* frame) noexcept nogil:
    """The frame's ordinary search has ended. A sliced search that gave up costs that as well."""
    cdef Trials* kind = frame.trial
    cdef float opened = (work_done(state) - frame.trial_began + 1) * SLICED_WORK_A_UNIT
    cdef float sliced = frame.trial_sliced + (0 if frame.trial_refuted else opened)
    kind.count = min(kind.count + 1, TRIALS_REMEMBERED)
    kind.opened += (opened - kind.opened) / kind.count
    kind.sliced += (sliced - kind.sliced) / kind.count
    frame.trial = NULL
