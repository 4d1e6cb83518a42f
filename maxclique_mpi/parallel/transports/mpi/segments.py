"""Leave nothing of MPICH's in /dev/shm when the ranks are killed.

MPICH 5 names a node's shared memory after the job step, and removes it only in MPI_Finalize. A
requeued job has the same step, so it would take up what the killed one left, and fail in MPI_Init.
"""

import contextlib
import os
import re

from mpi4py import MPI

from maxclique_mpi.parallel.transports.mpi.collectives import wait

MAPPED_SEGMENT = re.compile(rb" (/dev/shm/mpich_(?:shm|vci)_\w+)$", re.MULTILINE)


def unlink_library_segments(world: MPI.Intracomm) -> None:
    """The memory stays mapped. Its name is needed only until every rank has started MPI."""
    wait(world.Ibarrier())
    with contextlib.suppress(OSError), open("/proc/self/maps", "rb") as maps:
        for path in set(MAPPED_SEGMENT.findall(maps.read())):
            with contextlib.suppress(OSError):  # Another rank of the node was quicker.
                os.unlink(path)
