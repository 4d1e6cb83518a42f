"""The computing half of a peer: it runs engines a slice at a time, and keeps the accounts."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from maxclique_mpi.search import engines
from maxclique_mpi.search.engines.interface import Engine, Search
from maxclique_mpi.search.model.incumbents import Entry, Incumbents
from maxclique_mpi.search.model.problem import Problem
from maxclique_mpi.search.model.subproblems import Packed
from maxclique_mpi.search.portfolio import SideRunner
from maxclique_mpi.transports.base import Transport

ACTIVITIES = ("search", "heuristic", "manage", "presolve")
SEARCH, HEURISTIC, MANAGE, PRESOLVE = range(4)
# Gaps shorter than this share of the time so far vanish from a timeline, which bounds its length.
TIMELINE_RESOLUTION = 1e-3
MAIN_SEARCH = -1  # in the accounts, where a side engine goes by its place in their table


class Worker:
    def __init__(
        self, problem: Problem, incumbents: Incumbents, transport: Transport, keep_timeline: bool
    ) -> None:
        self.problem, self.incumbents, self.transport = problem, incumbents, transport
        self.seconds = [0.0] * len(ACTIVITIES)
        self.nodes = 0
        self.longest_slice = 0.0  # of the main search, since its reader last set this to 0
        self._searches: list[Search] = []
        self._found: Counter[Engine] = Counter()
        self._timeline: list[list[float]] | None = [] if keep_timeline else None

    def new_search(self) -> Search:
        self._searches.append(engines.new_search(self.problem, self.incumbents))
        return self._searches[-1]

    def run(
        self, search: Search, seconds: float, activity: int = SEARCH, share: float = math.inf
    ) -> None:
        self.run_within(search, *self.transport.budget(seconds), activity, share)

    def run_within(
        self, search: Search, nodes: int, seconds: float, activity: int, share: float = math.inf
    ) -> bool:
        """Returns whether a clique was found."""
        started, nodes_before = self.transport.now(), search.nodes
        if found := search.run(nodes, seconds, share):
            self._take(search, found)
        nodes = search.nodes - nodes_before
        self.nodes += nodes
        self.transport.charge(nodes)
        self.longest_slice = max(self.longest_slice, self._account(activity, started))
        return found is not None

    def run_beside(self, runner: SideRunner, seconds: float) -> None:
        started = self.transport.now()
        if found := runner.run(*self.transport.budget(seconds)):
            self._take(runner, found)
        self._account(HEURISTIC, started)

    def _take(self, engine: Engine, found: Entry) -> None:
        self.incumbents.offer(*found)
        self._found[engine] += 1

    def _account(self, activity: int, started: float) -> float:
        ended = self.transport.now()
        self.seconds[activity] += ended - started
        if self._timeline is None:
            return ended - started
        last = self._timeline[-1] if self._timeline else None
        if last and last[0] == activity and started - last[2] < TIMELINE_RESOLUTION * ended:
            last[2] = ended
        else:
            self._timeline.append([activity, started, ended])
        return ended - started

    def tallies(self) -> Packed:
        """What a count has found so far."""
        from maxclique_mpi.search.engines.pivoting import tallies_of

        return np.concatenate([tallies_of(search) for search in self._searches])

    def take_cliques(self) -> list[Packed]:
        return [cliques for search in self._searches if len(cliques := search.take_cliques())]

    def open_subproblems(self) -> list[Packed]:
        return [search.open_subproblems() for search in self._searches if not search.idle]

    def accounts(self, runners: list[SideRunner]) -> Packed:
        """Rows of engine, nanoseconds, cliques found and bounds lowered."""
        found = sum(self._found[search] for search in self._searches)
        rows = [(MAIN_SEARCH, 1e9 * (self.seconds[SEARCH] + self.seconds[MANAGE]), found, 0)]
        rows += [
            (engines.SIDE_ENGINES.index(r.engine), 1e9 * r.spent, self._found[r], r.bounds_lowered)
            for r in runners
            if r.nodes
        ]
        return np.array(rows, dtype=np.int64).reshape(-1)

    def timeline(self, address: int) -> Packed:
        """Rows of address, activity, and start and end in nanoseconds."""
        rows = [
            (address, kind, 1e9 * start, 1e9 * end) for kind, start, end in self._timeline or ()
        ]
        return np.array(rows, dtype=np.int64).reshape(-1)
