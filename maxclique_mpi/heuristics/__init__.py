"""The table of heuristics. They find cliques or bounds, and hold nothing that is worth saving."""

from maxclique_mpi.engines.partition.walk import PARTITION_WALK
from maxclique_mpi.heuristics.contract import Heuristic
from maxclique_mpi.heuristics.iterated import ITERATED_LOCAL_SEARCH
from maxclique_mpi.heuristics.orbits import ORBIT_SEARCH
from maxclique_mpi.heuristics.tabu import TABU

HEURISTICS: list[Heuristic] = [TABU, ITERATED_LOCAL_SEARCH, PARTITION_WALK, ORBIT_SEARCH]
