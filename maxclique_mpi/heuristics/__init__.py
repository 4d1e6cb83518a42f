"""This is the table of primal heuristics, to which an engine may add its own."""

from maxclique_mpi.heuristics.iterated import ITERATED_LOCAL_SEARCH
from maxclique_mpi.heuristics.orbits import ORBIT_SEARCH
from maxclique_mpi.heuristics.tabu import TABU

HEURISTICS = [TABU, ITERATED_LOCAL_SEARCH, ORBIT_SEARCH]
