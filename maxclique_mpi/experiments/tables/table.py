"""An experiment's table is written as Markdown, CSV and LaTeX."""

import csv
import io
from collections.abc import Iterator
from typing import Any

from maxclique_mpi.experiments import markup
from maxclique_mpi.experiments.tables.columns import COLUMNS, OURS, PAPERS, TODAYS, Row, Trial
from maxclique_mpi.experiments.tables.experiment import (
    to_flags,
)
from maxclique_mpi.experiments.tables.plan import Plan
from maxclique_mpi.experiments.tables.records import SIMULATED


def _contradiction(trial: Trial) -> str | None:
    record, serial = trial.record, trial.serial or trial.record
    if record["graph"]["hash"] != serial["graph"]["hash"]:
        return "was run on a different graph from the serial run"
    results = (record["result"], serial["result"])
    answer, expected = (result.get("weight") or result["size"] for result in results)
    proven = all(result["status"] in ("optimal", "none") for result in results)
    same_cutoff = record["options"].get("lower_bound") == serial["options"].get("lower_bound")
    if proven and same_cutoff and answer != expected:
        return f"answered {answer}, but the serial run answered {expected}"
    return None


def _all_trials(row: Row) -> list[Trial]:
    return [*row.trials, *(row.today.trials if row.today else ())]


def _marks(row: Row) -> list[str]:
    marks = {
        "simulated": row.simulated,
        "oversubscribed": row.oversubscribed,
        "time limit": row.stopped,
        "wrong": any(map(_contradiction, _all_trials(row))),
        "not run": not row.trials,
        f"{len(row.trials)} of {row.samples} samples": 0 < len(row.trials) < row.samples,
    }
    return [mark for mark, applies in marks.items() if applies]


class Table:
    def __init__(self, plan: Plan) -> None:
        self.experiment, self.mode, self.rows = plan.experiment, plan.mode, plan.rows()
        self.repeats, self.missing_graphs = (plan.today or plan).repeats, plan.missing_graphs
        self.graph_names = list(dict.fromkeys(row.graph.name for row in self.rows))
        self.swept = list(dict.fromkeys(name for row in self.rows for name in row.swept))
        #: Each is (column, whose figure). The paper's and today's stand beside ours.
        self.figures = [
            (column, whose)
            for column in self.experiment.columns
            for whose in (OURS, PAPERS, TODAYS)
            if whose == OURS or any(row.figure(column, whose) is not None for row in self.rows)
        ]

    @property
    def title(self) -> str:
        marks = ["simulated"] * (self.mode == SIMULATED) + ["quick"] * self.experiment.quick
        return self.experiment.title + (f" ({', '.join(marks)})" if marks else "")

    def problems(self) -> list[str]:
        return [
            f"{trial.record['graph']['name']}: {row.series} at {row.ranks} ranks {problem}"
            for row in self.rows
            for trial in _all_trials(row)
            if (problem := _contradiction(trial))
        ]

    def notes(self) -> Iterator[str]:
        experiment = self.experiment
        if len(self.graph_names) == 1:
            yield f"Graph: {self.graph_names[0]}."
        if counts := sorted({row.samples for row in self.rows} - {1}):
            yield f"Random graphs: means over {' or '.join(map(str, counts))} samples."
        if self.repeats > 1:
            yield f"Each time is the median of up to {self.repeats} runs."
        if experiment.overrides:
            yield f"Flags: {' '.join(to_flags(experiment.overrides))}."
        if experiment.source:
            yield f"Paper: {experiment.source}."
        if experiment.protocol:
            yield f"Its protocol: {' '.join(to_flags(experiment.protocol))}."
        if experiment.machine:
            yield f"The simulator stands for {experiment.machine}."
        if any(whose == TODAYS for _, whose in self.figures):
            yield "The today columns simulate this host's speed and today's network instead."
        if experiment.quick and any(whose == PAPERS for _, whose in self.figures):
            yield "The paper's figures are for the full-size experiment, not for this quick one."
        yield from experiment.notes
        if any(row.simulated for row in self.rows):
            yield "Simulated rows are in virtual time, not measured on that many processors."
        if any(row.oversubscribed for row in self.rows):
            yield "Oversubscribed rows had more processors than cores, and get no efficiency."
        if self.missing_graphs:
            yield f"Not in the corpus, so left out: {', '.join(self.missing_graphs)}."
        if provenance := self._provenance():
            yield provenance
        yield from self.problems()

    def _provenance(self) -> str:
        records = [trial.record for row in self.rows for trial in _all_trials(row)]
        parts = []
        for key, label in (("version", "Version"), ("host", "Host"), ("mpi_library", "MPI")):
            texts = {str(record.get(key) or "").strip() for record in records} - {""}
            if values := sorted({" ".join(text.splitlines()[0].split()) for text in texts}):
                parts.append(f"{label}: {', '.join(values)}.")
        return " ".join(parts)

    def _cells(self) -> tuple[list[str], list[list[str]], int]:
        """Return the header, the rows, and how many columns are labels."""
        by_graph = len(self.graph_names) > 1
        marked = any(map(_marks, self.rows))
        labels = ["graph"] * by_graph + ["series"] + ["run"] * marked
        header = [*labels, "processors", *(name.replace("_", " ") for name in self.swept)]
        header += [f"{whose} {COLUMNS[column].heading}".strip() for column, whose in self.figures]
        rows = [
            [
                *[row.graph.name] * by_graph,
                row.series,
                *[", ".join(_marks(row))] * marked,
                str(row.processors),
                *(str(row.swept.get(name, "")) for name in self.swept),
                *(_figure_text(row, column, whose) for column, whose in self.figures),
            ]
            for row in self.rows
        ]
        return header, rows, len(labels)

    def markdown(self) -> str:
        notes = "".join(f"- {note}\n" for note in self.notes())
        return f"## {self.title}\n\n{markup.markdown_table(*self._cells())}\n\n{notes}"

    def latex(self) -> str:
        caption = markup.latex_escape(" ".join([f"{self.title}.", *self.notes()]))
        body = markup.latex_table(*self._cells())
        lines = [r"\begin{table}", r"\centering\small", rf"\caption{{{caption}}}", body]
        return "\n".join([*lines, r"\end{table}", ""])

    def csv(self) -> str:
        """Write the figures unrounded, with the columns' keys as the header."""
        stream = io.StringIO()
        writer = csv.writer(stream, lineterminator="\n")
        figures = [f"{whose}_{column}".lstrip("_") for column, whose in self.figures]
        writer.writerow(["graph", "series", "run", "processors", "samples", *self.swept, *figures])
        for row in self.rows:
            cells: list[Any] = [row.graph.name, row.series, ", ".join(_marks(row))]
            cells += [row.processors, len(row.trials), *map(row.swept.get, self.swept)]
            cells += [row.figure(*figure) for figure in self.figures]
            writer.writerow(cells)
        return stream.getvalue()


def _figure_text(row: Row, column: str, whose: str) -> str:
    if whose == TODAYS:
        return _figure_text(row.today, column, OURS) if row.today else ""
    value, paper = row.figure(column, whose), whose == PAPERS
    if value is None:
        return ""
    if paper and column == "seconds":  # It keeps the paper's digits.
        return f"{value:,}"
    is_lower_bound = row.stopped and not paper and column in ("seconds", "nodes")
    return ">" * is_lower_bound + COLUMNS[column].text(value)
