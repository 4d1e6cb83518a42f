"""GML, through networkx."""

import re
from collections.abc import Iterator

import numpy as np

from maxclique_mpi.formats.standard.attributes import check_depth
from maxclique_mpi.formats.standard.through_networkx import (
    import_networkx,
    read_with,
    to_networkx,
)
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.graph import Graph

TEXT = re.compile(rb'"[^"]*+"?|#[^\n]*')
NOT_BRACKETS = bytes(byte for byte in range(256) if byte not in b"[]")
BARE_EXPONENT = re.compile(TEXT.pattern + rb"|(?<![\w.])(\d++)(?=[eE][-+]?\d)")
OPENING = re.compile(rb'(?m)^[ \t]*+(Creator "[^"\n]*" +)?graph\s*+\[')
# Shorter runs stay, so that errors name the right line in any ordinary file.
BLANK_LINES = re.compile(rb"\n(?=\s{1000})\s*+")


def _depth(data: bytes) -> int:
    brackets = np.frombuffer(TEXT.sub(b"", data).translate(None, NOT_BRACKETS), np.uint8)
    steps = np.where(brackets == ord("["), np.int8(1), np.int8(-1))
    return int(np.cumsum(steps, dtype=np.int32).max(initial=0))


def _with_point(match: re.Match[bytes]) -> bytes:
    return match[1] + b".0" if match[1] else match[0]


def read(source: Source) -> Graph:
    check_depth(source, _depth(source.data))
    data = source.data
    if re.search(rb"[eE](?<=\d.)[-+]?\d", data):
        # networkx would take igraph's 2e+06 for a 2 and a key named e.
        data = BARE_EXPONENT.sub(_with_point, data)
    if not re.search(rb"multigraph\s+1", data):
        # Published files repeat edges without saying so, which networkx would refuse.
        data = OPENING.sub(rb"\g<0> multigraph 1 ", data, count=1)
    # networkx spends as long on a blank line as on any other.
    text = BLANK_LINES.sub(b"\n", data).decode(errors="replace")
    return read_with(source, lambda networkx: networkx.parse_gml(text, label=None))


def write(graph: Graph) -> Iterator[bytes]:
    for line in import_networkx().generate_gml(to_networkx(graph)):
        yield f"{line}\n".encode()
