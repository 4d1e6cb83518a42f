"""What presolve hands to the search."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.model.goal import Goal
from maxclique_mpi.model.incumbents import Entry
from maxclique_mpi.model.subproblems import NOTHING, Packed

Matrix = NDArray[np.uint64]
Reals = NDArray[np.float64]
Vertices = NDArray[np.int32]

#: Up to so many vertices, a portfolio has a slot for each, which its Russian dolls use.
MOST_VERTEX_SLOTS = 1 << 16


def ranges_of(ends: Sequence[int]) -> list[range]:
    return [range(*pair) for pair in zip((0, *ends), ends, strict=False)]


@dataclass(eq=False, repr=False)
class Problem:
    """The graph to search, in search order, and how. Every rank gets this."""

    vertex_count: int
    rule: str  # a member of the kernel's Rule
    #: Either a bit matrix, or compressed rows: of a large sparse graph, or of its conflicts.
    matrix: Matrix | None = None
    offsets: NDArray[np.int64] | None = None
    neighbours: Vertices | None = None
    lists_conflicts: bool = False
    weights: NDArray[np.int64] | None = None
    colours: Vertices | None = None  # for the sampling bound
    goal: Goal = field(default_factory=Goal)
    #: Co-components are ranges of vertices, each adjacent to all the others and searched by itself.
    component_ends: Sequence[int] = ()
    component_bounds: Sequence[int] = ()
    #: The engine that each co-component looks made for, where that is not the bitset search.
    favourites: dict[int, str] = field(default_factory=dict)
    first_values: Sequence[int] = ()  # up to the last co-component's slot, when the search starts
    known: Sequence[Entry] = ()  # a portfolio's cliques, bounds and facts then
    earlier_seconds: float = 0.0  # of the runs that this one resumes
    ends_at: float = math.inf  # the time limit, on the run's clock
    reduce: bool = False  # take safe vertices at every node
    resort: bool = False  # give large nodes a degeneracy order of their own
    orbital: bool = False  # some subproblems are orbital nodes
    pivoting: bool = False  # the pivot tree takes the place of the bitset search
    sweeps: bool = False  # a count goes over the vertices as a narrow order
    heuristic: bool = False  # local searches may run beside the search
    portfolio: bool = (
        False  # each co-component is raced by exact engines; else there is one node pool
    )

    # The goal, as the kernel reads it.

    @property
    def listing(self) -> bool:
        return self.goal.wants_all

    @property
    def keep_cliques(self) -> bool:
        """Only the pivot tree tallies each vertex; for another search, rank 0 does."""
        return self.goal.wants_cliques or (self.goal.per_vertex and not self.pivoting)

    @property
    def max_size(self) -> int | None:
        return self.goal.max_size

    @property
    def by_roots(self) -> bool:
        """A large sparse graph is searched a vertex at a time, against its earlier neighbours."""
        return self.matrix is None and not self.lists_conflicts

    @property
    def depth_limit(self) -> int:
        if self.offsets is None or self.lists_conflicts:
            return self.vertex_count
        return int(np.diff(self.offsets).max(initial=0)) + 1

    @property
    def first_component_slot(self) -> int:
        """Slots number the incumbents: one a co-component, after one a vertex in a Russian-doll search."""
        return self.vertex_count if self.rule == "DOLL" else 0

    @property
    def component_slots_end(self) -> int:
        return self.first_component_slot + max(1, len(self.component_ends))

    @property
    def has_vertex_slots(self) -> bool:
        """After the co-components' own."""
        return self.portfolio and self.vertex_count <= MOST_VERTEX_SLOTS

    @property
    def slot_count(self) -> int:
        return self.component_slots_end + self.has_vertex_slots * self.vertex_count

    @property
    def components(self) -> list[range]:
        return ranges_of(self.component_ends)


@dataclass(eq=False, repr=False)
class Start:
    """Where the search begins: presolve's roots and incumbents, or a checkpoint's."""

    subproblems: Packed = field(default_factory=lambda: NOTHING)
    incumbents: list[Entry] = field(default_factory=list)
    phase: int = 0  # phases that have been started
    nodes: int = 0
    seconds: float = 0.0
    finished: bool = False
    #: The portfolio's record of each node pool, whose numbers the subproblems then carry. Without
    #: one, a co-component's subproblems are those of its favourite.
    pools: list[dict[str, Any]] | None = None
