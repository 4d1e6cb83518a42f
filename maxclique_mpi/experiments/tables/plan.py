"""A plan says which runs an experiment needs, and which rows they make."""

import statistics
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from maxclique_mpi.experiments.tables.columns import Row, Trial
from maxclique_mpi.experiments.tables.experiment import (
    PARALLEL_ONLY,
    SERIAL,
    Experiment,
    Series,
    canonical_options,
)
from maxclique_mpi.experiments.tables.graph_sources import GraphSources
from maxclique_mpi.experiments.tables.records import LOCAL, SIMULATED, Record, Run, Sample

BOTH, PAPER, TODAY = MACHINES = ("both", "paper", "today")


@dataclass
class Plan:
    experiment: Experiment
    mode: str
    sources: GraphSources
    repeats: int = 1
    #: The same experiment on today's hardware may be shown beside the paper's machine.
    today: "Plan | None" = None

    def __post_init__(self) -> None:
        self.records = self.sources.records
        self.graphs = [(entry, self.sources.samples(entry)) for entry in self.experiment.graphs]

    @property
    def missing_graphs(self) -> list[str]:
        return [entry.name for entry, samples in self.graphs if not samples]

    def runs(self) -> Iterator[Run]:
        """Yield the runs known so far. A primed run is known once its serial run has the answer."""
        for sample in (sample for _, samples in self.graphs for sample in samples):
            for mode in dict.fromkeys([self.mode, *map(self._mode_of, self.experiment.series)]):
                yield from self._serial(sample, mode)
            yield from self._primed(sample)
            for series in self.experiment.series:
                for ranks, swept in series.points():
                    yield from self._parallel(sample, series, ranks, swept)
        if self.today:
            yield from self.today.runs()

    def for_machines(self, which: str) -> "Plan":
        """Plan for the paper's machine, today's, or both. Only a simulation has the choice."""
        today = replace(self, experiment=replace(self.experiment, machine=None))
        if which == TODAY or self.mode != SIMULATED or not self.experiment.machine:
            return today
        # Time that is charged by the node repeats exactly.
        return replace(self, repeats=1, today=today if which == BOTH else None)

    def as_recorded(self) -> "Plan":
        """Return this plan or, if only that has records, one without a machine and a protocol."""
        plain = self.today or self
        plain = replace(plain, experiment=replace(plain.experiment, machine=None, protocol={}))
        return plain if plain._has_parallel_records() and not self._has_parallel_records() else self

    def _has_parallel_records(self) -> bool:
        return any((run.ranks or 1) > 1 and self.records.get(run.key) for run in self.runs())

    def outstanding(self) -> Iterator[Run]:
        return (r for r in self.runs() if r.sample.is_available and not self.records.get(r.key))

    def rows(self) -> list[Row]:
        rows = []
        for entry, samples in (graph for graph in self.graphs if graph[1]):
            serial = [self._baseline(self._serial(sample, self.mode)) for sample in samples]
            primed = [self._baseline(self._primed(sample)) for sample in samples]
            trials = _trials(serial, serial, primed)
            rows.append(Row(entry, SERIAL, 1, 1, {}, len(samples), trials))
            for series in self.experiment.series:
                serial = [self._baseline(self._serial(s, self._mode_of(series))) for s in samples]
                for ranks, swept in series.points():
                    runs = [self._parallel(sample, series, ranks, swept) for sample in samples]
                    trials = _trials(list(map(self._median, runs)), serial, primed)
                    threads = runs[0][0].threads
                    rows.append(Row(entry, series.name, ranks, threads, swept, len(runs), trials))
        if self.today:
            pairs = zip(rows, self.today.rows(), strict=True)
            return [replace(row, today=beside) for row, beside in pairs]
        return rows

    @property
    def _common_options(self) -> dict[str, Any]:
        machine = self.experiment.machine
        return {**self.experiment.options, **(machine.options if machine else {})}

    def _repeated(
        self, sample: Sample, mode: str, ranks: int | None, options: Mapping[str, Any]
    ) -> list[Run]:
        options = canonical_options({"threads": 1, **options})
        return [Run(sample, mode, ranks, options, repeat) for repeat in range(self.repeats)]

    def _parallel(
        self, sample: Sample, series: Series, ranks: int, swept: Mapping[str, Any]
    ) -> list[Run]:
        # A swept option labels its row, so not even the command line overrides it.
        own = {k: v for k, v in sample.entry.options.items() if k not in series.without}
        options = {**self._common_options, **own, **self.experiment.protocol, **series.options}
        options |= {**self.experiment.overrides, **swept}
        return self._repeated(sample, self._mode_of(series), ranks, options)

    def _mode_of(self, series: Series) -> str:
        return SIMULATED if series.simulated else self.mode

    def _serial(self, sample: Sample, mode: str, **extra: Any) -> list[Run]:
        """Simulated time leaves out the host's other work, so it compares only with its like."""
        asked = {**self._common_options, **sample.entry.options, **self.experiment.serial}
        asked |= self.experiment.overrides
        options = {k: v for k, v in asked.items() if k not in PARALLEL_ONLY} | extra
        if mode == SIMULATED and asked.get("cost_model") == "nodes":
            options |= {key: asked[key] for key in ("cost_model", "node_seconds") if key in asked}
        return self._repeated(sample, mode, 1 if mode == SIMULATED else None, options)

    def _baseline(self, runs: list[Run]) -> Record | None:
        """The records of earlier releases have a real serial run in place of a simulated one."""
        mode = LOCAL if self.mode == SIMULATED else self.mode
        return self._median(runs) or self._median([replace(r, mode=mode, ranks=None) for r in runs])

    def _primed(self, sample: Sample) -> list[Run]:
        """Return the serial run that starts from the answer. No luck can save its work."""
        serial = self._baseline(self._serial(sample, self.mode))
        if "limit" not in self.experiment.columns or not serial:
            return []
        result = serial["result"]
        if result["status"] != "optimal":
            return []
        return self._serial(sample, self.mode, lower_bound=result.get("weight") or result["size"])

    def _median(self, runs: list[Run]) -> Record | None:
        done = {r["result"]["seconds"]: r for run in runs if (r := self.records.get(run.key))}
        return done[statistics.median_high(done)] if done else None


def _trials(*roles: list[Record | None]) -> list[Trial]:
    """Match each sample's record, if it has one, with its serial and its primed run."""
    return [Trial(record, *others) for record, *others in zip(*roles, strict=True) if record]
