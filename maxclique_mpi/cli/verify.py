"""`maxclique verify`: check a solution against its graph."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from maxclique_mpi.cli import EXIT_FAILURE
from maxclique_mpi.cli.arguments import (
    add_flag,
    add_reading_flags,
    command_parser,
    read_with_notes,
    reading_of,
)
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import READ_FORMATS
from maxclique_mpi.formats.solutions.files import read_solution
from maxclique_mpi.run.covers import check_claims

EXAMPLES = """examples:
  maxclique verify keller4.clq keller4.sol
  maxclique graph.csv --json | maxclique verify graph.csv -

The exit status is 0 for a valid solution, 1 for an invalid one, and 2 for a bad file."""


def build_parser() -> argparse.ArgumentParser:
    about = "Check that a solution is a clique of the size and weight that it claims."
    parser = command_parser("verify", about, epilog=EXAMPLES)
    add = partial(add_flag, parser)
    add("graph", "the graph's file, or - for standard input")
    add("solution", "a result, a DIMACS solution or a list of vertices; or -")
    add("--complement", "check for an independent set")
    add("--cover", "a plain list is a vertex cover")
    add("--format FORMAT", "the graph's format: %(choices)s", choices=READ_FORMATS)
    text = "never count a DIMACS solution's vertices from 0, as the challenge's own files do"
    add("--exact-labels", text)
    add_reading_flags(add)
    return parser


def main(arguments: Sequence[str]) -> int:
    options = build_parser().parse_args(arguments)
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
