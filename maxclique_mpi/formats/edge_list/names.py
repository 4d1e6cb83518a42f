"""Names of vertices that are more likely damage: mangled numbers, near twins, stray rows."""

import re
import unicodedata

import numpy as np

from maxclique_core.graphs.cells import CellScan
from maxclique_mpi.formats.edge_list.ends import Ends
from maxclique_mpi.formats.edge_list.layout import INSIST, EdgeTable
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.source import Source, shown

# A spelling other than a number's plainest: a sign, leading zeros, a zero fraction, an exponent.
UNUSUAL_NUMBER = re.compile(r"\n[+0][\d.]|\.0+\n|[eE]\+")


def _check_spellings(source: Source, ends: Ends, names: list[str], numbers: list[int]) -> None:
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
        raise source.error(f"{cause}; use {INSIST} to take it as a name", ends.first_use(vertex))


def _folded(text: str) -> str:
    """Names, a line each, without differences of case, width, spacing or final punctuation."""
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
    assert ends.is_number is not None
    for vertex in repeats[~ends.is_number[repeats]]:
        if len(names[vertex]) > 1:
            twin = names[np.argmax(keys == keys[vertex])]
            cause = f"{shown(twin)} and {shown(names[vertex])} count as two vertices"
            source.warn(cause, ends.first_use(vertex))
            return


def _check_stray_rows(edges: EdgeTable, ends: Ends, names: list[str]) -> None:
    """A first or last row whose names never come again may be a header or a total."""
    source, pairs, is_number = edges.source, ends.pairs, ends.is_number
    assert is_number is not None and ends.positions is not None
    if len(pairs) < 2:
        return
    is_unlike = not is_number[pairs[0]].any() or not is_number[pairs[1:]].any()
    if not (edges.header or edges.is_declared) and is_unlike and pairs[1:].min() > pairs[0].max():
        position = int(ends.positions[0])
        raise source.error(
            f"{shown(source.head_at(position))} could be a header or an edge; "
            f"put # before it if it is a header, or use {INSIST}",
            position,
        )
    is_total = titles.is_titled(names[pairs[-1, 0]], titles.TOTAL) and is_number[pairs[-1, 1]]
    is_total |= names[pairs[-1, 0]] == names[pairs[-1, 1]] == "-1"  # a mark of the end
    is_unlike = is_number[pairs[-1]].any() and not is_number[: pairs[-1].min()].any()
    if (is_total or is_unlike) and pairs[-1, 0] > pairs[:-1].max():
        position = int(ends.positions[-1])
        raise source.error(
            f"{shown(source.head_at(position))} could be a summary or an edge; "
            f"put # before it if it is no edge, or use {INSIST}",
            position,
        )


def check_names(edges: EdgeTable, ends: Ends) -> None:
    source, names, is_number = edges.source, ends.names, ends.is_number
    assert names is not None and is_number is not None
    word_count = len(names) - np.count_nonzero(is_number)
    if not source.format_given:
        if 0 < word_count <= max(min(4, len(names) // 2), len(names) // 20):
            word = int(is_number.argmin())
            raise source.error(
                f"{shown(names[word])} is not a number, as most vertices are; "
                f"put # before the line, or use {INSIST} if it is a name",
                ends.first_use(word),
            )
        _check_spellings(source, ends, names, np.flatnonzero(is_number).tolist())
        _check_stray_rows(edges, ends, names)
    if word_count:
        _warn_of_twins(source, ends, names)
    if source.guessed_encoding and not all(map(str.isascii, names)):
        source.warn("the text is not UTF-8; names were read as Windows-1252")
