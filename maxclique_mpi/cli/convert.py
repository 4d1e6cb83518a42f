"""`maxclique convert`: write a graph in another format."""

import argparse
from collections.abc import Sequence

from maxclique_mpi.cli import say
from maxclique_mpi.cli.reading import add_reading_flags, reading_of
from maxclique_mpi.formats import FORMATS, READ_FORMATS, read_graph, write_graph

EXAMPLES = """examples:
  maxclique convert keller4.clq.b keller4.clq
  maxclique convert friends.csv friends.graph.gz
  maxclique convert friends.csv - --to graph6"""


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="maxclique convert",
        description="Write a graph in another format.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("input", help="the graph's file, or - for standard input")
    parser.add_argument("output", help="the file to write, or - for standard output")
    for flag, choices, text in (
        ("--format", READ_FORMATS, "the input's format: %(choices)s"),
        ("--to", FORMATS, "the output's format (default: by its name, else dimacs)"),
    ):
        parser.add_argument(flag, choices=choices, metavar="FORMAT", help=text)
    add_reading_flags(parser)
    return parser


def main(arguments: Sequence[str]) -> int:
    options = build_parser().parse_args(arguments)
    graph = read_graph(options.input, **reading_of(options))
    for note in (*graph.notes, *write_graph(graph, options.output, options.to)):
        say(note)
    return 0
