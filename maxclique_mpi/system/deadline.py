"""One object knows when to stop, be it for the time limit, Ctrl-C or the job's signals."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from types import FrameType
from typing import Protocol, Self

from maxclique_core.polling import poller

# A library spends this much processor time between two looks at the deadline.
INTERRUPT_INTERVAL = 0.02
# No call that nothing can interrupt may take longer, so this is about the wait after a signal.
LONGEST_CALL = 1.0


class Clock(Protocol):
    def now(self) -> float:
        """Return seconds since the solve began, real or simulated."""

    def charge(self, nodes: int) -> None:
        """Note work done, for a clock that counts nodes."""

    def budget(self, seconds: float) -> tuple[int, float]:
        """Return the limits, in nodes and in real seconds, of a slice of that length."""


class RealClock:
    def __init__(self) -> None:
        self.start_clock()

    def start_clock(self) -> None:
        self._started = time.perf_counter()

    def now(self) -> float:
        return time.perf_counter() - self._started

    def charge(self, nodes: int) -> None:
        pass

    def budget(self, seconds: float) -> tuple[int, float]:
        return 2**62, seconds


class OutOfTime(Exception):
    """This breaks into a long call; see `Deadline.polling` and `Deadline.interrupting`."""


@dataclass(frozen=True, eq=False, repr=False)
class Deadline:
    """A deadline is a time on a clock, or a signal before then."""

    clock: Clock = field(default_factory=RealClock)
    at: float = math.inf
    #: This returns the number of the signal that any rank has received, or 0.
    signal_received: Callable[[], int] = int
    #: This second limit, on `time.monotonic`, is for work that a simulated clock does not count.
    real_at: float = math.inf

    @property
    def left(self) -> float:
        if self.signal_received():
            return 0.0
        return max(0.0, min(self.at - self.clock.now(), self.real_at - time.monotonic()))

    @property
    def expired(self) -> bool:
        return self.left == 0

    def affords(self, seconds: float) -> bool:
        """Tell whether a call of this estimated length, which cannot be interrupted, may begin."""
        left = self.left
        return left > 0 and seconds < min(left + INTERRUPT_INTERVAL, LONGEST_CALL)

    def within(self, seconds: float) -> Self:
        """Return a budget for one step, which also ends when this deadline does."""
        return replace(self, at=min(self.at, self.clock.now() + seconds))

    @contextmanager
    def polling(self) -> Iterator[None]:
        """Raise OutOfTime from within the core's loops over a huge graph."""
        token = poller.set(self._raise_if_expired)
        try:
            yield
        finally:
            poller.reset(token)

    def _raise_if_expired(self) -> None:
        if self.expired:
            raise OutOfTime

    @contextmanager
    def interrupting(self) -> Iterator[None]:
        """Raise OutOfTime from within a library that looks for Python's signals as it works.

        Only the main thread gets signals, so the caller must also limit the size of its input.
        """
        if threading.current_thread() is not threading.main_thread():
            yield
            return
        armed = True
        # Timer ticks come at random moments, so they must not advance a clock that counts work.
        real = replace(self, clock=RealClock(), at=max(self.left, 10 * INTERRUPT_INTERVAL))

        def look(number: int, frame: FrameType | None) -> None:
            nonlocal armed
            if armed and real.expired:
                armed = False
                raise OutOfTime

        handler = signal.signal(signal.SIGVTALRM, look)
        timer = signal.setitimer(signal.ITIMER_VIRTUAL, INTERRUPT_INTERVAL, INTERRUPT_INTERVAL)
        try:
            try:
                yield
            finally:
                armed = False
        except SystemError as error:  # The library saw the exception, but returned a result.
            if isinstance(error.__cause__, OutOfTime):
                raise OutOfTime from None
            raise
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
            signal.signal(signal.SIGVTALRM, handler or signal.SIG_DFL)


def for_one_call(clock: Clock, ends_at: float) -> Deadline:
    """Limit a library's call in the search, during which its worker hears no message or signal."""
    return Deadline(clock, ends_at, real_at=time.monotonic() + LONGEST_CALL)
