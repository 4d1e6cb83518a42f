"""Ostergard's Russian dolls, with or without weights, in the phases of Parallel Cliquer.

On graphs glued together from small pieces, and on weighted codes, it beats any colouring bound by
orders of magnitude. On sparse weighted graphs its cheap nodes win.
"""

from __future__ import annotations

from typing import cast

import numpy as np

from maxclique_mpi.options import Options
from maxclique_mpi.search.engines.interface import (
    EVEN,
    LONG_SHOT,
    Board,
    Engine,
    Search,
    Translated,
    needs_matrix,
)
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.model.incumbents import Entry
from maxclique_mpi.search.model.parts import MATRIX_VERTICES, Part
from maxclique_mpi.search.model.problem import Problem, Start, Vertices
from maxclique_mpi.search.phases.base import Phases
from maxclique_mpi.search.phases.dolls import OverlappingDollPhases


def _order(board: Board) -> Vertices:
    """Every rank works out the same. It is a fact too, so that a checkpoint holds it."""
    part = board.part
    if (order := board.fact(0)) is not None:
        return np.array(order, dtype=np.int32)
    if part.weights is None:
        return kernel.degree_colouring(part.matrix)[0]
    return kernel.lightest_first(part.matrix, part.weights)


def _dolls(part: Part, order: Vertices) -> Problem:
    weights = None if part.weights is None else part.weights[order]
    return Problem(part.size, "DOLL", kernel.submatrix(part.matrix, order), weights=weights)


def _first_slot(part: Part) -> int:
    return part.problem.part_slots_end + part.vertices.start


def _search(board: Board) -> Search:
    part, order, first = board.part, _order(board), _first_slot(board.part)

    def translate(found: Entry | None) -> Entry | None:
        """The part hears of it first, so whoever knows a doll's value has a clique as good."""
        if found is None:
            return None
        doll, value, members = found
        clique = part.in_problem(order[members].tolist())
        if value > part.incumbent:
            part.incumbents.offer(part.slot, value, clique)
        return first + doll, value, clique

    search = kernel.Search(_dolls(part, order), part.incumbents.cutoffs[first:][: part.size])
    return cast(Search, Translated(search, translate))


def _phases(board: Board, saved: Start | None, options: Options) -> Phases:
    order = _order(board)
    board.publish(0, order.tolist())
    dolls = _dolls(board.part, order)
    return OverlappingDollPhases(dolls, saved or Start(), options, _first_slot(board.part))


def _obstacle(part: Part) -> str | None:
    return needs_matrix(part) if part.problem.has_vertex_slots else "the graph is too large"


def _promise(part: Part) -> float:
    if part.size > MATRIX_VERTICES or _obstacle(part):
        return 0.0
    return LONG_SHOT if part.weights is None else EVEN


DOLLS = Engine("dolls", _search, _promise, _obstacle, phases=_phases)
