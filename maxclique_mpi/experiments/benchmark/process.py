"""Run a command under a time limit, and measure its whole-process time and peak memory."""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from maxclique_mpi.errors import SolverError
from maxclique_mpi.experiments.commands import last_line
from maxclique_mpi.experiments.files import read_text

STOPWATCH = (sys.executable, "-I", "-S", str(Path(__file__).with_name("stopwatch.py")))


@dataclass(frozen=True)
class Measurement:
    seconds: float
    peak_bytes: int
    exit_status: int
    stopped: bool
    output: str
    errors: str


def measure(command: Sequence[str], limit: float) -> Measurement:
    with tempfile.TemporaryDirectory(prefix="maxclique-") as folder:
        report, output, errors = (Path(folder, name) for name in ("report", "output", "errors"))
        # Files rather than pipes: a talkative peer must never wait for us to read.
        with output.open("wb") as stdout, errors.open("wb") as stderr:
            watch = subprocess.Popen(
                [*STOPWATCH, str(report), str(limit), *command],
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
            )
        try:
            watch.wait()
        finally:  # after Ctrl-C, the stopwatch takes the command down with it
            watch.terminate()
            watch.wait()
        if watch.returncode != 0:
            raise SolverError(f"timing {command[0]} failed: {last_line(read_text(errors))}")
        seconds, peak_bytes, exit_status, stopped = report.read_text().split()
        return Measurement(
            float(seconds),
            int(peak_bytes),
            int(exit_status),
            stopped == "1",
            read_text(output),
            read_text(errors),
        )
