"""Shrink a cover of the conflicts by iterated greedy."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from maxclique_core.bounds.sparse_colouring import first_fit
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.cover import Cover


def regrouped(conflicts: Graph, cover: Cover, random: np.random.Generator) -> Iterator[Cover]:
    """Yield partitions into cliques, none larger than the last (Culberson's iterated greedy).

    First fit needs at most one new clique for each old one whose members come together.
    """
    clique_of = np.empty(conflicts.vertex_count, dtype=np.int64)
    clique_of[cover.members] = cover.owners()
    sizes = np.diff(cover.starts)
    for turn in count():
        cliques = np.arange(len(sizes))[::-1] if turn % 2 else random.permutation(len(sizes))
        if turn % 4 == 0:
            cliques = cliques[np.argsort(-sizes[cliques], kind="stable")]
        place = np.empty_like(cliques)
        place[cliques] = np.arange(len(cliques))
        order = np.argsort(place[clique_of]).astype(np.int32)
        clique_of = first_fit(conflicts.offsets, conflicts.neighbours, True, order).astype(np.int64)
        sizes = np.bincount(clique_of)
        members = np.argsort(clique_of).astype(np.int32)
        yield Cover(np.append(0, sizes.cumsum()), members, np.ones_like(sizes))
