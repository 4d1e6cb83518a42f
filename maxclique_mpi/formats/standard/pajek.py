"""Pajek has `*Vertices n` and their labels, then sections of edges, lists or a matrix."""

import re
import sys
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs.text_scan import PairScan, scan_rows
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.labels import plain_labels, typed_labels
from maxclique_mpi.formats.request import NO_EDGE_WEIGHTS
from maxclique_mpi.formats.text.source import Source, is_natural, shown
from maxclique_mpi.formats.text.table import COMMENTS, Table
from maxclique_mpi.formats.writing import edge_lines
from maxclique_mpi.graph import Graph

KEYWORD = re.compile(rb"\n[ \t]*\*([A-Za-z]*)")
# Pajek has no escapes but `&#34;` for any character. Old versions of igraph wrote `\"`.
VERTEX = re.compile(
    r'(\d{1,18})(?:\s+(?:"([^"]*+)"(?=(?:[^"]*+"[^"]*+")*+[^"]*+$)|"((?:[^"\\]|\\.)*+)"|(\S+)))?(?!\S)',
    re.ASCII,
)
CHARACTER = re.compile(r"&#(\d{1,7}|[xX][\da-fA-F]{1,6});")
# A project file holds these after its network.
VERTEX_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
# Relations, each with a section, number in the tens.
MAX_SECTIONS = 10_000


class Section(NamedTuple):
    keyword: str
    position: int
    end: int


def _sections(source: Source) -> list[Section]:
    """List the sections of the file's network."""
    found = []
    for match in KEYWORD.finditer(b"\n" + source.data):
        found.append((match[1].decode().lower(), match.start()))
        if len(found) > MAX_SECTIONS:
            raise source.error(f"more sections than the limit of {MAX_SECTIONS:,}", match.start())
    ends = [position for _, position in found[1:]] + [len(source.data)]
    sections, is_network = [], True
    for (keyword, position), end in zip(found, ends[: len(found)], strict=True):
        is_network = keyword == "network" or (is_network and keyword not in VERTEX_DATA)
        if is_network and keyword != "network":
            sections.append(Section(keyword, position, end))
    return sections


def _part(source: Source, section: Section) -> tuple[Source, int]:
    """Return a section's rows, under blank lines that keep their numbers, and their start."""
    start = min(source.after(section.position), section.end)
    lines = source.data.count(b"\n", 0, start)
    return replace(source, data=b"\n" * lines + source.data[start : section.end]), lines


def _character(match: re.Match[str]) -> str:
    code = int(match[1][1:], 16) if match[1][0] in "xX" else int(match[1])
    return chr(code) if 0 < code <= sys.maxunicode and not 0xD800 <= code < 0xE000 else match[0]


def _labels(part: Source, start: int, count: int) -> Sequence[Hashable]:
    names: dict[int, str] = {}
    for position, line in part.lines(start, COMMENTS):
        match = VERTEX.match(line)
        if not match or not 1 <= int(match[1]) <= count:
            cause = f"expected a vertex from 1 to {count} and its label, found {shown(line)}"
            raise part.error(cause, position)
        if name := match[2] or match[4] or re.sub(r'\\(["\\])', r"\1", match[3] or ""):
            names[int(match[1])] = CHARACTER.sub(_character, name)
    if len(set(names.values())) == count:
        return typed_labels([names[number] for number in range(1, count + 1)])
    if names:
        part.note("the labels do not name every vertex once; the numbers are used")
    return range(1, count + 1)


def _edges(part: Source, start: int, count: int) -> NDArray[np.int64]:
    scan = PairScan(part.data, start, skipped=COMMENTS.encode(), lowest=1, highest=count)
    if scan.stop >= 0:
        raise part.pair_error(scan.stop, part.head_at(scan.stop).split(), count)
    if part.rule is None:
        return scan.pairs
    weights = Table(part).scan(start, "--v").values
    if not np.isfinite(weights).any() and len(weights):
        raise part.error(NO_EDGE_WEIGHTS)
    return scan.pairs[part.rule.keeps(np.where(np.isfinite(weights), weights, 1))]


def _lists(part: Source, start: int, count: int) -> NDArray[np.int64]:
    if part.rule:
        raise part.error(NO_EDGE_WEIGHTS)
    # A minus sign only draws the line dotted.
    data = re.sub(rb"(?<=[ \t])-(?=\d)", b" ", part.data)
    values, offsets, positions = scan_rows(data, start, len(data))
    if (is_outside := (values < 1) | (values > count)).any():
        row = np.searchsorted(offsets, is_outside.argmax(), "right") - 1
        raise part.error(f"expected vertices from 1 to {count}", int(positions[row]))
    lengths = np.diff(offsets)
    starts = offsets[:-1][lengths > 0]
    tails = np.repeat(values[starts], lengths[lengths > 0] - 1)
    return np.column_stack([tails, np.delete(values, starts)])


def _matrix(part: Source, start: int, count: int, first_mode: int) -> NDArray[np.int64]:
    """Of two modes, the first's vertices are the rows and the second's the columns."""
    rows, columns = first_mode or count, count - first_mode
    widths = Table(part).scan(start, "").widths
    if len(widths) != rows or (widths != columns).any():
        raise part.error(f"the matrix must have {rows:,} rows of {columns:,} entries", start)
    entries = Table(part).scan(start, "v" * columns).values.reshape(rows, columns)
    if not np.isfinite(entries).all():
        raise part.error("the matrix may hold only numbers", start)
    is_edge = entries != 0 if part.rule is None else part.rule.keeps(entries)
    if part.rule and part.rule.at_most is not None:
        is_edge &= entries != 0  # 0 means no line, and is no distance
    return np.argwhere(is_edge) + np.array([1, first_mode + 1])


def read(source: Source) -> Graph:
    sections = _sections(source)
    words = source.head_at(sections[0].position).split() if sections else []
    sizes = [int(word) for word in words[1:3] if is_natural(word)]
    if not sizes or sections[0].keyword != "vertices" or sizes[-1] > sizes[0]:
        position = sections[0].position if sections else 0
        raise source.error("Pajek begins with '*Vertices COUNT'", position)
    count, first_mode = sizes[0], sum(sizes[1:])
    source.require_room(count, 0, sections[0].position)
    blocks = [np.empty((0, 2), np.int64)]
    for section in sections[1:]:
        if section.keyword in ("edges", "arcs"):
            blocks.append(_edges(*_part(source, section), count))
        elif section.keyword in ("edgeslist", "arcslist"):
            blocks.append(_lists(*_part(source, section), count))
        elif section.keyword == "matrix":
            blocks.append(_matrix(*_part(source, section), count, first_mode))
        elif section.keyword == "vertices":
            raise source.error("a second network: a file must hold only one", section.position)
        else:
            raise source.error(f"Pajek's *{section.keyword} is not read", section.position)
    labels = _labels(*_part(source, sections[0]), count)
    return source.build(labels, *(np.concatenate(blocks) - 1).T)


def write(graph: Graph) -> Iterator[bytes]:
    lines = [f"*Vertices {graph.vertex_count}\n"]
    for number, label in enumerate(map(str, plain_labels(graph)), 1):
        if not label or not label.isprintable():
            raise InputError(f"Pajek cannot hold the label {shown(label)}; write DIMACS")
        escaped = re.sub(r'["&\\]', lambda match: f"&#{ord(match[0])};", label)
        lines.append(f'{number} "{escaped}"\n')
    yield "".join([*lines, "*Edges\n"]).encode()
    yield from edge_lines(graph, b"%d %d\n")
