"""The table of helpers. They find cliques or bounds, and hold nothing that is worth saving."""

from maxclique_mpi.search.helpers.interface import Helper
from maxclique_mpi.search.helpers.iterated import ITERATED_LOCAL_SEARCH
from maxclique_mpi.search.helpers.orbits import ORBIT_SEARCH
from maxclique_mpi.search.helpers.tabu import TABU
from maxclique_mpi.search.helpers.walk import PARTITION_WALK

HELPERS: list[Helper] = [TABU, ITERATED_LOCAL_SEARCH, PARTITION_WALK, ORBIT_SEARCH]
