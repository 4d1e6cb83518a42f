"""A runner starts the runs that plans lack, and records their results."""

import json
import platform
import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from subprocess import CompletedProcess
from typing import Any

from maxclique_mpi.experiments.commands import fill, last_line, run_to_end
from maxclique_mpi.experiments.files import timestamp
from maxclique_mpi.experiments.tables.experiment import to_flags
from maxclique_mpi.experiments.tables.graph_sources import GraphSources
from maxclique_mpi.experiments.tables.plan import Plan
from maxclique_mpi.experiments.tables.records import FORMAT_VERSION, SIMULATED, Record, Run
from maxclique_mpi.system.launch import usable_cores


def default_launcher() -> tuple[str, ...]:
    """The environment's own mpirun goes first: mpi4py loads the library that came with it."""
    beside_python = shutil.which("mpirun", path=str(Path(sys.executable).parent))
    return (beside_python or "mpirun", "-n", "{ranks}")


class RunFailed(Exception):
    """One run gave no usable result. The others go on."""


def _result_of(done: CompletedProcess[str], ranks: int) -> dict[str, Any]:
    """Find the solver's JSON among whatever a launcher prints around it."""
    if done.returncode != 0:
        raise RunFailed(f"exit status {done.returncode}: {last_line(done.stderr or done.stdout)}")
    start = ("\n" + done.stdout).find("\n{")
    try:
        result: dict[str, Any] = json.JSONDecoder().raw_decode(done.stdout[max(start, 0) :])[0]
        status, seen = result["status"], result["ranks"]
    except (ValueError, KeyError, TypeError):
        raise RunFailed("the solver printed no result") from None
    if status in ("interrupted", "memory_limit"):  # A launcher may have hidden the exit status.
        raise RunFailed(f"the solver stopped with the status {status}")
    if seen != ranks:
        raise RunFailed(f"asked for {ranks} ranks, but the solver saw {seen}: see --launcher")
    return result


@dataclass
class Runner:
    """This runner makes one run at a time, here. SlurmRunner submits them as jobs instead."""

    sources: GraphSources
    solver: Sequence[str]
    launcher: Sequence[str]
    progress: Callable[[str], None]
    #: The launcher can reach this many cores, if it reaches beyond this machine.
    cores: int | None = None
    problems: list[str] = field(default_factory=list, init=False)

    def complete(self, plans: Sequence[Plan]) -> None:
        """Start each missing run once, however many plans share it."""
        seen: set[str] = set()
        # A finished serial run can call for a primed one, hence the loop.
        while runs := {r.key: r for plan in plans for r in plan.outstanding() if r.key not in seen}:
            seen |= runs.keys()
            # Repeats go last, so that a slow spell of the machine does not hit all of one row's.
            self.start(sorted(runs.values(), key=lambda run: run.repeat))

    def start(self, runs: Sequence[Run]) -> None:
        for number, run in enumerate(runs, 1):
            self.progress(f"run {number} of {len(runs)}: {run}")
            command, description = self.prepare(run)
            cores = self.cores or usable_cores()
            try:
                self.keep(description, run_to_end(command), platform.node(), cores)
            except RunFailed as failure:
                self.problems.append(f"{run}: {failure}")
                self.progress(f"failed: {failure}")

    def prepare(self, run: Run) -> tuple[list[str], Record]:
        """Return the run's command, and the part of its record that is known before it starts."""
        sample = run.sample
        graph, graph_hash = self.sources.prepare(sample)
        command = [*self.solver, str(graph), "--json", "--quiet", *to_flags(run.options)]
        if run.mode == SIMULATED:
            command += ["--simulate", str(run.ranks)]
        elif run.ranks:
            command = fill(self.launcher, ranks=run.ranks, threads=run.threads) + command
        return command, {
            "graph": {"name": sample.name, "identity": sample.identity, "hash": graph_hash},
            "graph_seed": sample.seed,
            "mode": run.mode,
            "ranks": run.ranks,
            "options": dict(run.options),
            "seed": run.options.get("seed", 0),
            "repeat": run.repeat,
        }

    def keep(self, run: Record, done: CompletedProcess[str], host: str, cores: int | None) -> None:
        result = _result_of(done, run["ranks"] or 1)
        versions = {key: result.get(key) for key in ("version", "mpi_library")}
        outcome = {"host": host, "cores": cores, "date": timestamp(), "result": result}
        self.sources.records.append({"format": FORMAT_VERSION} | run | versions | outcome)
