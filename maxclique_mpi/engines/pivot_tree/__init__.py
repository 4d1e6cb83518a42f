"""The pivot tree counts cliques without visiting them, and finds the maximal ones."""

from maxclique_mpi.model.problem import Problem
from maxclique_mpi.options.algorithms import ALGORITHMS
from maxclique_mpi.search.contract import Engine, Search
from maxclique_mpi.search.shared_pool import SharedPool


def _search(shared: SharedPool) -> Search:
    from maxclique_mpi.engines.pivot_tree.search import PivotSearch

    return PivotSearch(shared.problem, shared.cutoffs)


def _takes_alone(problem: Problem) -> bool:
    """Best cliques are left to the stronger bounds of the default engine, and so are cliques of a
    range of sizes if each has to be visited anyway. A published algorithm keeps its own rule."""
    goal = problem.goal
    suits = goal.maximal or (goal.only_counts and goal.optimum is None)
    return suits and problem.rule == ALGORITHMS["auto"].rule


PIVOT_TREE = Engine("pivot tree", _search, None, takes_alone=_takes_alone, tallies_by_size=True)
