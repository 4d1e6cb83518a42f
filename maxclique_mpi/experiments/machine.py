"""What a measurement must say about where and when it was taken."""

import os
import platform
import re
from datetime import UTC, datetime
from pathlib import Path


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def processor_name() -> str:
    try:
        match = re.search(r"model name\s*:\s*(.+)", Path("/proc/cpuinfo").read_text())
    except OSError:
        match = None
    return match[1] if match else platform.machine()


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
