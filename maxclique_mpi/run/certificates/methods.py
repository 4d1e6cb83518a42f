"""Choose how each co-component is proved: by the engine that closed it, or as presolve did."""

import importlib
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from maxclique_core.bounds.clique_cover import greedy_cover
from maxclique_mpi import engines
from maxclique_mpi.heuristics.clique_lp import best_cover
from maxclique_mpi.model.co_component import MATRIX_VERTICES
from maxclique_mpi.model.cover import Cover
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.knowledge import Bound
from maxclique_mpi.model.problem import ranges_of
from maxclique_mpi.presolve.clusters import solved_clusters
from maxclique_mpi.proofs.jobs import Advice
from maxclique_mpi.proofs.piece import Method, Piece
from maxclique_mpi.proofs.steps import NO_LEMMA, Step, counted, headed, payments, payments_by_colour
from maxclique_mpi.run.supervisor import Supervisor
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.search.contract import EVEN, Engine, Prover
from maxclique_mpi.system.deadline import Deadline


def _prover(engine: Engine) -> Prover:
    assert engine.prover is not None
    return importlib.import_module(engine.prover)


def _advice_of(engine: Engine, context: SolverContext, index: int) -> Advice | None:
    if engine.prover is None:
        return None
    return _prover(engine).advise(context.shared(context.engines.pool(engine, index)))


def method_named(name: str) -> Method:
    table = engines.ENGINES
    return _prover(table.rows[table.names.index(name)]).prove


def _advice_for_small(context: SolverContext) -> Advice:
    """Presolve solves a cluster or a small co-component by the default engine, with no notes."""
    return Advice(context.engines.default.name)


def _best_advice(context: SolverContext, bound: Bound) -> Advice:
    """Without a winner that can prove, the engines go by their odds before the race."""
    table, index, component = context.engines, bound.slot, context.component(bound.slot)
    if bound.pool and (advice := _advice_of(table.of_pool(bound.pool), context, index)):
        return advice

    def odds(engine: Engine) -> float:
        if engine is table.favourite(context.problem, index):
            return EVEN
        if not engine.prior or component.is_small or engine.obstacle(component):
            return 0.0
        if engine.library and engine.library.is_missing(component.weights is not None):
            return 0.0
        return min(engine.prior(context.shared(table.pool(engine, index))), 2 * EVEN)

    by_orbits = context.problem.by_roots or index in context.problem.groups
    ranked = [table.default] if by_orbits else sorted(table.rows, key=lambda row: -odds(row))
    return next(filter(None, (_advice_of(engine, context, index) for engine in ranked)))


def _prove_as_presolve_did(
    piece: Piece, context: SolverContext, index: int, vertices: np.ndarray, deadline: Deadline
) -> bool:
    """Close the top goal by a colouring or by clusters, if they are enough."""
    component, limit = context.component(index), piece.checker.limit
    if not component.fits_matrix:
        rows = component.conflicts.offsets, component.conflicts.neighbours
        starts, members, duals = greedy_cover(*rows, component.weights)
        if duals.sum() > limit:
            return False
        piece.check(payments(starts, vertices[members], duals))
    elif component.weights is not None:
        return False
    elif component.colour_count <= limit:
        piece.check(payments_by_colour(vertices, kernel.greedy_colours(component.matrix)))
    elif clusters := solved_clusters(component.matrix, limit + 1, deadline):
        for cluster, value in clusters:
            piece.assume(_advice_for_small(context), Step.PART, value, counted(vertices[cluster]))
    else:
        return False
    piece.write(Step.CLOSE)
    return True


def _covers(context: SolverContext) -> Iterator[tuple[Cover, int, int]]:
    """Yield each co-component's part of the LP's cover, its bound, and the unit's exponent."""
    if best := best_cover(context.knowledge):
        cover, ends = Cover.from_numbers(best.numbers), context.problem.component_ends
        cover = cover.only(np.argsort(cover.firsts, kind="stable"))
        cuts = np.searchsorted(cover.firsts, ends).tolist()
        for span, bound in zip(ranges_of(cuts), best.bounds.tolist(), strict=True):
            yield cover.only(np.arange(span.start, span.stop)), bound, best.exponent


def _combine(piece: Piece, cover: Cover, exponent: int, span: range, vertices: np.ndarray) -> None:
    """Close the top goal by a cover. A small one is numbered anew, to spare the checker's time."""
    if len(span) <= MATRIX_VERTICES:
        piece.write(Step.FOCUS, counted(vertices))
        vertices = np.arange(len(span))
    headers = cover.duals << max(0, exponent), NO_LEMMA
    terms = headed(cover.starts, vertices[cover.members - span.start], *headers)
    piece.write(Step.COMBINE, 0, 1 << max(0, -exponent), len(cover.duals), terms, Step.CLOSE)


def first_piece(piece: Piece, search: Supervisor, stopped: bool, deadline: Deadline) -> None:
    """Repeat presolve's steps, and leave each co-component to a job."""
    steps, names = search.outcome.postsolve.proof, search.outcome.postsolve.names
    assert steps is not None
    context = search.context(search.knowledge)
    bounds = search.portfolio.bounds(search.knowledge, search.report.subproblems)
    piece.check(b"".join(steps.blocks))
    piece.assumed_already(_advice_for_small(context), steps.assumed)
    for bound, covered in zip_longest(bounds, _covers(context)):
        span = context.component(bound.slot).vertices
        own = names[span.start : span.stop]
        vertices = steps.numbered(own)
        if bound is not bounds[-1]:  # The last is all that is left, and gets the rest of the limit.
            piece.write(Step.PART, covered[1] if stopped else bound.value, counted(vertices))
        if covered and covered[1] <= piece.checker.limit:
            _combine(piece, covered[0], covered[2], span, vertices)
            continue
        by_presolve = not bound.pool and not context.problem.by_roots
        if by_presolve and _prove_as_presolve_did(piece, context, bound.slot, vertices, deadline):
            continue
        advice = _best_advice(context, bound)
        order = np.asarray(advice.order)
        piece.assume(advice._replace(order=own[order] if len(order) else own))
    if not bounds:
        piece.write(Step.CLOSE)
