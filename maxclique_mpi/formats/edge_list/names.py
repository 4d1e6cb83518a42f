"""Some names of vertices are more likely damage: mangled numbers, near twins and stray rows."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from maxclique_core.graphs.cells import CellScan
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.edge_list.columns import NAMES, is_column_number, kind_of
from maxclique_mpi.formats.edge_list.ends import Ends
from maxclique_mpi.formats.edge_list.layout import EdgeTable
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.source import Source, shown

# A sign, leading zeros, a zero fraction or an exponent is not a number's plainest spelling.
UNUSUAL_NUMBER = re.compile(r"\n[+0][\d.]|\.0+\n|[eE]\+")
DIGITS = re.compile(r"\d+")


def _check_spellings(edges: EdgeTable, ends: Ends, names: list[str], numbers: list[int]) -> None:
    if not UNUSUAL_NUMBER.search("\n".join(["", *(names[vertex] for vertex in numbers), ""])):
        return
    spellings: dict[str, str] = {}
    for vertex in numbers:
        name = names[vertex]
        value = re.sub(r"^\+?0*(?=\d)|\.0+$", "", name)
        if re.search(r"[eE]\+", name) and not re.fullmatch(r"\d\.\d{15,}e\+\d+", name):
            cause = f"{shown(name)} looks like a number that a spreadsheet has rounded"
        elif spellings.setdefault(value, name) != name:
            cause = f"{shown(spellings[value])} and {shown(name)} could be one vertex or two"
        else:
            continue
        fix = f"use {edges.insisting} to take it as a name"
        raise edges.source.error(f"{cause}; {fix}", ends.first_use(vertex))


def _folded(text: str) -> str:
    """Remove differences of case, width, spacing and final punctuation from lines of names."""
    text = unicodedata.normalize("NFKC", text).lower()
    if "  " in text or "\t" in text:
        text = re.sub(r"[ \t]+", " ", text)
    if any(mark in text and f"{mark}\n" in text for mark in ".,;"):
        text = "\n".join([name.rstrip(".,;") for name in text.split("\n")])
    return text


def _warn_of_twins(source: Source, ends: Ends, names: list[str]) -> None:
    text = "\n".join([*names, ""])
    folded = _folded(text)
    if folded == text:
        return
    # A letter before each name keeps the scan from passing over any.
    keys = CellScan(("_" + folded.replace("\n", "\n_")).encode(), 0, b"\n", b"n").ids[: len(names)]
    repeats = np.flatnonzero(np.diff(np.maximum.accumulate(keys), prepend=-1) == 0)
    for vertex in repeats[~ends.is_number[repeats]]:
        if len(names[vertex]) > 1:
            twin = names[np.argmax(keys == keys[vertex])]
            cause = f"{shown(twin)} and {shown(names[vertex])} count as two vertices"
            source.warn(cause, ends.first_use(vertex))
            return


def _stem(name: str) -> str:
    return DIGITS.sub("0", name)


def _is_like(cell: str, below: Sequence[str]) -> bool:
    """Tell whether a cell is one of those below it, or differs from one only in its digits."""
    return _stem(cell) in set(map(_stem, below))


def _are_titles(top: list[str], others: list[str]) -> bool:
    is_twin = (0, 1) in titles.titled_pairs(top) and titles.is_titled(top[0][:-1], titles.SUBJECT)
    return is_twin or all(titles.is_unlike(name, others) for name in top)


def _header_error(edges: EdgeTable, top: list[str]) -> InputError:
    source, table, row = edges.source, edges.table, edges.rows[0]
    header = [""] * table.margin + [f"c{column + 1}" for column in range(row.width)]
    for column, title in zip(edges.columns, ("source", "target"), strict=True):
        header[table.margin + column] = title
    run = "" if any(map(is_column_number, top)) else f" or run {edges.command(top)}"
    return source.line_error(
        "could be a header or an edge; if it is a header, "
        f"put # before it{run}; if it is an edge, put the line "
        f"{(table.separator or ' ').join(header)!r} above it",
        row.position,
    )


def has_untold_header(edges: EdgeTable, ends: Ends) -> bool:
    """Tell whether a first row of names that never recur is a header. Stop if nothing shows."""
    source, pairs, names, is_number = edges.source, ends.pairs, ends.names, ends.is_number
    if edges.header or names is None or len(pairs) < 2:
        return False
    is_worded = not is_number[pairs[0]].any() or not is_number[pairs[0].max() + 1 :].any()
    if not is_worded or pairs[1:].min() <= pairs[0].max():
        return False
    row, top, others = edges.rows[0], [names[v] for v in pairs[0]], names[2 : tuning.SAMPLED_NAMES]
    further = [column for column in edges.further_columns() if column < len(row.cells)]
    for cell, below in ((row.cells[c], edges.column(c)[1:]) for c in further):
        if cell and (kind_of([cell]) != NAMES or _is_like(cell, below)):
            return False
    if source.insists:
        line = shown(source.head_at(row.position))
        source.warn(f"took {line} for an edge; put # before it if it is a header", row.position)
        return False
    if source.request.columns:
        if all(_is_like(name, others) for name in top):
            return False
        if _are_titles(top, others):
            return True
    raise _header_error(edges, top)


def _check_last_row(edges: EdgeTable, ends: Ends, names: list[str]) -> None:
    """A last row whose names never come again may be a total."""
    source, pairs, is_number = edges.source, ends.pairs, ends.is_number
    if len(pairs) < 2:
        return
    is_total = titles.is_titled(names[pairs[-1, 0]], titles.TOTAL) and is_number[pairs[-1, 1]]
    is_total |= names[pairs[-1, 0]] == names[pairs[-1, 1]] == "-1"  # this marks the end
    is_unlike = is_number[pairs[-1]].any() and not is_number[: pairs[-1].min()].any()
    if (is_total or (is_unlike and not source.request.columns)) and pairs[-1, 0] > pairs[:-1].max():
        fix = f"put # before it if it is no edge, or use {edges.insisting}"
        raise source.line_error(f"could be a summary or an edge; {fix}", int(ends.positions[-1]))


def check_names(edges: EdgeTable, ends: Ends, names: list[str]) -> None:
    source, is_number = edges.source, ends.is_number
    word_count = len(names) - np.count_nonzero(is_number)
    if not source.format_given:
        if 0 < word_count <= max(min(4, len(names) // 2), len(names) // 20):
            word = int(is_number.argmin())
            cause = f"{shown(names[word])} is not a number, as most vertices are"
            if not source.request.columns:
                fix = f"put # before the line, or use {edges.insisting} if it is a name"
                raise source.error(f"{cause}; {fix}", ends.first_use(word))
            source.warn(cause, ends.first_use(word))
        _check_spellings(edges, ends, names, np.flatnonzero(is_number).tolist())
        _check_last_row(edges, ends, names)
    if word_count:
        _warn_of_twins(source, ends, names)
    if source.guessed_encoding and not all(map(str.isascii, names)):
        source.warn("the text is not UTF-8; names were read as Windows-1252")
