"""LAD: the number of vertices, then each vertex's degree and neighbours, counted from 0."""

from collections.abc import Iterator

from maxclique_mpi.formats.standard.number_rows import NumberRows
from maxclique_mpi.formats.text.source import Source, is_natural, shown
from maxclique_mpi.formats.writing import number_line
from maxclique_mpi.graph import Graph


def read(source: Source) -> Graph:
    header, line = next(source.heads(comments="%#"), (0, ""))
    if not is_natural(line.strip()):
        raise source.error(f"expected LAD's number of vertices, found {shown(line)}", header)
    count = int(line.strip())
    source.require_room(count, 0, header)
    rows = NumberRows.scan(source, source.after(header), count, may_be_blank=False)
    rows.require(
        rows.values[rows.starts] == rows.lengths - 1,
        "a LAD row must begin with the number of neighbours that follow",
    )
    return source.build(range(count), *rows.pairs(leading=1, first=0), listed_twice=True)


def write(graph: Graph) -> Iterator[bytes]:
    yield number_line([graph.vertex_count])
    for vertex in range(graph.vertex_count):
        row = graph.row(vertex).tolist()
        yield number_line([len(row), *row])
