"""Rank 0 takes the steps of a solve that only one rank takes, for each goal in turn."""

import math
import time
from dataclasses import replace
from functools import partial

from maxclique_mpi import engines
from maxclique_mpi.errors import InputError
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import in_words
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.goal import Goal, goals_of
from maxclique_mpi.model.problem import Start
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options import Options
from maxclique_mpi.portfolio.selection import missed_libraries, require_an_engine
from maxclique_mpi.presolve.instance import value_of
from maxclique_mpi.presolve.pipeline import Presolved, presolve
from maxclique_mpi.result import Progress, Result
from maxclique_mpi.run import tuning
from maxclique_mpi.run.callbacks import Callbacks
from maxclique_mpi.run.input_checks import cover_fields, input_notes
from maxclique_mpi.run.label_order import label_order
from maxclique_mpi.run.listing import Listing
from maxclique_mpi.run.outcome import Answer, Outcome
from maxclique_mpi.run.ranks import Ranks
from maxclique_mpi.run.reporting import Reporter
from maxclique_mpi.run.supervisor import Hooks, Supervisor
from maxclique_mpi.system.atomic import check_writable
from maxclique_mpi.system.deadline import Deadline

# A clock that counts nodes misses most of presolve's work, so the time limit holds in real seconds
# too. It is at least so many, since short simulated runs must repeat exactly.
LEAST_REAL_SECONDS = 1.0
ADVISE_AFTER = 0.9  # Advice comes after so many seconds, just before the first progress report.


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
        goals: list[Goal] | None = None,  # These replace the options' goals.
    ) -> None:
        self.graph, self.options, self.ranks, self.callbacks = graph, options, ranks, callbacks
        self.reporter = Reporter(graph, ranks, kernel_name)
        for note in input_notes(graph, options):
            self.note(note)
        if options.certificate is not None:
            check_writable(options.certificate)
        self.required = required = _required_vertices(graph, options)
        scale = graph.weight_scale if options.weighted else 1
        self._goals = [replace(g, required=required) for g in goals or goals_of(options, scale)]
        if options.start is not None:
            from maxclique_mpi.run.start import with_start

            self._goals[0] = with_start(self._goals[0], graph, options, ranks.signals)
        self.label_order = label_order(graph) if options.canonical else None
        self.listing = Listing(graph, options, callbacks.writer, callbacks.takes_batches)
        if options.distinct:
            from maxclique_mpi.run.classes import Classes

            self.listing.classes = Classes(graph, options.weighted, required)
        self.result: Result | None = None
        self.answer = Answer([], 0)  # The last search gave this, in the input's own numbers.
        self._saved: tuple[Presolved, Start] | None = None
        self._advised = False
        self.saves = True  # An estimate only reads its checkpoint.
        self._checkpoint = None
        if options.checkpoint:
            from maxclique_mpi.run.checkpoint import Checkpoint

            self._checkpoint = Checkpoint(options.checkpoint, graph, options, required)
            if self._goals[-1].wants_all and (state := self._checkpoint.listing_state()):
                self.listing.restore(state)

    def note(self, text: str) -> None:
        if text in self.reporter.notes:
            return
        self.reporter.notes.append(text)
        if self.callbacks.on_note:
            self.callbacks.on_note(text)

    def deadline(self) -> Deadline:
        world, limit = self.ranks.world, self.options.time_limit
        limit = math.inf if limit is None else limit
        deadline = Deadline(world, limit, partial(world.signal_received, self.ranks.signals))
        if self.options.cost_model == "measured":
            return deadline
        return replace(deadline, real_at=time.monotonic() + max(limit, LEAST_REAL_SECONDS))

    def _next_goal(self) -> Goal | None:
        """Return None if the next goal needs no search, or if the one before was not reached."""
        goal, optimum = self._goals.pop(0), self.listing.optimum
        if not goal.wants_all:
            return None if self.listing.resumed or self._is_needless(goal) else goal
        if optimum is not None:
            cutoff = value_of(self.graph, optimum, self.options.weighted) - 1
            every_best = replace(goal, cutoff=cutoff, optimum=tuple(optimum))
            return replace(every_best, maximal=False, max_size=None)
        if self.result and self.result.status != "found":
            self.result = replace(self.result, count=0, counts={}, cliques=self.listing.collected)
            if self.options.per_vertex:
                labels = self.graph.labels_of(range(self.graph.vertex_count))
                self.result.per_vertex = dict.fromkeys(labels, 0)
            return None
        return goal

    def _is_needless(self, goal: Goal) -> bool:
        """Tell whether the search that may come before a count would gain nothing."""
        if goal.enough is None:
            return False
        density = 2 * self.graph.edge_count / max(1, self.graph.vertex_count**2)
        if (1 - density if self.options.complement else density) < tuning.STRONG_BOUNDS_DENSITY:
            return True
        return goal.is_met_by(len(self._greedy_clique(goal)))

    def _greedy_clique(self, goal: Goal) -> list[int]:
        return presolve(self.graph, self.options, goal, Deadline(at=0.0)).postsolve.known

    def presolve(self) -> Supervisor | None:
        """Presolve for the next goal, or resume it. A goal that needs no search gives None."""
        if self._checkpoint and self.saves:
            self.listing.check_resumable()
        if not (goal := self._next_goal()):
            return None
        deadline = self.deadline()
        ending = tuning.ENDING_A_VERTEX * self.graph.vertex_count - tuning.LEAST_ENDING
        checking = tuning.CHECKING_AN_EDGE * self.graph.edge_count + tuning.LEAST_CHECKING
        if (reserve := ending + self.options.certify * checking) > 0:
            deadline = deadline.within(max(deadline.left / 2, deadline.left - reserve))
        started = deadline.clock.now()
        presolved = self._presolve_or_resume(goal, deadline)
        for note in presolved.notes:
            self.note(note)
        outcome = Outcome(self.graph, goal, presolved, self.options)
        supervisor = Supervisor(outcome, self._hooks(goal, presolved), deadline)
        if self.options.engines is not None and not presolved.problem.sole_engine:
            for index in range(len(presolved.problem.component_ends)):
                component = CoComponent(presolved.problem, index, supervisor.knowledge)
                require_an_engine(component, engines.ENGINES, self.options)
        if goal.wants_all:
            encoding = self.listing.begin(presolved, lambda: deadline.expired)
            supervisor.begin_listing(encoding, self.listing.full)
        if presolved.stopped:
            supervisor.stop_before_search()
        self.reporter.begin(supervisor, presolved.steps, started)
        return supervisor

    def _presolve_or_resume(self, goal: Goal, deadline: Deadline) -> Presolved:
        if not (self._checkpoint and (saved := self._checkpoint.load(goal))):
            presolved = presolve(self.graph, self.options, goal, deadline)
        else:
            from maxclique_mpi.run.checkpoint.resuming import resume

            if saved.starts_again and goal.wants_all and not self.listing.start_again():
                raise self._checkpoint.refuse(
                    "it lacks work, and listed cliques cannot be unlisted"
                )
            for name in dict.fromkeys(saved.lost):
                self.note(f"the checkpoint may lack work of the {name} engine, which starts again")
            presolved = resume(saved, self.graph, self.options, goal, deadline)
            if presolved is saved.presolved:
                self._saved = presolved, presolved.start
                return presolved
        if self._checkpoint and self.saves:
            seconds = presolved.start.seconds + deadline.clock.now() * presolved.stopped
            self._save(presolved, replace(presolved.start, seconds=seconds))
        return presolved

    def _save(self, presolved: Presolved, state: Start) -> None:
        assert self._checkpoint is not None
        self._saved = presolved, state
        listing = self.listing.state() if presolved.problem.goal.wants_all else None
        try:
            self._checkpoint.save(presolved, state, listing)
        except (OSError, MemoryError) as error:
            cause = error.strerror if isinstance(error, OSError) else "out of memory"
            self.note(
                f"warning: {self._checkpoint.path}: cannot write the checkpoint "
                f"({cause}); any earlier one is kept"
            )

    def save_proof(self, proof: Packed) -> None:
        """Save the state of a proving run, beside the search that it follows."""
        assert self._saved is not None
        (presolved, state), earlier = self._saved, self.reporter.searches[-1].start.seconds
        seconds = earlier + self.ranks.world.now()
        self._save(presolved, replace(state, proof=proof, seconds=seconds))

    def _hooks(self, goal: Goal, presolved: Presolved) -> Hooks:
        hooks = Hooks(progress=self._show_progress if self.callbacks.progress else None)
        if self._checkpoint and self.saves:
            hooks.save = partial(self._save, presolved)
        if goal.wants_all:
            hooks.listed, hooks.tallied = self.listing.take, self.listing.take_tallies
        elif on_incumbent := self.callbacks.on_incumbent:
            hooks.improved = lambda knowledge: on_incumbent(self.reporter.so_far(knowledge))
        return hooks

    def _show_progress(self, progress: Progress) -> None:
        assert self.callbacks.progress is not None
        self._advise()
        self.callbacks.progress(progress)

    def _advise(self) -> None:
        """Name the libraries that are missed, once, in a run that is long enough to gain."""
        if self._advised or self.ranks.world.now() < ADVISE_AFTER:
            return
        self._advised, supervisor = True, self.reporter.searches[-1]
        if (problem := supervisor.problem).vertex_count and not problem.sole_engine:
            context = supervisor.context(supervisor.start.knowledge(problem))
            if missed := ", ".join(missed_libraries(context, self.options)):
                self.note(f"this graph would likely gain from the full extra ({missed})")

    def postsolve(self, supervisor: Supervisor) -> Answer:
        outcome = supervisor.outcome
        if outcome.goal.wants_all:  # Each listed clique was postsolved and checked as it came.
            optimum = self.listing.optimum
            bound = outcome.root_bound if optimum is None else outcome.value(optimum)
            return Answer(self.listing.largest if optimum is None else optimum, bound)
        ended = supervisor.exhausted or supervisor.stop_reason == "found"
        if not ended and outcome.problem.vertex_count and not outcome.problem.heuristic:
            # A search without heuristics may have found next to nothing when it is stopped.
            outcome.other_cliques.append(self._greedy_clique(outcome.goal))
        return outcome.answer(supervisor.knowledge, supervisor.report.subproblems)

    def report(self, supervisor: Supervisor, answer: Answer) -> None:
        self._advise()
        self.answer = answer
        for pool, byte_count in supervisor.knowledge.withdrawals.values():
            wanted = f": it wanted {in_words(byte_count)}" if byte_count else ""
            name = engines.ENGINES.of_pool(pool).name
            self.note(f"warning: the {name} engine ran out of memory{wanted}")
        if supervisor.outcome.goal.wants_all:
            self.result = self.reporter.listing(self.listing, answer)
            return
        self.result = self.reporter.optimum(answer)
        if self.result.status == "optimal":
            self.listing.optimum = answer.clique

    def weaken_to(self, bound: int) -> None:
        """A certified result has the bound that was certified."""
        assert self.result is not None
        result, (clique, searched) = self.result, self.answer
        outcome = self.reporter.searches[-1].outcome
        if searched < bound:
            self.note(f"the search's own bound, which is not certified, is {result.upper_bound}")
        result.upper_bound = outcome.unscaled(bound)
        result.gap = outcome.gap(outcome.value(clique), bound)
        vars(result).update(cover_fields(self.graph, self.options, clique, bound))

    def conclude(self, supervisor: Supervisor) -> None:
        """Take a solve's last three steps, for a caller that runs a search of its own."""
        supervisor.outcome.check(answer := self.postsolve(supervisor))
        self.report(supervisor, answer)
