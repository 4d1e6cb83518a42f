"""A result's vertex cover is what its independent set leaves."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.graph import Graph
from maxclique_mpi.options import Options


def cover_fields(
    graph: Graph,
    options: Options,
    independent: list[int],
    upper_bound: int,
    order: NDArray[np.integer] | None = None,
) -> dict[str, Any]:
    """Return the fields of --cover. `upper_bound` is the independent set's, in scaled weights."""
    if not options.cover:
        return {}
    order = np.arange(graph.vertex_count) if order is None else order
    cover = order[~np.isin(order, independent)]
    fields = {"cover": graph.labels_of(cover.tolist()), "cover_size": len(cover)}
    if not options.weighted or graph.weights is None:
        return fields | {"cover_lower_bound": max(0, graph.vertex_count - upper_bound)}
    least = max(int(graph.weights.sum()) - upper_bound, int(np.minimum(graph.weights, 0).sum()))
    weight = graph.unscaled(graph.weights[cover].sum())
    return fields | {"cover_weight": weight, "cover_lower_bound": graph.unscaled(least)}
