"""The "nodes, degrees, edges" form: the count, a line `vertex degree` for each, then the edges."""

from collections.abc import Iterator

import numpy as np

from maxclique_core.graphs.text_scan import PairScan
from maxclique_mpi.formats.text.source import Source, is_natural, shown
from maxclique_mpi.formats.text.table import COMMENTS, Table
from maxclique_mpi.formats.writing import edge_lines
from maxclique_mpi.graph import Graph


def is_degrees_first(table: Table) -> bool:
    """Whether a count is followed by that many rows, which count the vertices."""
    rows = table.rows
    if len(rows) < 3 or rows[0].width > 1 or not is_natural(rows[0].cells[0]):
        return False
    vertices = rows[1 : int(rows[0].cells[0]) + 1]
    is_counted = all(row.cells[0] == str(number) for number, row in enumerate(vertices))
    return len(vertices) > 1 and is_counted and all(row.width == 2 for row in rows[1:])


def read(source: Source) -> Graph:
    header, line = next(source.heads(comments=COMMENTS), (0, ""))
    if not is_natural(line.strip()):
        raise source.error(f"expected the number of vertices, found {shown(line)}", header)
    count = int(line.strip())
    source.require_room(count, 0, header)
    scan = PairScan(source.data, source.after(header), skipped=COMMENTS.encode())
    if scan.stop >= 0:
        found = shown(source.head_at(scan.stop))
        raise source.error(f"expected two numbers, found {found}", scan.stop)
    degrees, pairs = scan.pairs[:count], scan.pairs[count:]
    if not (
        np.array_equal(np.sort(degrees[:, 0]), np.arange(count))
        and pairs.max(initial=-1) < count
        and (np.bincount(pairs.ravel(), minlength=count)[degrees[:, 0]] == degrees[:, 1]).all()
    ):
        raise source.error(
            f"the {count:,} rows after this one seem to give each vertex's degree, but the edges "
            "below them disagree; if every row is an edge, put # before this line",
            header,
        )
    return source.build(range(count), *pairs.T)


def write(graph: Graph) -> Iterator[bytes]:
    degrees = enumerate(np.diff(graph.offsets).tolist())
    yield "".join(
        [f"{graph.vertex_count}\n", *(f"{v} {degree}\n" for v, degree in degrees)]
    ).encode()
    yield from edge_lines(graph, b"%d %d\n", first=0)
