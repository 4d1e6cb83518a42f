"""Bring a set of experiments up to date: start what they lack, and write what they have."""

from collections.abc import Sequence
from pathlib import Path

from maxclique_mpi.experiments.files import write_text
from maxclique_mpi.experiments.tables.local import LocalRunner
from maxclique_mpi.experiments.tables.plan import Plan
from maxclique_mpi.experiments.tables.plots import draw_plot
from maxclique_mpi.experiments.tables.slurm import SlurmRunner
from maxclique_mpi.experiments.tables.table import Table


def forget_runs(plans: Sequence[Plan]) -> None:
    # Listed first: forgetting a serial run hides the primed run that follows from it.
    known = [(plan.records, run.key) for plan in plans for run in plan.runs()]
    for records, key in known:
        records.forget(key)


def start_outstanding(plans: Sequence[Plan], runner: LocalRunner | SlurmRunner) -> list[str]:
    """Start each missing run once, however many plans share it. Returns what went wrong."""
    problems: list[str] = []
    started: set[str] = set()
    # A finished serial run can call for a primed one, hence the loop.
    while runs := {r.key: r for plan in plans for r in plan.outstanding() if r.key not in started}:
        started |= runs.keys()
        # Repeats go last, so that a slow spell of the machine does not hit all of one row's.
        problems += runner.start(sorted(runs.values(), key=lambda run: run.repeat))
    return problems


def write_table(table: Table, folder: Path, plots: bool) -> None:
    stem = f"{table.experiment.stem}-{table.mode}"
    for ending, text in (("md", table.markdown()), ("csv", table.csv()), ("tex", table.latex())):
        write_text(folder / f"{stem}.{ending}", text)
    if plots and any(row.trials for row in table.rows):
        for plot in table.experiment.plots:
            draw_plot(table, plot, folder / f"{stem}-{plot.y}-by-{plot.x}.png")
