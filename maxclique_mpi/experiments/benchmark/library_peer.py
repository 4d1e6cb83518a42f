"""A graph library races as `python library_peer.py igraph|networkx GRAPH [weighted]`.

It imports nothing of this package, whose start-up must not be charged to a peer.
"""

import sys


def read_plain_dimacs(path: str) -> tuple[list[int], list[tuple[int, int]]]:
    """Return a weight for each vertex, and the edges counted from 0."""
    weights, edges = [], []
    with open(path) as stream:
        for words in filter(None, map(str.split, stream)):
            if words[0] == "e":
                edges.append((int(words[1]) - 1, int(words[2]) - 1))
            elif words[0] == "p":
                weights = [1] * int(words[2])
            elif words[0] == "n":
                weights[int(words[1]) - 1] = int(words[2])
    return weights, edges


def main(library: str, path: str, weighted: str = "") -> None:
    weights, edges = read_plain_dimacs(path)
    if library == "igraph":
        sys.modules["matplotlib"] = None  # type: ignore[assignment]  # igraph would load it to draw
        import igraph

        answer = igraph.Graph(len(weights), edges).clique_number()
    else:
        import networkx

        graph = networkx.Graph()
        graph.add_nodes_from((vertex, {"weight": weight}) for vertex, weight in enumerate(weights))
        graph.add_edges_from(edges)
        _, answer = networkx.max_weight_clique(graph, "weight" if weighted else None)
    print("answer", answer)


if __name__ == "__main__":
    main(*sys.argv[1:])
