"""`maxclique verify`: check a solution against its graph."""

import argparse
from collections.abc import Sequence
from dataclasses import replace

from maxclique_mpi.cli import EXIT_FAILURE, say
from maxclique_mpi.cli.reading import add_reading_flags, reading_of
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import READ_FORMATS, read_graph
from maxclique_mpi.formats.solutions.files import read_solution
from maxclique_mpi.run.covers import check_claims

EXAMPLES = """examples:
  maxclique verify keller4.clq keller4.sol
  maxclique graph.csv --json | maxclique verify graph.csv -

The exit status is 0 for a valid solution, 1 for an invalid one, and 2 for a bad file."""


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="maxclique verify",
        description="Check that a solution is a clique of the size and weight that it claims.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("graph", help="the graph's file, or - for standard input")
    parser.add_argument("solution", help="a result, a DIMACS solution or a list of vertices; or -")
    parser.add_argument("--complement", action="store_true", help="check for an independent set")
    parser.add_argument("--cover", action="store_true", help="a plain list is a vertex cover")
    parser.add_argument(
        "--format", choices=READ_FORMATS, metavar="FORMAT", help="the graph's format: %(choices)s"
    )
    parser.add_argument(
        "--exact-labels",
        action="store_true",
        help="never count a DIMACS solution's vertices from 0, as the challenge's own files do",
    )
    add_reading_flags(parser)
    return parser


def main(arguments: Sequence[str]) -> int:
    options = build_parser().parse_args(arguments)
    if options.graph == options.solution == "-":
        raise InputError("only one of the graph and the solution can be standard input")
    graph = read_graph(options.graph, **reading_of(options))
    for note in graph.notes:
        say(note)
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
