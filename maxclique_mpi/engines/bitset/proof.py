"""The bitset search proves a claim: in a matrix, by orbits, or root by root in a sparse graph."""

from collections.abc import Iterator
from dataclasses import replace
from enum import IntFlag, auto

import numpy as np

from maxclique_core.graphs import sparse
from maxclique_mpi.engines.bitset import BITSET, tuning
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import CLOSED
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.proofs.jobs import Advice
from maxclique_mpi.proofs.kernel_search import new_search, prove_by_search, run_to_the_end
from maxclique_mpi.proofs.piece import Piece, Subgraph
from maxclique_mpi.proofs.steps import NO_LEMMA, Step, counted, encoded, group
from maxclique_mpi.search.shared_pool import SharedPool
from maxclique_mpi.symmetry import automorphisms, groups
from maxclique_mpi.symmetry import tuning as symmetry_tuning
from maxclique_mpi.symmetry.branching import orbital_children
from maxclique_mpi.symmetry.fractional import fractional_colouring
from maxclique_mpi.system.deadline import Deadline


class Way(IntFlag):
    RESORT = auto()
    REDUCE = auto()
    BY_ORBITS = auto()
    AT_THE_ROOT = auto()  # The bound over several orbits is sought only here, as in presolve.
    BY_ROOTS = auto()


def _advice(way: Way) -> Advice:
    return Advice(BITSET.name, [way])


def advise(shared: SharedPool) -> Advice:
    problem = shared.problem
    way = (
        Way.RESORT * problem.resort | Way.REDUCE * problem.reduce | Way.BY_ROOTS * problem.by_roots
    )
    if problem.symmetric or shared.component.index in problem.groups:
        way |= Way.BY_ORBITS | Way.AT_THE_ROOT
    return _advice(Way(way))


def prove(piece: Piece) -> Iterator[None]:
    way = Way(int(np.sum(piece.advice.notes)))
    if Way.BY_ROOTS in way:
        return _prove_by_roots(piece)
    graph = piece.focus(piece.order)
    if Way.BY_ORBITS in way and automorphisms.library_installed():
        return _prove_by_orbits(piece, graph, way)
    return _prove_plainly(piece, graph, way)


def _problem(graph: Subgraph, way: Way) -> Problem:
    rule = "PROPAGATION" if graph.weights is None else "WEIGHT_SPLITTING"
    problem = Problem(len(graph.matrix), rule, graph.matrix, weights=graph.weights)
    return replace(problem, resort=Way.RESORT in way, reduce=Way.REDUCE in way)


def _prove_plainly(piece: Piece, graph: Subgraph, way: Way) -> Iterator[None]:
    plain = way & (Way.RESORT | Way.REDUCE)
    return prove_by_search(piece, new_search(_problem(graph, way), graph.limit), _advice(plain))


def _prove_by_roots(piece: Piece) -> Iterator[None]:
    """The checker keeps the input's numbers, and each root's neighbours get a matrix."""
    names, graph = piece.order.astype(np.int32), piece.graph
    rows = sparse.induced_rows(graph.offsets, graph.neighbours, names, True)
    weights = None if graph.weights is None else graph.weights[names]
    rule = "PROPAGATION" if weights is None else "WEIGHT_SPLITTING"
    problem = Problem(len(names), rule, None, *rows, weights=weights, resort=True)
    search = kernel.Search(problem, np.array([piece.checker.limit]))
    search.begin_proof(names)
    search.add(subproblems.roots(len(names), CLOSED))
    if (yield from run_to_the_end(piece, search)):
        piece.write(Step.CLOSE)
        return
    piece.hand_over(1, _advice(Way.RESORT))
    left = int(piece.checker.alive().sum())
    rest = max(0, left - tuning.ROOTS_HANDED_OUT * (piece.worker_count - 1))
    for vertex in range(left - 1, rest - 1, -1):
        piece.assume(_advice(Way.RESORT), Step.BRANCH, names[vertex])
    piece.assume(_advice(Way.BY_ROOTS)._replace(order=names[:rest]))


def _prove_by_orbits(piece: Piece, graph: Subgraph, way: Way) -> Iterator[None]:
    """As in the race, a short trial comes first. Its steps are dropped unless it ends."""
    trial, steps = new_search(_problem(graph, way), graph.limit), []
    while not trial.idle and trial.nodes < tuning.TRIAL_NODES:
        steps.append(piece.run_slice(trial, trial.run))
        yield
    if trial.idle:
        piece.check(b"".join(steps))
        return
    if Way.REDUCE in way:  # Opening the node takes vertices whose symmetry is of no use.
        opening = new_search(_problem(graph, way), graph.limit)
        opening.run(1)
        piece.check(opening.take_steps())
        graph = piece.focus()
    deadline = Deadline(piece.clock, piece.ends_at).within(symmetry_tuning.PROOF_SECONDS)
    generators = None
    if automorphisms.may_be_symmetric(graph.matrix, graph.weights):
        generators = automorphisms.generators_of(graph.matrix, graph.weights, deadline)
    yield
    if generators is not None and len(generators):
        orbits = groups.orbits_of(generators := groups.few_generators(generators))
        most = symmetry_tuning.MOST_ORBITS if Way.AT_THE_ROOT in way else 1
        if len(orbits) <= most and _bound_over_orbits(piece, graph, generators, deadline):
            piece.write(Step.CLOSE)
            return
        if len(orbits) <= symmetry_tuning.ORBIT_FRACTION * len(graph.matrix):
            _branch_on_orbits(piece, graph, generators, way & ~Way.AT_THE_ROOT)
            return
    yield from _prove_plainly(piece, piece.focus(), way)


def _bound_over_orbits(
    piece: Piece, graph: Subgraph, generators: groups.Permutations, deadline: Deadline
) -> bool:
    """Tell whether the bound is within the limit. If so, the checker has dropped every vertex."""
    conflicts, everyone = kernel.complement_of(graph.matrix), np.arange(len(graph.matrix))
    orbits = groups.orbits_of(generators)
    bound, classes = fractional_colouring(conflicts, everyone, orbits, graph.weights, deadline)
    if bound > graph.limit:
        return False
    divisor = 1 << max(0, 60 - graph.limit.bit_length())
    terms = (encoded(int(dual * divisor) + 1, NO_LEMMA, counted(own)) for own, dual in classes)
    start = encoded(Step.COMBINE, group(generators, piece.checker.alive()), divisor, len(classes))
    piece.check(b"".join([start, *terms]))
    return not piece.checker.alive().any()


def _branch_on_orbits(
    piece: Piece, graph: Subgraph, generators: groups.Permutations, way: Way
) -> None:
    orbits, rest = groups.orbits_of(generators), way & ~Way.BY_ORBITS
    for child in orbital_children(graph.matrix, graph.weights, orbits, graph.limit):
        alive = piece.checker.alive()
        if not child.chosen:
            rest = way if child.kind == subproblems.ORBITAL_NODE else rest
        elif alive[child.chosen[0]]:  # The bound may have dropped its orbit.
            piece.assume(_advice(way), Step.ORBIT, group(generators, alive), child.chosen)
    piece.assume(_advice(rest))
