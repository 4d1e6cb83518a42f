# Without weights the cover is a partition, which is handed down the tree and improved at each node.
# The reductions then only add edges, so its groups stay cliques. A partition found afresh would
# lose the cliques that the problem was built from, once folds have blurred them.

cdef struct Group:
    int32_t size, checksum  # The checksum is the xor of the members.
    int32_t hits, hit_checksum  # They are the same for the neighbours of one vertex, or zero.
    int32_t entrant  # An augmenting path would move this vertex in.
    int32_t clique
    int64_t seen

cdef struct Partition:
    int32_t* group_of
    Group* groups  # Each is named after a vertex that it once had.
    int64_t seen  # Failed searches leave this stamp on the groups that they have seen.
    int64_t patience  # So much work is left for such searches at this node.
    Numbers trail  # It holds pairs of a vertex and its earlier group.


cdef void start_partition(Conflicts* graph, Partition* partition) noexcept nogil:
    cdef int32_t place
    sort_by_degree(graph)
    for place in range(graph.end):
        partition.group_of[graph.order[place]] = NONE


cdef void found_group(Conflicts* graph, Partition* partition, int32_t turn) noexcept nogil:
    """Make a clique of three or more. The pairs are left to the augmenting paths."""
    cdef int32_t* clique = graph.lists[0]
    cdef int32_t index, u, v = graph.lists[1][turn], size = 0
    if partition.group_of[v] != NONE:
        return
    cdef int64_t around = new_stamp(graph)
    partition.group_of[v] = v
    graph.work += degree(graph, v)
    for index in range(degree(graph, v)):
        u = neighbour(graph, v, index)
        if partition.group_of[u] == NONE:
            graph.marks[u], clique[size] = around, u
            size += 1
    for index in range(size):
        u = clique[index]
        graph.sums[u] = 1 if is_hub_beside(graph, u, v) else count_marked(graph, u, around)
    size = grow_clique(graph, v, clique, size, graph.sums)
    for index in range(size if size >= 3 else 0):
        partition.group_of[clique[index]] = v


cdef void restore_partition(Partition* partition, size_t trail_length) noexcept nogil:
    cdef int64_t* entry
    while partition.trail.length > trail_length:
        partition.trail.length -= 2
        entry = partition.trail.data + partition.trail.length
        partition.group_of[entry[0]] = entry[1]


cdef void regroup(Conflicts* graph, Partition* partition, int32_t v, int32_t group) noexcept nogil:
    cdef int64_t* entry = append_to(&partition.trail, 2)
    cdef int32_t earlier = partition.group_of[v]
    if entry == NULL:
        graph.out_of_memory = True
        return
    entry[0], entry[1], partition.group_of[v] = v, earlier, group
    partition.groups[earlier].size -= 1
    partition.groups[earlier].checksum ^= v
    partition.groups[group].size += 1
    partition.groups[group].checksum ^= v


cdef inline void count_hits(Conflicts* graph, Partition* partition, int32_t v) noexcept nogil:
    cdef int32_t index, u
    graph.work += 2 * degree(graph, v)
    for index in range(degree(graph, v)):
        u = neighbour(graph, v, index)
        partition.groups[partition.group_of[u]].hits += 1
        partition.groups[partition.group_of[u]].hit_checksum ^= u


cdef void join_larger_group(Conflicts* graph, Partition* partition, int32_t v) noexcept nogil:
    """Small groups are the easiest to dissolve, and to propagate from.

    A move that only swaps two sizes is made too: it opens the way for others at the next node.
    """
    cdef int32_t index, name, best = NONE, least = partition.groups[partition.group_of[v]].size
    cdef Group* group
    if least > MAX_DRAINED_GROUP:
        return
    if least > 1 and partition.trail.length < MAX_SHUFFLING_TRAIL:
        least -= 1
    count_hits(graph, partition, v)
    for index in range(degree(graph, v)):
        name = partition.group_of[neighbour(graph, v, index)]
        group = &partition.groups[name]
        if group.hits == group.size and group.size >= least:
            best, least = name, group.size + 1
        group.hits = group.hit_checksum = 0
    if best != NONE:
        regroup(graph, partition, v, best)


cdef bint is_on_path(Partition* partition, int32_t v, int32_t group) noexcept nogil:
    while v != NONE and partition.group_of[v] != group:
        v = partition.groups[partition.group_of[v]].entrant
    return v != NONE


cdef bint dissolve(
    Conflicts* graph, Partition* partition, int32_t lone, int64_t seen
) noexcept nogil:
    """Find a group for a lone vertex, which may displace one member, which may do the same."""
    cdef int32_t* displaced = graph.lists[0]
    cdef int32_t index, name, v = NONE, done = 0, count = 1, home = NONE
    cdef Group* group = &partition.groups[partition.group_of[lone]]
    displaced[0], group.entrant, group.seen = lone, NONE, seen
    while done < min(count, MAX_DISPLACED) and home == NONE:
        v = displaced[done]
        done += 1
        count_hits(graph, partition, v)
        for index in range(degree(graph, v)):
            name = partition.group_of[neighbour(graph, v, index)]
            group = &partition.groups[name]
            if group.hits == group.size:
                if group.seen != seen or not is_on_path(partition, v, name):
                    home = name
            elif group.hits and group.hits == group.size - 1 and group.seen != seen:
                group.entrant, group.seen = v, seen
                displaced[count] = group.checksum ^ group.hit_checksum
                count += 1
            group.hits = group.hit_checksum = 0
    if home == NONE:
        return False
    while v != NONE:
        name = partition.group_of[v]
        regroup(graph, partition, v, home)
        home, v = name, partition.groups[name].entrant
    return True


cdef void dissolve_if_lone(Conflicts* graph, Partition* partition, int32_t v) noexcept nogil:
    cdef int64_t start = graph.work
    if partition.groups[partition.group_of[v]].size == 1 and partition.patience > 0:
        if dissolve(graph, partition, v, partition.seen):
            partition.seen = new_stamp(graph)
        partition.patience -= graph.work - start


cdef void count_groups(Conflicts* graph, Partition* partition) noexcept nogil:
    cdef int32_t place
    cdef Group* group
    partition.seen, partition.patience = new_stamp(graph), DISSOLVING_EFFORT * arc_count(graph)
    for place in range(graph.first, graph.end):
        partition.groups[partition.group_of[graph.order[place]]] = Group(0, 0, 0, 0, NONE, NONE, 0)
    for place in range(graph.first, graph.end):
        group = &partition.groups[partition.group_of[graph.order[place]]]
        group.size += 1
        group.checksum ^= graph.order[place]


cdef void cover_by_groups(Conflicts* graph, Partition* partition, Cover* cover) noexcept nogil:
    cdef int32_t place
    cdef Group* group
    clear_cover(graph, cover)
    for place in range(graph.first, graph.end):
        group = &partition.groups[partition.group_of[graph.order[place]]]
        if group.clique == NONE:
            group.clique = open_clique(cover, group.size, 1)
        add_member(cover, group.clique, graph.order[place])
