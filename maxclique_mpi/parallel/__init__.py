"""Who searches what. Schedules are state machines over a transport, and never call MPI."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from maxclique_mpi.parallel.schedule import Schedule

#: Each is in the module of its name.
CLASS_NAMES = {"manager": "ManagerSchedule", "steal": "StealSchedule", "static": "StaticSchedule"}


class _LoadedOnUse:
    def __getitem__(self, name: str) -> type[Schedule]:
        return getattr(importlib.import_module(f"{__name__}.{name}"), CLASS_NAMES[name])


SCHEDULES = _LoadedOnUse()
