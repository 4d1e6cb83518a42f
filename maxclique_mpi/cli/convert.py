"""`maxclique convert` writes a graph in another format."""

from collections.abc import Sequence

from maxclique_mpi.cli import say
from maxclique_mpi.cli.arguments import graph_command, read_with_notes, reading_of
from maxclique_mpi.formats import FORMATS, write_graph

EXAMPLES = """examples:
  maxclique convert keller4.clq.b keller4.clq
  maxclique convert friends.csv friends.graph.gz
  maxclique convert friends.csv - --to graph6"""


def main(arguments: Sequence[str]) -> int:
    parser, add = graph_command("convert", "Write a graph in another format.", EXAMPLES)
    add("output", "the file to write, or - for standard output")
    add("--to FORMAT", "the output's format (default: by its name, else dimacs)", choices=FORMATS)
    options = parser.parse_args(arguments)
    graph = read_with_notes(options.graph, **reading_of(options))
    for note in write_graph(graph, options.output, options.to):
        say(note)
    return 0
