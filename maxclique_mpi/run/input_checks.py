"""Every way through the solver holds its question and its answer against the input graph."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError, SolverError
from maxclique_mpi.graph import Graph
from maxclique_mpi.options import Options


def input_notes(graph: Graph, options: Options) -> list[str]:
    """Return what the caller should know about the graph. Refuse weights that it lacks."""
    notes = [*graph.notes]
    for at, note in enumerate(notes if options.cover else ()):
        if re.search(r"dropped [\d,]+ loop", note):
            notes[at] = f"warning: {note}; the cover may leave a loop uncovered"
    if not options.weighted:
        if graph.weights is not None or graph.weight_problem:
            notes.append("the vertex weights were ignored; --weighted uses them")
    elif graph.weights is None:
        raise InputError(graph.weight_problem or "--weighted: the graph has no vertex weights")
    elif graph.weight_rounding:
        notes.append(
            f"warning: the weights were rounded to fit 62 bits; any clique's weight is off by "
            f"at most {graph.weight_rounding:.3g}"
        )
    return notes


def require_clique(graph: Graph, clique: list[int], complement: bool) -> None:
    if pair := graph.first_violation(clique, complement):
        first, second = graph.labels_of(pair)
        raise SolverError(f"the clique that was found is wrong at {first} and {second}")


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
