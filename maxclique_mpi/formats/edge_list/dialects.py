"""Some tools write edge lists whose two columns of ends do not tell the whole story.

Cytoscape has no ends, and names each edge `source (interaction) target`. PLINK and KING tell
individuals apart by family and ID together. KONECT numbers both sides of a bipartite graph from 1,
and has rows that remove edges.
"""

import re

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats.edge_list.columns import Choice
from maxclique_mpi.formats.edge_list.ends import Ends
from maxclique_mpi.formats.edge_list.layout import KONECT_BANNER, EdgeTable
from maxclique_mpi.formats.edge_list.values import column_values
from maxclique_mpi.formats.samples import told_apart
from maxclique_mpi.formats.text.numbers import NUMBER
from maxclique_mpi.formats.text.source import shown
from maxclique_mpi.formats.text.titles import CERTAIN, plain, titled_pairs

SIGN_COLUMN, TIME_COLUMN = 2, 3


def cytoscape_columns(edges: EdgeTable) -> tuple[int, int] | None:
    """Find the columns of the edges' names and interactions, if no others hold the ends."""
    if edges.source.request.columns or CERTAIN in titled_pairs(edges.header).values():
        return None
    for titles in (("shared name", "shared interaction"), ("name", "interaction")):
        if "shared name" in edges.header and set(titles) <= set(edges.header):
            return edges.header.index(titles[0]), edges.header.index(titles[1])
    return None


def cytoscape_ends(edges: EdgeTable, columns: tuple[int, int]) -> Ends:
    """Read the ends from the edges' names, whose column becomes the table's choice."""
    weights = edges.view.titled("weight")
    if edges.source.rule and len(weights) != 1:
        raise edges.source.error("for a threshold, title the column of the values 'weight'")
    edges.choice = Choice((columns[0], columns[0]), weights[0] if weights else None, True)
    cells, ids, scan = edges.table.columns(edges.start, *columns)
    numbers: dict[str, int] = {}
    listed = []
    for (name, interaction), position in zip(ids.tolist(), scan.positions.tolist(), strict=True):
        ends = re.split(rf" \({re.escape(cells[interaction])}\) ", cells[name])
        if len(ends) != 2:
            cause = f"expected 'SOURCE ({cells[interaction]}) TARGET', found {shown(cells[name])}"
            raise edges.source.error(cause, position)
        listed += [numbers.setdefault(end.strip(), len(numbers)) for end in ends]
    is_number = np.array([bool(NUMBER.fullmatch(name)) for name in numbers], bool)
    pairs = np.array(listed, np.int64).reshape(-1, 2)
    return Ends(pairs, -1, list(numbers), is_number, scan.positions)


def tell_samples_apart(edges: EdgeTable, ends: Ends, columns: dict[str, tuple[int, int]]) -> None:
    assert ends.names is not None
    source, qualifiers = edges.source, {}
    for title, pair in columns.items():
        cells, ids, _ = edges.table.columns(edges.start, *pair)
        qualifiers[title] = cells, ids if ends.kept is None else ids[ends.kept]
    told = told_apart((ends.names, ends.pairs), qualifiers, source.request.qualifiers)
    ends.names, ends.pairs, added = told
    if added:
        ends.is_number = np.zeros(len(ends.names), bool)
        name = ":".join(title for title in ("FID", "IID", "SID") if title in (*added, "IID"))
        source.note(f"an ID comes in several families or samples, so the vertices are named {name}")
    # PLINK 2 has the same titles, but as a comment, and lists all pairs.
    if {"fid1", "id1", "kinship"} <= {*map(plain, edges.header)} and not edges.is_commented:
        source.warn("KING's .kin0 leaves out the pairs within a family, which are in its .kin")


def konect_banner(edges: EdgeTable) -> tuple[bytes, bytes]:
    """Return the words of the first line: the kind of graph, and what its third column holds."""
    match = KONECT_BANNER.match(edges.source.data)
    return (match[1], match[2]) if match else (b"", b"")


def surviving_rows(edges: EdgeTable, ends: Ends) -> NDArray[np.bool_] | None:
    """Where 1 adds an edge and -1 removes it, mark each surviving edge's last addition."""
    source, (kind, weights) = edges.source, konect_banner(edges)
    is_dynamic = weights == b"dynamic"
    is_told = source.insists or (bool(source.request.columns) and not kind)
    if not is_dynamic and (edges.width != 4 or is_told or b"signed" in weights):
        return None
    if edges.columns != (0, 1) or source.data.find(b"-", edges.start) < 0:
        return None
    signs = column_values(edges, ends, SIGN_COLUMN)
    if not (np.abs(signs) == 1).all() or signs.min(initial=1) > 0:
        return None
    tails, heads = (ends.pairs if kind in (b"asym", b"bip") else np.sort(ends.pairs, axis=1)).T
    order = np.lexsort((column_values(edges, ends, TIME_COLUMN), heads, tails))
    is_last = np.append((np.diff(tails[order]) != 0) | (np.diff(heads[order]) != 0), True)
    is_first = np.roll(is_last, 1)
    if not is_dynamic and (signs[order[is_first]] < 0).any():
        return None  # A sign of a pair that was never added is no removal.
    if not (is_dynamic or kind):
        raise source.error(
            "rows with -1 seem to remove earlier edges; put '% sym dynamic' on the first line "
            f"to apply them, or use {edges.naming} to take every row as an edge"
        )
    survives = np.zeros(len(signs), bool)
    survives[order[is_last]] = True
    source.note(f"applied {np.count_nonzero(signs < 0):,} removals of edges")
    return survives & (signs > 0)
