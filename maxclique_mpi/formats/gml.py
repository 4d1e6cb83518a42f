"""GML, through networkx."""

import re
from collections.abc import Iterator
from typing import Any

from maxclique_mpi.formats.source import Source
from maxclique_mpi.formats.through_networkx import import_networkx, read_with, to_networkx
from maxclique_mpi.graph import Graph


def read(source: Source) -> Graph:
    text = source.data.decode(errors="replace")
    if not re.search(r"(?m)^\s*multigraph\s+1", text):
        # Published files repeat edges without saying so, which networkx would refuse.
        text = re.sub(r"(?m)^\s*graph\s*\[", r"\g<0> multigraph 1 ", text, count=1)

    def parse(networkx: Any) -> Any:
        parsed = networkx.parse_gml(text, label=None)
        for _, attributes in parsed.nodes(data=True):
            weight = attributes.get("weight")
            if isinstance(weight, str) and weight.isdecimal():  # GML quotes what exceeds 32 bits
                attributes["weight"] = int(weight)
        return parsed

    return read_with(source, parse)


def write(graph: Graph) -> Iterator[bytes]:
    for line in import_networkx().generate_gml(to_networkx(graph)):
        yield f"{line}\n".encode()
