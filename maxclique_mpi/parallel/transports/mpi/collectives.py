"""Collective calls that leave the core to others while they wait."""

import math
import os
import time
import zlib
from collections.abc import Callable

import numpy as np
from mpi4py import MPI
from numpy.typing import NDArray

from maxclique_mpi.parallel.transports.base import pause_after

BROADCAST_BYTES = 1 << 30  # Counts are 32-bit in many libraries.


def wait(
    request: MPI.Request, meanwhile: Callable[[], object] = int, patience: float = math.inf
) -> None:
    """Most libraries' own Wait would spin and starve the ranks that have work."""
    started = time.perf_counter()
    while not (request.Test() or request.Test()):
        meanwhile()
        waited = time.perf_counter() - started
        if waited > patience:
            raise TimeoutError(f"the other ranks did not answer in {patience:g} s")
        if pause := pause_after(waited):
            time.sleep(pause)
        else:
            os.sched_yield()


def on_any_rank(comm: MPI.Comm, condition: bool, patience: float = math.inf) -> bool:
    flag = np.array([condition], dtype=np.int64)
    wait(comm.Iallreduce(MPI.IN_PLACE, flag), patience=patience)
    return bool(flag[0])


def ranks_on_node(comm: MPI.Comm) -> int:
    own = np.array([zlib.crc32(os.fsencode(os.uname().nodename))], dtype=np.int64)
    hosts = np.empty(comm.Get_size(), dtype=np.int64)
    wait(comm.Iallgather(own, hosts))
    return int(np.count_nonzero(hosts == own))


def broadcast_bytes(comm: MPI.Comm, buffer: NDArray[np.uint8]) -> None:
    for start in range(0, len(buffer), BROADCAST_BYTES):
        wait(comm.Ibcast(buffer[start : start + BROADCAST_BYTES]))


def gather_text(comm: MPI.Intracomm, text: str) -> list[str]:
    """Every rank's text on rank 0, and an empty list on the others."""
    data = text.encode()
    width = np.array([len(data)], dtype=np.int64)
    wait(comm.Iallreduce(MPI.IN_PLACE, width, MPI.MAX))
    own = np.frombuffer(data.ljust(int(width[0]), b"\0"), dtype=np.uint8)
    rows = np.empty((comm.Get_size() if comm.Get_rank() == 0 else 0, len(own)), dtype=np.uint8)
    wait(comm.Igather(own, rows))
    return [row.tobytes().rstrip(b"\0").decode() for row in rows]
