"""The values in an edge list say which of its rows are edges."""

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.edge_list.ends import Ends
from maxclique_mpi.formats.edge_list.layout import TOO_WIDE, EdgeTable
from maxclique_mpi.formats.request import Rule, is_complete, is_oddly_complete
from maxclique_mpi.formats.text.numbers import MISSING, NUMBER, TICK, WORDS
from maxclique_mpi.formats.text.source import shown
from maxclique_mpi.formats.text.table import attribute_weights, roles_of
from maxclique_mpi.formats.text.titles import Tool
from maxclique_mpi.graph import Graph


def non_edges_sign(
    graph: Graph,
    pairs: NDArray[np.int64],
    values: NDArray[np.float64],
    are_truths: bool,
    tool: Tool | None,
) -> tuple[str, str] | None:
    """Say why a list seems to hold pairs that are no edges, and which threshold to advise.

    A melted matrix is such a list. `graph` has every row as an edge. An empty cell is -inf.
    """
    is_loop = pairs[:, 0] == pairs[:, 1]
    values = values[~is_loop]
    if tool and tool.least_edge and (values < tool.least_edge).any():
        return f"this table of {tool.name} lists unrelated pairs too", "X"
    zeros = np.count_nonzero(values == 0)
    are_flags = bool(((values == 0) | (values == 1)).all())
    is_many = zeros >= max(tuning.FEW_ZEROS, tuning.FEW_ZEROS_FRACTION * len(values))
    if are_flags and zeros and (are_truths or is_many):
        return "the rows are marked 1 or 0, true or false", "1"
    if not is_complete(graph) or (are_flags and not zeros):
        return None
    is_whole_matrix = is_loop.sum() == graph.vertex_count
    has_gaps = graph.vertex_count > 3 and bool((values == 0).any() or np.isinf(values).any())
    if is_whole_matrix or has_gaps or (is_oddly_complete(graph) and np.ptp(values)):
        return "every pair of vertices is listed, with a value", "1" if are_flags else "X"
    return None


def column_values(edges: EdgeTable, ends: Ends, column: int) -> NDArray[np.float64]:
    values = ends.values
    if values is None or column != edges.choice.value:
        values = edges.table.scan(edges.start, roles_of((), column)).values
    return values if ends.kept is None else values[ends.kept]


def kept_rows(edges: EdgeTable, ends: Ends, rule: Rule) -> NDArray[np.bool_]:
    """Mark the rows whose value meets the rule."""
    source, column = edges.source, edges.choice.value
    if column is None:
        return rule.keeps(attribute_weights(source, edges.start, len(ends.pairs)))
    may_be_wide = ends.ragged >= 0 or edges.width > len(edges.header)
    if may_be_wide and edges.header and not edges.is_commented:
        scan = edges.table.scan(edges.start, "")  # A decimal comma may have cut a value in two.
        is_wide = scan.widths - edges.table.margin > len(edges.header)
        source.refuse_first(is_wide, scan.positions, TOO_WIDE)
    values = column_values(edges, ends, column)
    if (is_text := np.isnan(values) | (values == TICK)).any():
        positions = edges.table.scan(edges.start, "").positions
        position = int((positions if ends.kept is None else positions[ends.kept])[is_text.argmax()])
        cell = edges.table.row_at(position, column + 1).cells[column]
        raise source.error(f"the weight {shown(cell)} is not a number", position)
    if (missing := np.count_nonzero(values == MISSING)) == len(values):
        raise source.error(f"column {edges.view.name(column)} holds no values")
    if missing:
        source.warn(f"rows without a weight are no edges, and there are {missing:,}")
    return rule.keeps(values) & (values != MISSING)


def _check_column(edges: EdgeTable, ends: Ends, graph: Graph, column: int) -> int:
    """Stop if these values say that some rows are no edges; else count their zeros."""
    source, choice = edges.source, edges.choice
    values = column_values(edges, ends, column)
    has_words = not WORDS.keys().isdisjoint(edges.column(column))
    sign = non_edges_sign(graph, ends.pairs, values, has_words, choice.tool)
    if sign and not (source.insists or len(source.request.columns) == 2):
        cause, least = sign
        distances = ", --at-most X for distances" * (least == "X")
        names = [edges.view.name(index) for index in (*edges.columns, column)]
        named = "" if column == choice.value else edges.command(names) + " "
        raise source.error(
            f"{cause}; use {named}--threshold {least} for the rows of at least {least}"
            f"{distances}, or {edges.naming} alone for all rows"
        )
    if sign:
        source.warn(f"{sign[0]}, and every row is taken as an edge; --threshold X keeps fewer")
    return int(np.count_nonzero(values == 0))


def check_values(edges: EdgeTable, ends: Ends, graph: Graph) -> None:
    """Without a rule every row is an edge: stop if the values say otherwise."""
    column, zeros = edges.choice.value, ends.zeros or 0
    if column is not None:
        has_words = not WORDS.keys().isdisjoint(edges.column(column))
        is_plain = ends.zeros == 0 and edges.view.width == 3 and not edges.choice.tool
        if not is_plain or is_complete(graph) or has_words:
            zeros = _check_column(edges, ends, graph, column)
    elif is_oddly_complete(graph):
        for further in edges.further_columns():
            if any(map(NUMBER.fullmatch, edges.column(further))):
                _check_column(edges, ends, graph, further)
                break
    if zeros:
        edges.source.warn(f"rows with the value 0 count as edges too, and there are {zeros:,}")
