"""A worker's executor runs searches a slice at a time, and keeps the accounts."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from maxclique_mpi.model.node_pool import NodePool
from maxclique_mpi.model.subproblems import Packed, join
from maxclique_mpi.parallel.transports.base import Transport
from maxclique_mpi.portfolio.heuristic_time import HeuristicRunner
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.search.contract import Search

ACTIVITIES = ("search", "heuristic", "manage", "presolve")
SEARCH, HEURISTIC, MANAGE, PRESOLVE = range(4)
# Gaps shorter than this fraction of the time so far vanish, which keeps a timeline short.
TIMELINE_RESOLUTION = 1e-3


@dataclass(eq=False, repr=False)
class Account:
    """A worker keeps one for each node pool."""

    seconds: float = 0.0
    searched: float = 0.0  # These seconds were not spent on managing.
    nodes: int = 0
    cliques: int = 0


class Executor:
    def __init__(self, context: SolverContext, transport: Transport, keep_timeline: bool) -> None:
        self.context, self.problem = context, context.problem
        self.incumbents = context.knowledge.incumbents
        self.transport = transport
        self.seconds = [0.0] * len(ACTIVITIES)
        self.nodes = 0
        self._listers: list[Search] = []
        self.pool_accounts: defaultdict[int, Account] = defaultdict(Account)
        self._timeline: list[list[float]] | None = [] if keep_timeline else None

    def new_search(self, pool: int) -> Search:
        search = self.context.new_search(pool)
        if self.problem.listing:
            self._listers.append(search)
        return search

    def run(
        self,
        account: Account,
        search: Search,
        nodes: int,
        seconds: float,
        activity: int = SEARCH,
        weight: float = 1e9,
    ) -> bool:
        """Run a slice, and tell whether it found a clique."""
        started, nodes_before = self.transport.now(), search.nodes
        if found := search.run(nodes, seconds, weight):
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

    def run_heuristic(self, runner: HeuristicRunner, seconds: float) -> None:
        started = self.transport.now()
        runner.run(*self.transport.budget(seconds))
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
        """Return what a count has found so far."""
        return join(map(self.context.engines.favourite(self.problem, 0).tallies, self._listers))

    def take_cliques(self) -> list[Packed]:
        return [cliques for search in self._listers if len(cliques := search.take_cliques())]

    def accounts(self, runners: list[HeuristicRunner]) -> Packed:
        """Return rows of engine, nanoseconds, cliques, bounds lowered and whether it searched.

        An engine goes by its row in the table, and a heuristic by the complement of its own row.
        """
        totals: defaultdict[int, Packed] = defaultdict(lambda: np.zeros(4, dtype=np.int64))
        for pool, account in self.pool_accounts.items():
            _, row, probing = NodePool.numbered(pool)
            bounds = self.context.shared(pool).bounds_lowered
            totals[row][:3] += int(1e9 * account.seconds), account.cliques, bounds
            totals[row][3] |= account.nodes > 0 and not probing
        for runner in runners:
            if runner.worked or runner.cliques or runner.bounds:
                figures = int(1e9 * runner.spent), runner.cliques, runner.bounds, runner.worked
                totals[~self.context.engines.heuristics.index(runner.heuristic)] += figures
        return join(np.array([key, *row], dtype=np.int64) for key, row in totals.items())

    def timeline(self, address: int) -> Packed:
        """Return rows of address, activity, and start and end in nanoseconds."""
        spans = self._timeline or ()
        rows = [(address, kind, 1e9 * start, 1e9 * end) for kind, start, end in spans]
        return np.array(rows, dtype=np.int64).reshape(-1)
