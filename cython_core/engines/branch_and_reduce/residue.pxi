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

cdef struct Residue:  # the sections of one that is being read
    int64_t level_count, vertex_count, end_count, record_length
    const int64_t* levels
    const int64_t* vertices
    const int64_t* labels
    const int64_t* ends
    const int64_t* records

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


cdef bint find_sections(const int64_t* data, int64_t length, Residue* residue) noexcept:
    """False if they do not fit in that length."""
    cdef int index
    if length < RESIDUE_HEADER:
        return False
    for index in range(<int>AT_LEVEL_COUNT, <int>RESIDUE_HEADER):
        if not 0 <= data[index] <= length:
            return False
    residue.level_count = data[<int>AT_LEVEL_COUNT]
    residue.vertex_count = data[<int>AT_VERTEX_COUNT]
    residue.end_count = 2 * data[<int>AT_EDGE_COUNT]
    residue.levels = data + <int>RESIDUE_HEADER
    residue.vertices = residue.levels + LEVEL_LENGTH * residue.level_count
    residue.labels = residue.vertices + residue.vertex_count
    residue.ends = residue.labels + residue.vertex_count
    residue.records = residue.ends + residue.end_count
    residue.record_length = length - (residue.records - data)
    return residue.record_length >= 0


cdef bint place_vertices(Conflicts* graph, const int64_t* vertices, int64_t count) noexcept:
    """Mark them, and put the place of each in `sums`. False unless they are distinct vertices."""
    cdef int64_t place, v, stamp = new_stamp(graph)
    for place in range(count):
        v = vertices[place]
        if not 0 <= v < graph.size or graph.marks[v] == stamp:
            return False
        graph.marks[v], graph.sums[v] = stamp, place
    return True


cdef bint fits_graph(Residue* residue, Conflicts* graph) noexcept:
    """It may come from a file."""
    cdef int64_t index, v, first, outer_first = 0, room = graph.size
    if not place_vertices(graph, residue.vertices, residue.vertex_count):
        return False
    for index in range(residue.vertex_count):
        v = residue.labels[index]
        if not (v > 0 if graph.weighted else 0 <= v < graph.size):
            return False
    for index in range(residue.end_count):
        v = residue.ends[index]
        if not 0 <= v < graph.size or graph.marks[v] != graph.stamp or v == residue.ends[index ^ 1]:
            return False
    for index in range(residue.level_count):
        first, room = residue.levels[LEVEL_LENGTH * index + AT_FIRST], room // 2
        if not outer_first < first <= residue.vertex_count <= first + room:
            return False
        if is_crossed(residue, graph, first):
            return False
        outer_first = first
    return are_records(residue.records, residue.record_length, graph.size)


cdef bint is_crossed(Residue* residue, Conflicts* graph, int64_t first) noexcept:
    """Does an added edge join a vertex before that place to one after?"""
    cdef int64_t index
    for index in range(residue.end_count):
        if graph.sums[residue.ends[index]] < first <= graph.sums[residue.ends[index ^ 1]]:
            return True
    return False


cdef void read_edits(Tree* tree, Residue* residue) noexcept:
    """Into a graph that has just been reset. The edges are only noted, until it is linked."""
    cdef Conflicts* graph = &tree.graph
    cdef int64_t index
    tree.partition.trail.length = 0
    for index in range(residue.vertex_count):
        if graph.weighted:
            graph.vertices[graph.order[index]].weight = residue.labels[index]
        else:
            tree.partition.group_of[graph.order[index]] = residue.labels[index]
    for index in range(0, residue.end_count, 2):
        note_edit(graph, ADDED_EDGE, residue.ends[index], residue.ends[index + 1])
    for index in range(residue.record_length):
        push_number(graph, residue.records[index])


cdef void enter_levels(Tree* tree, Residue* residue, int64_t bound) noexcept:
    """On a tree that has just been started."""
    cdef Component* component
    cdef const int64_t* level
    cdef int32_t index
    for index in range(residue.level_count):
        tree.component_count += 1
        component, level = in_hand(tree), residue.levels + LEVEL_LENGTH * index
        component.first, component.parent = level[<int>AT_FIRST], index
        component.rest_bound = level[<int>AT_REST_BOUND]
        component.parent_bound = level[<int>AT_PARENT_BOUND]
        component.later_fraction = LATER_FRACTION * tree.fraction
        component.fraction = tree.fraction - component.later_fraction
        start_component(tree)
        component.best, component.is_shared = level[<int>AT_BEST], True
    tree.graph.first, tree.bound = 0, bound
