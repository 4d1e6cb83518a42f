"""What a run takes over from a checkpoint, and what of presolve it still has to do."""

from __future__ import annotations

import numpy as np

from maxclique_mpi.engines.partition import PARTITION
from maxclique_mpi.engines.phases import phases_of
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.goal import Goal
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.presolve.pipeline import Presolved, continue_presolve, presolve
from maxclique_mpi.run.checkpoint import Saved
from maxclique_mpi.run.outcome import Outcome
from maxclique_mpi.system.deadline import Deadline

# The saved search is given up for a problem with at most this share of its vertices.
WORTH_A_NEW_SEARCH = 0.9


def _outcome(graph: Graph, options: Options, goal: Goal, presolved: Presolved) -> Outcome:
    phases = phases_of(presolved.problem, presolved.start, options)
    return Outcome(graph, goal, presolved.postsolve, phases)


def _presolve_further(saved: Saved, goal: Goal, deadline: Deadline) -> Presolved:
    instance = saved.instance()
    if not saved.says_if_hurried:  # its cut may have left the graph wider than it found it
        return presolve(instance.graph, instance.options, goal, deadline)
    instance.rename(np.arange(instance.size))
    instance.favourites = {}
    instance.postsolve.methods = [m for m in instance.postsolve.methods if m != "symmetry"]
    return continue_presolve(instance, deadline)


def _is_tight(presolved: Presolved) -> bool:
    return PARTITION.name in presolved.problem.favourites.values()


def _is_better(new: Presolved, old: Presolved) -> bool:
    if _is_tight(new) and not _is_tight(old):  # format 1's search is far slower on such a graph
        return not new.stopped
    smaller = new.problem.vertex_count <= WORTH_A_NEW_SEARCH * old.problem.vertex_count
    return not new.stopped and (
        smaller or (old.hurried and new.problem.orbital > old.problem.orbital)
    )


def resume(
    saved: Saved, graph: Graph, options: Options, goal: Goal, deadline: Deadline
) -> Presolved:
    """The saved search itself, unless presolve had not finished and now gives a better problem."""
    old = saved.presolved
    if old.stopped:
        new = presolve(graph, options, goal, deadline)
    else:
        in_doubt = old.hurried or not saved.says_if_hurried
        if not (in_doubt and old.problem.portfolio) or old.start.finished:
            return old
        new = _presolve_further(saved, goal, deadline.within(deadline.left / 2))
        if not _is_better(new, old):
            old.steps, old.hurried = new.steps, new.hurried or new.stopped
            return old
    new.start.seconds, new.start.nodes = old.start.seconds, new.start.nodes + old.start.nodes
    if algorithm_of(options).exact:
        incumbents = Incumbents(old.problem.slot_count)
        incumbents.offer_all(old.start.incumbents)
        best = _outcome(graph, options, goal, old).best_clique(incumbents)
        _outcome(graph, options, goal, new).keep_if_better(best)
    return new
