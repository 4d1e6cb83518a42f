"""A walk that holds one vertex of each class of a tight partition, and repairs its conflicts."""

from __future__ import annotations

from collections.abc import Iterator

from maxclique_mpi.engines.partition import has_tight_partition, table_of
from maxclique_mpi.heuristics.contract import ROUTINE, SMALL_GAP, Effort, Finding, Heuristic, Turn
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.kernel import partition_kernel

# The walk finds a clique that meets nearly every class in a small part of the time that a search
# takes to rule one out. So it then gets this share of the proof's time: in advance by the estimate,
# and steadily where that was too low.
PROOF_SHARE = 0.2
EAGER = Effort(1.0, 2.0)
MOVES_PER_NODE = 4


def partition_walk(component: CoComponent, turn: Turn) -> Iterator[Finding]:
    walk = partition_kernel().PartitionWalk(table_of(component), component.seed)
    while True:
        moves, (nodes, seconds) = walk.moves, turn.budget
        found = walk.run(component.incumbent, min(MOVES_PER_NODE * nodes, 2**62), seconds)
        effort = EAGER if turn.spent < PROOF_SHARE * turn.proof_left else Effort(0.0, PROOF_SHARE)
        if component.colour_count - component.incumbent > SMALL_GAP:
            effort = ROUTINE
        yield Finding(found and found[1], (walk.moves - moves) // MOVES_PER_NODE, effort)


PARTITION_WALK = Heuristic("partition walk", partition_walk, has_tight_partition)
