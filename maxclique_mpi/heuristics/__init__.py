"""This is the table of heuristics, to which an engine may add its own."""

from maxclique_mpi.heuristics.annealing import ANNEALING
from maxclique_mpi.heuristics.clique_lp import CLIQUE_LP
from maxclique_mpi.heuristics.orbits import ORBIT_SEARCH
from maxclique_mpi.heuristics.tabu import TABU

HEURISTICS = [TABU, ANNEALING, ORBIT_SEARCH, CLIQUE_LP]
