# An optimum meets N[v] in v, or in an independent set of N(v) that is heavier. If there are few
# such sets, the struction replaces N[v] by a clique with a vertex for each.

cdef enum:
    MAX_CENTRE_DEGREE = 16  # Sets of neighbours are bit masks, and are enumerated.

cdef struct Struction:
    int32_t size
    int32_t members[MAX_CENTRE_DEGREE]  # They are N(v).
    int32_t conflicts[MAX_CENTRE_DEGREE]  # Each is a mask of members.
    int32_t starts[MAX_CENTRE_DEGREE + 1]  # Each member's row begins here in `outer`.
    int32_t outer[MAX_OUTER_ARCS]
    int64_t centre_weight
    int32_t patience
    int32_t count
    int32_t sets[MAX_CENTRE_DEGREE]
    int64_t gains[MAX_CENTRE_DEGREE]  # Each set outweighs the centre by so much.


cdef bint read_neighbourhood(Conflicts* graph, int32_t v, Struction* plan) noexcept nogil:
    cdef int32_t member, index, u, x
    cdef int64_t arcs = 0
    plan.size = degree(graph, v)
    if plan.size > MAX_CENTRE_DEGREE:
        return False
    cdef int64_t around = mark_neighbours(graph, v)
    for member in range(plan.size):
        u = plan.members[member] = neighbour(graph, v, member)
        graph.sums[u] = 1 << member
        arcs += degree(graph, u)
    if arcs > MAX_OUTER_ARCS:
        return False
    graph.work += arcs
    plan.starts[0] = arcs = 0
    for member in range(plan.size):
        u, plan.conflicts[member] = plan.members[member], 0
        for index in range(degree(graph, u)):
            x = neighbour(graph, u, index)
            if graph.marks[x] == around:
                plan.conflicts[member] |= graph.sums[x]
            elif x != v:
                plan.outer[arcs] = x
                arcs += 1
        plan.starts[member + 1] = arcs
    plan.centre_weight, plan.patience, plan.count = weight(graph, v), MAX_ENUMERATED, 0
    return True


cdef bint list_heavier_sets(
    Conflicts* graph, Struction* plan, int32_t chosen, int64_t value, int32_t first, int32_t barred
) noexcept nogil:
    """List the sets that outweigh the centre, and fail if they outnumber the members."""
    cdef int32_t member
    cdef int64_t gain = value - plan.centre_weight
    graph.work += plan.size - first
    plan.patience -= 1
    if gain > 0:
        if plan.count == plan.size:
            return False
        plan.sets[plan.count], plan.gains[plan.count] = chosen, gain
        plan.count += 1
    for member in range(first, plan.size):
        if not barred >> member & 1 and not list_heavier_sets(
            graph, plan, chosen | 1 << member, value + weight(graph, plan.members[member]),
            member + 1, barred | plan.conflicts[member],
        ):
            return False
    return plan.patience > 0


cdef bint afford_weights(Conflicts* graph, Struction* plan) noexcept nogil:
    cdef int32_t index
    cdef int64_t spare = graph.spare_weight
    for index in range(plan.size):
        spare += weight(graph, plan.members[index])
    for index in range(plan.count):
        spare -= plan.gains[index]
        if spare < 0:
            return False
    graph.spare_weight = spare
    return True


cdef void name_sets(Struction* plan, int32_t* set_of) noexcept nogil:
    """Say which set each member will stand for, or NONE. A set of one keeps its vertex."""
    cdef int32_t member, index, named = 0
    for member in range(plan.size):
        set_of[member] = NONE
        for index in range(plan.count):
            if plan.sets[index] == 1 << member:
                set_of[member] = index
                named |= 1 << index
    member = 0
    for index in range(plan.count):
        if not named >> index & 1:
            while set_of[member] != NONE:
                member += 1
            set_of[member] = index


cdef void become_set(
    Conflicts* graph, Struction* plan, int32_t heir, int32_t members
) noexcept nogil:
    """Make a member stand for several.

    The record asks that no other member be chosen, so that it ignores what another's has done.
    """
    cdef int32_t member, index, effects = 0, u = plan.members[heir]
    cdef int64_t joined = new_stamp(graph)
    for member in range(plan.size):
        push_number(graph, u if member == heir else ~plan.members[member])
    while degree(graph, u):
        remove_edge(graph, u, degree(graph, u) - 1)
    for member in range(plan.size):
        if not members >> member & 1:
            continue
        push_number(graph, plan.members[member])
        effects += 1
        for index in range(plan.starts[member], plan.starts[member + 1]):
            if graph.marks[plan.outer[index]] != joined:
                graph.marks[plan.outer[index]] = joined
                add_edge(graph, u, plan.outer[index])
    if not members >> heir & 1:
        push_number(graph, ~u)
        effects += 1
    end_record(graph, plan.size, effects)


cdef bint apply_struction(Conflicts* graph, int32_t v) noexcept nogil:
    cdef Struction plan
    cdef int32_t[MAX_CENTRE_DEGREE] set_of
    cdef int32_t member, other, u
    if not read_neighbourhood(graph, v, &plan) or not list_heavier_sets(graph, &plan, 0, 0, 0, 0):
        return False
    if not afford_weights(graph, &plan):
        return False
    name_sets(&plan, set_of)
    take_if_free(graph, v)
    for member in range(plan.size):
        u = plan.members[member]
        if set_of[member] == NONE:
            remove_vertex(graph, u)
            continue
        if plan.sets[set_of[member]] != 1 << member:
            become_set(graph, &plan, member, plan.sets[set_of[member]])
        set_weight(graph, u, plan.gains[set_of[member]])
        for other in range(member):
            if set_of[other] != NONE and not adjacent(graph, u, plan.members[other]):
                add_edge(graph, u, plan.members[other])
    return True
