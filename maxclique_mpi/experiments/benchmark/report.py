"""A benchmark's results are reported as Markdown and as JSON.

Their measure is the speed-up over the fastest peer, which is only a bound where a run was stopped.
"""

import json
import platform
import re
import statistics
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from maxclique_mpi.experiments.benchmark.race import Heat, Outcome, Rules, agreed_answer
from maxclique_mpi.experiments.benchmark.racers import Racer
from maxclique_mpi.experiments.files import require_distinct, timestamp
from maxclique_mpi.experiments.markup import markdown_table, significant
from maxclique_mpi.version import __version__

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Ratio:
    value: float
    #: The true ratio is "=", ">" or "<" the `value`. With "?", nothing is known.
    relation: str

    def __str__(self) -> str:
        return "?" if self.relation == "?" else self.relation.strip("=") + significant(self.value)


def _relation(may_be_higher: bool, may_be_lower: bool) -> str:
    if may_be_higher:
        return "?" if may_be_lower else ">"
    return "<" if may_be_lower else "="


def time_ratio(above: Outcome | None, below: Outcome | None) -> Ratio | None:
    if not (above and above.is_timed and below and below.is_timed):
        return None
    relation = _relation(above.status == "stopped", below.status == "stopped")
    return Ratio(above.seconds / below.seconds, relation)


def fastest_peer(heat: Heat, peers: Collection[str]) -> str | None:
    """Choose among the peers that did not fail. A finished one wins a tie with a stopped one."""
    ranking = [
        (outcome.seconds, outcome.status == "stopped", name)
        for name, outcome in heat.outcomes.items()
        if name in peers and outcome.is_timed
    ]
    return min(ranking)[-1] if ranking else None


def speed_up(heat: Heat, ours: str, peers: Collection[str]) -> Ratio | None:
    peer = fastest_peer(heat, peers)
    return time_ratio(heat.outcomes[peer], heat.outcomes[ours]) if peer else None


def known(ratios: Sequence[Ratio | None]) -> list[Ratio]:
    return [ratio for ratio in ratios if ratio and ratio.relation != "?"]


def geometric_mean(ratios: Sequence[Ratio | None]) -> Ratio | None:
    if not (usable := known(ratios)):
        return None
    relations = {ratio.relation for ratio in usable}
    mean = statistics.geometric_mean(ratio.value for ratio in usable)
    return Ratio(mean, _relation(">" in relations, "<" in relations))


def shuffle_slowdown(heats: Sequence[Heat], name: str) -> Ratio | None:
    """Return a racer's time on shuffled graphs over its time on the same graphs as they are."""
    originals = {heat.instance.path: heat for heat in heats if heat.instance.shuffle is None}
    return geometric_mean(
        [
            time_ratio(heat.outcomes.get(name), originals[heat.instance.path].outcomes.get(name))
            for heat in heats
            if heat.instance.shuffle is not None and heat.instance.path in originals
        ]
    )


@dataclass
class Report:
    racers: Sequence[Racer]
    rules: Rules
    heats: list[Heat] = field(default_factory=list)

    def __post_init__(self) -> None:
        require_distinct([racer.name for racer in self.racers], "racers")
        self.ours = [racer.name for racer in self.racers if not racer.is_peer]
        self.peers = [racer.name for racer in self.racers if racer.is_peer]
        self.names = [*self.ours, *self.peers]

    @property
    def passed(self) -> bool:
        """Tell whether no answer was wrong and no run of ours failed. A peer may crash."""
        return not any(
            outcome.status == "wrong" or (outcome.status == "failed" and name in self.ours)
            for heat in self.heats
            for name, outcome in heat.outcomes.items()
        )

    def speed_ups(self, name: str) -> list[Ratio | None]:
        return [speed_up(heat, name, self.peers) for heat in self.heats]

    def markdown(self) -> str:
        rules = self.rules
        heading = (
            f"Whole-process seconds, median of {rules.repeats}, limit {rules.time_limit:g} s, "
            f"on {_processor_name()}. `>` marks a stopped run or a lower bound."
        )
        if self.peers:
            heading += " A ratio is the fastest peer's time over ours."
        parts = [heading, self._time_table(), "Peak memory in MB.", self._memory_table()]
        if remarks := self._remarks():
            parts.append("\n".join(f"- {remark}" for remark in remarks))
        return "\n\n".join(parts)

    def _time_table(self) -> str:
        header = ["graph", "answer", *self.names]
        rows = []
        for heat in self.heats:
            answer = agreed_answer(heat)
            times = [_time_cell(heat.outcomes.get(name)) for name in self.names]
            rows.append([heat.instance.label, "?" if answer is None else str(answer), *times])
        rows.append(["geometric mean", "", *map(self._mean_time, self.names)])
        for name in self.ours if self.peers else ():
            header.append("ratio" if len(self.ours) == 1 else f"ratio, {name}")
            column = self.speed_ups(name)
            for row, ratio in zip(rows, [*column, geometric_mean(column)], strict=True):
                row.append(str(ratio or "-"))
        return markdown_table(header, rows, labels=1)

    def _mean_time(self, name: str) -> str:
        """Every graph must have a time, since means over different graphs do not compare."""
        one_second = Outcome(times=[1.0])
        times = [time_ratio(heat.outcomes.get(name), one_second) for heat in self.heats]
        return str(geometric_mean(times)) if times and all(times) else "-"

    def _memory_table(self) -> str:
        rows = [
            [heat.instance.label, *(_memory_cell(heat.outcomes.get(name)) for name in self.names)]
            for heat in self.heats
        ]
        return markdown_table(["graph", *self.names], rows, labels=1)

    def _remarks(self) -> list[str]:
        remarks = [
            f"{heat.instance.label}: {name} {outcome.status}: {outcome.problem}"
            for heat in self.heats
            for name, outcome in heat.outcomes.items()
            if outcome.problem
        ]
        for name in self.ours:
            counted = len(known(self.speed_ups(name)))
            if self.peers and counted < len(self.heats):
                remarks.append(f"{name}: the mean ratio covers {counted} of {len(self.heats)} rows")
            if slowdown := shuffle_slowdown(self.heats, name):
                remarks.append(f"{name}: shuffling multiplies the mean time by {slowdown}")
        for name in self.peers:
            if any(name not in heat.outcomes for heat in self.heats):
                remarks.append(f"{name} has no command for the kind of search marked `-`")
        return remarks

    def json(self) -> str:
        document = {
            "format": FORMAT_VERSION,
            "version": __version__,
            "date": timestamp(),
            "host": platform.node(),
            "processor": _processor_name(),
            "rules": self.rules,
            "entrants": self.racers,
            "graphs": [self._describe(heat) for heat in self.heats],
            "geometric_mean": {name: geometric_mean(self.speed_ups(name)) for name in self.ours},
            "shuffle_slowdown": {name: shuffle_slowdown(self.heats, name) for name in self.ours},
            "passed": self.passed,
        }
        return json.dumps(document, indent=1, default=asdict)

    def _describe(self, heat: Heat) -> dict[str, Any]:
        return {
            **asdict(heat.instance),
            "path": str(heat.instance.path),
            "vertices": heat.vertices,
            "edges": heat.edges,
            "answer": agreed_answer(heat),
            "fastest_peer": fastest_peer(heat, self.peers),
            "ratios": {name: speed_up(heat, name, self.peers) for name in self.ours},
            "outcomes": {
                name: {**asdict(outcome), "seconds": outcome.seconds if outcome.is_timed else None}
                for name, outcome in heat.outcomes.items()
            },
        }


def _time_cell(outcome: Outcome | None) -> str:
    if outcome is None or not outcome.is_timed:
        return outcome.status if outcome else "-"
    return (">" if outcome.status == "stopped" else "") + significant(outcome.seconds)


def _memory_cell(outcome: Outcome | None) -> str:
    return f"{outcome.peak_bytes / 1e6:,.0f}" if outcome and outcome.times else "-"


def _processor_name() -> str:
    try:
        match = re.search(r"model name\s*:\s*(.+)", Path("/proc/cpuinfo").read_text())
    except OSError:
        match = None
    return match[1] if match else platform.machine()
