"""In Matrix Market, every entry that is not zero is an edge."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs.text_scan import PairScan
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.labels import commented_labels, label_comments
from maxclique_mpi.formats.request import COMPLETE_MATRIX, NO_EDGE_WEIGHTS, is_oddly_complete
from maxclique_mpi.formats.text.source import Source, is_natural
from maxclique_mpi.formats.text.table import Table
from maxclique_mpi.formats.writing import edge_lines
from maxclique_mpi.graph import MAX_VERTICES, Graph

COMMENTED_SIZE = re.compile(rb"(?m)^%+ *(\d{1,18}) +(\d{1,18}) +(\d{1,18})[ \r]*$")
FORTRAN_EXPONENT = re.compile(rb"[dD](?<=[\d.].)(?=[-+]?\d)")
#: A size is the number of vertices, that of entries if the file says it, and where they begin.
Size = tuple[int, int | None, int]


def _build(
    source: Source, labels: Sequence[Hashable], pairs: NDArray[np.int64], banner: list[str]
) -> Graph:
    graph = source.build(labels, *pairs.T)
    if "real" in banner and source.rule is None and is_oddly_complete(graph):
        source.warn(COMPLETE_MATRIX.format(option="--threshold "))
    return graph


def _are_edges(
    source: Source, banner: list[str], start: int, column: int, is_loop: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Mark the lines from `start` whose value, from this column on, makes an edge."""
    parts, rule = 1 + ("complex" in banner), source.rule
    if source.data.find(b"D", start) >= 0 or source.data.find(b"d", start) >= 0:
        source = replace(source, data=FORTRAN_EXPONENT.sub(b"e", source.data))
    scan = Table(source).scan(start, "-" * column + "v" * parts)
    if len(scan.widths) != len(is_loop):
        raise source.error(f"expected {len(is_loop):,} values, found {len(scan.widths):,}", start)
    values = scan.values.reshape(-1, parts)
    is_bare = scan.widths <= column  # Network collections leave the values out.
    if rule and is_bare.all() and len(is_bare):
        raise source.error(NO_EDGE_WEIGHTS)
    is_wrong = ~np.isfinite(values).all(axis=1) & ~is_loop & (bool(rule) | ~is_bare)
    if is_wrong.any():
        position = int(scan.positions[is_wrong.argmax()])
        raise source.expected("a number as the value", position, "; put 0 for no edge")
    if rule is None:
        return np.asarray((values != 0).any(axis=1))
    # The other triangle of a skew-symmetric matrix holds each entry with the other sign.
    mirrored = rule.keeps(-values[:, 0]) if "skew-symmetric" in banner else False
    return rule.keeps(values[:, 0]) | mirrored


def _read_array(source: Source, banner: list[str], header: int, count: int) -> Graph:
    """Read a value a line, by columns. Unless it is general, it is only the lower triangle."""
    offset = "skew-symmetric" in banner
    expected = count**2 if "general" in banner else count * (count + 1) // 2 - offset * count
    if expected > len(source.data):
        raise source.error(f"expected {expected:,} values: the file is cut short", header)
    if "general" in banner:
        pairs = np.transpose(np.divmod(np.arange(expected), count))
    else:
        pairs = np.transpose(np.triu_indices(count, offset))
    pairs = pairs[_are_edges(source, banner, source.after(header), 0, pairs[:, 0] == pairs[:, 1])]
    return _build(source, range(1, count + 1), pairs, banner)


def _commented_size(source: Source, header: int) -> Size | None:
    """Look for `%ROWS COLUMNS ENTRIES`, or `% ENTRIES ROWS COLUMNS` as KONECT has it."""
    for match in COMMENTED_SIZE.finditer(source.data, 0, header):
        first, second, third = map(int, match.groups())
        if second in (first, third):
            return second, third if first == second else first, header
    return None


def _lacks_size(source: Source, banner: list[str], header: int, words: list[str]) -> bool:
    """Tell whether the first row is an entry already. Network collections ship such files."""
    if "array" in banner or not 2 <= len(words) <= 4 or not all(map(is_natural, words[:2])):
        return False
    if len(words) != 3 or not is_natural(words[2]):
        return True
    rows, columns, entries = map(int, words)
    if rows == columns and ("pattern" in banner or rows > tuning.FIRST_LOOP):
        return False
    pairs = PairScan(source.data, source.after(header), skipped=b"%#").pairs
    is_outside = bool((pairs > [min(rows, MAX_VERTICES), min(columns, MAX_VERTICES)]).any())
    if rows == columns:
        return is_outside and len(pairs) != entries
    return is_outside or (len(pairs) != entries and _commented_size(source, header) is not None)


def _guessed_size(source: Source, header: int) -> Size:
    if size := _commented_size(source, header):
        return size
    pairs = PairScan(source.data, header, skipped=b"%#").pairs
    if len(pairs) > 2 and pairs[0, 1] == len(pairs) - 1 and pairs[1:].max() <= pairs[0, 0]:
        raise source.line_error(
            "could be an entry or the size; "
            "give the size as 'ROWS COLUMNS ENTRIES' above the entries",
            header,
        )
    source.note("there is no size line; the largest index is the number of vertices")
    return int(pairs.max(initial=0)), None, header


def _size(source: Source, banner: list[str], header: int, line: str) -> Size:
    words = line.split()
    if _lacks_size(source, banner, header, words):
        return _guessed_size(source, header)
    if len(words) != (2 if "array" in banner else 3) or not all(map(is_natural, words)):
        raise source.expected("'ROWS COLUMNS ENTRIES'", header)
    count, columns = int(words[0]), int(words[1])
    if count != columns:
        raise source.error(
            f"a {count} by {columns} matrix is not square, so is no graph; "
            "if this line is an entry, put 'ROWS COLUMNS ENTRIES' above it",
            header,
        )
    return count, int(words[-1]), source.after(header)


def read(source: Source) -> Graph:
    banner = next(source.heads(), (0, ""))[1].lower().split()
    if source.rule and "complex" in banner:
        raise source.error("a threshold needs real entries, not complex ones")
    header, line = next(source.heads(comments="%#"), (len(source.data), ""))
    count, entries, body = _size(source, banner, header, line)
    source.require_room(count, entries or 0, header)
    if "array" in banner:
        return _read_array(source, banner, header, count)
    scan = PairScan(source.data, body, skipped=b"%#", lowest=1, highest=count)
    if scan.stop >= 0:
        raise source.pair_error(scan.stop, source.head_at(scan.stop).split(), count)
    if entries not in (None, listed := len(scan.pairs)):
        hint = "cut short" if listed < (entries or 0) else "damaged"
        raise source.error(f"{entries:,} entries are declared, {listed:,} follow: {hint}", header)
    pairs = np.subtract(scan.pairs, 1, out=scan.pairs)
    if source.rule or "pattern" not in banner:
        pairs = pairs[_are_edges(source, banner, body, 2, pairs[:, 0] == pairs[:, 1])]
    if source.rule is None and listed > len(pairs):
        source.note(f"entries of 0 are not edges, and there are {listed - len(pairs):,}")
    return _build(source, commented_labels(source, header, count), pairs, banner)


def write(graph: Graph) -> Iterator[bytes]:
    count, comments = graph.vertex_count, "".join(label_comments(graph, "%"))
    banner = "%%MatrixMarket matrix coordinate pattern symmetric"
    yield f"{banner}\n{comments}{count} {count} {graph.edge_count}\n".encode()
    yield from edge_lines(graph, b"%d %d\n", larger_first=True)
