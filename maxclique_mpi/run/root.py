"""Rank 0's side of a solve: for each goal, presolve or resume, supervise, and report."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from maxclique_mpi.engines import missed_libraries
from maxclique_mpi.errors import InputError
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.goal import Goal, goals_of
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.problem import Start
from maxclique_mpi.options import Options
from maxclique_mpi.portfolio.portfolio import plan_search
from maxclique_mpi.presolve.instance import value_of
from maxclique_mpi.presolve.pipeline import Presolved, presolve
from maxclique_mpi.result import Progress, Result
from maxclique_mpi.run.label_order import label_order
from maxclique_mpi.run.listing import BatchCallback, CliqueCallback, Listing, Writer
from maxclique_mpi.run.outcome import Outcome
from maxclique_mpi.run.ranks import Ranks
from maxclique_mpi.run.reporting import Reporter
from maxclique_mpi.run.supervisor import Hooks, Supervisor
from maxclique_mpi.system.deadline import Deadline

# A clock that counts nodes misses most of presolve's work, so the time limit holds in real seconds
# too. But not below so many: short simulated runs must repeat exactly.
LEAST_REAL_SECONDS = 1.0
ADVISE_AFTER = 0.9  # seconds; just before the first progress report
# In a sparser graph, the pivot tree prunes about as well as the search for a best clique.
STRONG_BOUNDS_DENSITY = 0.4


@dataclass(eq=False, repr=False)
class Callbacks:
    """All are called on rank 0 only, in the calling thread."""

    progress: Callable[[Progress], object] | None = None
    on_incumbent: Callable[[Result], object] | None = None
    on_clique: CliqueCallback | None = None
    on_note: Callable[[str], object] | None = None
    on_batch: BatchCallback | None = None
    writer: Writer | None = None

    @property
    def takes_batches(self) -> BatchCallback | None:
        if on_clique := self.on_clique:
            return lambda cliques: deque(map(on_clique, cliques), maxlen=0)
        return self.on_batch


def _required_vertices(graph: Graph, options: Options) -> tuple[int, ...]:
    required = sorted(set(graph.vertices_named(options.containing))) if options.containing else []
    if pair := graph.first_violation(required, options.complement):
        first, second = graph.labels_of(pair)
        state = "adjacent" if options.complement else "not adjacent"
        raise InputError(f"--containing: {first} and {second} are {state}")
    return tuple(required)


class Root:
    def __init__(
        self,
        graph: Graph,
        options: Options,
        ranks: Ranks,
        callbacks: Callbacks,
        kernel_name: str,
        goals: list[Goal] | None = None,  # instead of those of the options
    ) -> None:
        self.graph, self.options, self.ranks, self.callbacks = graph, options, ranks, callbacks
        self.reporter = Reporter(graph, ranks, kernel_name)
        self._check_weights()
        self.required = required = _required_vertices(graph, options)
        scale = graph.weight_scale if options.weighted else 1
        self._goals = [replace(g, required=required) for g in goals or goals_of(options, scale)]
        if options.start is not None:
            from maxclique_mpi.run.start import with_start

            self._goals[0] = with_start(self._goals[0], graph, options, ranks.signals)
        self.label_order = label_order(graph) if options.canonical else None
        self.listing = Listing(graph, options, callbacks.writer, callbacks.takes_batches)
        self.result: Result | None = None
        self._advised = False
        self.saves = True  # an estimate only reads its checkpoint
        self._checkpoint = None
        if options.checkpoint:
            from maxclique_mpi.run.checkpoint import Checkpoint

            self._checkpoint = Checkpoint(options.checkpoint, graph, options, required)
            if self._goals[-1].wants_all and (state := self._checkpoint.listing_state()):
                self.listing.restore(state)

    def note(self, text: str) -> None:
        if text not in self.reporter.notes:
            self.reporter.notes.append(text)
        if self.callbacks.on_note:
            self.callbacks.on_note(text)

    def _check_weights(self) -> None:
        graph, weighted = self.graph, self.options.weighted
        for note in graph.notes:
            self.note(note)
        if weighted and graph.weights is None:
            raise InputError(graph.weight_problem or "--weighted: the graph has no vertex weights")
        if not weighted and (graph.weights is not None or graph.weight_problem):
            self.note("the vertex weights were ignored; --weighted uses them")
        if weighted and graph.weight_rounding:
            self.note(
                f"warning: the weights were rounded to fit 62 bits; any clique's weight is off by "
                f"at most {graph.weight_rounding:.3g}"
            )

    def deadline(self) -> Deadline:
        world, limit = self.ranks.world, self.options.time_limit
        limit = math.inf if limit is None else limit
        deadline = Deadline(world, limit, partial(world.signal_received, self.ranks.signals))
        if self.options.cost_model == "measured":
            return deadline
        return replace(deadline, real_at=time.monotonic() + max(limit, LEAST_REAL_SECONDS))

    def _next_goal(self) -> Goal | None:
        """None if it needs no search, or if the goal before was not reached."""
        goal, optimum = self._goals.pop(0), self.listing.optimum
        if not goal.wants_all:
            return None if self.listing.resumed or self._is_needless(goal) else goal
        if optimum is not None:
            cutoff = value_of(self.graph, optimum, self.options.weighted) - 1
            return replace(
                goal, cutoff=cutoff, maximal=False, max_size=None, optimum=tuple(optimum)
            )
        if self.result and self.result.status != "found":
            self.result = replace(self.result, count=0, counts={}, cliques=self.listing.collected)
            if self.options.per_vertex:
                labels = self.graph.labels_of(range(self.graph.vertex_count))
                self.result.per_vertex = dict.fromkeys(labels, 0)
            return None
        return goal

    def _is_needless(self, goal: Goal) -> bool:
        """For the search that may come before a count."""
        if goal.enough is None:
            return False
        density = 2 * self.graph.edge_count / max(1, self.graph.vertex_count**2)
        if (1 - density if self.options.complement else density) < STRONG_BOUNDS_DENSITY:
            return True
        return goal.is_met_by(len(self._greedy_clique(goal)))

    def _greedy_clique(self, goal: Goal) -> list[int]:
        return presolve(self.graph, self.options, goal, Deadline(at=0.0)).postsolve.known

    def prepare(self) -> Supervisor | None:
        """Presolve for the next goal, or resume it, if it needs a search."""
        if self._checkpoint and self.saves:
            self.listing.check_resumable()
        if not (goal := self._next_goal()):
            return None
        deadline = self.deadline()
        started = deadline.clock.now()
        presolved = self._presolve_or_resume(goal, deadline)
        for note in presolved.notes:
            self.note(note)
        presolved.problem.ends_at = deadline.at
        phases = plan_search(presolved.problem, presolved.start, self.options)
        outcome = Outcome(self.graph, goal, presolved.postsolve, phases)
        if goal.start:  # a checkpoint may hold a worse clique
            outcome.keep_if_better(list(goal.start))
        supervisor = Supervisor(outcome, self._hooks(goal, presolved), deadline)
        if goal.wants_all:
            supervisor.begin_listing(self.listing.begin(presolved), self.listing.full)
        if presolved.stopped:
            supervisor.stop_before_search(deadline.signal_received())
        self.reporter.begin(supervisor, presolved.steps, started)
        return supervisor

    def _presolve_or_resume(self, goal: Goal, deadline: Deadline) -> Presolved:
        saved = self._checkpoint.load(goal) if self._checkpoint else None
        if not saved:
            presolved = presolve(self.graph, self.options, goal, deadline)
        else:
            from maxclique_mpi.run.resuming import resume

            if (
                presolved := resume(saved, self.graph, self.options, goal, deadline)
            ) is saved.presolved:
                return presolved
        if self._checkpoint and self.saves:
            seconds = presolved.start.seconds + deadline.clock.now() * presolved.stopped
            self._save(presolved, replace(presolved.start, seconds=seconds))
        return presolved

    def _save(self, presolved: Presolved, state: Start) -> None:
        assert self._checkpoint is not None
        listing = self.listing.state() if presolved.problem.goal.wants_all else None
        try:
            self._checkpoint.save(presolved, state, listing)
        except OSError as error:
            self.note(
                f"warning: {self._checkpoint.path}: cannot write the checkpoint "
                f"({error.strerror}); any earlier one is kept"
            )

    def _hooks(self, goal: Goal, presolved: Presolved) -> Hooks:
        hooks = Hooks(progress=self._show_progress if self.callbacks.progress else None)
        if self._checkpoint and self.saves:
            hooks.save = partial(self._save, presolved)
        if goal.wants_all:
            hooks.listed, hooks.tallied = self.listing.take, self.listing.take_tallies
        elif on_incumbent := self.callbacks.on_incumbent:
            hooks.improved = lambda incumbents: on_incumbent(self.reporter.so_far(incumbents))
        return hooks

    def _show_progress(self, progress: Progress) -> None:
        assert self.callbacks.progress is not None
        self._advise()
        self.callbacks.progress(progress)

    def _advise(self) -> None:
        """Once, and only in a run that is long enough to gain."""
        if self._advised or self.ranks.world.now() < ADVISE_AFTER:
            return
        self._advised, phases = True, self.reporter.searches[-1].phases
        incumbents = Incumbents(phases.problem.slot_count)
        incumbents.offer_all(phases.start.incumbents)
        if missed := missed_libraries(phases.problem, incumbents, self.options):
            self.note(f"this graph would likely gain from the full extra ({', '.join(missed)})")

    def conclude(self, supervisor: Supervisor) -> None:
        self._advise()
        outcome = supervisor.outcome
        if outcome.goal.wants_all:
            self.result = self.reporter.listing(self.listing)
            return
        if not (supervisor.exhausted or supervisor.stop_reason == "found"):
            self._ensure_greedy_clique(outcome)
        self.result, clique = self.reporter.optimum()
        if self.result.status == "optimal":
            self.listing.optimum = clique

    def _ensure_greedy_clique(self, outcome: Outcome) -> None:
        """A search without heuristics may have found next to nothing when it is stopped."""
        problem = outcome.phases.problem
        if problem.vertex_count and not problem.heuristic:
            outcome.keep_if_better(self._greedy_clique(outcome.goal))
