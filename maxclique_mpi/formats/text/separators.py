"""Every mark in a table is a candidate for its separator, until a rule rules it out.

If several are left the table is refused, since names may hold any of the marks.
"""

import re
from collections.abc import Callable, Collection
from functools import cached_property
from itertools import islice, permutations
from typing import Self

import numpy as np

from maxclique_core.graphs.cells import CellScan
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.catalogue import suffix_of
from maxclique_mpi.formats.request import SEPARATOR_NAMES
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import NUMBER
from maxclique_mpi.formats.text.source import Source, shown

TAB, BLANKS = "\t", ""
MARKS = (TAB, ";", ",", "|", BLANKS)
#: These are comments, and the attributes that networkx writes after an edge. Below the first row,
#: a line such as `#tag Ann` counts as a row, since it may be one.
REMARKS = re.compile(r"(?m)\A(?:\s*[#%].*\n?)++|^[ \t]*[#%](?!\w).*\n?|[ \t,;|]\{(?:\}|'\w+': ).*")
QUOTED = re.compile(r'"(?<![^\s,;|]")((?:[^"\n]|"")*+)"(?![^\s,;|])')
# Within quotes the marks are replaced by these, so that no candidate splits there.
HIDDEN = str.maketrans("\t;,| ", "\1\2\3\4\5")


class Split:
    """These are the first rows of a table, as one mark would split them."""

    def __init__(self, source: Source, text: str, mark: str, known: Collection[str]) -> None:
        self.source, self.text, self.mark, self._known = source, text, mark, known
        scan = CellScan(text.encode(), 0, mark.encode(), None, literal=True)
        self.cells = scan.names.decode(errors="replace").split("\n")[:-1]
        self.row_count, self.split_rows = len(scan.widths), int(np.count_nonzero(scan.widths > 1))
        starts = np.repeat(np.cumsum(scan.widths) - scan.widths, scan.widths)
        columns = np.minimum(np.arange(len(starts)) - starts, 62)
        #: Each distinct cell has a bit for each column that it stands in.
        self.places = np.zeros(len(self.cells), np.int64)
        np.bitwise_or.at(self.places, scan.ids, 1 << columns)

    @cached_property
    def rows(self) -> list[list[str]]:
        lines = self.text.split("\n", 4 * tuning.SAMPLE_ROWS)[: 4 * tuning.SAMPLE_ROWS]
        return [line.split(self.mark or None) for line in lines if line.strip(" \t\r,;|")]

    @property
    def body(self) -> list[list[str]]:
        """Leave out the rows that could be titles."""
        return self.rows[min(tuning.MAX_TITLE_LINES, len(self.rows) // 2) :]

    def holding(self, other: Self, edges: str = "") -> list[int]:
        """List the cells with the other's mark in them, apart from the `edges` at their ends."""
        mark = other.mark or " "
        return [
            at for at, cell in enumerate(self.cells) if mark in cell and mark in cell.strip(edges)
        ]

    def recurs(self, cells: list[int] | slice) -> bool:
        """Tell whether one of these cells stands in two columns."""
        places = self.places[cells]
        return bool((places & (places - 1)).any())

    def shared_names(self, distance: int) -> int:
        """Count the cells that stand in two columns so far apart."""
        return int(np.count_nonzero(self.places & (self.places >> distance)))

    def has_like_ends(self, other: Self) -> bool:
        """Tell whether the first two cells of each row hold the other's mark equally often."""
        marks = ([cell.strip().count(other.mark or " ") for cell in row[:2]] for row in self.body)
        return all(counts[1:] == counts[:1] != [0] for counts in marks)

    def columns_of_decimals(self, other: Self) -> int:
        """If all the commas could be decimal ones, return a bit for each column that has one."""
        cells = self.holding(other) if other.mark == "," else []
        are_numbers = all(NUMBER.fullmatch(self.cells[at]) for at in cells)
        are_numbers = are_numbers and not any(self.cells[at].endswith(",") for at in cells)
        return int(np.bitwise_or.reduce(self.places[cells])) * are_numbers

    @cached_property
    def known_cells(self) -> int:
        wanted = {name.translate(HIDDEN).casefold() for name in self._known}
        return len(wanted and wanted & {cell.translate(HIDDEN).casefold() for cell in self.cells})


def _is_even(rows: list[list[str]]) -> bool:
    return len(set(map(len, rows))) == 1 and len(rows[0]) > 1


def _tabs_only_align(one: Split, other: Split) -> bool:
    """Tabs may indent or line up the words, and then mark no empty cells."""
    if (one.mark, other.mark) != (BLANKS, TAB):
        return False
    lines = [TAB.join(row) for row in other.rows if len(row) > 1]
    if all(re.fullmatch(r"\s*[01](\s+[01])+\s*", line) and " " in line.strip() for line in lines):
        return True
    is_padded = re.compile(r"\t*\S+\t\t+\S|\t+\S+\t+\S").match
    if not all(is_padded(line) and " " not in line.strip() for line in lines):
        return False
    widths = {len(line.split()) for line in lines}
    return len(widths) == 1 and (max(widths) <= 4 or len({line.count(TAB) for line in lines}) > 1)


def _is_tsv(one: Split, other: Split) -> bool:
    is_named = one.source.format == "tsv" or suffix_of(one.source.name) == ".tsv"
    return is_named and one.mark == TAB and _is_even(one.body)


def _other_only_pads(one: Split, other: Split) -> bool:
    """The other mark is in no cell, as the space in `a, b`."""
    is_indented = one.mark == TAB and not one.split_rows
    return (one.mark, other.mark) != (BLANKS, TAB) and not (is_indented or one.holding(other))


def _finds_known_names(one: Split, other: Split) -> bool:
    return one.known_cells > other.known_cells


def _finds_a_header(one: Split, other: Split) -> bool:
    tops = ([cell.strip() for cell in split.rows[0]] for split in (one, other))
    ours, theirs = (
        titles.tool_of(top) or titles.end_columns(top) or "shared name" in top for top in tops
    )
    return bool(ours and not theirs) and _is_even(one.rows)


def _finds_adjacency_lists(one: Split, other: Split) -> bool:
    """Every name begins one row."""
    return bool(one.split_rows and len(one.cells) == one.row_count and (one.places & 1).all())


def _finds_a_matrix_of_decimals(one: Split, other: Split) -> bool:
    """This comes early, since the pieces of `0,5;0,5;0,5` would pass for names that recur."""
    return one.columns_of_decimals(other).bit_count() > 2


def _finds_whole_names(one: Split, other: Split) -> bool:
    """A name with the other mark in it recurs in another column. A false cell, made of the end
    of one name and the start of the next, stays in its own."""
    return one.recurs(one.holding(other, edges=other.mark))


def _finds_the_only_pairs(one: Split, other: Split) -> bool:
    """Two columns side by side share names, and none of the other's do. That says nothing if the
    other's cells are built alike, as `1,2,3` and `2,1,4` are."""
    if other.recurs(slice(None)) or other.has_like_ends(one):
        return False
    return _is_even(one.body) and one.shared_names(1) > 1


def _finds_relations(one: Split, other: Split) -> bool:
    """The other mark is only in one word between two columns that share names."""
    is_between = one.places[one.holding(other)].tolist() == [0b010]
    return is_between and one.shared_names(2) > 1


def _splits_most_rows(one: Split, other: Split) -> bool:
    return one.split_rows > 2 * other.split_rows


def _finds_decimal_values(one: Split, other: Split) -> bool:
    columns = one.columns_of_decimals(other)
    return columns > 0 and not columns & 0b11 and bool(NUMBER.fullmatch(one.body[0][-1].strip()))


def _splits_evenly(one: Split, other: Split) -> bool:
    if _is_even(one.rows) and not _is_even(other.rows):
        return True
    return _is_even(one.body) and not _is_even(other.body)


def _finds_like_ends(one: Split, other: Split) -> bool:
    """`Ann Lee,Bob Ray` has two names of a kind, or else three of which only one has a comma. With
    a number as the third, or the same word between all, that would be nothing odd."""
    is_odd = len(other.holding(one)) > 1 and not NUMBER.fullmatch(other.body[0][-1].strip())
    return is_odd and one.has_like_ends(other) and not other.has_like_ends(one)


def _is_more_specific(one: Split, other: Split) -> bool:
    """A tab is a blank too, and CSV has commas or, from some spreadsheets, semicolons."""
    is_csv = one.source.format == "csv" and one.mark in (",", ";") and other.mark not in (",", ";")
    return is_csv or (one.mark, other.mark) == (TAB, BLANKS)


#: Each rule tells whether one split rules out another. The strongest evidence comes first.
RULES: tuple[Callable[[Split, Split], bool], ...] = (
    _tabs_only_align,
    _is_tsv,
    _other_only_pads,
    _finds_known_names,
    _finds_a_header,
    _finds_adjacency_lists,
    _finds_a_matrix_of_decimals,
    _finds_whole_names,
    _finds_the_only_pairs,
    _finds_relations,
    _splits_most_rows,
    _finds_decimal_values,
    _splits_evenly,
    _is_more_specific,
    _finds_like_ends,
)


def _sample(source: Source) -> str:
    end = min(source.after(tuning.SEPARATOR_BYTES), 16 * tuning.SEPARATOR_BYTES)
    text = source.data[:end].decode(errors="replace")
    text = REMARKS.sub("", text) if any(mark in text for mark in "#%{") else text
    return QUOTED.sub(lambda cell: cell[1].translate(HIDDEN) or "\5", text)


def choose_separator(source: Source, known: Collection[str], may_refuse: bool) -> str:
    """`known` are names that the table should hold: the titles that the user gave, or a graph's
    vertices. A caller that checks every name against a graph needs no refusal."""
    text = _sample(source)
    marks = [mark for mark in MARKS if mark in text and (mark or " " in text or TAB in text)]
    if len(marks) < 2 or not text.strip(" \t\r\n,;|"):
        return marks[0] if marks else BLANKS
    splits = [Split(source, text, mark, known) for mark in marks]
    for rule in RULES:
        pairs = permutations(splits, 2)
        beaten = [other for one, other in pairs if rule(one, other) and not rule(other, one)]
        splits = [split for split in splits if split not in beaten] or splits
    if len(splits) == 1 or not may_refuse or not any(split.split_rows for split in splits):
        return splits[0].mark
    flags = " or ".join(f"--separator {SEPARATOR_NAMES[split.mark]}" for split in splits)
    *_, (_, line) = islice(source.heads(comments="#%"), 2)
    raise source.error(f"nothing shows where rows like {shown(line)} are split; use {flags}")
