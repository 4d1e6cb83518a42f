"""A table of vertex and weight serves graphs whose own format cannot hold weights."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import NUMBER, exact_number
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.formats.text.table import COMMENTS, Row, Table
from maxclique_mpi.formats.vertex_tables import matching
from maxclique_mpi.graph import Graph

# This matches a number whose thousands are grouped, such as 1,234.5 or 1.234,5.
GROUPED = r"[-+]?[1-9]\d{{0,2}}({group}\d{{3}})+({point}\d+)?"
NAME_THE_COLUMNS = "title the two columns to be read 'vertex' and 'weight'"


def _is_data(row: Row, below: Sequence[Row], vertices: dict[str, int]) -> bool:
    """Tell whether a row holds a weight, and is no title or header."""
    if row.width < 2 or not row.cells[0]:
        return False
    if row.cells == ["0", "1"]:  # This is pandas' header, if vertex 0 has no use for it.
        return "0" in vertices and all(other.cells[0] != "0" for other in below)
    is_vertex = row.cells[0] in vertices and all(other.cells[0] != row.cells[0] for other in below)
    return is_vertex or any(re.fullmatch(r"[-+.,]*\d[-+.,\deE ]*", cell) for cell in row.cells)


def _weight_column(header: list[str], numeric: Sequence[int]) -> int | None:
    """Choose the `numeric` column that holds weights, if the header leaves no doubt."""
    candidates = [
        column
        for column in numeric
        if not titles.is_titled(header[column], titles.DETAIL)
        and (column or not titles.is_titled(header[0], titles.INDEX))
    ]
    for choice in (
        [column for column in candidates if titles.plain(header[column]) == "weight"],
        [column for column in candidates if titles.is_titled(header[column], titles.VALUE)],
        candidates,
    ):
        if choice:
            return choice[0] if len(choice) == 1 else None
    return None


def _columns(table: Table, header: list[str], rows: Sequence[Row]) -> tuple[int, int]:
    """Return the columns of the vertex and of its weight."""
    width = max(row.width for row in rows)
    if len(header) == width - 1:  # R leaves the rows' names out of the header
        header = ["", *header]
    if width <= 2:
        is_swapped = len(header) == 2 and titles.is_titled(header[0], titles.VALUE)
        return (1, 0) if is_swapped and not titles.is_titled(header[1], titles.VALUE) else (0, 1)
    if len(header) != width:
        raise table.source.error(f"there are {width} columns; {NAME_THE_COLUMNS}", rows[0].position)
    named = [
        c for c, title in enumerate(header) if title and titles.is_titled(title, titles.VERTEX)
    ]
    has_index = titles.is_titled(header[0], titles.INDEX)
    is_numbered = has_index and width == 3 and rows[0].cells[0].isdigit()
    vertex = named[0] if named else int(is_numbered and not titles.is_no_vertex(header[1]))
    numeric = [
        column
        for column, cell in enumerate(rows[0].cells)
        if column != vertex and column not in named and NUMBER.fullmatch(cell)
    ]
    weight = _weight_column(header, numeric)
    if weight is None:
        raise table.source.error(NAME_THE_COLUMNS, rows[0].position)
    return vertex, weight


def _with_decimal_points(texts: list[str]) -> list[str]:
    """Remove grouping, and put a point for a decimal comma, where that is clear."""
    commas = [text for text in texts if "," in text]
    if not commas:
        return texts
    if all(re.fullmatch(GROUPED.format(group=",", point=r"\."), text) for text in commas):
        is_clear = any("." in text or text.count(",") > 1 for text in texts)
        return [text.replace(",", "") for text in texts] if is_clear else texts
    grouped = re.compile(GROUPED.format(group="[. ]", point=","))
    plain = [re.sub("[. ]", "", text) if grouped.fullmatch(text) else text for text in texts]
    return texts if any("." in text for text in plain) else [t.replace(",", ".") for t in plain]


def _entries(
    table: Table, vertices: dict[str, int], may_add: bool
) -> Iterator[tuple[int, str, str]]:
    """Return the position, vertex and weight of each row."""
    source, rows = table.source, table.rows
    candidates = range(min(len(rows), tuning.MAX_TITLE_LINES))
    first = next((i for i in candidates if _is_data(rows[i], rows[i + 1 :], vertices)), None)
    if first is None:
        raise source.error("expected rows of a vertex and its weight")
    if (
        may_add
        and first
        and rows[first - 1].cells == ["0", "1"]
        and rows[first].cells[0].isdigit()
        and all(row.cells[0] != "0" for row in rows[first:])
    ):
        raise source.error(
            "'0,1' could be a header, or a vertex in no pair; put # before it if it is a header, "
            "or write its weight as 1.0",
            rows[first - 1].position,
        )
    columns = _columns(table, rows[first - 1].cells if first else [], rows[first:])
    cells, ids, scan = table.columns(rows[first].position, *columns)
    is_wide = scan.widths - table.margin > max(row.width for row in rows)
    source.refuse_first(is_wide, scan.positions, "more cells than the rows above have")
    name_ids, weight_ids = ids.T.tolist()
    texts = _with_decimal_points([cells[number] for number in weight_ids])
    return zip(scan.positions.tolist(), (cells[number] for number in name_ids), texts, strict=True)


def _by_position(
    table: Table, vertices: dict[str, int], may_add: bool
) -> tuple[list[Any], list[str]]:
    """With one weight on each line, the lines count the vertices from 1, or from 0."""
    source = table.source
    lines = list(source.lines(table.start, COMMENTS))
    lines = lines[titles.is_titled(lines[0][1], titles.VALUE) :]
    first = int("0" not in vertices)
    weights = {str(n): exact_number(line) for n, (_, line) in enumerate(lines, first)}
    for (position, _), weight in zip(lines, weights.values(), strict=True):
        if weight is None:
            raise source.expected("a weight, or a vertex and its weight", position)
    # Where vertices may be left out, only the first or the last shows how they are counted.
    is_anchored = may_add and (not first or str(len(lines)) in vertices)
    if vertices.keys() != weights.keys() and not (is_anchored and vertices.keys() < weights.keys()):
        raise source.error(
            f"these {len(lines):,} weights are for the vertices {first} to "
            f"{first + len(lines) - 1:,}, which are not the graph's; put each after its vertex"
        )
    added = [name for name in weights if name not in vertices]
    return [weights[name] for name in (*vertices, *added)], added


def _read(source: Source, graph: Graph, may_add: bool) -> tuple[list[Any], list[str]]:
    """Return the weights, and the names of the vertices after the graph's own."""
    vertices = matching.vertex_numbers(graph)
    weights: list[Any] = [None] * graph.vertex_count
    table = Table.separated_by(source, None, vertices)
    if all(row.width == 1 for row in table.rows) and table.rows:
        return _by_position(table, vertices, may_add)
    entries = list(_entries(table, vertices, may_add))
    names = [matching.spelled_as_in(vertices, name) for _, name, _ in entries]
    is_first = bool(entries) and entries[0][0] == table.rows[0].position
    if may_add and is_first and matching.could_be_title(names, vertices):
        raise source.error(
            f"{shown(names[0])} could be a header, or a vertex in no pair; put # before it if it "
            "is a header, or else title the columns 'vertex' and 'weight'",
            entries[0][0],
        )
    for (position, _, text), name in zip(entries, names, strict=True):
        is_new = may_add and name and name not in vertices
        if is_new and not titles.is_titled(name, titles.TOTAL):
            vertices[name] = len(weights)
            weights.append(None)
        if (vertex := vertices.get(name)) is None:
            cause = (
                f"the graph has no vertex {shown(name)}; remove the row, or list it in --vertices"
            )
        elif (weight := exact_number(text)) is None:
            cause = f"the weight {shown(text)} is not a number"
            if NUMBER.fullmatch(text) and "," in text:
                cause = f"the comma in {shown(text)} is unclear; use decimal points and no grouping"
        elif weights[vertex] not in (None, weight):
            cause = f"vertex {shown(name)} has two different weights"
        else:
            weights[vertex] = weight
            continue
        raise source.error(cause, position)
    return weights, list(vertices)[graph.vertex_count :]


def apply_weight_table(graph: Graph, path: str | os.PathLike[str], may_add: bool) -> Graph:
    """Return the graph with the weights of this table, which must name every vertex."""
    source = Source.load(path)
    weights, added = _read(source, graph, may_add)
    graph = matching.with_named(graph, added)
    if added:
        source.note(f"added the vertices that are in no pair, and there are {len(added):,}")
    with source.blamed():
        weighted = graph.with_weights(weights)
    return replace(weighted, notes=(*graph.notes, *source.notes))
