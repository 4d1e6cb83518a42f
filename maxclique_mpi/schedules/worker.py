"""The computing half of a peer: it runs searches a slice at a time, and keeps the accounts."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from maxclique_mpi.search import helpers
from maxclique_mpi.search.engines import Workbench
from maxclique_mpi.search.engines.interface import Search
from maxclique_mpi.search.model.frontier import WHOLE, Frontier
from maxclique_mpi.search.model.subproblems import Packed, join
from maxclique_mpi.search.portfolio.helping import HelperRunner
from maxclique_mpi.transports.base import Transport

ACTIVITIES = ("search", "heuristic", "manage", "presolve")
SEARCH, HEURISTIC, MANAGE, PRESOLVE = range(4)
# Gaps shorter than this share of the time so far vanish from a timeline, which bounds its length.
TIMELINE_RESOLUTION = 1e-3


@dataclass(eq=False, repr=False)
class Account:
    """Of one frontier on one peer."""

    seconds: float = 0.0
    searched: float = 0.0  # those not spent on managing
    nodes: int = 0
    cliques: int = 0


class Worker:
    def __init__(self, bench: Workbench, transport: Transport, keep_timeline: bool) -> None:
        self.bench, self.problem, self.incumbents = bench, bench.problem, bench.incumbents
        self.transport = transport
        self.seconds = [0.0] * len(ACTIVITIES)
        self.nodes = 0
        self._listers: list[Search] = []
        self._accounts: defaultdict[int, Account] = defaultdict(Account)
        self._helpers_finds: Counter[HelperRunner] = Counter()
        self._timeline: list[list[float]] | None = [] if keep_timeline else None

    def account_of(self, frontier: int) -> Account:
        return self._accounts[frontier]

    def new_search(self, frontier: int) -> Search:
        search = self.bench.new_search(frontier)
        if self.problem.listing:
            self._listers.append(search)
        return search

    def retire(self, frontier: int) -> None:
        self.bench.release(Frontier.numbered(frontier).part)

    def run(
        self,
        account: Account,
        search: Search,
        nodes: int,
        seconds: float,
        activity: int = SEARCH,
        share: float = 1e9,
    ) -> bool:
        """Returns whether a clique was found."""
        started, nodes_before = self.transport.now(), search.nodes
        if found := search.run(nodes, seconds, share):
            self.incumbents.offer(*found)
            account.cliques += 1
        nodes = search.nodes - nodes_before
        self.nodes += nodes
        self.transport.charge(nodes)
        seconds = self._note(activity, started)
        account.seconds += seconds
        if activity == SEARCH:
            account.searched += seconds
            account.nodes += nodes
        return found is not None

    def help(self, runner: HelperRunner, seconds: float) -> None:
        started = self.transport.now()
        if found := runner.run(*self.transport.budget(seconds)):
            self.incumbents.offer(*found)
            self._helpers_finds[runner] += 1
        self._note(HEURISTIC, started)

    def _note(self, activity: int, started: float) -> float:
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

        return join(map(tallies_of, self._listers))

    def take_cliques(self) -> list[Packed]:
        return [cliques for search in self._listers if len(cliques := search.take_cliques())]

    def accounts(self, runners: list[HelperRunner]) -> Packed:
        """Rows of engine, nanoseconds, cliques found, bounds lowered, and whether it searched.

        An engine goes by its row in the table, and a helper by the bitwise complement of its own.
        """
        totals: defaultdict[int, Packed] = defaultdict(lambda: np.zeros(4, dtype=np.int64))
        for frontier, account in self._accounts.items():
            whole = frontier == WHOLE
            bounds = 0 if whole else self.bench.board(frontier).bounds_lowered
            row = totals[0 if whole else Frontier.numbered(frontier).engine]
            row[:3] += int(1e9 * account.seconds), account.cliques, bounds
            row[3] |= account.nodes > 0 and (whole or not Frontier.numbered(frontier).descends)
        for runner in runners:
            if runner.worked:
                figures = int(1e9 * runner.spent), self._helpers_finds[runner], 0, 1
                totals[~helpers.HELPERS.index(runner.helper)] += figures
        return join(np.array([key, *row], dtype=np.int64) for key, row in totals.items())

    def timeline(self, address: int) -> Packed:
        """Rows of address, activity, and start and end in nanoseconds."""
        rows = [
            (address, kind, 1e9 * start, 1e9 * end) for kind, start, end in self._timeline or ()
        ]
        return np.array(rows, dtype=np.int64).reshape(-1)
