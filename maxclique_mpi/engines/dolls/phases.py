"""A Russian-doll search has the phases of Parallel Cliquer, or overlapping ones."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from maxclique_core.search.dolls import class_end, vertex_nodes
from maxclique_core.search.subproblem_header import SLOT
from maxclique_mpi.engines.dolls import tuning
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.node_pool import PoolState
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.options import Options
from maxclique_mpi.search.phases import Phase, Phases


class DollPhases(Phases):
    """The slot of vertex v bounds the cliques whose last vertex is v.

    A colour class adds at most one to the largest clique so far, so each of its vertices only has
    to decide whether it does. With weights, each vertex is a class, and adds at most its weight.
    `phase` counts the vertices that have been started.
    """

    def __init__(
        self, problem: Problem, saved: PoolState | None, options: Options, first_slot: int
    ) -> None:
        super().__init__(saved)
        self.problem, self.options = problem, options
        assert problem.matrix is not None
        self.matrix, self._first_slot = problem.matrix, first_slot
        self._class_ends = [0]
        self._settled = 0

    def _values(self, incumbents: Incumbents) -> Packed:
        return incumbents.values[self._first_slot :][: self.problem.vertex_count]

    def _worth(self, first: int, stop: int) -> int:
        weights = self.problem.weights
        return stop - first if weights is None else int(weights[first:stop].sum())

    def _class_of(self, vertex: int) -> range:
        """A class is a maximal run of mutually non-adjacent vertices."""
        if self.problem.weights is not None:
            return range(vertex, vertex + 1)
        ends = self._class_ends
        while vertex >= ends[-1]:
            ends.append(class_end(self.matrix, ends[-1]))
        index = bisect_right(ends, vertex)
        return range(ends[index - 1], ends[index])

    def _is_exact(self, vertex: int) -> bool:
        """Tell whether its search starts from nothing, to get an exact bound."""
        start = self._class_of(vertex).start
        return bisect_right(self._class_ends, start) <= self.options.exact_classes

    def next_phase(self, incumbents: Incumbents) -> Phase | None:
        if self.phase == self.problem.vertex_count:
            return None
        first, options = self.phase, self.options
        colour_class, exact = self._class_of(first), self._is_exact(first)
        values = self._values(incumbents)
        largest = int(values[:first].max(initial=0))
        before_class = int(values[: colour_class.start].max(initial=0))
        skipping = options.colour_classes == "skip" and largest > before_class
        whole_class = options.colour_classes not in ("plain", "skip") or skipping or exact
        self.phase = colour_class.stop if whole_class else first + 1
        if first < options.serial_start:
            self.phase = min(self.phase, options.serial_start)
        count = self.phase - first if exact or not skipping else 0
        cutoff = largest if not whole_class or skipping else before_class
        nodes = vertex_nodes(self.matrix, first, [1 / max(count, 1)] * count, cutoff + 1)

        # The previous class's finds may still be on their way to some workers, so repeat them.
        settled, self._settled = self._settled, first
        values = values[settled : self.phase].copy()
        values[first - settled :] = 0 if exact else cutoff
        head_start = math.inf if first < options.serial_start else 0.0
        return Phase(nodes, values, self._first_slot + settled, head_start)

    def bound(self, incumbents: Incumbents, unsearched: Packed) -> int:
        largest = int(self._values(incumbents)[: self.phase].max(initial=0))
        in_doubt = self._worth(self._sure_up_to(unsearched), self.problem.vertex_count)
        return max(largest, super().bound(incumbents, unsearched)) + in_doubt

    def _sure_up_to(self, unsearched: Packed) -> int:
        """Count the vertices that rest on final bounds, since no earlier class is still open."""
        slots = (int(subproblem[SLOT]) for subproblem in subproblems.each(unsearched))
        earliest = min(slots, default=self.phase)
        stop = self._class_of(earliest).stop if earliest < self.phase else self.phase
        return min(stop, self.phase)

    def progress(self, weight_done: float) -> float:
        return float((self.phase / max(1, self.problem.vertex_count)) ** tuning.GROWTH)


class OverlappingDollPhases(DollPhases):
    """These keep the tight bounds, without the wait between classes.

    A class starts on the assumption that no vertex that is still being searched will raise its
    value. That fails only when the clique grows, and then every later class is started again. So a
    vertex's last search had the final values of all before it, as with `tight`.
    """

    _assumed: Packed | None = None  # Once classes overlap, these values were last announced.

    def first_phase(self, incumbents: Incumbents) -> Phase:
        """A checkpoint does not say what its later classes assumed, so they start again."""
        saved = super().first_phase(incumbents).subproblems
        self.phase = self._sure_up_to(saved)
        return Phase(subproblems.join(s for s in subproblems.each(saved) if s[SLOT] < self.phase))

    def next_phase(self, incumbents: Incumbents) -> Phase | None:
        if self._assumed is None:
            first, size = self.phase, self.problem.vertex_count
            if first == size or first < self.options.serial_start or self._is_exact(first):
                return super().next_phase(incumbents)
            return self._announce(self._values(incumbents).copy(), range(first))
        return self.overlapping_phase(incumbents)

    def overlapping_phase(self, incumbents: Incumbents) -> Phase | None:
        if self._assumed is None:
            return None
        phase = self.revision(incumbents) or Phase(NOTHING, head_start=tuning.HEAD_START)
        first, size = self.phase, self.problem.vertex_count
        if first == size:
            return None
        colour_class = self._class_of(first)
        cutoff = int(self._assumed[: colour_class.start].max(initial=0))
        self.phase = colour_class.stop
        done = [(vertex / size) ** tuning.GROWTH for vertex in range(first, self.phase + 1)]
        weights = [after - before for before, after in pairwise(done)]
        bound = cutoff + self._worth(first, first + 1)
        phase.subproblems = vertex_nodes(self.matrix, first, weights, bound)
        return phase

    @property
    def weight_unstarted(self) -> float:
        return 1 - self.progress(0.0)

    def revision(self, incumbents: Incumbents) -> Phase | None:
        if self._assumed is None:
            return None
        values = self._values(incumbents).copy()  # Other threads go on raising them.
        risen = (values > self._assumed).nonzero()[0].tolist()
        if not risen:
            return None
        self.phase = min(self.phase, self._class_of(risen[0]).stop)
        phase = self._announce(values, risen)
        if self.problem.weights is not None:  # Otherwise the new values end those searches.
            phase.cancels_from = self.phase
        return phase

    def _announce(self, values: Packed, risen: Sequence[int]) -> Phase:
        """The classes to come have these vertices' values to beat. That also ends their searches
        that started from a smaller one."""
        for vertex in risen:
            later = values[max(self._class_of(vertex).stop, self.phase) :]
            np.maximum(later, values[vertex], out=later)
        self._assumed = values
        return Phase(NOTHING, values, self._first_slot, tuning.HEAD_START)
