"""Turn signals into a request to stop, for the length of one solve."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import FrameType

#: What SLURM sends at the time limit or on pre-emption, and what --signal is usually set to.
JOB_SIGNALS = (signal.SIGTERM, signal.SIGUSR1)


class Signals:
    def __init__(self) -> None:
        self.received = 0
        self._raising = False

    def _handle(self, number: int, frame: FrameType | None) -> None:
        self.received = self.received or number
        if self._raising and number == signal.SIGINT:
            raise KeyboardInterrupt

    @contextmanager
    def caught(self, numbers: Iterable[int]) -> Iterator[Signals]:
        """Handle these signals, and then put the old handlers back."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        # A handler that was installed from C cannot be put back, except as the default.
        previous = {
            number: signal.signal(number, self._handle) or signal.SIG_DFL
            for number in numbers
            if in_main_thread
        }
        try:
            yield self
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """While there is no result to save yet, Ctrl-C raises as usual."""
        self._raising = True
        try:
            yield
        finally:
            self._raising = False
