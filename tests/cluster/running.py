"""A solve in the background, for tests that signal or kill its processes. Needs Linux's /proc."""

import contextlib
import json
import os
import signal
import subprocess
import time
from pathlib import Path

from launching import ENVIRONMENT, command

TIMEOUT = 60


def wait_until(condition, pause=0.002):
    deadline = time.monotonic() + TIMEOUT
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(pause)
    return value


def saved_search(path):
    """The counters in a checkpoint's header."""
    return json.loads(path.read_bytes().split(b"\n", 2)[1])["search"]


def _about(pid, name):
    try:
        return Path(f"/proc/{pid}/{name}").read_text(errors="replace")
    except OSError:
        return ""


def _status(pid):
    return dict(line.split(":\t", 1) for line in _about(pid, "status").splitlines())


def is_alive(pid):
    return _status(pid).get("State", "Z")[0] not in "ZX"


def is_stopped(pid):
    return _status(pid).get("State", "T")[0] in "TZ"


def handles(pid, number):
    return int(_status(pid).get("SigCgt", "0"), 16) >> (number - 1) & 1


def family_of(pid):
    parents = {int(p): int(_status(p).get("PPid", 0)) for p in os.listdir("/proc") if p.isdigit()}
    family = [pid]
    for member in family:
        family += [child for child, parent in parents.items() if parent == member]
    return family


class Running(subprocess.Popen):
    def __init__(self, ranks, *arguments, **details):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        argv = command(ranks, *arguments, **details)
        super().__init__(argv, text=True, env=ENVIRONMENT, **pipes)
        self.ranks = ranks

    def _find_rank(self, rank):
        marks = {f"PMI_RANK={rank}", f"OMPI_COMM_WORLD_RANK={rank}"}
        for pid in family_of(self.pid):
            if marks & set(_about(pid, "environ").split("\0")):
                return pid
        return None

    def pid_of(self, rank):
        """None if the run has ended."""
        if self.ranks is None:
            return self.pid
        wait_until(lambda: self._find_rank(rank) or self.poll() is not None)
        return self._find_rank(rank)

    def outcome(self):
        """Standard input stays open, so that a blocked read stays blocked."""
        self.wait(TIMEOUT)
        return self.returncode, self.stdout.read(), self.stderr.read()

    def __exit__(self, *details):
        if self.poll() is None:
            for pid in family_of(self.pid):
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
        super().__exit__(*details)
