"""Decide what a run takes over from a checkpoint, and how much of presolve it still has to do."""

import numpy as np

from maxclique_mpi.graph import Graph
from maxclique_mpi.model.goal import Goal
from maxclique_mpi.model.subproblems import NOTHING
from maxclique_mpi.options import Options
from maxclique_mpi.presolve.pipeline import Presolved, continue_presolve, presolve
from maxclique_mpi.run import tuning
from maxclique_mpi.run.checkpoint import Saved
from maxclique_mpi.run.checkpoint.old_formats import gains_a_favourite
from maxclique_mpi.run.outcome import Outcome
from maxclique_mpi.system.deadline import Deadline


def _presolve_further(saved: Saved, goal: Goal, deadline: Deadline) -> Presolved:
    instance = saved.instance()
    if not saved.says_if_hurried:  # Its cut may have left the graph wider than it found it.
        return presolve(instance.graph, instance.options, goal, deadline)
    instance.rename(np.arange(instance.size))
    instance.favourites, instance.groups, instance.symmetric = {}, {}, False
    instance.postsolve.methods = [m for m in instance.postsolve.methods if m != "symmetry"]
    return continue_presolve(instance, deadline)


def _is_better(new: Presolved, old: Presolved) -> bool:
    smaller = new.problem.vertex_count <= tuning.WORTH_A_NEW_SEARCH * old.problem.vertex_count
    symmetric = old.hurried and new.problem.symmetric > old.problem.symmetric
    return not new.stopped and (smaller or symmetric or gains_a_favourite(new.problem, old.problem))


def resume(
    saved: Saved, graph: Graph, options: Options, goal: Goal, deadline: Deadline
) -> Presolved:
    """Take the saved search itself, unless it is unusable or presolve now gives a better one."""
    old = saved.presolved
    if old.stopped or saved.starts_again:
        new = presolve(graph, options, goal, deadline)
    else:
        in_doubt = old.hurried or not saved.says_if_hurried
        if not in_doubt or old.problem.sole_engine or old.start.finished:
            return old
        new = _presolve_further(saved, goal, deadline.within(deadline.left / 2))
        if not _is_better(new, old):
            old.steps, old.hurried = new.steps, new.hurried or new.stopped
            return old
    new.start.seconds, new.start.nodes = old.start.seconds, new.start.nodes + old.start.nodes
    if not goal.wants_all:
        known = old.start.knowledge(old.problem)
        answer = Outcome(graph, goal, old, options).answer(known, NOTHING)
        new.start.clique, new.start.upper_bound = answer
    return new
