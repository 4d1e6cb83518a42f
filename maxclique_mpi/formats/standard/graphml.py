"""GraphML, through networkx."""

import io
import re
from collections.abc import Iterator

import numpy as np

from maxclique_mpi.formats.standard.through_networkx import (
    check_depth,
    import_networkx,
    read_with,
    to_networkx,
)
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.graph import Graph


def _depth(data: bytes) -> int:
    """How deeply the elements nest, going by their tags alone."""
    letters = np.frombuffer(data + b"\0", np.uint8)
    marks = np.flatnonzero((letters == ord("<")) | (letters == ord("/")))
    is_slash, following = letters[marks] == ord("/"), letters[marks + 1]
    opens = ~is_slash & (following >= ord("A"))
    closes = np.where(is_slash, following == ord(">"), following == ord("/"))
    return int(np.cumsum(opens.astype(np.int8) - closes).max(initial=0))


def read(source: Source) -> Graph:
    check_depth(source, _depth(source.data))
    # The text is UTF-8 by now, whatever its declaration says.
    data = re.sub(rb"\A\s*<\?xml[^>]*>", b"", source.data)
    graphs = [match.start() for match in re.finditer(rb"<graph[\s>]", source.data)]
    if len(graphs) > 1:
        raise source.error("a second graph: a file must hold only one", graphs[1])
    return read_with(source, lambda networkx: networkx.read_graphml(io.BytesIO(data)))


def write(graph: Graph) -> Iterator[bytes]:
    output = io.BytesIO()
    import_networkx().write_graphml(to_networkx(graph), output)
    yield output.getvalue()
