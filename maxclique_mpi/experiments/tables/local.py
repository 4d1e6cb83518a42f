"""Run on this machine, one run at a time: with a launcher, simulated, or serially."""

import platform
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments import machine
from maxclique_mpi.experiments.commands import last_line
from maxclique_mpi.experiments.tables.graph_sources import GraphSources
from maxclique_mpi.experiments.tables.records import Record, Records, make_record
from maxclique_mpi.experiments.tables.run import Run, RunFailed, parse_result


def default_launcher() -> tuple[str, ...]:
    """The environment's own mpirun goes first: mpi4py loads the library that came with it."""
    beside_python = shutil.which("mpirun", path=str(Path(sys.executable).parent))
    return (beside_python or "mpirun", "-n", "{ranks}")


def _output_of(command: list[str]) -> str:
    try:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
        )
    except OSError as error:
        raise InputError(f"cannot start {command[0]}: {error.strerror}") from None
    with process:
        try:
            output, errors = process.communicate()
        finally:  # not SIGKILL, which would leave a launcher's ranks behind
            process.terminate()
    if process.returncode != 0:
        raise RunFailed(f"exit status {process.returncode}: {last_line(errors or output)}")
    return output


@dataclass
class LocalRunner:
    sources: GraphSources
    records: Records
    solver: Sequence[str]
    launcher: Sequence[str]
    progress: Callable[[str], None]
    #: The cores that the launcher can reach, when that is more than this machine.
    cores: int | None = None

    def start(self, runs: Sequence[Run]) -> list[str]:
        """Run each and record it. Returns what went wrong."""
        problems = []
        for number, run in enumerate(runs, 1):
            self.progress(f"run {number} of {len(runs)}: {run}")
            try:
                self.records.append(self._record(run))
            except RunFailed as failure:
                problems.append(f"{run}: {failure}")
                self.progress(f"failed: {failure}")
        return problems

    def _record(self, run: Run) -> Record:
        graph, graph_hash = self.sources.prepare(run.sample)
        result = parse_result(_output_of(run.command(graph, self.solver, self.launcher)), run.ranks)
        cores = self.cores or machine.usable_cores()
        return make_record(run.describe(graph_hash), result, platform.node(), cores)
