"""A goal is what one search is asked."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum

from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import (
    algorithm_of,
    is_listing,
    lists_maximum_cliques,
    yields_cliques,
)

NO_CUTOFF = -(2**62)  # Every clique is above this, whatever the weights.


class Kind(Enum):
    BEST = "the best clique"
    DECIDE = "any clique"
    LIST = "every clique"
    COUNT = "the number of cliques"


#: One optimum serves these goals, so the other optima may be thrown away.
ONE_OPTIMUM = frozenset({Kind.BEST, Kind.DECIDE})
EVERY_GOAL = frozenset(Kind)


@dataclass(frozen=True)
class Goal:
    """A solve has one goal, or two in a row."""

    kind: Kind = Kind.BEST
    cutoff: int = NO_CUTOFF  # Only cliques worth more than this are wanted.
    maximal: bool = False
    max_size: int | None = None
    limit: int | None = None
    required: tuple[int, ...] = ()  # Every clique must have these vertices of the input.
    #: If every best clique is wanted, this is one of them in the input. A problem's is empty.
    optimum: tuple[int, ...] | None = None
    enough: int | None = None  # A clique that is worth this much need not be proved the best.
    start: tuple[int, ...] = ()  # The search begins from this clique of the input.
    start_value: int = 0
    per_vertex: bool = False  # A count is also wanted for each vertex.
    distinct: bool = False  # One clique is wanted of each class under the input's automorphisms.

    @property
    def may_end_early(self) -> bool:
        return self.kind is Kind.DECIDE or self.enough is not None

    def is_met_by(self, value: int) -> bool:
        return self.may_end_early and value >= (self.enough or self.cutoff + 1)

    @property
    def wants_all(self) -> bool:
        return self.kind not in ONE_OPTIMUM

    @property
    def wants_cliques(self) -> bool:
        """Rank 0 has to see each clique, to pass it on, to stop at the limit or to class it."""
        return self.kind is Kind.LIST or self.limit is not None or self.distinct

    @property
    def only_counts(self) -> bool:
        return self.wants_all and not self.wants_cliques

    def beyond(self, size: int, value: int) -> Goal:
        """Ask the same about the rest of a clique, once so much of it is fixed."""
        max_size = None if self.max_size is None else self.max_size - size
        rest = replace(self, required=(), optimum=self.optimum and (), start=(), start_value=0)
        return replace(rest, cutoff=self.cutoff - value, max_size=max_size)


def _scaled_down(threshold: float, scale: int) -> int:
    """Round down to the unit of the weights. Like them, the float 0.1 is exactly one tenth."""
    if isinstance(threshold, int):
        return threshold * scale
    from fractions import Fraction

    return Fraction(repr(threshold)) * scale // 1


def goals_of(options: Options, weight_scale: int = 1) -> list[Goal]:
    """List a solve's goals. Listing the maximum cliques needs their value first, which then
    sets the cutoff of the second goal. A count first asks for a clique above its least size:
    without one it is a count of maximum cliques, where pivots gain nothing and bounds are
    everything."""
    if options.decide is not None:
        least = -_scaled_down(-options.decide, weight_scale)  # That rounds up.
        return [Goal(Kind.DECIDE, min(least - 1, -NO_CUTOFF))]
    best = Goal()
    if options.lower_bound is not None:
        best = Goal(cutoff=min(_scaled_down(options.lower_bound, weight_scale), -NO_CUTOFF))
    if not is_listing(options):
        return [best]
    kind = Kind.LIST if yields_cliques(options) else Kind.COUNT
    cutoff = max(best.cutoff, (options.min_size or 1) - 1)
    every = Goal(kind, cutoff, options.maximal, options.max_size, options.limit)
    every = replace(every, per_vertex=options.per_vertex, distinct=options.distinct)
    if lists_maximum_cliques(options):
        return [best, every]
    by_size = not (options.weighted or algorithm_of(options).published)
    if every.only_counts and cutoff and by_size:
        return [Goal(cutoff=cutoff, enough=cutoff + 2), every]
    return [every]
