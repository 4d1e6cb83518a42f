"""Text that bears no format's mark is known by which readings fit its rows."""

import re
from collections.abc import Callable
from itertools import islice

from maxclique_core.graphs.text_scan import PairScan
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.edge_list import layout
from maxclique_mpi.formats.matrix import frame as frames
from maxclique_mpi.formats.matrix.triangles import find_triangle
from maxclique_mpi.formats.standard import name_lists, number_rows, sif
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.source import Source, is_natural, shown
from maxclique_mpi.formats.text.table import Table
from maxclique_mpi.graph import Graph


def _fits(source: Source, read: Callable[[Source], Graph]) -> bool:
    """Tell whether a reader takes the text without a complaint."""
    trial = Source(source.name, source.data)
    try:
        read(trial)
    except InputError:
        return False
    return not trial.notes


def detect_cells(source: Source) -> str | None:
    table = Table.of(source)
    if any(titles.tool_of(row.cells) for row in table.rows[:2]) or layout.commented_header(table):
        return "edgelist"
    frame = None if frames.is_long_and_narrow(table) else frames.find_frame(table)
    if frames.packed_rows(table) or (frame and frames.is_matrix(frame, table)):
        return "matrix"
    if sif.is_sif(table):
        return "sif"
    if marks := frames.unknown_marks(table):
        raise source.error(
            f"this looks like a matrix of {' and '.join(map(shown, marks))}; "
            "write 1 for an edge and 0 for none, or use --columns FROM TO for a list of edges"
        )
    return None


def _detect_numbers(source: Source) -> str | None:
    """Return the format of rows of numbers under a header that they bear out."""
    if _fits(source, number_rows.read_lad):
        return "lad"
    if not _fits(source, number_rows.read_metis):
        return None
    as_edges = PairScan(source.data, 0, skipped=b"#%")
    if as_edges.stop < 0 and as_edges.ragged < 0 and len(as_edges.pairs) > 1:
        raise source.error(
            "this reads both as METIS and as an edge list; "
            "say which with --format metis or --format edgelist"
        )
    return "metis"


def _is_plain_list(table: Table) -> bool:
    """Tell whether the rows are pairs, or a header names the ends, whatever the suffix."""
    rows = table.rows
    has_tabs = bool(rows) and table.source.head_at(rows[0].position).endswith("\t")
    are_pairs = all(row.width == 2 for row in rows) and not has_tabs
    return are_pairs or titles.end_columns(rows[0].cells) is not None


def _is_degrees_first(table: Table) -> bool:
    """Tell whether a count is followed by that many rows, which count the vertices."""
    rows = table.rows
    if len(rows) < 3 or rows[0].width > 1 or not is_natural(rows[0].cells[0]):
        return False
    vertices = rows[1 : int(rows[0].cells[0]) + 1]
    is_counted = all(row.cells[0] == str(number) for number, row in enumerate(vertices))
    return len(vertices) > 1 and is_counted and all(row.width == 2 for row in rows[1:])


def detect_table(source: Source, named: str | None) -> str:
    lines = [line for _, line in islice(source.heads(comments="#%"), 2)]
    if name_lists.is_marked(source):
        return "adjlist"
    if find_triangle(source):
        return "matrix"
    if named == "sif" and not (lines and _is_plain_list(sif.table_of(source))):
        return "sif"
    is_declared = layout.KONECT_BANNER.match(source.data) or (
        source.data.find(b"#", 0, tuning.SAMPLE_BYTES)
        + source.data.find(b"%", 0, tuning.SAMPLE_BYTES)
        > -2
        and layout.commented_header(Table.of(source))
    )
    if not lines or is_declared:
        return "edgelist"
    is_piped = len(lines) > 1 and all("|" in line for line in lines)
    is_coded = all(re.fullmatch(r"\s*[:&]?[?-~]+\s*", line) for line in lines)
    is_column = len(set(map(len, lines))) > 1 and lines[0].lstrip()[0] != ":"  # It holds names.
    if is_coded and not (is_piped or is_column) and named not in ("sif", "adjlist"):
        return "graph6"
    if named in ("adjlist", "nde") and not _is_plain_list(Table.of(source)):
        return named
    is_padded = re.match(r"\s*0\d", lines[0])  # It is a matrix's packed row, and no count.
    if not is_padded and (format := _detect_numbers(source)):
        return format
    table = Table.of(source)
    if format := detect_cells(source):
        return format
    if _is_degrees_first(table):
        return "nde"
    return "adjlist" if name_lists.is_adjacency_lists(table) else "edgelist"
