# A residue is what the search had made of the graph at a node, as integers that another solver
# goes on from. A clique and its candidates cannot say as much: they reopen each folded vertex, and
# know neither the partition that was handed down nor the components being searched.
#
# It is: a header; a level for each of those components, the outermost first; the living vertices,
# those of the innermost component last; the weight of each, or without weights its group; the ends
# of the edges that folds have added; and the records that turn a set into one of the given graph.
#
# A level carries the component's best, not the set. Whoever has that set also searches what comes
# after the component. So a residue that cannot beat it ends there, and only one that can goes on.

cdef enum:
    AT_OFFSET
    AT_BOUND
    AT_LEVEL_COUNT
    AT_VERTEX_COUNT
    AT_EDGE_COUNT
    RESIDUE_HEADER

cdef enum:
    AT_FIRST
    AT_BEST
    AT_REST_BOUND
    AT_PARENT_BOUND
    LEVEL_LENGTH

# The part of a residue's work that is taken to come after each of its components.
cdef double LATER_FRACTION = 0.05

cdef struct Moment:  # an earlier state of the search, and a choice made in it
    Snapshot at
    int32_t component
    int64_t bound
    const int32_t* taken
    int32_t taken_count
    int32_t end  # order[end:at.end] is left out, and so are the neighbours of a taken vertex


cdef Moment moment_of(Snapshot at, int32_t component, int64_t bound) noexcept:
    return Moment(at, component, bound, NULL, 0, at.end)


cdef living_vertices(Tree* tree, Moment* moment):
    """They are also left OPEN in `state`, and all others OUT."""
    cdef Conflicts* graph = &tree.graph
    cdef int32_t[::1] living = np.empty(moment.end, dtype=np.int32)
    cdef int32_t index, v, count = 0
    memset(tree.state, OUT, graph.size)
    for index in range(moment.end):
        tree.state[graph.order[index]] = OPEN
    if moment.taken_count and moment.end == moment.at.end:
        v = moment.taken[0]
        tree.state[v] = OUT
        for index in range(degree(graph, v)):
            tree.state[neighbour(graph, v, index)] = OUT
    for index in range(moment.end):
        living[count] = graph.order[index]
        count += tree.state[graph.order[index]] == OPEN
    return np.asarray(living)[:count]


cdef earlier_labels(Tree* tree, Snapshot* at):
    """The weight that each vertex had then, or without weights its group."""
    cdef Conflicts* graph = &tree.graph
    cdef int64_t[::1] labels = np.empty(graph.size, dtype=np.int64)
    cdef int64_t index
    cdef int64_t* trail = graph.trail.data if graph.weighted else tree.partition.trail.data
    for index in range(graph.size):
        labels[index] = weight(graph, index) if graph.weighted else tree.partition.group_of[index]
    if graph.weighted:
        for index in range(<int64_t>graph.trail.length - 3, <int64_t>at.trail - 1, -3):
            if trail[index] == CHANGED_WEIGHT:
                labels[trail[index + 1]] = trail[index + 2]
    else:
        for index in range(
            <int64_t>tree.partition.trail.length - 2, <int64_t>at.regroupings - 1, -2
        ):
            labels[trail[index]] = trail[index + 1]
    return np.asarray(labels)


cdef added_edges(Tree* tree, Snapshot* at):
    """The ends of those between OPEN vertices. The search's rules remove none."""
    cdef int64_t[::1] ends = np.empty(at.trail, dtype=np.int64)
    cdef int64_t* edit
    cdef int64_t index, count = 0
    for index in range(0, <int64_t>at.trail, 3):
        edit = tree.graph.trail.data + index
        check(edit[0] != REMOVED_EDGE, "the given edges between living vertices remain")
        if edit[0] == ADDED_EDGE and tree.state[edit[1]] == tree.state[edit[2]] == OPEN:
            ends[count], ends[count + 1] = edit[1], edit[2]
            count += 2
    return np.asarray(ends)[:count]


cdef records_of(Tree* tree, Moment* moment):
    cdef int64_t index, start = moment.at.records
    cdef int64_t[::1] records = np.zeros(start + 3 * <int64_t>moment.taken_count, dtype=np.int64)
    if start:
        memcpy(&records[0], tree.graph.records.data, start * sizeof(int64_t))
    for index in range(moment.taken_count):
        records[start + 3 * index], records[start + 3 * index + 2] = moment.taken[index], 1
    return np.asarray(records)


cdef write_residue(Tree* tree, Moment* moment):
    """Leaves in `state` what the residue decides of the given graph's vertices."""
    cdef Component* component
    cdef int32_t index = moment.component
    vertices, labels = living_vertices(tree, moment), earlier_labels(tree, &moment.at)
    ends, levels, offset = added_edges(tree, &moment.at), [], moment.at.offset
    while index > 0:
        component = &tree.components[index]
        levels[:0] = component.first, component.best, component.rest_bound, component.parent_bound
        index = component.parent
    for index in range(moment.taken_count):
        offset += int(labels[moment.taken[index]]) if tree.graph.weighted else 1
    cdef int64_t[::1] records = records_of(tree, moment)
    replay(<int64_t*>start_of(records), len(records), tree.state)
    header = [offset, moment.bound, len(levels) // LEVEL_LENGTH, len(vertices), len(ends) // 2]
    return np.concatenate([header + levels, vertices, labels[vertices], ends, records])


cdef tuple sections_of(residue, int32_t size, bint weighted):
    """(levels, vertices, labels, ends, records), checked, for they may come from a file."""
    refusal = ValueError("a node's residue does not fit the graph")
    if len(residue) < RESIDUE_HEADER:
        raise refusal
    level_count, count, edge_count = residue[AT_LEVEL_COUNT:RESIDUE_HEADER].tolist()
    lengths = [RESIDUE_HEADER, LEVEL_LENGTH * level_count, count, count, 2 * edge_count]
    if min(lengths) < 0 or sum(lengths) > len(residue):
        raise refusal
    _, levels, vertices, labels, ends, records = np.split(residue, np.cumsum(lengths))
    levels = levels.reshape(-1, LEVEL_LENGTH)
    firsts = levels[:, <int>AT_FIRST]
    cdef const int64_t[::1] view = records
    if not (
        are_distinct_vertices(vertices, size)
        and (labels > 0 if weighted else (labels >= 0) & (labels < size)).all()
        and ((ends >= 0) & (ends < size)).all()
        and (np.diff(firsts, prepend=0) > 0).all()
        and (firsts <= count).all()
        and (count - firsts <= size >> np.arange(1, level_count + 1)).all()
        and are_records(<int64_t*>start_of(view), len(view), size)
    ):
        raise refusal
    depths = np.full(size, NONE)
    depths[vertices] = np.searchsorted(firsts, np.arange(count), side="right")
    ones, others = ends[::2], ends[1::2]
    if not ((ones != others) & (depths[ones] == depths[others]) & (depths[ones] != NONE)).all():
        raise refusal
    return levels, vertices, labels, ends, records


cdef bint are_distinct_vertices(vertices, int32_t size) except -1:
    ordered = np.sort(np.concatenate([[-1], vertices, [size]]))
    return ordered[0] == -1 and ordered[len(ordered) - 1] == size and np.diff(ordered).all()


cdef void read_edits(
    Tree* tree, const int64_t[::1] labels, const int64_t[::1] ends, const int64_t[::1] records
) noexcept:
    """Into a graph that has just been reset. The edges are only noted, until it is linked."""
    cdef Conflicts* graph = &tree.graph
    cdef int64_t index
    tree.partition.trail.length = 0
    for index in range(len(labels)):
        if graph.weighted:
            graph.vertices[graph.order[index]].weight = labels[index]
        else:
            tree.partition.group_of[graph.order[index]] = labels[index]
    for index in range(0, len(ends), 2):
        note_edit(graph, ADDED_EDGE, ends[index], ends[index + 1])
    for index in range(len(records)):
        push_number(graph, records[index])


cdef void enter_levels(Tree* tree, const int64_t[:, ::1] levels, int64_t bound) noexcept:
    """On a tree that has just been started."""
    cdef Component* component
    cdef int32_t index
    for index in range(len(levels)):
        tree.component_count += 1
        component = in_hand(tree)
        component.first, component.parent = levels[index, <int>AT_FIRST], index
        component.rest_bound = levels[index, <int>AT_REST_BOUND]
        component.parent_bound = levels[index, <int>AT_PARENT_BOUND]
        component.later_fraction = LATER_FRACTION * tree.fraction
        component.fraction = tree.fraction - component.later_fraction
        start_component(tree)
        component.best, component.is_shared = levels[index, <int>AT_BEST], True
    tree.graph.first, tree.bound = 0, bound
