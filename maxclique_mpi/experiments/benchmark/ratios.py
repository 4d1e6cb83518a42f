"""Speed-ups over the fastest peer, which are only bounds where a run was stopped."""

import statistics
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from maxclique_mpi.experiments.benchmark.race import Heat, Outcome
from maxclique_mpi.experiments.markup import significant


@dataclass(frozen=True)
class Ratio:
    value: float
    #: How the true ratio relates to `value`: "=", ">", "<", or "?" when nothing is known.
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
    """Among the peers that failed in no way; a finished one wins a tie with a stopped one."""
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
    """A racer's time on shuffled graphs over its time on the same graphs as they are."""
    originals = {heat.instance.path: heat for heat in heats if heat.instance.shuffle is None}
    return geometric_mean(
        [
            time_ratio(heat.outcomes.get(name), originals[heat.instance.path].outcomes.get(name))
            for heat in heats
            if heat.instance.shuffle is not None and heat.instance.path in originals
        ]
    )
