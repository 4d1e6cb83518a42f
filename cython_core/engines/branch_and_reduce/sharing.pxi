# When the branches inside a component may leave this solver.
#
# Each one that beats the component's best searches all that comes after the component again. So an
# easy component is kept whole, and a hard one first gets a good set by local search.

cdef enum:
    # A component is hard after so much work for each arc. The local search gets what it has taken.
    HARD_EFFORT = 1000
    MAX_HARD_WORK = 1 << 22  # the local search cannot be interrupted


cdef bint share_if_hard(
    Tree* tree, int32_t index, int64_t effort, const int64_t[::1] offsets,
    const int32_t[::1] neighbours,
) except -1:
    """Whether that component, which is being searched, is shared."""
    cdef Component* component = &tree.components[index]
    cdef int64_t work = min(tree.graph.work - component.first_work, <int64_t>MAX_HARD_WORK)
    if not component.is_shared and work >= min(effort * component.arcs, <int64_t>MAX_HARD_WORK):
        if effort:
            search_locally(tree, index, work, np.asarray(offsets), np.asarray(neighbours))
        component.is_shared = True
    return component.is_shared


cdef search_locally(Tree* tree, int32_t index, int64_t work, offsets, neighbours):
    from maxclique_core.heuristics.swap_search import SwapSearch

    cdef Component* component = &tree.components[index]
    cdef Moment start = moment_of(component.before, index, 0)
    vertices = living_vertices(tree, &start)[component.first:]
    rows = induced_rows(offsets, neighbours, added_edges(tree, &start.at), vertices)
    weights = earlier_labels(tree, &start.at)[vertices] if tree.graph.weighted else None
    search = SwapSearch(*rows, weights, np.empty(0, dtype=np.int32), 0)
    search.run(work)
    if start.at.offset + search.best_weight > component.best:
        component.best, component.member_count = start.at.offset + search.best_weight, 0
        for v in vertices[search.best()].tolist():
            tree.members[component.first_member + component.member_count] = v
            component.member_count += 1
        raise_cutoffs(tree)


cdef tuple induced_rows(offsets, neighbours, ends, vertices):
    """Compressed rows of the given edges and the added ones, by places in `vertices`."""
    places = np.full(len(offsets) - 1, NONE, dtype=np.int32)
    places[vertices] = np.arange(len(vertices))
    degrees = offsets[vertices + 1] - offsets[vertices]
    arcs = np.repeat(offsets[vertices + 1] - np.cumsum(degrees), degrees) + np.arange(degrees.sum())
    tails = places[np.concatenate([np.repeat(vertices, degrees), ends[::2], ends[1::2]])]
    heads = places[np.concatenate([neighbours[arcs], ends[1::2], ends[::2]])]
    inside = (tails != NONE) & (heads != NONE)
    tails, heads = tails[inside], heads[inside]
    order = np.argsort(tails, kind="stable")
    return np.searchsorted(tails[order], np.arange(len(vertices) + 1)), heads[order]
