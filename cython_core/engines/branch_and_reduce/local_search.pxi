# A hard component gets a good set by local search, for as much work as its exact search has taken.

cdef search_locally(Tree* tree, int32_t index, int64_t work, offsets, neighbours):
    from maxclique_core.heuristics.annealing import anneal

    cdef Component* component = &tree.components[index]
    cdef Moment start = moment_of(component.before, index, 0)
    vertices = living_vertices(tree, &start)[component.first:]
    ends = added_edges(tree, &start.at)
    rows = induced_rows(np.asarray(offsets), np.asarray(neighbours), ends, vertices)
    weights = earlier_labels(tree, &start.at)[vertices] if tree.graph.weighted else 1
    members, weight = anneal(*rows, weights * np.ones(len(vertices), np.int64), work)
    if start.at.offset + weight > component.best:
        component.best, component.member_count = start.at.offset + weight, 0
        for v in vertices[members].tolist():
            tree.members[component.first_member + component.member_count] = v
            component.member_count += 1
        raise_cutoffs(tree)


cdef tuple induced_rows(offsets, neighbours, ends, vertices):
    """Return compressed rows of the given edges and the added ones, by places in `vertices`."""
    places = places_of(vertices, len(offsets) - 1)
    degrees = offsets[vertices + 1] - offsets[vertices]
    arcs = np.repeat(offsets[vertices + 1] - np.cumsum(degrees), degrees) + np.arange(degrees.sum())
    tails = places[np.concatenate([np.repeat(vertices, degrees), ends[::2], ends[1::2]])]
    heads = places[np.concatenate([neighbours[arcs], ends[1::2], ends[::2]])]
    inside = (tails != NONE) & (heads != NONE)
    tails, heads = tails[inside], heads[inside]
    order = np.argsort(tails, kind="stable")
    return np.searchsorted(tails[order], np.arange(len(vertices) + 1)), heads[order]
