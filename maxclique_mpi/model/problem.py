"""Presolve hands the search a problem, which never changes, and a state to start from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.model.goal import Goal
from maxclique_mpi.model.incumbents import CLOSED
from maxclique_mpi.model.knowledge import Knowledge, Record
from maxclique_mpi.model.node_pool import PoolState
from maxclique_mpi.model.subproblems import NOTHING, Packed

Matrix = NDArray[np.uint64]
Reals = NDArray[np.float64]
Vertices = NDArray[np.int32]

#: A problem in compressed rows has a slot for each vertex only up to so many.
MOST_VERTEX_SLOTS = 1 << 16


def ranges_of(ends: Sequence[int]) -> list[range]:
    return [range(*pair) for pair in zip((0, *ends), ends, strict=False)]


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """This is the graph to search, with its vertices in search order. Every rank gets it."""

    vertex_count: int
    rule: str  # This names a member of the kernel's Rule.
    #: The graph is either a bit matrix, or compressed rows of its edges or of its conflicts.
    matrix: Matrix | None = None
    offsets: NDArray[np.int64] | None = None
    neighbours: Vertices | None = None
    lists_conflicts: bool = False
    weights: NDArray[np.int64] | None = None
    colours: Vertices | None = None  # Only the sampling bound needs these.
    goal: Goal = field(default_factory=Goal)
    #: A co-component is a range of vertices that are adjacent to all outside it.
    component_ends: Sequence[int] = ()
    component_bounds: Sequence[int] = ()
    first_values: Sequence[int] = ()  # Each co-component had this to beat when the search began.
    #: This names the engine that a co-component looks made for, unless it is the default one.
    favourites: Mapping[int, str] = field(default_factory=dict)
    #: An engine that is named here searches the whole problem, without rivals.
    sole_engine: str | None = None
    #: These permutations, a row each, generate automorphisms of a co-component.
    groups: Mapping[int, Vertices] = field(default_factory=dict)
    symmetric: bool = False  # Presolve has branched on orbits, so the engines may do so too.
    reduce: bool = False  # Every node takes its safe vertices.
    resort: bool = False  # Large nodes get a degeneracy order of their own.
    heuristic: bool = False  # Primal heuristics may run beside the search.
    tallies_by_size: bool = False  # A count adds up cliques of each size without visiting them.

    # The kernel reads the goal through these.

    @property
    def listing(self) -> bool:
        return self.goal.wants_all

    @property
    def keep_cliques(self) -> bool:
        """Rank 0 needs the cliques to list them, or to count those of each vertex one by one."""
        return self.goal.wants_cliques or (self.goal.per_vertex and not self.tallies_by_size)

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

    # A slot numbers an incumbent. Each co-component has one, and then perhaps each vertex.

    @property
    def component_slots(self) -> int:
        return max(1, len(self.component_ends))

    @property
    def has_vertex_slots(self) -> bool:
        small = self.matrix is not None or self.vertex_count <= MOST_VERTEX_SLOTS
        return small and not (self.listing or self.by_roots)

    @property
    def slot_count(self) -> int:
        return self.component_slots + self.has_vertex_slots * self.vertex_count

    @property
    def largest_component(self) -> int:
        return int(np.diff(self.component_ends, prepend=0).argmax())


@dataclass(eq=False, repr=False)
class Start:
    """A search begins from this state, which is presolve's or a checkpoint's."""

    #: A node pool that is not here, by its number, starts from the beginning.
    pools: dict[int, PoolState] = field(default_factory=dict)
    values: list[int] = field(default_factory=list)  # These are to be beaten, by slot.
    records: list[Record] = field(default_factory=list)
    nodes: int = 0
    seconds: float = 0.0
    finished: bool = False
    #: An earlier run reported this clique of the input, and this bound.
    clique: list[int] = field(default_factory=list)
    upper_bound: int = CLOSED
    proof: Packed = field(default_factory=lambda: NOTHING)  # A proving run has come so far.

    def knowledge(self, problem: Problem) -> Knowledge:
        return Knowledge(problem.slot_count, self.values, self.records)
