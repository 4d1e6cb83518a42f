"""Refuse an allocation that cannot fit, before the system kills the job for it."""

import os
import resource
from pathlib import Path

from maxclique_mpi.errors import InputError

# Smaller requests skip the look at /proc, which would dominate the solve of a tiny graph.
ALWAYS_FITS = 32 << 20


def _cgroup_limits() -> list[int]:
    """The memory limits of this process's control groups, which is how SLURM confines a job."""
    try:
        lines = Path("/proc/self/cgroup").read_bytes().split(b"\n")
    except OSError:
        return []
    limits = []
    for line in filter(None, lines):
        # A group's name may hold any byte but a newline, and controllers may share a hierarchy.
        _, controllers, group = os.fsdecode(line).split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        name = "memory.limit_in_bytes" if controllers else "memory.max"
        for folder in (Path(group), *Path(group).parents):
            try:
                limits.append(int(Path(f"/sys/fs/cgroup/{controllers}{folder}", name).read_text()))
            except (OSError, ValueError):  # no such level, or "max"
                continue
    return limits


def _resource_limits() -> list[int]:
    """What `ulimit -v` and `ulimit -d` leave. They count the libraries that are mapped already."""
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
    """Bytes that this process may take at most."""
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return min([physical, *_cgroup_limits(), *_resource_limits()])


def memory_fits(byte_count: int) -> bool:
    """For what is optional: it may take half, since the rest of the run needs some too."""
    return byte_count <= ALWAYS_FITS or 2 * byte_count <= memory_limit()


def require_memory(byte_count: int, purpose: str) -> None:
    """Raise InputError if `purpose`, a noun phrase, needs more memory than there is."""
    if byte_count > ALWAYS_FITS and byte_count > (limit := memory_limit()):
        raise InputError(
            f"{purpose} needs {byte_count / 1e9:,.1f} GB of memory; there is {limit / 1e9:,.1f} GB"
        )
