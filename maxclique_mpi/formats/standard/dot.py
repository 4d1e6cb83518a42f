"""DOT is read through Graphviz's own parser."""

import re
from collections.abc import Iterator

from maxclique_mpi.formats.standard.attributes import SECOND_GRAPH, attributed_graph, check_depth
from maxclique_mpi.formats.text.libraries import optional_library, parsing
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import require_memory

TOKEN = re.compile(
    rb'(?s)(?P<comment>//[^\n]*|#[^\n]*|/\*.*?(?:\*/|\Z))|"(?:[^"\\]|\\.)*+"?|-[->]'
    rb"|[A-Za-z_\x80-\xff][\w\x80-\xff]*+|-?(?:\d++\.?\d*+|\.\d++)(?P<stuck>[\w.\x80-\xff]++)?|\S"
)
ANGLE = re.compile(rb"[<>]")
BYTES_PER_EDGE = 500
KEYS = ("name", "label", "weight")
DISGUISE = "\ufdd0"  # Unicode keeps this for a program's own use.


def _tokens(data: bytes) -> Iterator[re.Match[bytes]]:
    """Yield all tokens but comments and the insides of HTML labels."""
    position = 0
    while match := TOKEN.search(data, position):
        position, depth = match.end(), int(match[0] == b"<")
        while depth and (angle := ANGLE.search(data, position)):
            position, depth = angle.end(), depth + (1 if angle[0] == b"<" else -1)
        if not match["comment"]:
            yield match


def _check(source: Source) -> None:
    """Refuse what Graphviz would pass over or cut in two, and what it could not hold."""
    opened: list[int] = []
    is_over, previous, last_group, joined_group, edge_count = False, b"", 0, 0, 0
    for number, token in enumerate(_tokens(source.data)):
        if is_over and token[0] != b";":
            raise source.error(SECOND_GRAPH, token.start())
        if token["stuck"]:
            name = shown(token[0].decode(errors="replace"))
            raise source.error(f"DOT would cut {name} in two; put it in quotes", token.start())
        if token[0] == b"{":
            opened.append(number)
            check_depth(source, len(opened))
        elif token[0] == b"}" and opened:
            last_group, is_over = number - opened.pop(), not opened
            edge_count += last_group * joined_group * (not is_over)
            joined_group = 0
        elif token[0] in (b"--", b"->"):  # Between two groups, it joins all their pairs.
            joined_group = last_group if previous == b"}" else joined_group and 1
        previous = token[0]
    require_memory(BYTES_PER_EDGE * edge_count, f"{source.name}: joining its groups of nodes")


def _plain(text: object) -> str:
    return str(text or "").replace(DISGUISE, "")


def read(source: Source) -> Graph:
    _check(source)
    pygraphviz = optional_library("pygraphviz", f"{source.name}: DOT")
    # Graphviz would obey `charset`, though the text is UTF-8 by now, and it keeps the names that
    # begin with % for itself.
    text = source.data.decode(errors="replace").replace('"%', f'"{DISGUISE}%')
    text = text.replace("charset", f"char{DISGUISE}set")
    with parsing(f"{source.name}: Graphviz cannot parse it"):
        parsed = pygraphviz.AGraph(string=text)
        nodes = [
            (_plain(node), {key: _plain(node.attr[key]) or None for key in KEYS})
            for node in parsed.nodes_iter()
        ]
        edges = [
            (_plain(edge[0]), _plain(edge[1]), edge.attr["weight"]) for edge in parsed.edges_iter()
        ]
    # A label is a caption, and stands for the name only where that is a running number.
    is_numbered = all(node.isdigit() for node, _ in nodes)
    return attributed_graph(source, nodes, edges, ("name", "label") if is_numbered else ())
