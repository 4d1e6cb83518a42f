"""`maxclique convert`: write a graph in another format."""

import argparse
from collections.abc import Sequence
from functools import partial

from maxclique_mpi.cli import say
from maxclique_mpi.cli.arguments import (
    add_flag,
    add_reading_flags,
    command_parser,
    read_with_notes,
    reading_of,
)
from maxclique_mpi.formats import FORMATS, READ_FORMATS, write_graph

EXAMPLES = """examples:
  maxclique convert keller4.clq.b keller4.clq
  maxclique convert friends.csv friends.graph.gz
  maxclique convert friends.csv - --to graph6"""


def build_parser() -> argparse.ArgumentParser:
    parser = command_parser("convert", "Write a graph in another format.", epilog=EXAMPLES)
    add = partial(add_flag, parser)
    add("input", "the graph's file, or - for standard input")
    add("output", "the file to write, or - for standard output")
    add("--format FORMAT", "the input's format: %(choices)s", choices=READ_FORMATS)
    add("--to FORMAT", "the output's format (default: by its name, else dimacs)", choices=FORMATS)
    add_reading_flags(add)
    return parser


def main(arguments: Sequence[str]) -> int:
    options = build_parser().parse_args(arguments)
    graph = read_with_notes(options.input, **reading_of(options))
    for note in write_graph(graph, options.output, options.to):
        say(note)
    return 0
