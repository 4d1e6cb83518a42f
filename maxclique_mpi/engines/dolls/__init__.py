"""Ostergard's Russian dolls, with or without weights, run in the phases of Parallel Cliquer.

On graphs glued together from small pieces, and on weighted codes, they beat any colouring bound by
orders of magnitude. On sparse weighted graphs their cheap nodes win. A problem whose rule is DOLL
is the published algorithm: it is in its order already, and the options choose its phases.
"""

from typing import cast

import numpy as np

from maxclique_mpi.model.co_component import MATRIX_VERTICES, CoComponent
from maxclique_mpi.model.incumbents import Find
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.node_pool import PoolState
from maxclique_mpi.model.problem import Problem, Vertices
from maxclique_mpi.options import Options
from maxclique_mpi.search.contract import EVEN, LONG_SHOT, Engine, Search, Translated, needs_matrix
from maxclique_mpi.search.phases import Phases
from maxclique_mpi.search.shared_pool import SharedPool


def _is_published(problem: Problem) -> bool:
    return problem.rule == "DOLL"


def _dolls(shared: SharedPool) -> tuple[Problem, Vertices]:
    """Put the co-component in the dolls' order, which every rank works out alike."""
    component = shared.component
    if _is_published(shared.problem):
        return shared.problem, np.arange(component.size, dtype=np.int32)
    if (fact := shared.fact(0)) is not None:
        order = np.array(fact, dtype=np.int32)
    elif component.weights is None:
        order = kernel.degree_colouring(component.matrix)[0]
    else:
        order = kernel.lightest_first(component.matrix, component.weights)
    weights = None if component.weights is None else component.weights[order]
    matrix = kernel.submatrix(component.matrix, order)
    return Problem(component.size, "DOLL", matrix, weights=weights), order


def first_slot(component: CoComponent) -> int:
    return component.problem.component_slots + component.vertices.start


def _search(shared: SharedPool) -> Search:
    component, (dolls, order) = shared.component, _dolls(shared)
    first = first_slot(component)

    def translate(found: Find | None) -> Find | None:
        """The co-component hears first, so whoever knows a doll's value has a clique as good."""
        if found is None:
            return None
        doll, value, members = found
        clique = component.in_problem(order[members].tolist())
        component.incumbents.offer(component.slot, value, clique)
        return first + doll, value, clique

    search = kernel.Search(dolls, component.incumbents.cutoffs[first:][: component.size])
    return cast(Search, Translated(search, translate))


def _phases(shared: SharedPool, saved: PoolState | None, options: Options) -> Phases:
    from maxclique_mpi.engines.dolls.phases import DollPhases, OverlappingDollPhases

    dolls, order = _dolls(shared)
    if not (published := _is_published(shared.problem)):
        shared.publish(0, order.tolist())  # A checkpoint then holds the order.
    waits = published and options.colour_classes != "overlap"
    kind = DollPhases if waits else OverlappingDollPhases
    return kind(dolls, saved, options, first_slot(shared.component))


def _obstacle(component: CoComponent) -> str | None:
    has_slots = component.problem.has_vertex_slots
    return needs_matrix(component) if has_slots else "the graph is too large"


def _prior(shared: SharedPool) -> float:
    component = shared.component
    if component.size > MATRIX_VERTICES or _obstacle(component):
        return 0.0
    return LONG_SHOT if component.weights is None else EVEN


DOLLS = Engine(
    "dolls",
    _search,
    _prior,
    _obstacle,
    takes_alone=_is_published,
    phases=_phases,
    prover=f"{__name__}.proof",
)
