"""Choose the order of the vertices. Colouring goes from the front, and branching from the back."""

import math
from collections.abc import Callable

import numpy as np

from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import colour_count, density_of
from maxclique_mpi.model.problem import Matrix, Vertices
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.presolve.partition import partition_order
from maxclique_mpi.system.deadline import Deadline


def _surprising_class_size(matrix: Matrix) -> float:
    """An independent set of this size is no accident. It is infinite if no partition can pay."""
    size, degrees = len(matrix), kernel.degrees_of(matrix)
    density = degrees.mean() / max(1, size - 1)
    even = degrees.std() <= tuning.PARTITION_DEGREE_SPREAD * degrees.mean()
    if not (even and tuning.PARTITION_DENSITY <= density < 1):
        return math.inf
    return tuning.PARTITION_SURPRISE * 2 * math.log(size) / -math.log(1 - density)


def _best_order(matrix: Matrix, deadline: Deadline) -> tuple[str, Vertices]:
    size, surprising = len(matrix), _surprising_class_size(matrix)
    by_degeneracy = kernel.degeneracy_order(matrix)
    if surprising > size or matrix.size * size / surprising > tuning.PARTITION_WORDS:
        return "degeneracy", by_degeneracy
    conflicts = kernel.complement_of(kernel.submatrix(matrix, by_degeneracy[::-1]))
    largest = len(kernel.greedy_clique(conflicts, tuning.PARTITION_STARTS))
    sets, pairs = math.comb(size, largest), math.comb(largest, 2)
    log_expected = math.log(sets) + pairs * math.log(density_of(conflicts))
    if largest < surprising or log_expected > math.log(tuning.PARTITION_CHANCE):
        return "degeneracy", by_degeneracy
    by_partition = partition_order(matrix, deadline)
    ordered = kernel.submatrix(matrix, by_degeneracy)
    classes, colours = colour_count(kernel.submatrix(matrix, by_partition)), colour_count(ordered)
    clique = len(kernel.greedy_clique(ordered, tuning.PARTITION_STARTS))
    all_large = classes < colours and size / classes >= surprising
    tighter = classes - clique <= tuning.PARTITION_GAP * (colours - clique)
    if all_large or (tighter and size >= tuning.PARTITION_CLASS * classes):
        return "colour", by_partition
    return "degeneracy", by_degeneracy


def choose_order(matrix: Matrix, options: Options, deadline: Deadline) -> tuple[str, Vertices]:
    """Return the order's name, and the vertices in that order."""
    algorithm = algorithm_of(options)
    name = algorithm.order if options.order == "auto" else options.order
    name = dict(algorithm.own_orders).get(name, name)
    natural = np.arange(len(matrix), dtype=np.int32)
    orders: dict[str, Callable[[], Vertices]] = {
        "natural": lambda: natural,
        "backwards": lambda: natural[::-1],
        "degree": lambda: natural[np.argsort(-kernel.degrees_of(matrix), kind="stable")],
        "degeneracy": lambda: kernel.degeneracy_order(matrix),
        "colour": lambda: partition_order(matrix, deadline),
        "degree colouring": lambda: kernel.degree_colouring(matrix)[0],
    }
    return _best_order(matrix, deadline) if name == "auto" else (name, orders[name]())


def order_components(instance: Instance, deadline: Deadline) -> None:
    ordered, names = [], set()
    for component in instance.components():
        order = np.arange(component.size, dtype=np.int32)
        if component.fits_matrix and not deadline.expired:
            name, order = choose_order(component.matrix, instance.options, deadline)
            names.add(name)
        ordered.append(component.vertices.start + order)
    instance.keep(np.concatenate(ordered), instance.component_ends)
    instance.resort = names <= {"degeneracy"} and not algorithm_of(instance.options).published
