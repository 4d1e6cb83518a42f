"""Presolve is a list of passes, and a loop."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from maxclique_mpi.engines import ENGINES
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.goal import EVERY_GOAL, ONE_OPTIMUM, Goal, Kind
from maxclique_mpi.model.problem import Problem, Start
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import algorithm_of, switched_on
from maxclique_mpi.presolve import (
    bounds,
    co_components,
    conflicts,
    core_truss,
    counting_order,
    distinct,
    forms,
    orders,
    probing,
    restrictions,
    roots,
    symmetry,
    tuning,
)
from maxclique_mpi.presolve.fallback import give_up
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.presolve.postsolve import Postsolve
from maxclique_mpi.switches import is_off
from maxclique_mpi.system.deadline import Deadline, OutOfTime


class Pass(NamedTuple):
    name: str
    #: It changes the instance, and returns the names of the methods that had an effect. Whatever
    #: can run long in it asks the deadline.
    run: Callable[[Instance, Deadline], list[str] | None]
    applies: Callable[[Instance], object] = lambda instance: True
    keeps: frozenset[Kind] = EVERY_GOAL  # A fold keeps one optimum, and not all.
    switch: str | None = None  # This option turns the pass on and off.
    #: On a large graph of conflicts it ends at this fraction of the time limit, or is left out.
    until: float = tuning.REDUCED_BY


def _unweighted(instance: Instance) -> bool:
    return instance.weights is None


def _has_matrix(instance: Instance) -> bool:
    return instance.matrix is not None


def _may_clean(instance: Instance) -> bool:
    """The checker has no rule for the truss reduction."""
    return _has_matrix(instance) and _unweighted(instance) and not instance.options.certify


def _may_be_special(instance: Instance) -> bool:
    """The checker tries every pair of a colour class, and those of a sparse graph are huge."""
    return _unweighted(instance) and not (instance.options.certify and forms.may_peel(instance))


def _was_cleaned(instance: Instance) -> bool:
    return _may_clean(instance) and instance.was_reduced


def _has_components(instance: Instance) -> bool:
    return instance.core_bound is None and not instance.sole_engine


def _has_portfolio(instance: Instance) -> bool:
    return _has_components(instance) and not algorithm_of(instance.options).published


#: These change the question, so they run whatever the deadline says.
RESTRICTIONS = (
    Pass("required vertices", restrictions.require_vertices, lambda i: i.goal.required),
    Pass("worthless vertices", restrictions.drop_worthless, restrictions.has_worthless_vertices),
)
#: The result's `steps` show these names, so they stay as they were released.
PASSES = (
    Pass("numbering", forms.number_breadth_first, forms.outgrows_the_cache, ONE_OPTIMUM),
    Pass(
        "special classes",
        co_components.solve_if_special,
        _may_be_special,
        ONE_OPTIMUM,
        "reductions",
    ),
    Pass("cores", forms.peel, forms.may_peel),
    Pass("matrix", forms.build_matrix, forms.wants_matrix, until=1),
    Pass("greedy clique", core_truss.know_greedy_clique, _has_matrix, ONE_OPTIMUM, "heuristic"),
    Pass("cleaning", core_truss.reduce_to_truss, _may_clean, EVERY_GOAL, "reductions"),
    Pass(
        "special classes", co_components.solve_if_special, _was_cleaned, ONE_OPTIMUM, "reductions"
    ),
    Pass(
        "conflict reductions",
        conflicts.reduce_conflicts,
        conflicts.has_few_conflicts,
        ONE_OPTIMUM,
        "reductions",
    ),
    Pass(
        "components",
        co_components.split_one,
        co_components.splits_one,
        ONE_OPTIMUM,
        "reductions",
    ),
    *(
        Pass(
            engine.name.replace("-", " "),
            partial(counting_order.order_for, engine),
            counting_order.may_count_in_order,
            switch="reductions",
        )
        for engine in ENGINES.rows
        if engine.counting_order
    ),
    Pass("probing", probing.probe_vertices, probing.may_probe, EVERY_GOAL, "reductions"),
    Pass("factors", co_components.split_all, co_components.splits_all, switch="reductions"),
    Pass("matrix", forms.build_matrix, forms.wants_matrix_after_all, until=1),
    Pass("order", orders.order_components, _has_components),
    # From here on the graph stays as it is.
    Pass("first bounds", bounds.bracket_at_once, until=1),
    Pass("colouring bound", bounds.bound_by_colouring, until=tuning.BOUNDED_BY),
    Pass("cluster bound", bounds.bound_by_clusters, _unweighted, EVERY_GOAL, "reductions"),
    Pass("theta bound", bounds.bound_by_theta, lambda i: i.options.theta, ONE_OPTIMUM),
    Pass("orbit bound", symmetry.bound_large_components, _has_portfolio, ONE_OPTIMUM, "symmetry"),
    Pass("roots", roots.make_roots, until=1),
    Pass("classes", distinct.branch_by_classes, distinct.may_branch, until=1),
    Pass("optima of the factors", co_components.set_own_optima, co_components.has_own_optima),
    Pass("engines", roots.choose_favourites, _has_portfolio, ONE_OPTIMUM, until=1),
    Pass("symmetry", symmetry.branch_on_orbits, symmetry.has_roots, ONE_OPTIMUM, "symmetry"),
)


@dataclass
class Presolved:
    problem: Problem
    start: Start
    postsolve: Postsolve
    rewritten: bool = False  # The problem is not a subgraph of the input.
    stopped: bool = False  # The deadline came, so the problem is empty and no search may follow.
    #: They say what each pass took and gave.
    steps: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    hurried: bool = False  # A pass stopped short, so that the search would have time.


def _is_due(step: Pass, instance: Instance) -> bool:
    if not instance.size or instance.goal.kind not in step.keeps or is_off(step.name):
        return False
    switched = step.switch is None or switched_on(instance.options, step.switch)
    return switched and bool(step.applies(instance))


def _run(step: Pass, instance: Instance, deadline: Deadline) -> dict[str, Any]:
    started = deadline.clock.now()
    instance.postsolve.methods += step.run(instance, deadline) or []
    bounded = len(instance.component_bounds) == len(instance.component_ends)
    return {
        "kind": "pass",
        "name": step.name,
        "seconds": deadline.clock.now() - started,
        "vertices": instance.size,
        "parts": len(instance.component_ends),
        "floor": max(instance.postsolve.cutoff, instance.postsolve.offset),
        "upper_bound": instance.postsolve.upper_bound(instance.component_bounds)
        if bounded
        else None,
    }


def presolve(graph: Graph, options: Options, goal: Goal, deadline: Deadline) -> Presolved:
    instance = Instance(graph, options, goal)
    steps = [_run(step, instance, deadline) for step in RESTRICTIONS if _is_due(step, instance)]
    presolved = continue_presolve(instance, deadline)
    presolved.steps[:0] = steps
    return presolved


def continue_presolve(instance: Instance, deadline: Deadline) -> Presolved:
    """A large graph of conflicts is hurried, so that the heuristics get a part of the time."""
    steps, started, limit = [], deadline.clock.now(), deadline.left
    for step in PASSES:
        if not instance.size:
            break
        own, before, least = deadline, instance, 0.0
        if forms.has_long_rows(instance) and step.until < 1 and not instance.goal.wants_all:
            own = replace(deadline, at=min(deadline.at, started + step.until * limit))
            least = tuning.SECONDS_AN_ENTRY * len(instance.uncopied_rows()[0].neighbours)
        try:
            with own.polling():
                if (affordable := own.left > least) and _is_due(step, instance):
                    before = instance.copy()
                    steps.append(_run(step, instance, own))
        except OutOfTime:
            instance, deadline = before, replace(own, at=-math.inf) if own is deadline else deadline
        instance.hurried |= own is not deadline and (own.expired or not affordable)
    # A pass that was cut short would leave a worse search, for every run that resumes it.
    stopped = bool(instance.size) and deadline.expired
    if stopped:
        steps.append(_run(Pass("fallback", lambda i, _: give_up(i)), instance, deadline))
    problem = instance.problem()
    start = Start(nodes=instance.nodes, finished=not (instance.size or stopped))
    if instance.size:
        pools = roots.first_pools(problem, instance.roots)
        start = Start(pools, *instance.knowledge.lasting(), instance.nodes)
    outcome = instance.postsolve, instance.rewritten, stopped
    return Presolved(problem, start, *outcome, steps, instance.notes, instance.hurried)
