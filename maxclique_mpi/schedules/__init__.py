"""Who searches what. Schedules are state machines over a transport, and never call MPI."""

from maxclique_mpi.schedules.manager import ManagerSchedule
from maxclique_mpi.schedules.schedule import Schedule
from maxclique_mpi.schedules.static import StaticSchedule
from maxclique_mpi.schedules.steal import StealSchedule

SCHEDULES: dict[str, type[Schedule]] = {
    "manager": ManagerSchedule,
    "steal": StealSchedule,
    "static": StaticSchedule,
}
