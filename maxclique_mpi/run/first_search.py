"""A small graph goes straight to the kernel, which mostly ends before presolve could be loaded."""

import functools
import math
import time
from collections import Counter
from typing import Any

from maxclique_mpi.errors import SolverError
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.goal import Goal, goals_of
from maxclique_mpi.model.kernel import choose_kernel, kernel
from maxclique_mpi.options.checks import make_options
from maxclique_mpi.result import Result
from maxclique_mpi.run import tuning
from maxclique_mpi.run.input_checks import cover_fields, input_notes, require_clique

NAME, ENGINE = "first search", "bitset"
#: Any other option asks for a particular method, or for more than the kernel gives.
PLAIN_OPTIONS = {"time_limit", "threads", "seed", "gap", "complement", "cover", "weighted"}
PLAIN_OPTIONS |= {"decide", "lower_bound", "maximal", "limit"}
NO_LIMIT = 2**62


class Question:
    """These are options that a first search can answer."""

    def __init__(self, given: dict[str, Any]) -> None:
        self.options = options = make_options(given)
        self.seconds = math.inf if options.time_limit is None else options.time_limit
        self.limit = 1 if options.decide is not None else options.limit or NO_LIMIT
        self.goal = functools.cache(self._goal)

    def _goal(self, weight_scale: int) -> Goal:
        return goals_of(self.options, weight_scale)[0]


@functools.lru_cache(maxsize=64, typed=True)
def _question(**given: Any) -> Question | None:
    question = Question(given)
    is_plain = question.options.weighted or not question.options.maximal
    return question if is_plain and question.seconds else None


def plain_question(given: dict[str, Any]) -> Question | None:
    """Checking the options takes longer than a small search, so the last ones are remembered."""
    try:
        return _question(**given) if PLAIN_OPTIONS.issuperset(given) else None
    except TypeError:  # The usual checks say what is wrong with a value that cannot be hashed.
        return None


def first_search(graph: Graph, question: Question) -> Result | None:
    """Return the checked result, or None if the graph is too large or the time too short."""
    began, options, size = time.perf_counter(), question.options, graph.vertex_count
    instruction_set = choose_kernel()
    if not 0 < size <= kernel.FIRST_SEARCH_VERTICES:
        return None
    notes, complement = input_notes(graph, options), options.complement
    if not (prepared := graph.prepared.get(complement)):
        prepared = graph.prepared[complement] = kernel.prepare_small(*graph.rows, complement)
    weights, scale = (graph.weights, graph.weight_scale) if options.weighted else (None, 1)
    cutoff = question.goal(scale).cutoff
    seconds = min(tuning.FIRST_SEARCH_SECONDS, question.seconds)
    outcome = kernel.search_small(
        prepared, size, weights, max(cutoff, 0), options.maximal, question.limit, seconds
    )
    if outcome is None:
        return None
    found, bound, nodes = outcome
    values = []
    for clique in found:
        require_clique(graph, clique, complement)
        values.append(len(clique) if weights is None else sum(map(weights.item, clique)))
    value = max(values) if found else 0
    cliques = found[: question.limit]
    if options.maximal:
        bound = max(bound, value)
        status = "found" if len(cliques) == question.limit else "optimal" if found else "none"
        clique = max(cliques, key=len, default=[])
        value = values[found.index(clique)] if found else 0
    else:
        status = "none" if bound <= cutoff else "optimal" if options.decide is None else "found"
        clique = found[0] if found else []
        if value > bound or (status == "optimal" and value < bound):
            raise SolverError(f"the search ended with a clique of {value} and a bound of {bound}")
    upper_bound = bound if scale == 1 else bound / scale
    seconds = time.perf_counter() - began
    step = {"kind": "pass", "name": NAME, "seconds": seconds, "vertices": 0, "parts": 0}
    step["floor"] = step["upper_bound"] = upper_bound
    result = Result(
        status, len(clique), graph.labels_of(clique), upper_bound, size, graph.edge_count
    )
    result.complement, result.method, result.nodes = complement, "search", nodes
    result.seconds, result.threads = seconds, options.threads or 1
    result.instruction_set, result.reading = instruction_set, graph.reading
    result.notes, result.steps = notes, [step]
    result.per_rank = [{"rank": 0, "nodes": nodes, "busy_seconds": seconds, "idle_seconds": 0.0}]
    if weights is not None:
        result.weight = graph.unscaled(value)
    if options.maximal:
        result.count, result.cliques = len(cliques), list(map(graph.labels_of, cliques))
        result.counts = dict(sorted(Counter(map(len, cliques)).items()))
    elif status != "found":
        result.engine = ENGINE
    if options.cover:
        vars(result).update(cover_fields(graph, options, clique, bound))
    return result
