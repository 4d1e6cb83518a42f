"""`maxclique verify` checks a solution against its graph."""

from collections.abc import Sequence
from dataclasses import replace

from maxclique_mpi.cli import EXIT_FAILURE
from maxclique_mpi.cli.arguments import graph_command, read_with_notes, reading_of
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.solutions.checking import check_claims
from maxclique_mpi.formats.solutions.files import read_solution

EXAMPLES = """examples:
  maxclique verify keller4.clq keller4.sol
  maxclique graph.csv --json | maxclique verify graph.csv -

The exit status is 0 for a valid solution, 1 for an invalid one, and 2 for a bad file."""


def main(arguments: Sequence[str]) -> int:
    about = "Check that a solution is a clique of the size and weight that it claims."
    parser, add = graph_command("verify", about, EXAMPLES)
    add("solution", "a result, a DIMACS solution or a list of vertices; or -")
    add("--complement", "check for an independent set")
    add("--cover", "a plain list is a vertex cover")
    text = "never count a DIMACS solution's vertices from 0, as the challenge's own files do"
    add("--exact-labels", text)
    options = parser.parse_args(arguments)
    if options.graph == options.solution == "-":
        raise InputError("only one of the graph and the solution can be standard input")
    graph = read_with_notes(options.graph, **reading_of(options))
    solution = read_solution(options.solution, graph.labels, options.cover)
    if options.cover and solution.cover is None:
        raise InputError(f"{options.solution}: --cover: the file holds no vertex cover")
    solution = replace(
        solution,
        complement=solution.complement or options.complement,
        may_count_from_zero=solution.may_count_from_zero and not options.exact_labels,
    )
    verdict = check_claims(graph, solution)
    print(f"{'valid' if verdict.valid else 'invalid'}: {verdict.message}")
    return 0 if verdict.valid else EXIT_FAILURE
