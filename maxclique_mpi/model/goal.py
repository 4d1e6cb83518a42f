"""What is asked of one search."""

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

NO_CUTOFF = -(2**62)  # below every clique, whatever the weights


class Kind(Enum):
    BEST = "the best clique"
    DECIDE = "any clique"
    LIST = "every clique"
    COUNT = "the number of cliques"


#: The goals that one optimum serves, so that the others may be thrown away.
ONE_OPTIMUM = frozenset({Kind.BEST, Kind.DECIDE})
EVERY_GOAL = frozenset(Kind)


@dataclass(frozen=True)
class Goal:
    """What one search is asked."""

    kind: Kind = Kind.BEST
    cutoff: int = NO_CUTOFF  # only cliques worth more than this are wanted
    maximal: bool = False
    max_size: int | None = None
    limit: int | None = None
    required: tuple[int, ...] = ()  # vertices of the input that every clique must have
    #: If every best clique is wanted: one of them, in the input's vertices.
    optimum: tuple[int, ...] | None = None
    enough: int | None = None  # a best clique need not be proved once one is worth this much
    start: tuple[int, ...] = ()  # a clique of the input to begin from
    start_value: int = 0
    per_vertex: bool = False  # a count is also wanted for each vertex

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
        """Whether rank 0 has to see each clique: to pass it on, or to stop at the limit."""
        return self.kind is Kind.LIST or self.limit is not None

    @property
    def only_counts(self) -> bool:
        return self.wants_all and not self.wants_cliques

    @property
    def suits_pivoting(self) -> bool:
        """Best cliques are left to the stronger bounds of the bitset search, and so are cliques of
        a range of sizes if each has to be visited anyway."""
        return self.maximal or (self.only_counts and self.optimum is None)

    def beyond(self, size: int, value: int) -> Goal:
        """The same question about the rest of a clique, once so much of it is fixed."""
        max_size = None if self.max_size is None else self.max_size - size
        rest = replace(self, required=(), optimum=None, start=(), start_value=0)
        return replace(rest, cutoff=self.cutoff - value, max_size=max_size)


def goals_of(options: Options, weight_scale: int = 1) -> list[Goal]:
    """The searches of a solve. Listing the maximum cliques needs their value first, which then
    sets the cutoff of the second goal. A count first asks for a clique above its least size:
    without one it is a count of maximum cliques, where pivots gain nothing and bounds are
    everything."""
    if options.decide is not None:
        return [Goal(Kind.DECIDE, options.decide - 1)]
    if options.lower_bound is not None:
        return [Goal(cutoff=min(options.lower_bound * weight_scale, -NO_CUTOFF))]
    if not is_listing(options):
        return [Goal()]
    kind = Kind.LIST if yields_cliques(options) else Kind.COUNT
    cutoff = (options.min_size or 1) - 1
    every = Goal(kind, cutoff, options.maximal, options.max_size, options.limit)
    every = replace(every, per_vertex=options.per_vertex)
    if lists_maximum_cliques(options):
        return [Goal(), every]
    if every.only_counts and cutoff and not algorithm_of(options).published:
        return [Goal(cutoff=cutoff, enough=cutoff + 2), every]
    return [every]
