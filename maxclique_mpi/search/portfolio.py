"""Which side engines a peer runs beside its share of the main search, and for how long.

Cheap features rule out the engines that cannot apply. Each of the rest gets its declared effort,
and more for as long as its measured progress says that it will finish first.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator

from maxclique_mpi.search import engines
from maxclique_mpi.search.engines.interface import Effort, Finding, SideEngine, Turn
from maxclique_mpi.search.model.incumbents import Entry, Incumbents
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Problem
from maxclique_mpi.system.deadline import Clock

# An engine gets equal time while it looks like finishing within this multiple of the time so far.
HORIZON = 10.0
# It is favoured if it also looks this many times quicker than the main search, or, beyond the
# horizon, that many. Both guesses are often wrong by a factor of ten.
QUICKER = 30.0
FAR_QUICKER = 1e4
# For a predictable engine this factor is enough, and half of it earns equal time.
SURE_LEAD = 3.0
# A favoured engine's time for each second of the main search. Local searches are favoured too,
# once the proof is out of reach.
FAVOUR = 4.0
# An engine that one peer runs also waits out its `after` in that peer's own time, up to this long.
# Else, on thousands of ranks, its first step could outlast the whole search.
LONE_WAIT = 0.25
# A library is not loaded for a search that looks like ending within this multiple of its `after`.
NOT_WORTH_LOADING = 4.0
# An engine takes turns among so many parts, which bounds its memory.
PARTS_AT_ONCE = 8
# On a huge part one node outlasts many slices. After a slice of so many seconds the main search
# waits for the engines that are due, for at most this multiple of that time.
LONG_SLICE, LONGEST_WAIT = 0.02, 8.0


def allowance(core_seconds: float, effort: Effort, core_seconds_left: float = 0.0) -> float:
    foreseen = min(core_seconds + core_seconds_left, effort.foresight * core_seconds)
    return min(core_seconds, effort.root * math.sqrt(foreseen)) + effort.linear * core_seconds


class _Attempt:
    """One side engine at work on one part."""

    def __init__(self, engine: SideEngine, part: Part) -> None:
        self.part, self.turn = part, Turn()
        self.steps: Iterator[Finding] = engine.steps(part, self.turn)
        self._gaps: list[tuple[float, int]] = []  # when its bound fell, and the gap then

    def extrapolate(self, bound: int | None) -> float:
        """The time to close the gap, at the rate of the last three quarters of the time spent."""
        spent, gaps = self.turn.spent, self._gaps
        if bound is not None:
            gaps.append((spent, bound - self.part.incumbent))
        if not gaps:
            return math.inf
        then, gap_then = gaps[max(0, bisect_left(gaps, (spent / 4, 0)) - 1)]
        gap = gaps[-1][1]
        return (
            gap * (spent - max(then, spent / 4)) / (gap_then - gap) if gap < gap_then else math.inf
        )


class SideRunner:
    """The Engine that takes a side engine through the open parts in turn."""

    def __init__(self, engine: SideEngine, parts: Iterator[Part], clock: Clock) -> None:
        self.engine, self._waiting, self._clock = engine, parts, clock
        self._attempts: deque[_Attempt] = deque()
        self.effort = engine.effort
        self.nodes = self.bounds_lowered = 0
        self.spent = 0.0
        self.seconds_left = self.main_left = math.inf
        self.finished = False

    def run(self, nodes: int, seconds: float = 1e9, share: float = math.inf) -> Entry | None:
        """It charges the clock itself, step by step."""
        started = self._clock.now()
        attempt, found, last = self._next_attempt(), None, self.nodes + nodes
        while attempt and not found and self.nodes < last:
            if (left := started + seconds - self._clock.now()) <= 0:
                break
            attempt.turn.budget = last - self.nodes, left
            attempt.turn.main_left = self.main_left
            if (finding := self._step(attempt)) is None:
                self._attempts.remove(attempt)
                break
            found = self._take(attempt, finding)
        self.spent += self._clock.now() - started
        return found

    def _next_attempt(self) -> _Attempt | None:
        if not self.nodes and not self.engine.installed:
            self._waiting = iter(())
        attempts = self._attempts = deque(a for a in self._attempts if _is_open(a.part))
        while len(attempts) < PARTS_AT_ONCE and (part := next(self._waiting, None)):
            if _is_open(part) and self.engine.suits(part):
                attempts.append(_Attempt(self.engine, part))
                break  # looking at a part takes time too
        attempts.rotate(-1)
        self.finished = not attempts
        return attempts[0] if attempts else None

    def _step(self, attempt: _Attempt) -> Finding | None:
        started = self._clock.now()
        finding = next(attempt.steps, None) if _is_open(attempt.part) else None
        work = max(1, finding.nodes) if finding else 1
        self.nodes += work
        self._clock.charge(work)
        attempt.turn.spent += self._clock.now() - started
        return finding

    def _take(self, attempt: _Attempt, finding: Finding) -> Entry | None:
        part = attempt.part
        self.effort = finding.effort or self.effort
        extrapolated = attempt.extrapolate(finding.bound)
        self.seconds_left = extrapolated if finding.seconds_left is None else finding.seconds_left
        if finding.bound is not None and finding.bound < part.bound:
            part.incumbents.offer_bound(part.slot, max(finding.bound, part.incumbent))
            self.bounds_lowered += 1
        if finding.clique and (value := part.value_of(finding.clique)) > part.incumbent:
            return part.slot, value, part.in_problem(finding.clique)
        return None


def _is_open(part: Part) -> bool:
    return part.incumbent < part.bound


class Portfolio:
    def __init__(
        self,
        problem: Problem,
        incumbents: Incumbents,
        clock: Clock,
        seed: int,
        address: int,
        peer_count: int,
        threads: int = 1,
    ) -> None:
        self._peer_count = peer_count
        self.runners: list[SideRunner] = []
        self._wait_until = 0.0
        seed = (seed * 1_000_003 + address) % 2**63
        made: dict[int, Part] = {}  # shared by the engines, with their matrices

        def parts() -> Iterator[Part]:
            count = len(problem.part_ends)
            for index in ((address + turn) % count for turn in range(count)):
                yield made.setdefault(index, Part(problem, index, incumbents, seed))

        lone = 0  # the engines that only one peer runs go to the last peers, one each
        for engine in engines.SIDE_ENGINES:
            lone += not engine.seeded
            here = engine.seeded or address == -lone % peer_count
            here &= not (engine.holds_gil and address % threads)
            if here and (problem.portfolio if engine.exact else problem.heuristic):
                self.runners.append(SideRunner(engine, parts(), clock))

    def due(
        self, searched: float, share_done: float, seconds: float, hopeless: bool
    ) -> tuple[list[SideRunner], float]:
        """The engines that should run for a slice now, and the main search's slice, if any.

        `searched` and `share_done` are this peer's time in the main search and its progress.
        `hopeless` says that the proof will not end within the time limit.
        """
        share_done = min(1.0, max(share_done * self._peer_count, 1e-300))
        main_left = searched * (1 - share_done) / share_done
        due, favoured = [], False
        for runner in self.runners:
            if runner.finished or not self._may_start(runner.engine, searched, main_left):
                continue
            runner.main_left, ratio = main_left, FAVOUR * hopeless
            if runner.engine.exact:
                narrows_gap = hopeless and runner.bounds_lowered > 0
                ratio = max(self._earned_ratio(runner, searched, main_left), narrows_gap)
            if runner.spent < ratio * searched or self._within_effort(runner, searched, seconds):
                due.append(runner)
                favoured |= max(ratio, runner.effort.linear) > 1
        if due and self._spent < self._wait_until:
            return due, 0.0
        self._wait_until = 0.0
        return due, seconds / FAVOUR if favoured else seconds

    def note_slice(self, seconds: float) -> None:
        """The longest of the main search since the last call."""
        if seconds >= LONG_SLICE:
            self._wait_until = self._spent + LONGEST_WAIT * seconds

    @property
    def _spent(self) -> float:
        return sum(runner.spent for runner in self.runners)

    def opener(self) -> SideRunner | None:
        """The first local search, until it has had the one slice that every peer gives it."""
        first = self.runners[0]
        return None if first.engine.exact or first.spent else first

    def unfinished_proofs(self) -> list[SideRunner]:
        return [runner for runner in self.runners if runner.engine.exact and not runner.finished]

    def _may_start(self, engine: SideEngine, searched: float, main_left: float) -> bool:
        after = engine.after / self._peer_count
        if engine.library and searched + main_left < NOT_WORTH_LOADING * after:
            return False
        return searched >= max(after, 0 if engine.seeded else min(engine.after, LONE_WAIT))

    def _earned_ratio(self, runner: SideRunner, searched: float, main_left: float) -> float:
        near = runner.seconds_left < HORIZON * searched * self._peer_count
        if runner.engine.predictable:  # but the main search may look nearly done for a long time
            lead = near * max(main_left, searched) / max(runner.seconds_left, 1e-9)
            return FAVOUR if lead > SURE_LEAD else 1.0 * (lead > SURE_LEAD / 2)
        if runner.seconds_left * (QUICKER if near else FAR_QUICKER) < main_left:
            return FAVOUR if near else 1.0
        return 1.0 * near

    def _within_effort(self, runner: SideRunner, searched: float, seconds: float) -> bool:
        peers = self._peer_count
        allowed = allowance(searched * peers, runner.effort, runner.main_left * peers)
        if not runner.engine.seeded:
            return runner.spent < min(allowed, searched * max(1.0, runner.effort.linear))
        # After the first, a slice must be earned in full: the overdrafts of many peers add up.
        return (runner.spent and runner.spent + seconds) * peers < allowed
