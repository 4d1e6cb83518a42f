"""Runs are submitted as SLURM jobs, and their results are collected afterwards.

Jobs never write to the records, since appends from several nodes are not safe on a network file
system. In the jobs folder, KEY.pending describes a submitted run. The job writes KEY.out, KEY.err
and, last, KEY.done. Collecting turns those into a record and removes them.
"""

import getpass
import json
import os
import re
import shlex
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.commands import last_line, run_to_end
from maxclique_mpi.experiments.files import read_text, write_text
from maxclique_mpi.experiments.tables.records import Run
from maxclique_mpi.experiments.tables.runner import RunFailed, Runner

DEFAULT_LAUNCHER = ("srun", "--ntasks={ranks}", "--cpus-per-task={threads}")
# One command should not flood a shared queue by accident.
MOST_JOBS = 500


def count_cpus(per_node: str) -> int | None:
    """Add up SLURM_JOB_CPUS_PER_NODE, which is written like `32(x2),16`."""
    groups = re.findall(r"(\d+)(?:\(x(\d+)\))?", per_node)
    return sum(int(cpus) * int(nodes or 1) for cpus, nodes in groups) or None


def _ask(*command: str) -> str:
    # A login shell's filters for squeue could hide our jobs, which would be submitted again.
    unfiltered = {key: text for key, text in os.environ.items() if not key.startswith("SQUEUE_")}
    done = run_to_end(command, unfiltered)
    if done.returncode != 0:
        raise InputError(f"{command[0]} failed: {last_line(done.stderr)}")
    return done.stdout


@dataclass(kw_only=True)
class SlurmRunner(Runner):
    folder: Path
    sbatch_options: Sequence[str] = ()
    runs_per_job: int = 1

    def collect(self) -> None:
        """Record the runs that have ended."""
        for pending in sorted(self.folder.glob("*.pending")):
            if not pending.with_suffix(".done").exists():
                continue
            try:
                self._collect_run(pending)
            except RunFailed as failure:
                self.problems.append(f"{failure} (see {pending.with_suffix('.err')})")
            else:
                pending.with_suffix(".out").unlink()
                pending.with_suffix(".err").unlink(missing_ok=True)
            pending.unlink()
            pending.with_suffix(".done").unlink()

    def _collect_run(self, pending: Path) -> None:
        ending, output, errors = (
            read_text(path) if path.exists() else ""
            for path in map(pending.with_suffix, (".done", ".out", ".err"))
        )
        status, host, cpus = ending.split("\n")[:3]
        done = subprocess.CompletedProcess((), int(status), output, errors)
        self.keep(json.loads(read_text(pending))["run"], done, host, count_cpus(cpus))

    def start(self, runs: Sequence[Run]) -> None:
        """Submit the runs that are not in the queue; that includes those whose job was lost."""
        waiting = self._waiting()
        by_shape: dict[tuple[int, int], list[Run]] = {}
        for run in runs:
            if run.key not in waiting:
                by_shape.setdefault((run.ranks or 1, run.threads), []).append(run)
        jobs = [
            alike[first : first + self.runs_per_job]
            for alike in by_shape.values()
            for first in range(0, len(alike), self.runs_per_job)
        ]
        if len(jobs) > MOST_JOBS:
            raise InputError(f"that is {len(jobs)} jobs, over {MOST_JOBS}: raise --runs-per-job")
        for job in jobs:
            self._submit(job)

    def _waiting(self) -> set[str]:
        """Return the keys of runs in the queue, or finished since the last collection."""
        pending = list(self.folder.glob("*.pending"))
        if not pending:
            return set()
        mine = ("--all", f"--user={getpass.getuser()}")  # --all shows hidden partitions too
        queue = _ask("squeue", "--noheader", "--format=%A", *mine).split()
        return {
            path.stem
            for path in pending
            if json.loads(read_text(path))["job"] in queue or path.with_suffix(".done").exists()
        }

    def _submit(self, runs: Sequence[Run]) -> None:
        folder = self.folder.absolute()
        lines, descriptions = ["#!/bin/sh"], {}
        for run in runs:
            command, descriptions[run.key] = self.prepare(run)
            lines += _script_lines(command, folder / run.key)
        script = folder / f"{runs[0].key}.sh"
        write_text(script, "\n".join(lines) + "\n")
        reply = _ask(
            "sbatch",
            "--parsable",
            "--job-name=maxclique-tables",
            f"--ntasks={runs[0].ranks or 1}",
            f"--cpus-per-task={runs[0].threads}",
            f"--output={str(script.with_suffix('.log')).replace('%', '%%')}",
            *self.sbatch_options,
            str(script),
        )
        job = last_line(reply).partition(";")[0]  # A cluster's name may follow.
        for key, description in descriptions.items():
            partial = folder / f"{key}.submitted"
            write_text(partial, json.dumps({"job": job, "run": description}))
            partial.replace(partial.with_suffix(".pending"))
        others = f", and {len(runs) - 1} more" if len(runs) > 1 else ""
        self.progress(f"submitted job {job}: {runs[0]}{others}")


def _script_lines(command: Sequence[str], stem: Path) -> list[str]:
    out, err, ending, done = (
        shlex.quote(f"{stem}.{suffix}") for suffix in ("out", "err", "ending", "done")
    )
    return [
        f"if [ ! -e {done} ]; then",  # A requeued job keeps what it has finished.
        f"    {shlex.join(command)} >{out} 2>{err}",
        f'    printf \'%s\\n\' "$?" "$(uname -n)" "$SLURM_JOB_CPUS_PER_NODE" >{ending}',
        f"    mv {ending} {done}",
        "fi",
    ]
