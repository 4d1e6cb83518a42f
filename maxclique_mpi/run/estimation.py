"""To estimate what a solve would cost, begin it on one core and sample the tree that is left."""

import math
import os
import signal
from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import fmean, geometric_mean, stdev
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.adapters import graph_reader
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import peak_bytes
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.goal import Kind, goals_of
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import algorithm_of, flags_of
from maxclique_mpi.parallel.reports import NODES
from maxclique_mpi.portfolio.heuristic_time import HeuristicTime
from maxclique_mpi.result import Estimate
from maxclique_mpi.run import sizing, tuning
from maxclique_mpi.run.assembly import open_world, read
from maxclique_mpi.run.callbacks import Callbacks
from maxclique_mpi.run.ranks import Ranks
from maxclique_mpi.run.reporting import STOPS
from maxclique_mpi.run.root import Root
from maxclique_mpi.run.supervisor import Supervisor
from maxclique_mpi.search.sampling import TreeSampler
from maxclique_mpi.system.deadline import Deadline
from maxclique_mpi.system.signals import Signals

DEFAULT_SECONDS = 10.0
SLICE_SECONDS = 0.01


@dataclass
class _Range:
    low: float
    middle: float
    high: float


def estimate(
    graph: Any,
    *,
    format: str | None = None,
    weights: Any = None,
    threshold: float | None = None,
    ranks: int | None = None,
    wall_time: float | str | None = None,
    **options: Any,
) -> Estimate:
    """Estimate the core time of `solve(graph, **options)`, within `time_limit` (10 s).

    With a `checkpoint`, which is only read, it is the time that is left. The job is sized for
    the `ranks` or the `wall_time` (seconds, or text as for sbatch) that can be had, if given.
    """
    name = os.fspath(graph) if isinstance(graph, str | os.PathLike) else "GRAPH"
    reader = graph_reader(graph, format, weights, threshold, options)
    return run_estimate(reader, options, [name], ranks, wall_time)


def run_estimate(
    reader: Callable[[Options], Graph],
    given: dict[str, Any],
    graph_words: list[str],
    count: int | None = None,
    wall_time: float | str | None = None,
) -> Estimate:
    """`graph_words` are the graph's file and the flags that read it, for the sbatch line."""
    if given.get("simulate") is not None:
        raise InputError("an estimate is for real ranks: it cannot be combined with --simulate")
    if count is not None and (type(count) is not int or count < 1):
        raise InputError(f"--ranks must be a whole number of at least 1, not {count!r}")
    allowed = sizing.LONGEST_JOB if wall_time is None else sizing.wall_limit(wall_time)
    limit = DEFAULT_SECONDS if given.get("time_limit") is None else given["time_limit"]
    trial = given | {"time_limit": limit, "threads": 1}
    with Signals().caught([signal.SIGINT]) as signals:
        discard = Callbacks(on_batch=lambda *_: None)
        ranks, root = read(open_world(None), reader, trial, discard, signals)
        assert root is not None
        supervisor, deadline, searching = _begin(ranks, root)
        assert root.result is not None
        spent, serial = root.result.seconds, root.result.presolve_seconds
        notes, left = list(root.result.notes), _Range(0.0, 0.0, 0.0)
        if supervisor.stop_reason in STOPS and not signals.received:
            left = _seconds_left(supervisor, spent - serial, deadline, notes)
        if signals.received:
            raise KeyboardInterrupt
    outcome = supervisor.outcome
    if len(goals_of(ranks.options)) > 1 and not outcome.goal.wants_all:
        notes.append("this is the time to prove the maximum; listing then takes at least as long")
    if ranks.options.certify:
        notes.append("this is the time of the search; with --certify a run takes 2 to 5 times that")
    if ranks.options.canonical:
        notes.append("this is the time to prove the maximum; --canonical then takes more")
    if count is None and wall_time is not None:
        count = sizing.ranks_within(allowed, spent + left.high, serial)
    count = count or sizing.rank_count(spent + left.middle, serial)
    memory = sizing.node_bytes(count, peak_bytes(), searching)
    longest = sizing.wall_seconds(spent + left.high, serial, count)
    if not isinstance(given.get("start") or "", str | os.PathLike):
        given = given | {"start": "FILE"}  # The flag takes no list of vertices.
    flags = flags_of({k: v for k, v in given.items() if k not in ("time_limit", "threads")})
    return Estimate(
        core_seconds=spent + left.middle,
        low=spent + left.low,
        high=spent + left.high,
        finished=not left.high,
        incumbent=outcome.unscaled(outcome.value(outcome.best_clique(supervisor.knowledge))),
        upper_bound=root.result.upper_bound,
        ranks=count,
        wall_seconds=sizing.wall_seconds(spent + left.middle, serial, count),
        sbatch=sizing.sbatch_line(count, longest, allowed, memory, [*graph_words, *flags]),
        earlier_seconds=root.result.earlier_seconds,
        notes=notes,
        memory_bytes=memory,
    )


def _begin(ranks: Ranks, root: Root) -> tuple[Supervisor, Deadline, int]:
    """Run the solve for a part of the time. Return its last search, the whole deadline, and the
    bytes by which that search raised the peak of memory."""
    root.saves = False
    for _ in goals_of(ranks.options):
        if not (prepared := root.presolve()):
            continue
        supervisor, deadline = prepared, prepared.deadline
        supervisor.deadline = deadline.within(tuning.SEARCH_FRACTION * deadline.left)
        before = peak_bytes()
        ranks.search(supervisor)
        root.conclude(supervisor)
        if supervisor.stop_reason in STOPS:
            break
    return supervisor, deadline, peak_bytes() - before


def _seconds_left(
    supervisor: Supervisor, searched: float, deadline: Deadline, notes: list[str]
) -> _Range:
    problem, options = supervisor.problem, supervisor.outcome.options
    if not problem.vertex_count:
        raise InputError("presolve did not end in time: give the estimate a longer --time-limit")
    if algorithm_of(options).phased:
        raise InputError(
            f"--algorithm {options.algorithm} cannot be estimated: "
            "its later phases prune with bounds that the earlier ones have yet to find"
        )
    _improve_incumbents(supervisor, deadline.within(tuning.HEURISTIC_FRACTION * deadline.left))
    left = _sampled(supervisor, searched / max(1, supervisor.report.total(NODES)), deadline)
    extrapolated = supervisor.portfolio.unsampled_left or math.inf
    if extrapolated < (left.middle if left else math.inf):
        high = min(tuning.EXTRAPOLATION_FACTOR * extrapolated, left.high if left else math.inf)
        left = _Range(extrapolated / tuning.EXTRAPOLATION_FACTOR, extrapolated, high)
    if left is None and deadline.signal_received():
        raise KeyboardInterrupt
    if left is None:
        raise InputError(
            "the search tree is too deep to sample in time: give a longer --time-limit"
        )
    if not problem.goal.wants_all:
        notes.append("this rests on an incumbent that may still rise, which shortens the search")
    if problem.goal.kind is Kind.DECIDE:
        left.low = 0.0  # Any find ends the search.
    return left


def _improve_incumbents(supervisor: Supervisor, deadline: Deadline) -> None:
    """The heuristics get in one go what a long run would give them early."""
    context = replace(supervisor.context(supervisor.knowledge), ends_at=deadline.at)
    runners = HeuristicTime(context, supervisor.outcome.options, range(1), 0.0).runners
    while not deadline.expired and (runners := [r for r in runners if not r.finished]):
        for runner in runners:
            runner.run(*deadline.clock.budget(SLICE_SECONDS))
            runner.pool()


def _sampled(supervisor: Supervisor, search_rate: float, deadline: Deadline) -> _Range | None:
    """`search_rate` is the real search's seconds a node so far; the sampler times the rest."""
    knowledge, seed = supervisor.knowledge, supervisor.outcome.options.seed
    sampler = TreeSampler(supervisor.context(knowledge), seed)
    fraction = 1.0 if supervisor.problem.listing else tuning.SAMPLING_FRACTION
    if not (nodes := _nodes_left(sampler, supervisor, deadline.within(fraction * deadline.left))):
        return None
    knowledge.merge(sampler.knowledge.results())
    if not supervisor.problem.listing:
        hopeful = TreeSampler(supervisor.context(knowledge), seed)
        values = knowledge.incumbents.values.tolist()
        better = [value + max(1, int(tuning.BETTER_BY * value)) for value in values]
        hopeful.knowledge.incumbents.raise_to(better)
        lucky = _nodes_left(hopeful, supervisor, deadline)
        nodes.low = min(nodes.low, lucky.low) if lucky else nodes.low
    rates = [search_rate, sampler.seconds_per_node or search_rate]
    return _Range(
        nodes.low * min(rates) / tuning.MACHINE_FACTOR,
        nodes.middle * geometric_mean(rates),
        max(nodes.high, 1) * max(rates) * tuning.MACHINE_FACTOR,
    )


def _nodes_left(sampler: TreeSampler, supervisor: Supervisor, deadline: Deadline) -> _Range | None:
    level = list(subproblems.each(supervisor.portfolio.leading(supervisor.report.subproblems)))
    totals: list[float] = []
    improvements = 0
    while level and not deadline.expired:
        total = 0.0
        for total in sampler.sample(level):  # noqa: B007
            if deadline.expired:
                break
        else:
            totals.append(total)
        if improvements < (improvements := len(sampler.knowledge.journal)) and len(totals) > 2:
            del totals[:-2]  # They were of a larger tree.
    if len(totals) < 2:
        return None
    mean = fmean(totals)
    error = stdev(totals) / math.sqrt(len(totals)) / max(mean, 1)
    below, above = 1 + tuning.ERRORS_BELOW * error, 1 + tuning.ERRORS_ABOVE * error
    return _Range(mean / below, mean, mean * above)
