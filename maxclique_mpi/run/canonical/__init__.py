"""After the proof, --canonical goes on to the first optimum in the order of the labels."""

import signal
from dataclasses import replace

import numpy as np

from maxclique_mpi.errors import SolverError
from maxclique_mpi.model.goal import Goal, Kind
from maxclique_mpi.parallel.transports.base import World
from maxclique_mpi.presolve.instance import value_of
from maxclique_mpi.result import Progress, Result
from maxclique_mpi.run.callbacks import Callbacks
from maxclique_mpi.run.canonical.choice import Question, Vertices, first_optimum
from maxclique_mpi.run.input_checks import cover_fields
from maxclique_mpi.run.ranks import Ranks
from maxclique_mpi.run.reporting import add_stage
from maxclique_mpi.run.root import Root
from maxclique_mpi.run.supervisor import PROGRESS_SECONDS, Supervisor


class Chooser:
    """Rank 0 asks each question as a solve of its own, on the same ranks and the same clock."""

    def __init__(self, root: Root, optimum: list[int], order: Vertices) -> None:
        assert root.result is not None
        self._root, self._optimum, self._order = root, optimum, order
        self.result = root.result
        self._deadline, self._started = root.deadline(), root.ranks.world.now()
        self._graph = root.graph if root.options.weighted else replace(root.graph, weights=None)
        self._steps = first_optimum(
            self._graph, root.options.complement, self._free_vertices(), optimum, self._deadline
        )
        self._inquiry = root
        self._answer: list[int] | None = None
        self._found = self._refuted = 0
        self._short_of_memory = False
        self._progress_at = self._started + PROGRESS_SECONDS

    def _free_vertices(self) -> Vertices:
        """Without those of weight 0, no optimum is a subset of another."""
        graph, root = self._graph, self._root
        free = np.ones(graph.vertex_count, bool) if graph.weights is None else graph.weights > 0
        for vertex in root.required:
            adjacent = np.zeros_like(free)
            adjacent[graph.row(vertex)] = True
            free &= adjacent != root.options.complement
            free[vertex] = False
        return self._order[free[self._order]]

    def prepare(self) -> Supervisor | None:
        """Go on until a question needs the other ranks, or return None once `result` is final."""
        while not self._deadline.expired:
            self._show_progress()
            answer, self._answer = self._answer, None
            try:
                question = self._steps.send(answer)
            except StopIteration as end:
                self._accept([*self._root.required, *end.value.tolist()])
                break
            if question:
                if (supervisor := self._ask(question)).wants_search:
                    return supervisor
                self.conclude(supervisor)
        else:
            self._stop(self._deadline.signal_received())
        figures = {"cliques": self._found, "bounds": self._refuted}
        add_stage(self.result, self._root.ranks, "canonical", self._started, **figures)
        return None

    def _ask(self, question: Question) -> Supervisor:
        root = self._root
        options = replace(
            root.options,
            complement=question.complement,
            cover=False,
            canonical=False,
            certify=False,
            certificate=None,
            checkpoint=None,
            containing=None,
            start=None,
        )
        self._inquiry = Root(
            question.graph,
            options,
            replace(root.ranks, options=options),
            Callbacks(progress=self._show_progress if root.callbacks.progress else None),
            root.reporter.instruction_set,
            [Goal(Kind.DECIDE, question.value - 1)],
        )
        supervisor = self._inquiry.presolve()
        assert supervisor is not None
        return supervisor

    def conclude(self, supervisor: Supervisor) -> None:
        self._inquiry.conclude(supervisor)
        answer, total = self._inquiry.result, self.result
        assert answer is not None
        total.nodes += answer.nodes
        for whole, own in zip(total.per_rank, answer.per_rank, strict=True):
            whole["nodes"] += own["nodes"]
            whole["busy_seconds"] += own["busy_seconds"]
        if total.timeline is not None:
            total.timeline += answer.timeline or ()
        if answer.status == "found":
            self._answer, self._found = answer.clique, self._found + 1
        elif answer.status == "none":
            self._refuted += 1
        else:  # The question has no answer, so the steps must not go on.
            self._short_of_memory = answer.status == "memory_limit"
            number = supervisor.signal or self._deadline.signal_received()
            self._deadline = replace(self._deadline, at=0.0, signal_received=lambda: number)

    def _show_progress(self, search: Progress | None = None) -> None:
        show, ranks, result = self._root.callbacks.progress, self._root.ranks, self.result
        if show and (now := ranks.world.now()) >= self._progress_at:
            self._progress_at, workers = now + PROGRESS_SECONDS, result.ranks * result.threads
            self._root.note("the optimum is proven; choosing the canonical one")
            best, speed, simulated = result.upper_bound, result.nodes / now, bool(result.simulated)
            busy = search.busy_workers if search else 1
            show(Progress(now, best, best, result.nodes, speed, busy, workers, 1.0, simulated))

    def _accept(self, clique: list[int]) -> None:
        graph, options = self._graph, self._root.options
        value = value_of(graph, self._optimum, options.weighted)
        is_worse = value_of(graph, clique, options.weighted) != value
        if is_worse or graph.first_violation(clique, options.complement):
            raise SolverError("the canonical clique is wrong")
        labels = graph.labels_of(self._order[np.isin(self._order, clique)].tolist())
        cover = cover_fields(graph, options, clique, value, self._order)
        self.result = replace(self.result, canonical=True, size=len(clique), clique=labels, **cover)

    def _stop(self, number: int) -> None:
        limit = "memory_limit" if self._short_of_memory else "time_limit"
        self.result.status = "interrupted" if number else limit
        self.result.signal = signal.Signals(number).name if number else None


def canonical_result(world: World, ranks: Ranks, root: Root | None) -> Result | None:
    """All ranks call this after the proof. Only rank 0 has a root, and gets a result."""
    chooser = None
    with world.together():
        # A run that was stopped while certifying has no time left for the choice.
        is_proven = root and root.result and root.result.status == "optimal"
        if root and is_proven and root.listing.optimum is not None and root.label_order is not None:
            chooser = Chooser(root, root.listing.optimum, root.label_order)
    while True:
        with world.together(), ranks.world.relaying(ranks.signals):
            supervisor = chooser.prepare() if chooser else None
        if not world.broadcast(supervisor is not None):
            return chooser.result if chooser else root.result if root else None
        world.release_shared()
        ranks.search(supervisor)
        with world.together():
            if chooser and supervisor:
                chooser.conclude(supervisor)
