"""Was this process started by a launcher, and is the launch sound?"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from maxclique_mpi.errors import InputError

if TYPE_CHECKING:
    from mpi4py import MPI

TASK_COUNT_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")


def launched_tasks() -> int | None:
    """How many tasks the launcher says it started; None without a launcher."""
    for name in TASK_COUNT_VARIABLES:
        if os.environ.get(name, "").isdigit():
            return int(os.environ[name])
    return None


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def default_threads() -> int:
    return usable_cores() if launched_tasks() is None else 1


def launcher_communicator(independent: bool) -> MPI.Intracomm | None:
    """The world of the launcher that started this process, or None to run alone."""
    if independent or launched_tasks() is None:
        return None
    try:
        from maxclique_mpi.transports.mpi import world_communicator
    except (ImportError, RuntimeError) as error:
        raise InputError(f"no MPI library could be loaded: {error}") from error
    return world_communicator()


def launch_warnings(comm: MPI.Intracomm | None, threads: int | None) -> list[str]:
    """Collective. What rank 0 should warn of."""
    return []
