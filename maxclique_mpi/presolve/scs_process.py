"""Run the semidefinite solver SCS in a process of its own.

SCS takes over SIGINT and forgets one that comes during its set-up, writes to standard output even
when told to be quiet, and cannot be stopped from outside. In the caller's process, any remedy for
these would reach the caller's other threads too.
"""

import contextlib
import os
import subprocess
import sys
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any

from maxclique_mpi.errors import SolverError
from maxclique_mpi.system.deadline import INTERRUPT_INTERVAL, Deadline, OutOfTime
from maxclique_mpi.system.signals import STOP_SIGNALS

SERVER = Path(__file__).with_name("scs_server.py")


class ScsProcess(contextlib.AbstractContextManager["ScsProcess"]):
    """The process starts when it is first needed, and again after a deadline has ended it."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._connection: Connection

    def start(self, deadline: Deadline) -> None:
        if self._child is not None:
            return
        self._connection, theirs = Pipe()
        with theirs:
            self._child = subprocess.Popen(
                [sys.executable, "-P", SERVER, str(theirs.fileno())],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                start_new_session=True,  # The terminal's Ctrl-C is for the caller.
            )
        self._ask(None, deadline)

    def solve(self, deadline: Deadline, **request: Any) -> dict[str, Any]:
        """Return the answer of scs_server.solve to these arguments."""
        self.start(deadline)
        return dict(self._ask(request, deadline))

    def _ask(self, request: object, deadline: Deadline) -> Any:
        """Wait for the reply, and raise OutOfTime at the deadline."""
        try:
            if request is not None:
                self._connection.send(request)
            while not self._connection.poll(INTERRUPT_INTERVAL):
                if deadline.expired:
                    self._end()
                    raise OutOfTime
            reply = self._connection.recv()
        except (EOFError, OSError) as error:
            assert self._child is not None
            status = self._child.wait()
            self._end()
            if -status in STOP_SIGNALS:  # SLURM signals every process of a job.
                raise OutOfTime from None
            raise SolverError(f"the process of SCS ended with status {status}") from error
        if isinstance(reply, Exception):
            self._end()
            raise SolverError(f"SCS failed: {reply}")
        return reply

    def _end(self) -> None:
        if self._child is not None:
            with self._child, self._connection:
                self._child.kill()
            self._child = None

    def __exit__(self, *details: object) -> None:
        self._end()
