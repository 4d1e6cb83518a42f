"""Put the outcome of a solve's searches into a Result."""

import math
import signal
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from maxclique_mpi.errors import SolverError
from maxclique_mpi.graph import Graph
from maxclique_mpi.heuristics.clique_lp import CLIQUE_LP
from maxclique_mpi.model.goal import Kind
from maxclique_mpi.model.knowledge import Knowledge, Reason
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.parallel import reports
from maxclique_mpi.parallel.executor import ACTIVITIES
from maxclique_mpi.result import Result
from maxclique_mpi.run.counts import Allowance
from maxclique_mpi.run.input_checks import cover_fields
from maxclique_mpi.run.listing import Listing
from maxclique_mpi.run.outcome import Answer
from maxclique_mpi.run.ranks import Ranks
from maxclique_mpi.run.supervisor import Supervisor

PRESOLVE = "presolve"  # This stands for the engine, where presolve's bound needed no lowering.
STOPS = ("time_limit", "interrupted", "memory_limit", "gap_limit")


def _status(supervisor: Supervisor, value: int, upper_bound: int) -> str:
    """A proof is a bound that is met, and never merely a search that has ended."""
    goal, exact = supervisor.outcome.goal, algorithm_of(supervisor.outcome.options).exact
    if goal.is_met_by(value):
        return "found"
    if upper_bound <= goal.cutoff:
        return "none"
    if goal.kind is Kind.BEST and value == upper_bound and exact:
        return "optimal"
    if not exact and supervisor.exhausted:
        return "heuristic"
    if supervisor.stop_reason not in STOPS:
        raise SolverError(f"the search ended with a clique of {value} and a bound of {upper_bound}")
    return supervisor.stop_reason


def _engine_steps(supervisor: Supervisor) -> list[dict[str, Any]]:
    """Add up each engine's and each heuristic's core-seconds and yield, over all workers."""
    accounts = supervisor.report.engines.reshape(-1, 5)
    table, steps = supervisor.portfolio.engines, []
    for row in sorted(set(accounts[:, 0].tolist()), key=lambda row: (row < 0, abs(row))):
        _, nanoseconds, *counts = accounts[accounts[:, 0] == row].sum(axis=0).tolist()
        name = table.heuristics[~row].name if row < 0 else table.names[row]
        step = {"kind": "engine", "name": name, "seconds": nanoseconds / 1e9}
        if row >= 0:
            from maxclique_mpi.parallel.schedules import schedule_class

            asked_for = schedule_class(supervisor.outcome.options.schedule)
            step["schedule"] = table.rows[row].schedule(asked_for).name
        steps.append(step | dict(zip(("cliques", "bounds", "workers"), counts, strict=True)))
    return steps


def _prover(supervisor: Supervisor) -> str:
    """Name the engine behind the bound of the largest co-component."""
    if not supervisor.problem.vertex_count:
        return PRESOLVE
    bounds = supervisor.portfolio.bounds(supervisor.knowledge, supervisor.report.subproblems)
    _, _, reason, pool = bounds[supervisor.problem.largest_component]
    if pool:
        return supervisor.portfolio.engines.of_pool(pool).name
    return CLIQUE_LP.name if reason == Reason.RELAXATION else PRESOLVE


def add_stage(result: Result, ranks: Ranks, name: str, started: float, **figures: int) -> None:
    """Bring a result's accounts up to date, after a stage that followed its search."""
    result.seconds, result.messages = ranks.world.now(), ranks.messages
    step = {"kind": "engine", "name": name, "seconds": result.seconds - started}
    result.steps.append(step | figures)
    for rank in result.per_rank:
        rank["idle_seconds"] = max(0.0, result.seconds - rank["busy_seconds"])


@dataclass
class Reporter:
    graph: Graph
    ranks: Ranks
    instruction_set: str
    notes: list[str] = field(default_factory=list)
    searches: list[Supervisor] = field(default_factory=list)
    presolve_spans: list[tuple[float, float]] = field(default_factory=list)
    steps: list[dict[str, Any]] = field(default_factory=list)

    def begin(self, supervisor: Supervisor, passes: list[dict[str, Any]], started: float) -> None:
        self.searches.append(supervisor)
        self.presolve_spans.append((started, self.ranks.world.now()))
        for step in passes:
            values = {key: step[key] for key in ("floor", "upper_bound") if step[key] is not None}
            self.steps.append(step | {k: supervisor.outcome.unscaled(v) for k, v in values.items()})

    def _result(self, status: str, clique: list[int], upper_bound: int) -> Result:
        graph, ranks, options = self.graph, self.ranks, self.ranks.options
        last = self.searches[-1]
        methods = last.outcome.postsolve.methods + ["search"] * bool(last.problem.vertex_count)
        seconds = last.ended_at or ranks.world.now()
        gap = last.outcome.gap(last.outcome.value(clique), upper_bound)
        has_gap = status in STOPS and not last.outcome.goal.wants_all and gap < math.inf
        return Result(
            status=status,
            size=len(clique),
            clique=graph.labels_of(clique),
            upper_bound=last.outcome.unscaled(upper_bound),
            vertices=graph.vertex_count,
            edges=graph.edge_count,
            complement=options.complement,
            method=", ".join(dict.fromkeys(methods)) or "reductions",
            nodes=sum(s.start.nodes + s.report.total(reports.NODES) for s in self.searches),
            seconds=seconds,
            presolve_seconds=sum(end - start for start, end in self.presolve_spans),
            earlier_seconds=last.start.seconds,
            ranks=ranks.world.size,
            threads=ranks.threads,
            algorithm=options.algorithm,
            schedule=options.schedule,
            instruction_set=self.instruction_set,
            mpi_library=ranks.world.library,
            messages=ranks.messages,
            per_rank=self._per_rank(seconds),
            notes=self.notes,
            reading=graph.reading,
            steps=list(self.steps),
            weight=last.outcome.unscaled(last.outcome.value(clique)) if options.weighted else None,
            simulated=True if options.simulate else None,
            timeline=self._timeline() if options.timeline else None,
            signal=signal.Signals(last.signal).name if last.signal else None,
            canonical=False if options.canonical else None,
            certified=False if options.certify else None,
            gap=gap if has_gap else None,
            **cover_fields(graph, options, clique, upper_bound),
        )

    def so_far(self, knowledge: Knowledge) -> Result:
        """Return what stands if the run is killed now."""
        outcome = self.searches[-1].outcome
        outcome.check(answer := Answer(outcome.best_clique(knowledge), outcome.root_bound))
        return self._result("interrupted", *answer)

    def optimum(self, answer: Answer) -> Result:
        supervisor, (clique, upper_bound) = self.searches[-1], answer
        self.steps += _engine_steps(supervisor)
        status = _status(supervisor, supervisor.outcome.value(clique), upper_bound)
        result = self._result(status, [] if status == "none" else clique, upper_bound)
        result.engine = _prover(supervisor) if status in ("optimal", "none") else None
        return result

    def listing(self, listing: Listing, answer: Answer) -> Result:
        supervisor, optimum = self.searches[-1], listing.optimum
        self.steps += _engine_steps(supervisor)
        allowance, per_vertex = Allowance(supervisor.deadline), None
        count, counts = listing.totals(allowance.expired)
        if self.ranks.options.per_vertex:
            per_vertex = listing.per_vertex(count, allowance.expired)
        if allowance.spent:  # Thousands of long lower bounds would only delay the end.
            counts = None
        unfinished = allowance.spent or (listing.classes and listing.classes.waiting)
        if unfinished and not supervisor.stop_reason:
            supervisor.stop_before_search()
        if supervisor.outcome.goal.only_counts and not self.ranks.options.simulate:
            supervisor.ended_at = self.ranks.world.now()
        status = supervisor.stop_reason or ("optimal" if count or optimum is not None else "none")
        result = self._result(status, *answer)
        result.count, result.counts, result.cliques = count, counts, listing.collected
        result.per_vertex = per_vertex
        result.class_sizes = listing.classes.sizes if listing.classes else None
        return result

    def _per_rank(self, seconds: float) -> list[dict[str, Any]]:
        count, threads = self.ranks.world.size, self.ranks.threads
        nodes, busy = np.zeros(count, dtype=np.int64), np.zeros(count)
        busy[0] = sum(end - start for start, end in self.presolve_spans)
        for search in self.searches:
            if not search.start.seconds:  # These are presolve's nodes, and not an earlier run's.
                nodes[0] += search.start.nodes
            rank = search.report.column(reports.ADDRESS) // threads
            np.add.at(nodes, rank, search.report.column(reports.NODES))
            np.add.at(busy, rank, search.report.column(reports.BUSY_NANOSECONDS) / 1e9)
        return [
            {
                "rank": rank,
                "nodes": rank_nodes,
                "busy_seconds": rank_busy,
                "idle_seconds": max(0.0, seconds - rank_busy),
            }
            for rank, (rank_nodes, rank_busy) in enumerate(
                zip(nodes.tolist(), (busy / threads).tolist(), strict=True)
            )
        ]

    def _timeline(self) -> list[dict[str, Any]]:
        rows = [(0, "presolve", start, end) for start, end in self.presolve_spans]
        for search in self.searches:
            for address, activity, start, end in search.report.timeline.reshape(-1, 4).tolist():
                rows.append((address, ACTIVITIES[activity], start / 1e9, end / 1e9))
        keys = ("rank", "thread", "activity", "start", "end")
        spans = ((*divmod(address, self.ranks.threads), *rest) for address, *rest in rows)
        return [dict(zip(keys, span, strict=True)) for span in spans]
