"""A graph's edges in a form that tests can compare."""


def edges_of(graph):
    """Each edge as the set of its two labels."""
    return {
        frozenset(graph.labels_of([vertex, other]))
        for vertex in range(graph.vertex_count)
        for other in graph.row(vertex).tolist()
    }


def edge_set(*pairs):
    return set(map(frozenset, pairs))
