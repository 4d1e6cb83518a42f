"""A small graph goes straight to the kernel, which mostly ends before all else could start."""

from __future__ import annotations

import numpy as np

from maxclique_mpi import engines
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import CLOSED
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.switches import is_off
from maxclique_mpi.system.deadline import Deadline

METHOD = "search"
#: Each of these asks for a particular way of searching, which this pass must not cut out.
_WAYS = ["algorithm", "engines", "order", "heuristic", "reductions", "symmetry", "theta"]
_WAYS += ["schedule", "simulate", "timeline", "certify"]


def may_search(instance: Instance) -> bool:
    if instance.matrix is None or instance.size > tuning.FIRST_SEARCH_VERTICES:
        return False
    is_default = all(getattr(instance.options, name) == getattr(Options, name) for name in _WAYS)
    return is_default and not is_off(engines.ENGINES.default.name)


def search_briefly(instance: Instance, deadline: Deadline) -> list[str]:
    """If the search ends, nothing is left. If not, its best clique is the one to beat."""
    assert instance.matrix is not None
    order, clock, size = kernel.degeneracy_order(instance.matrix), deadline.clock, instance.size
    rule = algorithm_of(instance.options).rule_for(instance.options)
    weights = None if instance.weights is None else instance.weights[order]
    problem = Problem(
        size, rule, kernel.submatrix(instance.matrix, order), weights=weights, resort=True
    )
    cutoff, best = np.array([instance.cutoff]), None
    search = kernel.Search(problem, cutoff)
    search.add(subproblems.node([], np.arange(size), CLOSED))
    end = min(clock.now() + tuning.FIRST_SEARCH_SECONDS, deadline.at)
    while not search.idle and (left := end - clock.now()) > 0:
        if found := search.run(CLOSED, left):
            _, cutoff[0], best = found
    instance.nodes += search.nodes
    if best:
        instance.know(order[best].tolist())
    if not search.idle:
        return []
    instance.keep([])
    return [METHOD]
