"""Ostergard's Russian dolls, with or without weights, in the phases of Parallel Cliquer.

On graphs glued together from small pieces, and on weighted codes, it beats any colouring bound by
orders of magnitude. On sparse weighted graphs its cheap nodes win.
"""

from __future__ import annotations

from typing import cast

import numpy as np

from maxclique_mpi.engines.dolls.phases import OverlappingDollPhases
from maxclique_mpi.model.co_component import MATRIX_VERTICES, CoComponent
from maxclique_mpi.model.incumbents import Entry
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.problem import Problem, Start, Vertices
from maxclique_mpi.options import Options
from maxclique_mpi.search.contract import (
    EVEN,
    LONG_SHOT,
    Engine,
    Search,
    SharedPool,
    Translated,
    needs_matrix,
)
from maxclique_mpi.search.phases import Phases


def _order(shared: SharedPool) -> Vertices:
    """Every rank works out the same. It is a fact too, so that a checkpoint holds it."""
    component = shared.component
    if (order := shared.fact(0)) is not None:
        return np.array(order, dtype=np.int32)
    if component.weights is None:
        return kernel.degree_colouring(component.matrix)[0]
    return kernel.lightest_first(component.matrix, component.weights)


def _dolls(component: CoComponent, order: Vertices) -> Problem:
    weights = None if component.weights is None else component.weights[order]
    return Problem(
        component.size, "DOLL", kernel.submatrix(component.matrix, order), weights=weights
    )


def _first_slot(component: CoComponent) -> int:
    return component.problem.component_slots_end + component.vertices.start


def _search(shared: SharedPool) -> Search:
    component, order, first = shared.component, _order(shared), _first_slot(shared.component)

    def translate(found: Entry | None) -> Entry | None:
        """The co-component hears of it first, so whoever knows a doll's value has a clique as good."""
        if found is None:
            return None
        doll, value, members = found
        clique = component.in_problem(order[members].tolist())
        if value > component.incumbent:
            component.incumbents.offer(component.slot, value, clique)
        return first + doll, value, clique

    search = kernel.Search(
        _dolls(component, order), component.incumbents.cutoffs[first:][: component.size]
    )
    return cast(Search, Translated(search, translate))


def _phases(shared: SharedPool, saved: Start | None, options: Options) -> Phases:
    order = _order(shared)
    shared.publish(0, order.tolist())
    dolls = _dolls(shared.component, order)
    return OverlappingDollPhases(dolls, saved or Start(), options, _first_slot(shared.component))


def _obstacle(component: CoComponent) -> str | None:
    return (
        needs_matrix(component) if component.problem.has_vertex_slots else "the graph is too large"
    )


def _prior(component: CoComponent) -> float:
    if component.size > MATRIX_VERTICES or _obstacle(component):
        return 0.0
    return LONG_SHOT if component.weights is None else EVEN


DOLLS = Engine("dolls", _search, _prior, _obstacle, phases=_phases)
