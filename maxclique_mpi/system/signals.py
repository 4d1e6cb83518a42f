"""Signals become a request to stop, for the length of one solve."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from types import FrameType

#: SLURM sends SIGTERM at the time limit or on pre-emption. --signal is usually set to SIGUSR1.
JOB_SIGNALS = (signal.SIGTERM, signal.SIGUSR1)
STOP_SIGNALS = (signal.SIGINT, *JOB_SIGNALS)
#: Reading or presolve may go on this long after a signal, in the hope of a result to save.
GRACE_SECONDS = 3.0


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


class Signals:
    def __init__(self) -> None:
        self.received = 0
        self._interruptible = False
        self._countdown: threading.Timer | None = None
        self._overdue = False

    def _handle(self, number: int, frame: FrameType | None) -> None:
        self.received = self.received or number
        if not self._interruptible:
            return
        if number == signal.SIGINT or self._overdue:
            self._interruptible = False  # A further signal must not break into the clean-up.
            raise KeyboardInterrupt
        self._start_countdown()

    def _start_countdown(self) -> None:
        if self._countdown is None:
            self._countdown = threading.Timer(GRACE_SECONDS, self._signal_again)
            self._countdown.daemon = True
            self._countdown.start()

    def _signal_again(self) -> None:
        """Only a real signal gets the main thread out of a blocked read."""
        main_thread = threading.main_thread().ident
        assert main_thread is not None
        self._overdue = True
        signal.pthread_kill(main_thread, self.received)

    def catch(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            if _in_main_thread():
                signal.signal(number, self._handle)

    @contextmanager
    def caught(self, numbers: Sequence[int]) -> Iterator[Signals]:
        """Handle these signals, and then put the old handlers back."""
        with handlers_put_back(numbers):
            self.catch(numbers)
            yield self

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Guard work that cannot stop early with a result, and may block.

        Ctrl-C raises KeyboardInterrupt as usual. Any other signal, or one that came earlier,
        raises it only if the work outlasts the grace period.
        """
        self._countdown, self._overdue = None, False
        try:
            self._interruptible = True
            if self.received and _in_main_thread():
                self._start_countdown()
            yield
        finally:
            self._interruptible = False
            if self._countdown and self._countdown.is_alive():
                self._countdown.cancel()
                self._countdown.join()


@contextmanager
def handlers_put_back(numbers: Iterable[int]) -> Iterator[None]:
    # A handler that was installed from C cannot be put back, except as the default.
    previous = {number: signal.getsignal(number) or signal.SIG_DFL for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            if _in_main_thread():
                signal.signal(number, handler)


def ignore_stop_signals() -> None:
    """Keep a signal from killing a process that has its result, while it finalises MPI.

    A handler would not do, since Python removes those before then.
    """
    if not _in_main_thread():
        return
    report = sys.unraisablehook

    def report_others(error: sys.UnraisableHookArgs) -> None:
        """Python prints a traceback for a signal that arrives just as its handler goes."""
        if "ignored due to race condition" not in str(error.exc_value):
            report(error)

    sys.unraisablehook = report_others
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
