"""The one decision about what a file is: by its marks, its name, then which readings fit."""

import re
from collections.abc import Callable
from itertools import islice
from typing import TYPE_CHECKING

from maxclique_core.graphs.text_scan import PairScan, find_line
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.catalogue import format_of_name, suffix_of
from maxclique_mpi.formats.text.source import Source, is_natural, shown
from maxclique_mpi.graph import Graph

if TYPE_CHECKING:
    from maxclique_mpi.formats.text.table import Table

SAMPLE_BYTES = 1 << 16
# Each mark is a pattern, and a piece of it in lower case that is far quicker to look for.
MARKS = {
    "mtx": (b"matrixmarket", rb"(?i)\A\s*%+\s*MatrixMarket"),
    "graphml": (b"<graphml", rb"\A\s*<(?s:.*)<graphml|\A\s*<graphml"),
    "pajek": (b"*vertices", rb"(?im)^[ \t]*\*vertices\s+\d"),
    "gexf": (b"<gexf", rb"\A\s*<"),
    "json": (b"{", rb'\A\s*\{\s*"'),
    "dot": (
        b"graph",
        rb"(?im)^[ \t]*(/\*.*\*/ *)?(strict\s+)?(di)?graph"
        rb'(\s+(\w+|"[^"\n]*"))?\s*\{(?!\'|\}\s*\w)',
    ),
    # After DOT, in which `graph [` sets attributes.
    "gml": (b"graph", rb'(?m)^[ \t]*(Creator "[^"]*" +)?graph\s*\['),
    "graph6": (b"6<<", rb"\A\s*>>(graph|sparse|digraph)6<<"),
}
FOREIGN = {
    "HTML or XML, perhaps the page of a failed download": (
        b"<",
        rb"(?i)\A\s*<(!doctype|html|\?xml)",
    ),
    "a JSON list": (b"{", rb"\A\s*\[\s*\{"),
    "JSON or a printed array": (b"[", rb"\A\s*(array\()?\[\s*\["),
    "a DIMACS solution": (b"s cqu", rb"(?m)^s cqu "),
    "UCINET's DL": (b"=", rb"(?i)\Adl[\s,]+(n|nr|nc|nm|format)\s*="),
    "GDF": (b"nodedef>", rb"(?i)\Anodedef>"),
    "LEDA": (b"leda.graph", rb"(?m)^LEDA\.GRAPH"),
    "Trivial Graph Format": (b"\n#", rb"\A[01] [^\d\s].*\n(\d+ [^\d\s].*\n)++#\r?\n\d+ \d+"),
    "LGL": (
        b"\n#",
        rb"\A# \S+\r?\n(\S+ \d+\r?\n)*+([^#\s,;]+( [-+]?[\d.][-+.\de]*)?\r?\n)++# \S+\r?\n",
    ),
}
DIMACS_HEADER = re.compile(r"(?i)\s*p\s+(\w+\s+\d+\s+\d+|(edges?|col)\s+\d+|\d+\s+\d+\s*$)")
DIMACS_EDGE = re.compile(r"(?i)\s*e\s+\d+\s+\d+")
# Suffixes that people give to any table.
VAGUE = ("edgelist", "csv", "tsv", "pajek", "sif", "adjlist", "nde")
HYPERGRAPH_SUFFIXES = (".hgr", ".hypergraph", ".hmetis")


def _is_dimacs(source: Source) -> bool:
    """Whether a header comes early, or the edges begin without one."""
    lines = [line for _, line in islice(source.heads(comments="cC#%"), 8)]
    return any(map(DIMACS_HEADER.match, lines)) or (
        len(lines) > 1 and all(map(DIMACS_EDGE.match, lines))
    )


def _fits(source: Source, read: Callable[[Source], Graph]) -> bool:
    """Whether a reader takes the text without a complaint."""
    trial = Source(source.name, source.data)
    try:
        read(trial)
    except InputError:
        return False
    return not trial.notes


def _has_documented_header(table: "Table") -> bool:
    """Whether a tool's header, or a comment, says that the rows are pairs."""
    from maxclique_mpi.formats.edge_list import layout
    from maxclique_mpi.formats.text import titles

    rows = (row.cells for row in table.rows[:2])
    return bool(any(map(titles.tool_of, rows)) or layout.commented_header(table))


def _detect_cells(table: "Table") -> str | None:
    from maxclique_mpi.formats.matrix import frame as frames
    from maxclique_mpi.formats.standard import name_lists

    if _has_documented_header(table):
        return "edgelist"
    frame = None if frames.is_long_and_narrow(table) else frames.find_frame(table)
    if frames.packed_rows(table) or (frame and frames.is_matrix(frame, table)):
        return "matrix"
    if name_lists.is_sif(table):
        return "sif"
    if marks := frames.unknown_marks(table):
        raise table.source.error(
            f"this looks like a matrix of {' and '.join(map(shown, marks))}; "
            "write 1 for an edge and 0 for none, or use --columns FROM TO for a list of edges"
        )
    return None


def _detect_numbers(source: Source) -> str | None:
    """The format of rows of numbers under a header that they bear out."""
    from maxclique_mpi.formats.standard import number_rows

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


def _is_plain_list(table: "Table") -> bool:
    """Whether the rows are pairs, or have a header that names the ends, whatever the suffix."""
    from maxclique_mpi.formats.text import titles

    rows = table.rows
    has_tabs = bool(rows) and table.source.head_at(rows[0].position).endswith("\t")
    are_pairs = all(row.width == 2 for row in rows) and not has_tabs
    return are_pairs or titles.end_columns(rows[0].cells) is not None


def _is_degrees_first(table: "Table") -> bool:
    """Whether a count is followed by that many rows, which count the vertices."""
    rows = table.rows
    if len(rows) < 3 or rows[0].width > 1 or not is_natural(rows[0].cells[0]):
        return False
    vertices = rows[1 : int(rows[0].cells[0]) + 1]
    is_counted = all(row.cells[0] == str(number) for number, row in enumerate(vertices))
    return len(vertices) > 1 and is_counted and all(row.width == 2 for row in rows[1:])


def _detect_table(source: Source, named: str | None) -> str:
    from maxclique_mpi.formats.edge_list import layout
    from maxclique_mpi.formats.standard import name_lists
    from maxclique_mpi.formats.text.table import Table

    lines = [line for _, line in islice(source.heads(comments="#%"), 2)]
    if name_lists.is_marked(source):
        return "adjlist"
    is_declared = layout.KONECT_BANNER.match(source.data) or (
        source.data.find(b"#", 0, SAMPLE_BYTES) + source.data.find(b"%", 0, SAMPLE_BYTES) > -2
        and layout.commented_header(Table.of(source))
    )
    if not lines or is_declared:
        return "sif" if named == "sif" and not lines else "edgelist"
    is_piped = len(lines) > 1 and all("|" in line for line in lines)
    is_coded = all(re.fullmatch(r"\s*[:&]?[?-~]+\s*", line) for line in lines)
    is_column = len(set(map(len, lines))) > 1 and lines[0].lstrip()[0] != ":"  # of names
    if is_coded and not (is_piped or is_column) and named not in ("sif", "adjlist"):
        return "graph6"
    if named in ("sif", "adjlist", "nde") and not _is_plain_list(Table.of(source)):
        return named
    is_padded = re.match(r"\s*0\d", lines[0])  # a packed row of a matrix, and no count
    if not is_padded and (format := _detect_numbers(source)):
        return format
    table = Table.of(source)
    if format := _detect_cells(table):
        return format
    if _is_degrees_first(table):
        return "nde"
    return "adjlist" if name_lists.is_adjacency_lists(table) else "edgelist"


def _marked(sample: bytes, marks: dict[str, tuple[bytes, bytes]]) -> str | None:
    lower = sample.lower()
    found = (
        kind for kind, (piece, mark) in marks.items() if piece in lower and re.search(mark, sample)
    )
    return next(found, None)


def _detect(source: Source) -> str:
    if _is_dimacs(source):
        return "dimacs"
    start = find_line(source.data, 0, b"")
    sample = source.data[start : start + SAMPLE_BYTES]
    if format := _marked(sample, MARKS):
        return format
    if kind := "LGL" if suffix_of(source.name) == ".lgl" else _marked(sample, FOREIGN):
        raise source.error(
            f"this looks like {kind}, which is not a graph format read here; "
            "save the graph as GraphML, GML or a CSV of its edges"
        )
    if suffix_of(source.name) in HYPERGRAPH_SUFFIXES:
        raise source.error(
            "the suffix is that of a hypergraph, whose rows are sets and not pairs; "
            "if this is a graph, name its --format"
        )
    named = format_of_name(source.name)
    if source.request.columns and (named is None or named in VAGUE):
        return "edgelist"
    return _detect_table(source, named) if named is None or named in VAGUE else named


def decide_format(source: Source, given: str | None) -> str:
    """The source's format, or InputError if it is foreign or ambiguous."""
    if binary := source.binary_format:
        if given is not None and not binary.startswith(given):
            raise source.error(
                f"this is {'a numpy array' if binary == 'numpy' else 'binary DIMACS'}, not {given}"
            )
        return binary
    if given in ("csv", "tsv") and not source.request.columns:  # these leave the table's kind open
        from maxclique_mpi.formats.text.table import Table

        return _detect_cells(Table.of(source)) or given
    return given or _detect(source)
