"""A long compiled loop polls now and then, so that its caller can break it off by an exception."""

from collections.abc import Callable
from contextvars import ContextVar

poller: ContextVar[Callable[[], object]] = ContextVar("poller", default=lambda: None)
