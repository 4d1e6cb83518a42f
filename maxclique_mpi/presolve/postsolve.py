"""The way back from the problem's cliques to the input's. Rank 0 and checkpoints have it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.model.subproblems import Packed


class Rewrite(NamedTuple):
    """One pass's folds and the like. A new vertex takes the name of one that it replaces."""

    names: Vertices  # the input's vertex for each that the records speak of
    records: Packed  # as cython_core/reductions/postsolve.pxi describes


@dataclass(eq=False, repr=False)
class Postsolve:
    """The way back from a problem to the input."""

    names: Vertices  # the input's vertex for each of the problem's
    #: Vertices that join every clique of the problem, before the stack is undone.
    fixed: list[int] = field(default_factory=list)
    stack: list[Rewrite] = field(default_factory=list)
    #: A clique of the problem is worth at least this much more in the input.
    offset: int = 0
    #: A clique of the input that is already known, and may have been cleaned away.
    known: list[int] = field(default_factory=list)
    #: Presolve may have dropped any clique that is worth this or less.
    cutoff: int = 0
    methods: list[str] = field(default_factory=list)

    def restore(self, clique: list[int]) -> list[int]:
        """The input's clique for one of the problem."""
        vertices = self.fixed + self.names[clique].tolist()
        if not self.stack:
            return vertices
        from maxclique_core.reductions.independent_set import undo

        chosen = np.zeros(max([int(self.stack[0].names.max()), *vertices]) + 1, dtype=np.uint8)
        chosen[vertices] = 1
        for names, records in reversed(self.stack):
            among_names = chosen[names]
            undo(records, among_names)
            chosen[names] = among_names
        return list(np.flatnonzero(chosen).tolist())

    def upper_bound(self, component_bounds: list[int]) -> int:
        return max(self.cutoff, self.offset + sum(component_bounds))
