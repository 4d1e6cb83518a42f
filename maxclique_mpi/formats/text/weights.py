"""The weights that follow the edges on a text's lines."""

import re

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats.rules import NO_EDGE_WEIGHTS
from maxclique_mpi.formats.text.source import Source

ATTRIBUTES = re.compile(rb"\{['}][^\n]*")
WEIGHT_ATTRIBUTE = re.compile(rb"'weight': (?:np\.\w+\()?([-+.\deE]+)")


def line_weights(
    source: Source, start: int, column: int, edge_count: int, comments: str
) -> NDArray[np.float64]:
    """The word in this column of each line from `start`, which is an edge."""
    from maxclique_mpi.formats.text.table import checked_scan

    scan = checked_scan(source, start, "", "-" * column + "v", comments)
    is_number = np.isfinite(scan.values)
    if len(is_number) != edge_count or (edge_count and not is_number.any()):
        raise source.error(NO_EDGE_WEIGHTS)
    if not is_number.all():
        position = int(scan.positions[is_number.argmin()])
        raise source.error("a threshold needs a number as this edge's weight", position)
    return scan.values


def attribute_weights(source: Source, start: int, edge_count: int) -> NDArray[np.float64]:
    """The weights in the dictionaries that networkx writes after each edge."""
    weights = []
    for attributes in ATTRIBUTES.finditer(source.data, start):
        match = WEIGHT_ATTRIBUTE.search(attributes[0])
        try:
            weights.append(float(match[1] if match else b""))
        except ValueError:
            raise source.error("this edge has no 'weight'", attributes.start()) from None
    if len(weights) != edge_count:
        raise source.error(NO_EDGE_WEIGHTS)
    return np.array(weights)
