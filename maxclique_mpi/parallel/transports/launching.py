"""A process joins its launcher's MPI world here, and finds out whether the launch is sound."""

from __future__ import annotations

import os
import warnings
from collections import Counter, defaultdict
from typing import TYPE_CHECKING

from maxclique_mpi.errors import InputError
from maxclique_mpi.system.launch import SRUN, Launcher, bound_cores, find_launcher, number_in

if TYPE_CHECKING:
    from mpi4py import MPI

INDEPENDENT_HINT = "For tasks that are meant to work alone, add --independent"


class ReportedElsewhere(InputError):
    """Another task reports this launch mistake, so that it is said once."""


def launcher_communicator(independent: bool) -> MPI.Intracomm | None:
    """Return the world of the launcher that started this process, or None to run alone."""
    launcher = None if independent else find_launcher()
    # A step of one task is a serial run, and some libraries abort under an srun without PMI.
    if launcher is None or (launcher is SRUN and number_in(SRUN.count) == 1):
        return None
    try:
        with warnings.catch_warnings():
            # Otherwise mpi4py warns of a foreign launcher on every task.
            warnings.filterwarnings("ignore", "suspicious MPI execution environment")
            import mpi4py

            # Only the main thread calls MPI. mpi4py would ask for MPI_THREAD_MULTIPLE, which
            # costs locks, and with which Open MPI gives up UCX on some builds.
            mpi4py.rc.thread_level = "funneled"
            from maxclique_mpi.parallel.transports import mpi
    except (ImportError, OSError, RuntimeError) as error:
        raise _no_library(launcher, error) from error
    comm = mpi.world_communicator()
    if comm.Get_size() == 1:
        _refuse_lone_ranks(launcher, mpi.library_name().partition(",")[0])
    return comm


def _no_library(launcher: Launcher, error: Exception) -> InputError:
    """One task a node reports this, since the library may be missing on only some."""
    kind = ReportedElsewhere if number_in(launcher.rank_on_node) else InputError
    cause = str(error).partition("\n")[0]
    return kind(
        f"started by {launcher.name}, but no MPI library could be loaded on {os.uname().nodename} "
        f"({cause}). Load the site's MPI module, or on a single machine run `pip install mpich`. "
        + INDEPENDENT_HINT
    )


def _refuse_lone_ranks(launcher: Launcher, library: str) -> None:
    count, rank = number_in(launcher.count), number_in(launcher.rank) or 0
    if (count or rank + 1) == 1:
        return
    if launcher is SRUN:
        remedy = "Use `srun --mpi=pmi2` for MPICH or `srun --mpi=pmix` for Open MPI"
    else:
        remedy = "Use the mpirun that belongs to that library, or load this launcher's MPI module"
    reporter = 0 if count else 1  # Without a count, task 0 cannot know that there are others.
    kind = InputError if rank == reporter else ReportedElsewhere
    raise kind(
        f"{launcher.name} started {count or 'several'} tasks, but MPI ({library}) sees each as a "
        f"world of one, so each would repeat the whole search. {remedy}. {INDEPENDENT_HINT}"
    )


def launch_warnings(comm: MPI.Intracomm | None, threads: int | None) -> list[str]:
    """Return what rank 0 should warn of. Every rank must call this."""
    places = [(os.uname().nodename, sorted(bound_cores()))]
    if comm is not None:
        import json

        from maxclique_mpi.parallel.transports.mpi.collectives import gather_text

        places = list(map(json.loads, gather_text(comm, json.dumps(places[0]))))
    warning = crowding_warning(places, threads or 1)
    return [warning] if warning else []


def crowding_warning(places: list[tuple[str, list[int]]], threads: int) -> str | None:
    """Name the worst crowding. `places` has each rank's host and the cores it is bound to."""
    bindings: dict[str, Counter[frozenset[int]]] = defaultdict(Counter)
    for host, bound in places:
        bindings[host][frozenset(bound)] += 1
    groups = []
    for host, ranks_by_cores in bindings.items():
        groups += [(ranks, len(cores), host) for cores, ranks in ranks_by_cores.items()]
        groups.append((ranks_by_cores.total(), len(frozenset().union(*ranks_by_cores)), host))
    crowded = [group for group in groups if group[0] * threads > group[1]]
    if not crowded:
        return None
    ranks, cores, host = max(crowded, key=lambda group: group[0] / group[1])
    return (
        f"warning: on {host}, {_counted(ranks, 'rank')} of {_counted(threads, 'thread')} will "
        f"share {_counted(cores, 'core')}; use fewer, or widen the binding "
        "(srun --cpus-per-task, mpirun --bind-to none)"
    )


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
