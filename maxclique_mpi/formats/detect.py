"""What a file is gets decided once: by its marks, then its name, then which readings fit."""

import re
from itertools import islice

from maxclique_core.graphs.text_scan import find_line
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.catalogue import format_of_name, suffix_of
from maxclique_mpi.formats.text.source import Source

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
    # This comes after DOT, in which `graph [` sets attributes.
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
# People give these formats' suffixes to any table.
VAGUE = ("edgelist", "csv", "tsv", "pajek", "sif", "adjlist", "nde")
HYPERGRAPH_SUFFIXES = (".hgr", ".hypergraph", ".hmetis")


def _is_dimacs(source: Source) -> bool:
    """Tell whether a header comes early, or the edges begin without one."""
    lines = [line for _, line in islice(source.heads(comments="cC#%"), 8)]
    return any(map(DIMACS_HEADER.match, lines)) or (
        len(lines) > 1 and all(map(DIMACS_EDGE.match, lines))
    )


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
    sample = source.data[start : start + tuning.SAMPLE_BYTES]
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
    if named is not None and named not in VAGUE:
        return named
    if source.request.columns:
        return "edgelist"
    from maxclique_mpi.formats.detect_table import detect_table

    return detect_table(source, named)


def decide_format(source: Source, given: str | None) -> str:
    """Return the source's format, or raise InputError if it is foreign or ambiguous."""
    if binary := source.binary_format:
        if given is not None and not binary.startswith(given):
            kind = "a numpy array" if binary == "numpy" else "binary DIMACS"
            raise source.error(f"this is {kind}, not {given}")
        return binary
    if given in ("csv", "tsv") and not source.request.columns:  # These leave the table's kind open.
        from maxclique_mpi.formats.detect_table import detect_cells

        return detect_cells(source) or given
    return given or _detect(source)
