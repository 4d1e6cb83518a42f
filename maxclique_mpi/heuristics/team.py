"""Some heuristics work on all co-components at once, and divide the conflicts among the workers.

Each worker posts what it finds in its region as a bulletin, and the root pools the bulletins.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.graph import Graph
from maxclique_mpi.heuristics import tuning
from maxclique_mpi.memory import memory_fits
from maxclique_mpi.model.co_component import CoComponent, whole_of
from maxclique_mpi.model.knowledge import Bulletin, Topic
from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.system.deadline import Clock

Mask = NDArray[np.bool_]

BYTES_PER_VERTEX, BYTES_PER_CONFLICT = 200, 40
READS_A_NODE = 200  # A clock that counts nodes charges one for so many row entries.


class Team:
    """This is one worker's view of the whole problem."""

    def __init__(self, any_component: CoComponent, clock: Clock, seat: range, ends_at: float):
        """`seat` runs from the worker's address to the number of workers."""
        self._whole, self.knowledge = whole_of(any_component), any_component.knowledge
        self.problem, self.seed = any_component.problem, any_component.seed
        self.clock, self.ends_at = clock, ends_at
        self.address, self.worker_count = seat.start, seat.stop
        self.turn = seat.stop - 1 - seat.start  # The regions are dealt from the last worker on.
        self.values = self.knowledge.incumbents.values[: self.problem.component_slots]
        self._first_bounds = np.array(self.problem.component_bounds)
        self._read: dict[tuple[int, int], int] = {}

    @property
    def bounds(self) -> Packed:
        ceilings = self.knowledge.incumbents.ceilings[: len(self.values)]
        return np.minimum(self._first_bounds, ceilings)

    @property
    def gap(self) -> int:
        return int((self.bounds - self.values).clip(0).sum())

    @property
    def start_seconds(self) -> float:
        return tuning.START_A_CONFLICT * self._whole.conflict_count

    def fits_in_memory(self) -> bool:
        needed = BYTES_PER_VERTEX * self._whole.size
        return memory_fits(needed + BYTES_PER_CONFLICT * self._whole.conflict_count)

    @property
    def conflicts(self) -> Graph:
        return self._whole.conflicts

    @cached_property
    def weights(self) -> Packed:
        weights = self.problem.weights
        return np.ones(self._whole.size, np.int64) if weights is None else weights

    @cached_property
    def slots(self) -> Packed:
        """Each vertex lies in this co-component."""
        return np.repeat(np.arange(len(self.values)), np.diff([0, *self.problem.component_ends]))

    def totals(self, by_vertex: Packed) -> Packed:
        return np.add.reduceat(by_vertex, [0, *self.problem.component_ends[:-1]])

    def incumbent(self) -> Mask:
        held, cliques = np.zeros(self._whole.size, dtype=bool), self.knowledge.incumbents.cliques
        for clique in filter(None, map(cliques.get, range(len(self.values)))):
            held[clique.vertices] = True
        return held

    def regions(self, count: int, seed: int) -> tuple[Vertices, Mask]:
        """Return each vertex's region, and the borders' mask. Every worker gets the same."""
        from maxclique_core.graphs.regions import grow_regions

        if count == 1:
            return np.zeros(self._whole.size, np.int32), np.zeros(self._whole.size, bool)
        seeds = np.random.default_rng(seed).permutation(self._whole.size)
        return grow_regions(self.conflicts.offsets, self.conflicts.neighbours, count, seeds)

    @cached_property
    def region_count(self) -> int:
        """There is one for each worker, unless the borders would take too many of the vertices."""
        workers = self.worker_count - (self.worker_count > 2)  # The root of more is busy.
        count = min(workers, max(1, self._whole.size // tuning.SMALLEST_REGION))
        while count > 1 and (border := self.regions(count, 0)[1].mean()) > tuning.MOST_BORDER:
            count = max(1, int(count * (tuning.MOST_BORDER / border) ** 2))  # So it is in a plane.
        return count

    def post(self, topic: Topic, numbers: Packed) -> None:
        earlier = self.knowledge.bulletins.get((topic, self.address))
        version = earlier.version + 1 if earlier else 1
        self.knowledge.publish(Bulletin(topic, self.address, version, numbers))

    def bulletins(self, topic: Topic) -> list[Bulletin]:
        return [each for each in list(self.knowledge.bulletins.values()) if each.topic == topic]

    def unread(self, topic: Topic) -> Iterator[Packed]:
        for _, author, version, numbers in self.bulletins(topic):
            if self._read.get((topic, author)) != version:
                self._read[topic, author] = version
                yield numbers
