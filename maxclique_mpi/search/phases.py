"""The root feeds a node pool to its schedule in phases.

A phase starts only when the one before it is finished everywhere, unless it says that it overlaps.
"""

from dataclasses import dataclass, field

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import CLOSED, Incumbents
from maxclique_mpi.model.node_pool import PoolState
from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.options import Options
from maxclique_mpi.search.shared_pool import SharedPool


@dataclass(eq=False, repr=False)
class Phase:
    """A schedule searches these subproblems before it asks for more."""

    subproblems: Packed
    #: Every worker must have these values, from `first_slot` on, before it searches the phase.
    values: Packed = field(default_factory=lambda: NOTHING)
    first_slot: int = 0
    #: The root tries the phase alone for so many seconds, unless it has handed out an earlier one.
    head_start: float = 0.0
    #: Earlier subproblems from this slot on are of no more use.
    cancels_from: int | None = None


class Phases:
    """A tree has one phase, which holds its root or its saved subproblems."""

    def __init__(self, saved: PoolState | None, is_tree: bool = True) -> None:
        """Unless the pool is a tree, its subproblems give no bound, and their end no proof."""
        self._saved, self.phase, _ = saved or PoolState()
        self._is_tree = is_tree
        #: Once no phase is left, this says whether that proves the incumbent the best.
        self.is_proof = is_tree

    def first_phase(self, incumbents: Incumbents) -> Phase:
        return Phase(self._saved)

    def next_phase(self, incumbents: Incumbents) -> Phase | None:
        return None

    def overlapping_phase(self, incumbents: Incumbents) -> Phase | None:
        """Return a phase that need not wait for the ones that are running."""
        return None

    @property
    def weight_unstarted(self) -> float:
        """The overlapping phases that are yet to come have this subtree weight."""
        return 0.0

    def revision(self, incumbents: Incumbents) -> Phase | None:
        """Take back what overlapping phases assumed wrongly, by values without subproblems."""
        return None

    def bound(self, incumbents: Incumbents, unsearched: Packed) -> int:
        """Bound the cliques that beat the incumbent, given all open subproblems of a snapshot."""
        return subproblems.largest_bound(unsearched) if self._is_tree else CLOSED

    def progress(self, weight_done: float) -> float:
        """Return the fraction of all phases that is done, given what the searches have done."""
        return weight_done


def whole_tree(shared: SharedPool, saved: PoolState | None, options: Options) -> Phases:
    component = shared.component
    if saved is None:
        saved = PoolState(subproblems.node([], component.vertices, component.bound, component.slot))
    return Phases(saved)
