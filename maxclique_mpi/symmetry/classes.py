"""Two cliques are of one class if an automorphism of the input maps one to the other."""

import hashlib
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.matrices import graph_of, matrix_of
from maxclique_mpi.symmetry import automorphisms
from maxclique_mpi.symmetry.groups import Permutations

Marked = Sequence[int] | NDArray[np.integer]


def require_classes(graph: Graph) -> None:
    if not automorphisms.library_installed():
        raise InputError("--distinct needs the symmetry extra: pip install igraph")
    if not automorphisms.suits_any_thread(graph.vertex_count, graph.edge_count):
        raise InputError(
            "--distinct takes up to 3,965 vertices, with a million edges or a million non-edges"
        )


class InputGroup:
    """These automorphisms keep the weights, if they count, and the set of required vertices.

    A method's `marked` sets of vertices must each be kept too.
    """

    def __init__(self, graph: Graph, weighted: bool, required: Marked) -> None:
        size = graph.vertex_count
        is_dense = 4 * graph.edge_count > size * size
        sparser = graph_of(matrix_of(graph, True)) if is_dense else graph
        tails = np.repeat(np.arange(size), np.diff(sparser.offsets))
        self._edges = np.c_[tails, sparser.neighbours][tails < sparser.neighbours]
        self._bliss = automorphisms.import_igraph()(size, self._edges.tolist())
        weights = graph.weights if weighted and graph.weights is not None else np.zeros(size)
        self._colours = 2 * np.unique(weights, return_inverse=True)[1]
        self._colours[list(required)] += 1

    def _coloured(self, marked: Sequence[Marked]) -> list[int]:
        colours = self._colours * (len(marked) + 1)
        for number, vertices in enumerate(marked, 1):
            colours[np.asarray(vertices, dtype=np.intp)] += number
        return list(colours.tolist())

    def generators(self, *marked: Marked) -> Permutations:
        images = self._bliss.automorphism_group(color=self._coloured(marked))
        return np.array(images, dtype=np.int32).reshape(-1, len(self._colours))

    def order(self, *marked: Marked) -> int:
        return int(self._bliss.count_automorphisms(color=self._coloured(marked)))

    @cached_property
    def _whole_order(self) -> int:
        return self.order()

    def class_size(self, clique: Marked) -> int:
        return self._whole_order // self.order(clique) if self._whole_order > 1 else 1

    def class_name(self, clique: Marked) -> bytes:
        """It is the SHA-256 of the graph in its canonical numbering, with the clique marked."""
        if self._whole_order == 1:
            return np.sort(clique).tobytes()
        colours = self._coloured([clique])
        numbering = np.array(self._bliss.canonical_permutation(color=colours))
        places = np.argsort(numbering) if self._lists_old_vertices else numbering
        edges = np.sort(np.sort(places[self._edges], axis=1) @ [len(places), 1])
        in_order = np.array(colours)[np.argsort(places)]
        return hashlib.sha256(edges.tobytes() + in_order.tobytes()).digest()

    @cached_property
    def _lists_old_vertices(self) -> bool:
        """igraph 1.0 has turned its permutations round."""
        probe = automorphisms.import_igraph()(3, [(0, 1)]).permute_vertices([1, 2, 0])
        return bool(probe.get_edgelist() == [(0, 2)])
