"""This module runs other processes: the solver itself, and commands that users supply."""

import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from maxclique_mpi.errors import InputError, SolverError
from maxclique_mpi.experiments.files import read_text

SOLVER = (sys.executable, "-m", "maxclique_mpi")
STOPWATCH = (sys.executable, "-I", "-S", str(Path(__file__).with_name("stopwatch.py")))


def split_command(text: str) -> tuple[str, ...]:
    """Split into words as a shell would. No shell runs them, so paths need no quoting later."""
    try:
        return tuple(shlex.split(text))
    except ValueError as error:
        raise InputError(f"cannot split {text!r} into words: {error}") from None


def fill(template: Sequence[str], **values: object) -> list[str]:
    """Replace each `{name}` that has a value; other braces belong to the command."""
    return [
        re.sub(r"\{(\w+)\}", lambda match: str(values.get(match[1], match[0])), word)
        for word in template
    ]


def split_at_dashes(arguments: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return a command's own arguments, and those after `--`, which are the solver's."""
    words = list(arguments)
    cut = words.index("--") if "--" in words else len(words)
    return words[:cut], words[cut + 1 :]


def last_line(text: str) -> str:
    """Return the line of a failed command's output that most often names the cause."""
    lines = text.strip().splitlines()
    ours = [line for line in lines if line.startswith("maxclique: ")]  # Launchers add a banner.
    return (ours or lines or ["no message"])[-1].strip()


def run_to_end(
    command: Sequence[str], env: Mapping[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    pipes: Any = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    try:
        process = subprocess.Popen(command, **pipes, text=True, errors="replace", env=env)
    except OSError as error:
        raise InputError(f"cannot start {command[0]}: {error.strerror}") from None
    with process:
        try:
            output, errors = process.communicate()
        finally:  # SIGKILL would leave a launcher's ranks behind
            process.terminate()
    return subprocess.CompletedProcess(command, process.returncode, output, errors)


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
        # Output goes to files, since a talkative peer must never wait for us to read a pipe.
        with output.open("wb") as stdout, errors.open("wb") as stderr:
            watch = subprocess.Popen(
                [*STOPWATCH, str(report), str(limit), *command],
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
            )
        try:
            watch.wait()
        finally:  # After Ctrl-C, the stopwatch takes the command down with it.
            watch.terminate()
            watch.wait()
        if watch.returncode != 0:
            raise SolverError(f"timing {command[0]} failed: {last_line(read_text(errors))}")
        seconds, peak_bytes, exit_status, stopped = report.read_text().split()
        figures = float(seconds), int(peak_bytes), int(exit_status), stopped == "1"
        return Measurement(*figures, read_text(output), read_text(errors))
