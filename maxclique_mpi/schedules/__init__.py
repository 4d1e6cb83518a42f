"""Who searches what. Schedules are state machines over a transport, and never call MPI."""

from maxclique_mpi.schedules.manager import ManagerPeer
from maxclique_mpi.schedules.peer import Peer
from maxclique_mpi.schedules.static import StaticPeer
from maxclique_mpi.schedules.steal import StealPeer

SCHEDULES: dict[str, type[Peer]] = {
    "manager": ManagerPeer,
    "steal": StealPeer,
    "static": StaticPeer,
}
