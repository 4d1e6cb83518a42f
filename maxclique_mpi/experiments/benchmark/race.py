"""Every racer runs on one graph, in interleaved repeats and under limits. Answers are checked."""

import math
import statistics
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from maxclique_mpi import formats
from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.benchmark.instances import Instance, complement_of, load
from maxclique_mpi.experiments.benchmark.racers import Racer, Template
from maxclique_mpi.experiments.commands import Measurement, fill, last_line, measure

# Below this, start-up noise would decide who is cut off, and stopping saves nothing.
SHORTEST_CUTOFF = 0.5
# A conversion is not part of the race, so the race's limit does not apply to it.
PREPARE_LIMIT = 3600.0
# A known answer with decimal weights may have been summed in floating point.
DECIMAL_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Rules:
    time_limit: float
    repeats: int
    #: A peer is stopped at this multiple of the fastest peer's time so far.
    cutoff: float | None = None
    #: Our solver reads the peers' copy too, rather than the file as it is.
    same_input: bool = False

    def __post_init__(self) -> None:
        if not 0.001 <= self.time_limit <= 1e8:
            raise InputError("--time-limit must be between 0.001 and 1e8 seconds")
        if self.repeats < 1:
            raise InputError("--repeats must be at least 1")
        if self.cutoff is not None and not self.cutoff >= 1:
            raise InputError("--cutoff must be at least 1")


@dataclass
class Outcome:
    """This is how one racer did on one graph: solved, stopped, failed or wrong."""

    status: str = "solved"
    times: list[float] = field(default_factory=list)
    answers: list[int | float] = field(default_factory=list)
    peak_bytes: int = 0
    problem: str | None = None

    @property
    def seconds(self) -> float:
        """Return the median. For a stopped racer it is a lower bound."""
        return statistics.median(self.times)

    @property
    def is_timed(self) -> bool:
        return self.status in ("solved", "stopped")

    def add(self, run: Measurement, template: Template, limit: float) -> None:
        self.times.append(limit if run.stopped else run.seconds)
        self.peak_bytes = max(self.peak_bytes, run.peak_bytes)
        answer = template.read_answer(run.output)
        if answer is None:
            answer = template.read_answer(run.errors)
        # Some solvers, MoMC among them, end every good run with status 1.
        answered = answer is not None and not run.errors
        clean_exit = run.exit_status == 0 or (run.exit_status == 1 and answered)
        if run.stopped:
            self.status = "stopped"
        elif not clean_exit:
            self.fail(f"exit status {run.exit_status}: {last_line(run.errors or run.output)}")
        elif answer is None:
            self.fail(f"no proven answer in its output: {last_line(run.output)[:120]}")
        else:
            self.answers.append(answer)

    def fail(self, problem: str) -> None:
        self.status, self.problem = "failed", problem


@dataclass(frozen=True)
class Heat:
    """A heat is the race on one graph. Racers that sat out have no outcome."""

    instance: Instance
    vertices: int
    edges: int
    outcomes: dict[str, Outcome]


def race(
    instance: Instance,
    racers: Sequence[Racer],
    rules: Rules,
    progress: Callable[[str], None] = lambda line: None,
) -> Heat:
    templates = {e: template for e in racers if (template := e.template(instance.weighted))}
    outcomes = {racer: Outcome() for racer in templates}
    with tempfile.TemporaryDirectory(prefix="maxclique-") as folder:
        commands, vertices, edges = _set_up(instance, templates, rules, Path(folder), outcomes)
        order = list(templates)
        for _ in range(rules.repeats):
            for racer in order:
                outcome = outcomes[racer]
                if outcome.status == "solved":  # Repeating a stopped run would teach nothing.
                    limit = _limit(racer, outcomes, rules)
                    outcome.add(measure(commands[racer], limit), templates[racer], limit)
                    verdict = f"{outcome.status} after {outcome.times[-1]:.2f} s"
                    progress(f"{instance.label}: {racer.name} {verdict}")
            order = order[1:] + order[:1]  # Nobody always runs on a cold cache.
    heat = Heat(instance, vertices, edges, {e.name: outcome for e, outcome in outcomes.items()})
    cross_check(heat)
    return heat


def _set_up(
    instance: Instance,
    templates: dict[Racer, Template],
    rules: Rules,
    folder: Path,
    outcomes: dict[Racer, Outcome],
) -> tuple[dict[Racer, list[str]], int, int]:
    """Write the input files, untimed, and tell the templates how their weights are scaled.

    Return the commands, and the graph's size as stored.
    """
    graph = load(instance)
    plain, ours = folder / "graph.clq", instance.path.absolute()
    if rules.same_input or any(racer.is_peer for racer in templates):
        whole = replace(graph, weight_scale=1)  # Other solvers take only whole weights.
        formats.write_graph(complement_of(whole) if instance.complement else whole, plain, "dimacs")
    if instance.is_altered and not rules.same_input:
        ours = folder / "altered.clq"
        formats.write_graph(graph, ours, "dimacs")
    commands = {}
    for racer, template in templates.items():
        if racer.is_peer or rules.same_input:
            commands[racer] = fill(template.words, graph=plain, folder=folder)
            templates[racer] = replace(template, weight_scale=graph.weight_scale)
        else:
            flags = ["--complement"] if instance.complement else []
            commands[racer] = [*fill(template.words, graph=ours), *flags]
        if racer.prepare:
            run = measure(fill(racer.prepare, graph=plain, folder=folder), PREPARE_LIMIT)
            if run.exit_status != 0:
                outcomes[racer].fail(f"prepare failed: {last_line(run.errors)}")
    return commands, graph.vertex_count, graph.edge_count


def _limit(racer: Racer, outcomes: dict[Racer, Outcome], rules: Rules) -> float:
    rivals = [
        outcome.seconds
        for rival, outcome in outcomes.items()
        if rival.is_peer and rival != racer and outcome.status == "solved" and outcome.times
    ]
    # A peer that has finished once keeps the full limit, so that noise cannot void its time.
    if rules.cutoff is None or not racer.is_peer or not rivals or outcomes[racer].times:
        return rules.time_limit
    return min(rules.time_limit, max(SHORTEST_CUTOFF, rules.cutoff * min(rivals)))


def agreed_answer(heat: Heat) -> int | float | None:
    """Return the known answer, or else the one that most racers give, if there is no tie."""
    if heat.instance.expected is not None:
        return heat.instance.expected
    votes = [answer for outcome in heat.outcomes.values() for answer in set(outcome.answers)]
    leaders = statistics.multimode(votes)
    return leaders[0] if len(leaders) == 1 else None


def _is_same(answer: float, agreed: float | None) -> bool:
    if agreed is None or (isinstance(answer, int) and isinstance(agreed, int)):
        return answer == agreed
    return math.isclose(answer, agreed, rel_tol=DECIMAL_TOLERANCE)


def cross_check(heat: Heat) -> None:
    agreed = agreed_answer(heat)
    source = "the others say" if heat.instance.expected is None else "the known answer is"
    for outcome in heat.outcomes.values():
        if wrong := [answer for answer in outcome.answers if not _is_same(answer, agreed)]:
            reason = "the racers disagree" if agreed is None else f"{source} {agreed}"
            outcome.status, outcome.problem = "wrong", f"answered {wrong[0]}, but {reason}"
