"""An adjacency matrix of 0 and 1, with or without a size line, or names along its sides."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.edge_table import NUMBER, Layout
from maxclique_mpi.formats.labels import typed_labels
from maxclique_mpi.formats.number_rows import NumberRows
from maxclique_mpi.formats.source import Source
from maxclique_mpi.formats.writing import dense_row, number_line
from maxclique_mpi.graph import Graph

PACKED_ROW = re.compile(r"\s*[01]{2,}\s*")


def _first_rows(source: Source, count: int) -> tuple[list[int], list[list[str]], Layout]:
    lines = list(islice(source.lines(comments="#%"), count))
    last = re.sub(r'"[^"]*"', "", lines[-1][1]) if lines else ""
    layout = Layout(next((mark for mark in "\t;," if mark in last), ""))
    rows = [
        list(line.strip()) if PACKED_ROW.fullmatch(line) else layout.cells(line)
        for _, line in lines
    ]
    return [position for position, _ in lines], rows, layout


def _column_names(rows: list[list[str]]) -> list[str] | None:
    """The top row's names, if the next rows begin with the same ones."""
    if len(rows) < 2:
        return None
    top, width = rows[0], len(rows[1]) - 1
    names = top[len(top) - width :] if len(top) in (width, width + 1) else []
    has_corner = len(top) == width or (bool(top) and not NUMBER.fullmatch(top[0]))
    sides = [row[0] for row in rows[1:] if row]
    return names if has_corner and width > 1 and sides == names[: len(sides)] else None


def _is_size_line(source: Source, position: int, width: int) -> bool:
    return source.line_at(position).split() in ([str(width)], [str(width)] * 2)


def is_matrix(source: Source) -> bool:
    """Whether the table has the look of a matrix, if only of one that `read` will refuse."""
    positions, rows, _ = _first_rows(source, 5)
    names = _column_names(rows)
    if names and all(NUMBER.fullmatch(cell) for row in rows[1:] for cell in row[1:]):
        return True
    width = len(rows[-1])
    has_titles = len(rows) > 2 and width > 2 and not any(map(NUMBER.fullmatch, rows[0]))
    if has_titles or (width > 1 and _is_size_line(source, positions[0], width)):
        rows = rows[1:]
    if not rows or not all(len(row) == width and all(map(NUMBER.fullmatch, row)) for row in rows):
        return False
    values = [[float(cell.replace(",", ".")) for cell in row] for row in rows]
    if all(value in (0, 1) for row in values for value in row):
        return width > 3 or len(rows) == width
    corner = np.array(values)[:width, : len(rows)]
    is_symmetric = len(corner) >= 3 and bool((corner == corner.T).all())
    return is_symmetric and (width > 3 or (len(rows) == 3 and not corner.diagonal().any()))


def read(source: Source) -> Graph:
    positions, first, layout = _first_rows(source, 3)
    if not first or not first[-1]:
        raise source.error("there is no matrix in the file")
    names, start, leading = _column_names(first), positions[0], 0
    count = len(first[-1])
    if names:
        count, leading = len(names), 1
    elif len(first) > 1 and len(first[0]) == count and not any(map(NUMBER.fullmatch, first[0])):
        names = first[0]
    if names or (len(first) > 1 and _is_size_line(source, start, count)):
        start = source.after(start)
    if names and len(set(names)) < count:
        raise source.error("two columns have the same name", positions[0])
    if leading or PACKED_ROW.fullmatch(source.line_at(positions[-1])):
        source, start = _bare_rows(source, start, layout, names if leading else None), 0
    rows = NumberRows.scan(source, start, count, may_be_blank=False)
    rows.require(rows.lengths == count, f"each row of the matrix must have {count:,} entries")
    entries = rows.values.reshape(count, count)
    rows.require(
        ((entries == 0) | (entries == 1)).all(axis=1),
        "an adjacency matrix may hold only 0 and 1 (for a list of edges use --format edgelist)",
    )
    labels = typed_labels(names) if names else range(count)
    tails, heads = entries.nonzero()
    if (entries != entries.T).any():
        source.notes.append(f"{source.name}: not symmetric; a 1 in either triangle is an edge")
    return source.build(labels, tails, heads, listed_twice=True)


def _bare_rows(source: Source, start: int, layout: Layout, names: list[str] | None) -> Source:
    """The same lines as spaced numbers alone, so that errors still name the right one."""
    lines, expected = [""] * source.data.count(b"\n", 0, start), iter(names or ())
    for line in source.data[start:].decode(errors="replace").split("\n"):
        cells = layout.cells(line) if names else list(line.strip())
        if line.lstrip()[:1] in ("#", "%"):
            cells = []
        if names and cells and cells.pop(0) != next(expected, None):
            place = f"{source.name}, line {len(lines) + 1}"
            raise InputError(f"{place}: the rows must have the columns' names, in the same order")
        lines.append(" ".join(cells))
    return Source(source.name, "\n".join(lines).encode(), notes=source.notes)


def write(graph: Graph) -> Iterator[bytes]:
    if not graph.vertex_count:
        raise InputError("a matrix file cannot hold a graph without vertices")
    for vertex in range(graph.vertex_count):
        yield number_line(dense_row(graph, vertex).tolist())
