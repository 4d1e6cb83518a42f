"""Tables with a row for each vertex, which go with a graph. Most runs load none of their code."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from maxclique_mpi.graph import Graph

if TYPE_CHECKING:
    from maxclique_mpi.formats.vertex_tables.lists import VertexList


def load_list(vertices: Any) -> VertexList | None:
    """All the vertices, from a path or from any iterable of labels."""
    if vertices is None:
        return None
    from maxclique_mpi.formats.vertex_tables.lists import VertexList

    return VertexList(vertices)


def weigh(graph: Graph, path: str | os.PathLike[str], may_add: bool) -> Graph:
    """The graph with this table's weights. If `may_add`, other names are isolated vertices."""
    from maxclique_mpi.formats.vertex_tables.weights import apply_weight_table

    return apply_weight_table(graph, path, may_add)
