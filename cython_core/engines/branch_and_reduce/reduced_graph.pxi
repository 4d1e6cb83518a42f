# A reduced graph is what the search had made of the graph at a node, as integers that another
# solver goes on from. A clique and its candidates cannot say as much: they reopen each folded
# vertex, and know neither the partition that was handed down nor the components being searched.
#
# It is: a header; a level for each of those components, the outermost first; the living vertices,
# those of the innermost component last; the weight of each, or without weights its group; the ends
# of the edges that folds have added; and the records that turn a set into one of the given graph.
# The header is the offset, the bound, and the numbers of levels, vertices and edges. A level is the
# component's `first`, `best`, `rest_bound` and `parent_bound`.
#
# A level carries the component's best, not the set. Whoever has that set also searches what comes
# after the component. So a node that cannot beat it ends there, and only one that can goes on.

cdef enum:
    HEADER_LENGTH = 5
    LEVEL_LENGTH = 4

cdef struct Moment:  # It is an earlier state of the search, and a choice made in it.
    Snapshot at
    int32_t component
    int64_t bound
    const int32_t* taken
    int32_t taken_count
    int32_t end  # It leaves out order[end:at.end], and the neighbours of a taken vertex.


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
    """Return the weight that each vertex had then, or without weights its group."""
    cdef Conflicts* graph = &tree.graph
    cdef int64_t[::1] labels = new_numbers(graph.size)
    cdef int64_t index
    for index in range(graph.size):
        labels[index] = weight(graph, index) if graph.weighted else tree.partition.group_of[index]
    for index in range(<int64_t>graph.trail.length - 3, <int64_t>at.trail - 1, -3):
        if graph.trail.data[index] == CHANGED_WEIGHT:
            labels[graph.trail.data[index + 1]] = graph.trail.data[index + 2]
    for index in range(<int64_t>tree.partition.trail.length - 2, <int64_t>at.regroupings - 1, -2):
        labels[tree.partition.trail.data[index]] = tree.partition.trail.data[index + 1]
    return np.asarray(labels)


cdef added_edges(Tree* tree, Snapshot* at):
    """Return the ends of those between OPEN vertices. The search's rules remove none."""
    cdef int64_t[::1] ends = new_numbers(at.trail)
    cdef int64_t* edit
    cdef int64_t index, count = 0
    for index in range(0, <int64_t>at.trail, 3):
        edit = tree.graph.trail.data + index
        check(edit[0] != REMOVED_EDGE, "the given edges between living vertices remain")
        if edit[0] == ADDED_EDGE and tree.state[edit[1]] == tree.state[edit[2]] == OPEN:
            ends[count], ends[count + 1] = edit[1], edit[2]
            count += 2
    return np.asarray(ends)[:count]


cdef write_reduced_graph(Tree* tree, Moment* moment):
    """It leaves in `state` what the reduced graph decides of the given graph's vertices."""
    cdef Component* component
    cdef int64_t index = moment.component, start = moment.at.records
    vertices, labels = living_vertices(tree, moment), earlier_labels(tree, &moment.at)
    ends, levels, offset = added_edges(tree, &moment.at), [], moment.at.offset
    while index > 0:
        component = &tree.components[index]
        levels[:0] = component.first, component.best, component.rest_bound, component.parent_bound
        index = component.parent
    cdef int64_t[::1] records = new_numbers(start + 3 * <int64_t>moment.taken_count)
    if start:
        memcpy(&records[0], tree.graph.records.data, start * sizeof(int64_t))
    for index in range(moment.taken_count):
        records[start + 3 * index], records[start + 3 * index + 2] = moment.taken[index], 1
        offset += int(labels[moment.taken[index]]) if tree.graph.weighted else 1
    replay(<int64_t*>start_of(records), len(records), tree.state)
    header = [offset, moment.bound, len(levels) // LEVEL_LENGTH, len(vertices), len(ends) // 2]
    return np.concatenate([header + levels, vertices, labels[vertices], ends, records])


cdef places_of(vertices, int32_t size):
    """Return the place of each vertex among these or NONE, or None unless they are distinct."""
    places = np.full(size, NONE, dtype=np.int32)
    if not are_within(vertices, 0, size):
        return None
    places[vertices] = np.arange(len(vertices))
    return places if np.count_nonzero(places != NONE) == len(vertices) else None


cdef bint are_within(numbers, int64_t least, int64_t end) except -1:
    return not len(numbers) or least <= numbers.min() <= numbers.max() < end


cdef tuple sections_of(data, Conflicts* graph):
    """Split a reduced graph after its header, or return None if it does not fit the graph. It may
    come from a file."""
    if len(data) < HEADER_LENGTH or not are_within(data[2:HEADER_LENGTH], 0, len(data)):
        return None
    level_count, count, edge_count = data[2:HEADER_LENGTH].tolist()
    cuts = np.cumsum([HEADER_LENGTH, LEVEL_LENGTH * level_count, count, count, 2 * edge_count])
    levels, vertices, labels, ends, rest = np.split(data, cuts)[1:]
    cdef const int64_t[::1] records = rest
    places = places_of(vertices, graph.size)
    if not (
        cuts[4] <= len(data) and places is not None and are_within(ends, 0, graph.size)
        and are_within(labels, graph.weighted, INT64_MAX if graph.weighted else graph.size)
        and are_records(<int64_t*>start_of(records), len(records), graph.size)
    ):
        return None
    lower, higher = np.sort(places[ends].reshape(-1, 2)).T
    outer_first, room = 0, graph.size
    for first in levels[::LEVEL_LENGTH].tolist():
        room //= 2  # A component is at most half of its parent, and no added edge leaves it.
        crossed = ((lower < first) & (first <= higher)).any()
        if crossed or not outer_first < first <= count <= first + room:
            return None
        outer_first = first
    if ((lower == NONE) | (lower == higher)).any():
        return None
    return levels.reshape(-1, LEVEL_LENGTH), vertices, labels, ends, records


cdef void read_edits(
    Tree* tree, const int64_t[::1] labels, const int64_t[::1] ends, const int64_t[::1] records
) noexcept:
    """The graph has just been reset. The edges are only noted, until it is linked."""
    cdef Conflicts* graph = &tree.graph
    cdef int64_t index
    for index in range(len(labels)):
        if graph.weighted:
            graph.vertices[graph.order[index]].weight = labels[index]
        else:
            tree.partition.group_of[graph.order[index]] = labels[index]
    for index in range(0, len(ends), 2):
        note_edit(graph, ADDED_EDGE, ends[index], ends[index + 1])
    for index in range(len(records)):
        push_number(graph, records[index])


cdef enter_levels(Tree* tree, levels, int64_t bound):
    """The tree has just been started."""
    cdef Component* component
    for first, best, rest_bound, parent_bound in levels.tolist():
        tree.component_count += 1
        component = in_hand(tree)
        component.first, component.parent = first, tree.component_count - 2
        component.rest_bound, component.parent_bound = rest_bound, parent_bound
        component.later_fraction = LATER_FRACTION * tree.fraction
        component.fraction = tree.fraction - component.later_fraction
        start_component(tree)
        component.best, component.is_shared = best, True
    tree.graph.first, tree.bound = 0, bound
