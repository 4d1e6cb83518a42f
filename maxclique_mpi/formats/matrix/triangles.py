"""Programs in genetics write a matrix of pairs as a triangle, or as a square without titles.

PHYLIP's layout, which Mash, FastANI and Clustal use too, has a count and then a name on each row.
PLINK writes only the numbers, and the names to a second file that ends in `.id`.
"""

import math
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.text.numbers import NUMBER, cell_value
from maxclique_mpi.formats.text.source import Source, is_natural
from maxclique_mpi.formats.text.table import Table
from maxclique_mpi.formats.vertex_tables.lists import samples_in
from maxclique_mpi.memory import require_memory

# The entries as floats, a copy to mirror them, and the masks made of them take this much.
BYTES_PER_ENTRY = 22
CLUSTAL_TITLE = re.compile(rb"Percent Identity +Matrix")


class Triangle(NamedTuple):
    table: Table
    names: list[str]
    #: Each row has so many entries, which begin in these columns of the square.
    lengths: NDArray[np.int64]
    firsts: NDArray[np.int64]
    has_side: bool

    def square(self) -> NDArray[np.float64]:
        count, name = len(self.names), self.table.source.name
        require_memory(BYTES_PER_ENTRY * count**2, f"{name}: a matrix of {count:,} rows")
        roles = "-" * self.has_side + "v" * count
        rows = self.table.scan(self.table.start, roles).values.reshape(-1, count)
        if self.lengths.min() == count:
            return rows
        entries = np.zeros((count, count))
        shapes = zip(rows, self.firsts, self.lengths, strict=True)
        for vertex, (row, first, length) in enumerate(shapes, count - len(rows)):
            others = slice(first, first + length)
            entries[vertex, others] = entries[others, vertex] = row[:length]
        return entries


def _phylip_tables(source: Source, start: int) -> Iterator[Table]:
    """PHYLIP itself wraps long rows, and gives ten characters to a name, which may hold spaces."""
    yield Table(source, "\t" * (source.data.find(b"\t", start) >= 0), start, comments="")
    rows = re.sub(rb"\s*\n[ \t]+(?=[-\d])", b" ", source.data[start:])
    for data in (rows, re.sub(rb"(?m)^(.{1,10})", lambda name: b'"%s" ' % name[1].strip(), rows)):
        yield Table(replace(source, data=data), comments="")


def _named_rows(table: Table, count: int) -> Triangle | None:
    names, ids, scan = table.columns(table.start, 0)
    if len(names) != len(ids) + 1:
        return None
    rows = [table.row_at(int(position)).cells for position in scan.positions[: tuning.SAMPLE_ROWS]]
    if any(math.isnan(cell_value(cell)) for row in rows for cell in row[1:]):
        return None
    # Without names, the first column is one of entries, and the last is the diagonal.
    are_numbers = all(map(NUMBER.fullmatch, names[:-1]))
    if are_numbers and (not "".join(names).isdigit() or len({row[-1] for row in rows}) == 1):
        return None
    lengths, steps = scan.widths - 1, np.arange(len(ids))
    if len(ids) != count:
        if len(ids) > 2 and set(np.diff(lengths).tolist()) in ({1}, {-1}):
            raise table.source.error(
                f"the triangle has {len(ids):,} rows, but its count is {count:,}"
            )
        return None
    is_lower = any((lengths == shape).all() for shape in (steps, steps + 1, count))
    is_upper = any((lengths == count - shape).all() for shape in (steps, steps + 1))
    firsts = (count - lengths) * is_upper
    return Triangle(table, names[:-1], lengths, firsts, True) if is_lower or is_upper else None


def _phylip(source: Source) -> Triangle | None:
    heads = list(islice(source.heads(comments="#"), 2))
    if heads and CLUSTAL_TITLE.search(source.data, 0, heads[0][0]):  # It numbers the rows instead.
        data, count = re.subn(rb"(?m)^ *\d+:", b"", source.data)
        return _named_rows(Table(replace(source, data=data)), count)
    if len(heads) < 2 or not is_natural(size := heads[0][1].strip()) or int(size) < 2:
        return None
    if not source.rule and NUMBER.fullmatch(re.split(r"[\s,;]", heads[1][1].strip())[0]):
        return None  # Other formats of numbers begin with a count too.
    found = (_named_rows(table, int(size)) for table in _phylip_tables(source, heads[1][0]))
    return next(filter(None, found), None)


def _plink(source: Source) -> Triangle | None:
    """Only the number of names tells whether the diagonal is there."""
    table, path = Table(source), re.sub(r"\.(gz|bz2|xz)$", "", source.path) + ".id"
    rows = [table.row_at(position).cells for position in islice(source.starts(0, "#"), 4)]
    is_numeric = not any(math.isnan(cell_value(cell)) for row in rows for cell in row)
    if not (rows and is_numeric) or [*map(len, rows)] != [1, 2, 3, 4][: len(rows)]:
        return None
    lengths = table.scan(0, "").widths
    if (lengths != np.arange(1, len(lengths) + 1)).any():
        return None
    if not os.path.isfile(path):
        if len({row[-1] for row in rows}) == 1 or not source.rule or len(rows) < 3:
            return None
        raise source.error(f"this triangle may lack its diagonal; list its names in {path}")
    names = samples_in(Source.load(path), is_plink=True)[0]
    if len(set(names)) < len(names) or len(names) - len(lengths) not in (0, 1):
        raise source.error(f"{path} does not name the {len(lengths):,} rows, each once")
    return Triangle(table, names, lengths, 0 * lengths, False)


def find_triangle(source: Source) -> Triangle | None:
    return _phylip(source) or _plink(source)
