"""Each column of a table's row follows from the row's records."""

import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from maxclique_mpi.experiments.markup import significant
from maxclique_mpi.experiments.tables.experiment import SERIAL, GraphEntry
from maxclique_mpi.experiments.tables.records import SIMULATED, Record

#: A cell holds a figure of one of these, whose word stands in front of the column's heading.
OURS, PAPERS, TODAYS = "", "paper", "today"
#: These columns are also shown for today's hardware.
COMPARED = ("seconds", "speedup", "efficiency")


@dataclass(frozen=True)
class Trial:
    """A trial is a run on one graph, with the serial runs that it is compared with."""

    record: Record
    serial: Record | None
    primed: Record | None


def is_finished(record: Record | None) -> bool:
    return record is not None and record["result"]["status"] != "time_limit"


@dataclass(frozen=True)
class Row:
    graph: GraphEntry
    series: str
    ranks: int
    threads: int
    swept: Mapping[str, Any]
    samples: int
    #: Each sample that has been run has a trial.
    trials: Sequence[Trial]
    #: A row on the paper's machine has the same row on today's hardware beside it.
    today: "Row | None" = None

    @property
    def processors(self) -> int:
        return self.ranks * self.threads

    @property
    def simulated(self) -> bool:
        return any(trial.record["mode"] == SIMULATED for trial in self.trials)

    @property
    def oversubscribed(self) -> bool:
        cores = [trial.record["cores"] or self.processors for trial in self.trials]
        return not self.simulated and any(count < self.processors for count in cores)

    @property
    def stopped(self) -> bool:
        return not all(is_finished(trial.record) for trial in self.trials)

    def each_sample(self) -> list["Row"]:
        return [replace(self, samples=1, trials=[trial]) for trial in self.trials]

    def value(self, column: str) -> float | None:
        return COLUMNS[column].compute(self) if self.trials else None

    def figure(self, column: str, whose: str) -> float | None:
        if whose == PAPERS:
            return self.published(column)
        if whose == TODAYS:
            return self.today.value(column) if self.today and column in COMPARED else None
        return self.value(column)

    def published(self, column: str) -> float | None:
        """Return the paper's figure. A missing speed-up or efficiency follows from its times."""
        figures = self.graph.published.get((self.series, self.ranks, *self.swept.values()), {})
        if column in figures:
            return figures[column]
        serial_seconds = self.graph.published.get((SERIAL, 1), {}).get("seconds")
        if column == "speedup" and serial_seconds and figures.get("seconds"):
            return serial_seconds / figures["seconds"]
        if column == "efficiency" and (speedup := self.published("speedup")) is not None:
            return speedup / self.processors
        return None


def _total(records: Sequence[Record | None], key: str) -> float | None:
    """Every run must have finished, since a stopped run's figures compare with nothing."""
    if not all(map(is_finished, records)):
        return None
    return float(sum(record["result"][key] for record in records if record))


def _quotient(above: float | None, below: float | None) -> float | None:
    return above / below if above is not None and below else None


def _ratio(row: Row, key: str, above: str, below: str) -> float | None:
    """Divide sums over the samples, so that easy graphs do not outvote hard ones."""
    totals = [_total([getattr(t, role) for t in row.trials], key) for role in (above, below)]
    return _quotient(*totals)


def _mean(row: Row, key: str) -> float:
    return statistics.fmean(trial.record["result"][key] for trial in row.trials)


def _speedup(row: Row) -> float | None:
    return _ratio(row, "seconds", "serial", "record")


def _efficiency(row: Row) -> float | None:
    return None if row.oversubscribed else _quotient(_speedup(row), row.processors)


def _busy_fraction(row: Row) -> float | None:
    ranks = [rank for trial in row.trials for rank in trial.record["result"]["per_rank"]]
    busy = sum(rank["busy_seconds"] for rank in ranks)
    return _quotient(busy, busy + sum(rank["idle_seconds"] for rank in ranks))


def _node_spread(row: Row) -> float:
    return statistics.fmean(
        statistics.pstdev([rank["nodes"] for rank in trial.record["result"]["per_rank"]] or [0])
        for trial in row.trials
    )


def _speedup_limit(row: Row) -> float | None:
    luck = _ratio(row, "seconds", "serial", "primed")
    return None if luck is None else row.processors * luck


@dataclass(frozen=True)
class Column:
    heading: str
    compute: Callable[[Row], float | None]
    text: Callable[[float], str] = "{:,.2f}".format


WHOLE = "{:,.0f}".format
COLUMNS = {
    "size": Column("clique", lambda row: _mean(row, "size"), lambda size: f"{round(size, 1):g}"),
    "seconds": Column("seconds", lambda row: _mean(row, "seconds"), significant),
    "speedup": Column("speed-up", _speedup),
    "limit": Column("speed-up limit", _speedup_limit),
    "efficiency": Column("efficiency", _efficiency),
    "nodes": Column("nodes", lambda row: _mean(row, "nodes"), WHOLE),
    "node_spread": Column("node spread", _node_spread, WHOLE),
    "node_ratio": Column("node ratio", lambda row: _ratio(row, "nodes", "record", "serial")),
    "busy": Column("busy fraction", _busy_fraction),
}
PUBLISHED = ("size", "seconds", "speedup", "efficiency", "nodes", "node_spread")
