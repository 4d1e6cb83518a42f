"""This is the table of exact engines. Each folder declares one, and loads the rest only to run."""

from maxclique_mpi.engines.bitset import BITSET
from maxclique_mpi.engines.branch_and_cut import BRANCH_AND_CUT
from maxclique_mpi.engines.branch_and_reduce import BRANCH_AND_REDUCE
from maxclique_mpi.engines.core_guided import CORE_GUIDED
from maxclique_mpi.engines.dolls import DOLLS
from maxclique_mpi.engines.narrow_order import NARROW_ORDER
from maxclique_mpi.engines.partition import PARTITION
from maxclique_mpi.engines.pivot_tree import PIVOT_TREE
from maxclique_mpi.engines.subsets import SUBSETS
from maxclique_mpi.search.engine_table import EngineTable

#: If two engines claim a co-component as their favourite, the earlier row gets it.
ENGINES = EngineTable(
    [
        BITSET,
        PARTITION,
        BRANCH_AND_REDUCE,
        BRANCH_AND_CUT,
        CORE_GUIDED,
        DOLLS,
        NARROW_ORDER,
        PIVOT_TREE,
        SUBSETS,
    ],
    default=BITSET,
)
