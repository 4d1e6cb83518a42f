"""The names in a file are matched to a graph's vertices, and those that it lacks are added."""

import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.labels import plain_labels, typed_labels
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import INTEGER, r_integer
from maxclique_mpi.graph import Graph, require_room


def vertex_numbers(graph: Graph) -> dict[str, int]:
    names = (unicodedata.normalize("NFC", str(label)) for label in plain_labels(graph))
    return {name: vertex for vertex, name in enumerate(names)}


def spelled_as_in(vertices: dict[str, int], name: str) -> str:
    """Spell a name as the graph would: 7 for pandas' `7.0`, and 100000 for R's `1e+05`."""
    if name in vertices or not name[:1].isdigit():
        return name
    plain = r_integer(name.removesuffix(".0"))
    return plain if INTEGER.fullmatch(plain) else name


def is_title(name: str) -> bool:
    return any(titles.is_titled(name, kind) for kind in (titles.VERTEX, titles.SUBJECT))


def could_be_title(names: Sequence[str], vertices: dict[str, int]) -> bool:
    """Tell whether the first name, which is in no pair, is spelled unlike the others."""
    if not names or names[0] in vertices:
        return False
    # R and pandas make up these titles.
    if (names[0] == "x" and "y" not in names) or (names[0] == "0" and "1" not in names):
        return True
    return is_title(names[0]) or titles.is_unlike(names[0], names[1 : tuning.SAMPLED_NAMES])


def with_isolated(graph: Graph, labels: Sequence[Hashable]) -> Graph:
    """Return the graph with these further vertices, after its own."""
    if not labels:
        return graph
    require_room(graph.vertex_count + len(labels), 0)
    offsets = np.concatenate([graph.offsets, np.full(len(labels), graph.offsets[-1])])
    own = graph.labels.tolist() if isinstance(graph.labels, np.ndarray) else graph.labels
    graph = replace(graph, offsets=offsets, labels=[*own, *labels])
    if graph.weights is None:
        return graph
    problem = f"vertex {labels[0]} has no weight"
    return replace(graph, weights=None, weight_scale=1, weight_rounding=0, weight_problem=problem)


def with_named(graph: Graph, names: list[str]) -> Graph:
    """Add names from a file as vertices. They are integers where the graph's labels are."""
    has_text = any(isinstance(label, str) for label in graph.labels[:1])
    return with_isolated(graph, names if has_text else typed_labels(names))
