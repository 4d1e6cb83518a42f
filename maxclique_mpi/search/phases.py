"""Feed a problem to the schedule in phases, and read its cliques and bounds off the incumbents.

A phase starts only when the one before it is finished everywhere, unless it says that it overlaps.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from maxclique_core.search.subproblem_header import BOUND, SLOT, SUBTREE_WEIGHT, WHOLE_WEIGHT
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.problem import Problem, Start
from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.options import Options


@dataclass(eq=False, repr=False)
class Phase:
    """What a schedule searches before it asks for more."""

    subproblems: Packed
    #: What every worker must have before it searches these subproblems, from `first_slot` on.
    values: Packed = field(default_factory=lambda: NOTHING)
    first_slot: int = 0
    #: Seconds for which the root tries it alone, unless it has shared an earlier phase.
    head_start: float = 0.0
    #: Earlier subproblems from this slot on are of no more use.
    cancels_from: int | None = None


class Phases:
    """The usual case: one phase, with an incumbent for each co-component."""

    #: Whether nothing beats the incumbents once no phase is left.
    complete = True

    def __init__(self, problem: Problem, start: Start, options: Options) -> None:
        self.problem, self.start, self.options = problem, start, options
        self.phase = start.phase

    def first_phase(self, incumbents: Incumbents) -> Phase:
        return Phase(self.start.subproblems)

    def next_phase(self, incumbents: Incumbents) -> Phase | None:
        return None

    def overlapping_phase(self, incumbents: Incumbents) -> Phase | None:
        """A phase that need not wait for the ones that are running."""
        return None

    @property
    def share_unstarted(self) -> float:
        """Of the overlapping phases to come."""
        return 0.0

    def revision(self, incumbents: Incumbents) -> Phase | None:
        """Take back what overlapping phases assumed wrongly. It has values, but no subproblems."""
        return None

    def component_cliques(self, incumbents: Incumbents) -> list[list[int]]:
        """The best clique known in each co-component."""
        end = self.problem.component_slots_end
        return [clique for slot, _, clique in incumbents.witnessed() if slot < end]

    def bound(self, incumbents: Incumbents, unsearched: Packed) -> int:
        """Of one co-component's subproblems: no clique is worth more than this or the incumbent."""
        return max((int(node[BOUND]) for node in subproblems.each(unsearched)), default=0)

    def component_bounds(self, incumbents: Incumbents, unsearched: Packed) -> list[int]:
        bounds = [0] * len(self.problem.component_bounds)
        for subproblem in subproblems.each(unsearched):
            slot = subproblem[SLOT]
            bounds[slot] = max(bounds[slot], int(subproblem[BOUND]))
        return self._with_known_bounds(incumbents, bounds)

    def _with_known_bounds(self, incumbents: Incumbents, bounds: list[int]) -> list[int]:
        return [
            min(first, max(int(incumbents.values[slot]), min(bound, proved)))
            for slot, (bound, first) in enumerate(
                zip(bounds, self.problem.component_bounds, strict=True)
            )
            for proved in [incumbents.bounds.get(slot, bound)]
        ]

    def weight_done(self, unsearched: Packed) -> float:
        left = sum(int(subproblem[SUBTREE_WEIGHT]) for subproblem in subproblems.each(unsearched))
        return max(0.0, 1 - left / WHOLE_WEIGHT)

    def state(self, unsearched: Packed) -> Start:
        return Start(unsearched, phase=self.phase)

    def prover(self, incumbents: Incumbents, unsearched: Packed) -> str | None:
        """The engine that closed the proof, if it is not the bitset search."""
        return None

    def leading(self, unsearched: Packed) -> Packed:
        """The subproblems to sample for the time left."""
        return unsearched

    @property
    def unsampled_left(self) -> float | None:
        """The core-seconds left, if the leader is an engine that cannot be sampled."""
        return None

    def progress(self, searched: float) -> float:
        """The share done, if the searches have got through so much of it."""
        return searched
