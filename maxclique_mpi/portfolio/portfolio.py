"""Every search is a portfolio, which has a race for each co-component.

A problem with a sole engine has one race, of one racer, for all of its co-components. A race ends
only on positive evidence: a proved bound meets the incumbent, or all of a racer's work is done.
"""

from collections import deque
from collections.abc import Iterator, Mapping

from maxclique_mpi.errors import SolverError
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import CLOSED
from maxclique_mpi.model.knowledge import Bound, Knowledge, Reason
from maxclique_mpi.model.node_pool import Mark, NodePool, PoolState
from maxclique_mpi.model.problem import Problem, Start
from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.portfolio import tuning
from maxclique_mpi.portfolio.race import Race, Racer
from maxclique_mpi.portfolio.selection import is_probing
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.search.engine_table import EngineTable
from maxclique_mpi.search.phases import whole_tree


class Portfolio:
    def __init__(
        self, problem: Problem, start: Start, engines: EngineTable, options: Options
    ) -> None:
        self.problem, self.start, self.engines, self.options = problem, start, engines, options
        count = 1 if problem.sole_engine else len(problem.component_ends)
        self._racers: list[dict[int, Racer]] = [{} for _ in range(count)]
        for pool, saved in start.pools.items():
            self._racers[NodePool.numbered(pool).component][pool] = Racer(saved)
        self._waiting = deque(range(count) if not start.finished else ())
        self.races: dict[int, Race] = {}
        #: A listing or an inexact algorithm gets to its end without proving any bound.
        self._proves_bounds = algorithm_of(options).exact and not problem.listing

    # The root steers with these.

    @property
    def finished(self) -> bool:
        return not (self.races or self._waiting)

    @property
    def out_of_memory(self) -> bool:
        return not all(race.can_prove for race in self.races.values())

    def turn_over(self, context: SolverContext) -> bool:
        """End the races of the closed co-components, open the next, and tell if any changed."""
        before = list(self.races)
        self.races = {i: race for i, race in self.races.items() if self._stays_open(context, i)}
        while self._waiting and len(self.races) < tuning.COMPONENTS_AT_ONCE:
            if self._stays_open(context, index := self._waiting.popleft()):
                self.races[index] = Race(context, index, self._racers[index], self.options)
        return self.note_withdrawals(context.knowledge) or before != list(self.races)

    def _stays_open(self, context: SolverContext, index: int) -> bool:
        """A sole engine always runs to its own end, as a listing or a published algorithm must."""
        component = context.component(index)
        if component.gap > 0 or self.problem.sole_engine:
            return True
        context.knowledge.prove(Bound(component.slot, component.bound))
        self._racers[index] = {}
        return False

    def unheard_withdrawals(self, knowledge: Knowledge) -> list[tuple[Race, int]]:
        racing = [(race, p) for race in self.races.values() for p in race.selection.candidates]
        return [(race, pool) for race, pool in racing if pool in knowledge.withdrawals]

    def note_withdrawals(self, knowledge: Knowledge) -> bool:
        unheard = self.unheard_withdrawals(knowledge) if knowledge.withdrawals else []
        for race, pool in unheard:
            race.drop(pool)
        return bool(unheard)

    def exhausted(self, pool: int, context: SolverContext) -> None:
        """Take the schedule's word that no phase of a pool is left, and none of its work."""
        index = NodePool.numbered(pool).component
        race, values = self.races[index], context.knowledge.incumbents.values
        phases, contested = race.racers.pop(pool).phases, not self.problem.sole_engine
        if is_probing(pool) or (contested and race.component.gap <= 0):
            race.selection.candidates.remove(pool)
            return
        if not (phases and phases.is_proof):
            raise SolverError(f"the {self.engines.of_pool(pool).name} engine has lost work")
        for slot in self._slots(index) if self._proves_bounds else ():
            context.knowledge.prove(Bound(slot, int(values[slot]), Reason.EXHAUSTION, pool))
        context.shared(pool).bounds_lowered += contested
        if not contested:
            del self.races[index]

    def _slots(self, index: int) -> range:
        count = self.problem.component_slots if self.problem.sole_engine else 1
        return range(index, index + count)

    def note(self, reports: Mapping[int, Mark], seconds: float, workers: int) -> None:
        """Take the pools' totals for this run, and the time since the last call."""
        for race in self.races.values():
            race.age += seconds
            race.core_seconds += seconds * workers / len(self.races)
            for pool, racer in race.running.items():
                if pool in reports:
                    racer.note(reports[pool], race.component.incumbent)

    @property
    def seconds_left(self) -> float:
        """Add up the leaders' core-seconds. The races that wait are taken to be like the others."""
        total = sum(race.left for race in self.races.values())
        return total * (1 + len(self._waiting) / max(1, len(self.races)))

    # The supervisor reads a snapshot with these. `unsearched` holds its tagged subproblems.

    def _open_work(self, unsearched: Packed) -> Iterator[tuple[int, Racer, Packed]]:
        """A racer that does not run still has the work that it had when it was last saved."""
        groups = subproblems.by_pool(unsearched)
        for racers in self._racers:
            for pool, racer in racers.items():
                if racer.phases:
                    yield pool, racer, groups.get(pool, NOTHING)
                elif racer.saved:
                    yield pool, racer, racer.saved.subproblems

    def states(self, unsearched: Packed) -> dict[int, PoolState] | None:
        """Return what a checkpoint may hold: each racer's last state that lacked no work.

        What a listing has found so far fits no earlier state, so then there may be nothing to save.
        """
        states = {}
        for pool, racer, work in self._open_work(unsearched):
            if racer.phases and self.engines.of_pool(pool).accounts_for(work):
                racer.saved = PoolState(work, racer.phases.phase, tuple(racer.history.marks))
            elif self.problem.listing:
                return None
            if racer.saved:
                states[pool] = racer.saved
        return states

    def bounds(self, knowledge: Knowledge, unsearched: Packed) -> list[Bound]:
        """Return each co-component's best bound: presolve's, a proved one, or a racer's."""
        problem, incumbents = self.problem, knowledge.incumbents
        found = [[Bound(slot, first)] for slot, first in enumerate(problem.component_bounds)]
        for bound in list(knowledge.bounds.values()):
            found[bound.slot].insert(0, bound)
        for pool, racer, work in self._open_work(unsearched) if self._proves_bounds else ():
            slots = self._slots(NodePool.numbered(pool).component)
            by_slot = subproblems.by_slot(work) if len(slots) > 1 else {slots[0]: work}
            is_tree = self.engines.of_pool(pool).phases is whole_tree and not is_probing(pool)
            for slot in slots:
                own = by_slot.get(slot, NOTHING)
                value = subproblems.largest_bound(own) if is_tree else CLOSED
                value = racer.phases.bound(incumbents, own) if racer.phases else value
                value = max(value, int(incumbents.values[slot]))
                found[slot].append(Bound(slot, value, Reason.EXHAUSTION, pool))
        return [min(bounds, key=lambda bound: bound.value) for bounds in found]

    def _best_trees(self) -> dict[int, int]:
        """Find each race's leader among the pools that can be sampled, if it has one."""
        best = {}
        for index, racers in enumerate(self._racers):
            pools = self.races[index].running if index in self.races else racers
            trees = [p for p in pools if self.engines.of_pool(p).is_one_tree and not is_probing(p)]
            if trees:
                best[index] = min(trees, key=lambda pool: racers[pool].history.left)
        return best

    def leading(self, unsearched: Packed) -> Packed:
        """Return the tagged subproblems to sample for the time left."""
        trees = set(self._best_trees().values())
        work = self._open_work(unsearched)
        return subproblems.join(subproblems.tagged(own, p) for p, _, own in work if p in trees)

    @property
    def unsampled_left(self) -> float | None:
        """Give the core-seconds left, if there is no tree to sample or another racer ends soon."""
        trees = self._best_trees()
        for index, race in self.races.items():
            near = race.left < tuning.REPORTING_HORIZON * race.core_seconds
            if index not in trees or (near and race.leader != trees[index]):
                return self.seconds_left
        return None

    def fraction_done(self, unsearched: Packed) -> float:
        """Each race counts by its vertices, and by its leader's progress."""
        trees = self._best_trees() if self.unsampled_left is None else {}
        ends, left = [0, *self.problem.component_ends], 0.0
        leaders = {index: race.leader for index, race in self.races.items()} | trees
        for pool, racer, work in self._open_work(unsearched):
            if leaders.get(index := NodePool.numbered(pool).component, pool) != pool:
                continue
            leaders[index], done = pool, racer.history.last.done
            if index in trees:
                done = 1 - sum(map(subproblems.subtree_weight, subproblems.each(work)))
            elif racer.phases:
                done = racer.phases.progress(done)
            slots = self._slots(index)
            left += (ends[slots.stop] - ends[slots.start]) * min(1.0, max(0.0, 1 - done))
        return 1 - left / self.problem.vertex_count
