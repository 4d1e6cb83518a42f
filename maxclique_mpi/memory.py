"""Refuse an allocation that cannot fit, before the system kills the job for it."""

import math
import os
import resource
import sys
from pathlib import Path

from maxclique_mpi.errors import OutOfMemory

# Smaller requests skip the look at /proc, which would dominate the solve of a tiny graph.
ALWAYS_FITS = 32 << 20


def cgroup_settings(controller: str, *names: str) -> list[list[str]]:
    """Return the words of these files at each level of this process's control groups, by which
    SLURM and containers confine a job. The two versions of cgroups differ in the names."""
    try:
        lines = Path("/proc/self/cgroup").read_bytes().split(b"\n")
    except OSError:
        return []
    settings = []
    for line in filter(None, lines):
        # A group's name may hold any byte but a newline, and controllers may share a hierarchy.
        _, controllers, group = os.fsdecode(line).split(":", 2)
        if not controllers or controller in controllers.split(","):
            for folder in (Path(group), *Path(group).parents):
                paths = [Path(f"/sys/fs/cgroup/{controllers}{folder}", name) for name in names]
                settings.append([word for path in paths for word in _words_in(path)])
    return settings


def _words_in(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except OSError:
        return []


def _cgroup_limits() -> list[int]:
    levels = cgroup_settings("memory", "memory.max", "memory.limit_in_bytes")
    return [int(word) for words in levels for word in words if word.isdecimal()]


def _resource_limits() -> list[int]:
    """List what `ulimit -v` and `ulimit -d` leave. They count what is mapped already."""
    try:
        pages = [int(number) for number in Path("/proc/self/statm").read_text().split()]
    except OSError:
        pages = [0] * 6
    used = {resource.RLIMIT_AS: pages[0], resource.RLIMIT_DATA: pages[5]}
    return [
        max(0, limit - count * os.sysconf("SC_PAGE_SIZE"))
        for kind, count in used.items()
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY
    ]


def memory_limit() -> int:
    """Return the most bytes that this process may take."""
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return min([physical, *_cgroup_limits(), *_resource_limits()])


def peak_bytes() -> int:
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def memory_fits(byte_count: int) -> bool:
    """What is optional may take half, since the rest of the run needs some too."""
    return byte_count <= ALWAYS_FITS or 2 * byte_count <= memory_limit()


def in_words(byte_count: int) -> str:
    return f"{byte_count / 1e9:,.1f} GB" if byte_count >= 1e9 else f"{byte_count / 1e6:.3g} MB"


def require_memory(byte_count: int, purpose: str) -> None:
    """Raise OutOfMemory if `purpose`, a noun phrase, needs more memory than there is."""
    if byte_count > ALWAYS_FITS and byte_count > (limit := memory_limit()):
        error = OutOfMemory(
            f"{purpose} needs {in_words(byte_count)} of memory; there is {in_words(limit)}"
        )
        error.byte_count = byte_count
        raise error


def bytes_wanted(error: MemoryError) -> int:
    """Return the size of the allocation that failed, or 0 if the error does not give it."""
    if isinstance(error, OutOfMemory):
        return error.byte_count
    if hasattr(error, "shape") and hasattr(error, "dtype"):  # This is numpy's error.
        return int(math.prod(error.shape) * error.dtype.itemsize)
    return error.args[0] if error.args and isinstance(error.args[0], int) else 0
