"""Check the known solution of --start before anything relies on it."""

from dataclasses import replace

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.solutions.checking import check_cover, check_solution, uncovered
from maxclique_mpi.formats.solutions.files import Solution, label_text, read_solution
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.goal import Goal
from maxclique_mpi.options import Options
from maxclique_mpi.presolve.instance import value_of
from maxclique_mpi.system.signals import Signals


def clique_in(solution: Solution, graph: Graph, complement: bool) -> list[int]:
    """A claimed weight is not checked: the solution may have been found under other weights."""
    names = solution.clique
    if names is None and solution.cover:
        if not complement:
            raise InputError("it is a vertex cover: add --cover or --complement")
        verdict = check_cover(graph, replace(solution.cover, weight=None))
        names = uncovered(graph, solution.cover.clique or [])
    else:
        verdict = check_solution(graph, Solution(names, solution.size, complement=complement))
    if names is None:
        raise InputError("it lists cliques, and there is no key 'clique'")
    if verdict.valid:
        numbers = {label_text(label): vertex for vertex, label in enumerate(graph.labels)}
        return [numbers[name] for name in names]
    if solution.may_count_from_zero and list(graph.labels) == [*range(1, graph.vertex_count + 1)]:
        from_zero = replace(graph, labels=range(graph.vertex_count))
        if check_solution(from_zero, Solution(names, solution.size, complement=complement)).valid:
            return [*map(int, names)]
    raise InputError(verdict.message)


def _require_clique(graph: Graph, options: Options, vertices: list[int], context: str) -> None:
    if pair := graph.first_violation(vertices, options.complement):
        first, second = graph.labels_of(pair)
        if pair[0] == pair[1]:
            raise InputError(f"vertex {first} is listed twice")
        kind = "an" if options.complement else "no"
        raise InputError(f"there is {kind} edge between {first} and {second}{context}")


def with_start(goal: Goal, graph: Graph, options: Options, signals: Signals) -> Goal:
    """Make --start the first incumbent, with the required vertices and no worthless ones."""
    start, solution = options.start, None
    if isinstance(start, str):
        with signals.interruptible():
            solution = read_solution(start, graph.labels, options.cover)
    try:
        if solution:
            clique = clique_in(solution, graph, options.complement)
        else:
            clique = graph.vertices_named(start or ())
            if options.cover:
                clique = sorted(set(range(graph.vertex_count)) - set(clique))
            _require_clique(graph, options, clique, ", and the cover has neither" * options.cover)
        if options.weighted and graph.weights is not None:
            clique = [vertex for vertex in clique if graph.weights[vertex] > 0]
        clique = sorted({*clique, *goal.required})
        _require_clique(graph, options, clique, ", so it cannot go with --containing")
    except InputError as error:
        raise InputError(f"--start{f' {start}' if solution else ''}: {error}") from None
    return replace(goal, start=tuple(clique), start_value=value_of(graph, clique, options.weighted))
