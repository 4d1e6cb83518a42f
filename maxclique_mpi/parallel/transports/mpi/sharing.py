"""Rank 0's arrays on every rank: one copy a node where MPI can share memory, else one a rank."""

import math
import os
import shutil
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from mpi4py import MPI
from numpy.typing import NDArray

from maxclique_mpi.memory import require_memory
from maxclique_mpi.parallel.transports.mpi.collectives import broadcast_bytes, on_any_rank, wait

SHARE_ABOVE_BYTES = 4 << 20  # Smaller arrays are not worth a shared window.
CACHE_LINE = 64
# A rank that gets no window waits this long for the others, which may be stuck in the same call.
PATIENCE_SECONDS = 30.0

Bytes = NDArray[np.uint8]


@dataclass
class Sharing:
    """Every method is collective."""

    comm: MPI.Intracomm
    together: Callable[[], AbstractContextManager[None]]
    windows: list[MPI.Win] = field(default_factory=list)

    def share(self, array: NDArray[Any] | None, shape: tuple[int, ...], dtype: str) -> NDArray[Any]:
        """Only rank 0 has the `array`."""
        size = math.prod(shape) * np.dtype(dtype).itemsize
        if size > SHARE_ABOVE_BYTES:
            buffer = self._share_on_nodes(array, size)
        else:
            buffer = self._buffer(array, size)
            broadcast_bytes(self.comm, buffer)
        return buffer.view(dtype).reshape(shape)

    def _share_on_nodes(self, array: NDArray[Any] | None, size: int) -> Bytes:
        rank = self.comm.Get_rank()
        node = self.comm.Split_type(MPI.COMM_TYPE_SHARED, key=rank)
        assert isinstance(node, MPI.Intracomm)
        window = self._open_window(node, size)
        buffer = self._buffer(array, size, window, node.Get_size())
        owns = window is None or node.Get_rank() == 0
        owners = self.comm.Split(0 if owns else MPI.UNDEFINED, rank)
        if owns:
            broadcast_bytes(owners, buffer)
            owners.Free()
        if window is not None:
            window.Sync()
            wait(node.Ibarrier())
            window.Sync()
        node.Free()
        return buffer

    def _open_window(self, node: MPI.Intracomm, size: int) -> MPI.Win | None:
        """Either every rank of a node gets a window, or none does."""
        window, failure = None, None
        if not on_any_rank(node, not _shared_memory_fits(size)):
            try:
                window = _allocate(node, size + CACHE_LINE)
            except MPI.Exception as error:
                failure = error
        patience = math.inf if failure is None else PATIENCE_SECONDS
        try:
            failed = on_any_rank(self.comm, failure is not None, patience)
        except TimeoutError as error:
            raise TimeoutError(f"no shared window ({failure}), and {error}") from failure
        # Freeing needs the whole node, so a window that only some have is left. It is untouched.
        if (failed and on_any_rank(node, window is None)) or window is None:
            return None
        window.Lock_all(MPI.MODE_NOCHECK)
        self.windows.append(window)
        return window

    def _buffer(
        self, array: NDArray[Any] | None, size: int, window: MPI.Win | None = None, copies: int = 1
    ) -> Bytes:
        """Room in the window, or else in this rank's own memory. Rank 0's holds the array."""
        with self.together():
            if window is None:
                require_memory(copies * size, "without shared memory, a copy for each rank")
                memory = np.empty(size + CACHE_LINE, dtype=np.uint8)
            else:
                memory = np.asarray(window.Shared_query(0)[0], dtype=np.uint8)
            # Mappings start on pages, so every rank of a node skips the same number of bytes.
            skip = -memory.__array_interface__["data"][0] % CACHE_LINE
            buffer = memory[skip : skip + size]
            if array is not None:
                buffer.view(array.dtype).reshape(array.shape)[...] = array
        return buffer

    def close(self) -> None:
        for window in self.windows:
            window.Unlock_all()
            window.Free()
        self.windows.clear()


def _allocate(node: MPI.Intracomm, size: int) -> MPI.Win:
    window = MPI.Win.Allocate_shared(0 if node.Get_rank() else size, 1, comm=node)
    window.Shared_query(0)  # Some libraries give a window, but not its address.
    return window


def _shared_memory_fits(size: int) -> bool:
    """Containers often have a tiny /dev/shm, and touching a window beyond it is a bus error."""
    return not os.path.isdir("/dev/shm") or shutil.disk_usage("/dev/shm").free > 2 * size
