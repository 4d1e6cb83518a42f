"""Cytoscape's edge table has no ends: each edge is named `source (interaction) target`."""

import re

import numpy as np

from maxclique_mpi.formats.edge_list.ends import Ends
from maxclique_mpi.formats.edge_list.headers import CERTAIN, titled_pairs
from maxclique_mpi.formats.edge_list.layout import EdgeTable
from maxclique_mpi.formats.text.numbers import NUMBER
from maxclique_mpi.formats.text.source import shown
from maxclique_mpi.formats.text.table import names_of, roles_of


def name_columns(edges: EdgeTable) -> tuple[int, int] | None:
    """The columns of the edges' names and interactions, if the table has no others for its ends."""
    if edges.source.request.columns or CERTAIN in titled_pairs(edges.header).values():
        return None
    for titles in (("shared name", "shared interaction"), ("name", "interaction")):
        if "shared name" in edges.header and set(titles) <= set(edges.header):
            return edges.header.index(titles[0]), edges.header.index(titles[1])
    return None


def value_column(edges: EdgeTable) -> int | None:
    found = edges.view.titled("weight")
    if edges.source.rule and len(found) != 1:
        raise edges.source.error("for a threshold, title the column of the values 'weight'")
    return found[0] if found else None


def ends_in_names(edges: EdgeTable, columns: tuple[int, int]) -> Ends:
    scan = edges.table.scan(edges.start, roles_of(columns))
    cells, ids, _ = names_of(scan)
    cells.append("")  # the id of an empty cell is -1
    numbers: dict[str, int] = {}
    listed = []
    rows = ids.reshape(-1, 2)[:, :: 1 if columns[0] < columns[1] else -1].tolist()
    for (name, interaction), position in zip(rows, scan.positions.tolist(), strict=True):
        ends = re.split(rf" \({re.escape(cells[interaction])}\) ", cells[name])
        if len(ends) != 2:
            cause = f"expected 'SOURCE ({cells[interaction]}) TARGET', found {shown(cells[name])}"
            raise edges.source.error(cause, position)
        listed += [numbers.setdefault(end.strip(), len(numbers)) for end in ends]
    is_number = np.array([bool(NUMBER.fullmatch(name)) for name in numbers], bool)
    pairs = np.array(listed, np.int64).reshape(-1, 2)
    return Ends(pairs, -1, list(numbers), is_number, scan.positions)
