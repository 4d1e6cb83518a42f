"""Without a list of all vertices, those in no pair would not count."""

import os
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.catalogue import suffix_of
from maxclique_mpi.formats.edge_list.columns import INTEGERS, MEASURES, NAMES, kind_of
from maxclique_mpi.formats.samples import Numbered, told_apart
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.formats.text.table import Row, Table
from maxclique_mpi.formats.vertex_tables import matching
from maxclique_mpi.graph import Graph

# PLINK's files of samples without a header begin with the family and the individual.
FAMILY_SUFFIXES = (".fam", ".tfam", ".ped", ".id")
ONE_A_LINE = "list one vertex on each line, or title their column 'vertex'"


def _column(table: Table, start: int, column: int) -> list[str]:
    """Return a column's cells, with "" for an empty one."""
    cells, ids, _ = table.columns(start, column)
    return [cells[number] for number in ids[:, 0].tolist()]


def samples_in(source: Source, is_plink: bool = False) -> tuple[list[str], list[str]]:
    """If the file is one of PLINK's, return its samples, and which of FID and SID they need."""
    table, (position, line) = Table.separated_by(source, None, ["IID"]), next(source.heads())
    header = line.lstrip("# ").upper().split(table.separator or None)
    header, start = [title.strip('" ') for title in header], source.after(position)
    if "IID" not in header:
        table = Table.separated_by(source, "")
        has_families = bool(table.rows) and table.rows[0].width > 1
        if not (is_plink or (has_families and suffix_of(source.name) in FAMILY_SUFFIXES)):
            return [], []
        header, start = ["FID"] * has_families + ["IID"], 0
    columns: dict[str, Numbered] = {
        title: table.columns(start, header.index(title))[:2]
        for title in ("IID", "FID", "SID")
        if title in header
    }
    names, places, added = told_apart(columns.pop("IID"), columns)
    return [names[place] for place in places[:, 0]], added


def _titles_numbers(rows: Sequence[Row]) -> bool:
    """Tell whether the first row has text above a column of numbers."""
    return len(rows) > 1 and any(
        kind_of([top]) == NAMES and kind_of(below) in (INTEGERS, MEASURES)
        for top, *below in zip(*(row.cells for row in rows), strict=False)
    )


class VertexList:
    def __init__(self, given: Any) -> None:
        self.labels: list[Any] = []
        self.source: Source | None = None
        self.samples: list[str] = []
        self.qualifiers: list[str] = []
        if isinstance(given, str | os.PathLike):
            self.source = Source.load(given)
            self.samples, self.qualifiers = samples_in(self.source)
        elif isinstance(given, Iterable):
            self.labels = given.tolist() if hasattr(given, "tolist") else list(given)
        else:
            raise InputError("vertices must be a path, or a list of labels")

    def _readings(self, table: Table) -> tuple[list[list[str]], bool]:
        """Return the lists of names that the file could mean, and whether a title is ruled out."""
        if self.samples:
            return [self.samples], True
        source, rows = table.source, table.rows
        top, width = rows[0].cells if rows else [], max((row.width for row in rows), default=1)
        # R does not title the rows' names.
        is_short = len(rows) > 1 and all(row.width == len(top) + 1 for row in rows[1:])
        is_short = is_short and source.head_at(rows[0].position).startswith('"')
        if width == 1 and table.separator:
            return [_column(table, table.start, 0)], False
        if not is_short and min((row.width for row in rows), default=1) == 1:  # Names are lines.
            return [_column(Table.separated_by(source, "\n"), table.start, 0)], False
        header = [""] * is_short + top
        titled = [c for c, title in enumerate(header) if title and matching.is_title(title)]
        if titled or not header[0] or _titles_numbers(rows):
            body = source.after(rows[0].position)
            return [_column(table, body, c) for c in titled or range(len(header))], True
        lines = [unicodedata.normalize("NFC", line) for _, line in source.lines(table.start, "#%")]
        columns = list(range(min(width, tuning.SAMPLE_COLUMNS))) if len(lines) > 1 else []
        return [lines, *(_column(table, table.start, column) for column in columns)], False

    def _complete_from_file(self, graph: Graph, source: Source) -> Graph:
        vertices = matching.vertex_numbers(graph)
        table = Table.separated_by(source, None, vertices)
        readings, is_untitled = self._readings(table)
        readings = [
            [matching.spelled_as_in(vertices, name) for name in names if name] for names in readings
        ]
        lacking = [vertices.keys() - names for names in readings]
        fitting = [names for names, rest in zip(readings, lacking, strict=True) if not rest]
        if not fitting:
            closest = min(lacking, key=len)
            name = next(name for name in vertices if name in closest)
            raise source.error(f"the graph's vertex {shown(name)} is not listed; {ONE_A_LINE}")
        names = fitting[0]
        if any(set(other[1:]) != set(names[1:]) for other in fitting[1:]):
            raise source.error(f"several columns could hold the vertices; {ONE_A_LINE}")
        if not is_untitled and names and names[0] not in vertices:
            if matching.is_title(names[0]):
                names = names[1:]
            elif matching.could_be_title(names, vertices):
                raise source.error(
                    f"{shown(names[0])} could be a header or a vertex; put # before it if it is "
                    "a header, or the line 'vertex' above it if it is a vertex",
                    table.rows[0].position,
                )
        added = [name for name in dict.fromkeys(names) if name not in vertices]
        if added and added[-1] == names[-1] and titles.is_titled(added[-1], titles.TOTAL):
            raise source.error(f"{shown(added[-1])} seems to be a summary; remove that row")
        note = f"{source.name}: {len(vertices) + len(added):,} vertices, {len(added):,} in no pair"
        return replace(matching.with_named(graph, added), notes=(*graph.notes, note))

    def complete(self, graph: Graph) -> Graph:
        """Add every listed vertex to the graph. Names that do not match must not count twice."""
        if self.source:
            return self._complete_from_file(graph, self.source)
        try:
            listed = dict.fromkeys(self.labels)
        except TypeError as error:
            raise InputError(f"the vertices must be hashable ({error})") from None
        own = graph.labels_of(range(graph.vertex_count))
        if all(label in listed for label in own):
            known = set(own)
            return matching.with_isolated(graph, [label for label in listed if label not in known])
        label = next(label for label in own if label not in listed)
        raise InputError(f"the graph's vertex {label!r} is not among the vertices")
