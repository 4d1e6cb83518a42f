"""An engine reads and posts bounds and facts here. Both travel as incumbents do."""

import math

from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.incumbents import CLOSED
from maxclique_mpi.model.knowledge import Bound, Fact, Reason
from maxclique_mpi.system.deadline import Clock


class SharedPool:
    """This is one worker's view of what the searches of one node pool have in common."""

    def __init__(
        self, component: CoComponent, pool: int, clock: Clock, ends_at: float = math.inf
    ) -> None:
        self.component, self.problem, self.pool = component, component.problem, pool
        self.clock, self.ends_at = clock, ends_at
        self._knowledge = component.knowledge
        #: A subproblem has to beat the cutoff of its slot.
        self.cutoffs = component.incumbents.cutoffs[: self.problem.component_slots]
        self.bound = CLOSED  # This is the best that was proved here, even if another is better.
        self.bounds_lowered = 0

    def prove(self, bound: int) -> None:
        """Post that no clique of the co-component is worth more than this or the incumbent."""
        component = self.component
        self.bound = min(self.bound, bound)
        if (bound := max(bound, component.incumbent)) < component.bound:
            self._knowledge.prove(Bound(component.slot, bound, Reason.RELAXATION, self.pool))
            self.bounds_lowered += 1

    @property
    def holds_bound(self) -> bool:
        """The best bound that is known was proved by this pool, first or not."""
        best = self._knowledge.bounds.get(self.component.slot)
        return best is not None and (best.pool == self.pool or self.bound <= best.value)

    @property
    def was_exhausted(self) -> bool:
        """The pool has come to the end of all its work."""
        best = self._knowledge.bounds.get(self.component.slot)
        return best is not None and best.pool == self.pool and best.reason == Reason.EXHAUSTION

    def publish(self, place: int, numbers: list[int]) -> None:
        """Post a fact, numbered from 0 without gaps. It replaces one in the same place."""
        earlier = self._knowledge.facts.get((self.pool, place))
        version = earlier.version + 1 if earlier else 1
        self._knowledge.publish(Fact(self.pool, place, version, numbers))

    def fact(self, place: int) -> list[int] | None:
        fact = self._knowledge.facts.get((self.pool, place))
        return fact.numbers if fact else None
