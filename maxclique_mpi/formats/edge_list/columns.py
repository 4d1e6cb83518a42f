"""The pair and its value are in the columns that are named, titled, or the only ones possible.

Files and DataFrames share this decision. Where it finds two readings, it refuses.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.request import Request
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import MISSING, NUMBER, TICK, WORDS, cell_value
from maxclique_mpi.formats.text.source import shown

INTEGERS, NAMES, MEASURES, TIMES, EMPTY = "integers", "names", "measures", "times", "empty"
TIME = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?:\d\d:\d\d)([T .][-+:.\dZ ]*)?")
# These are seconds or milliseconds, from 1998 to 2033.
UNIX_TIME = re.compile(r"(9|1\d)\d{8}(\d{3})?")
SHOWN_COLUMNS = 24


def kind_of(cells: Sequence[str]) -> str:
    """Guess what a column holds from some of its cells. Only integers and names are vertices."""
    written = [cell for cell in cells if cell and WORDS.get(cell, TICK) == TICK]
    if not written:
        # A tool has one word for a missing value.
        if len({cell for cell in cells if WORDS.get(cell) == MISSING}) > 1:
            return NAMES
        return MEASURES if any(cells) else EMPTY
    if all(map(NUMBER.fullmatch, written)):
        return INTEGERS if all(cell_value(cell).is_integer() for cell in written) else MEASURES
    return TIMES if all(map(TIME.fullmatch, written)) else NAMES


@dataclass
class Columns:
    """The choice of columns knows this much of a table."""

    #: There are no titles without a header.
    titles: Sequence[str]
    width: int
    #: This returns a column's first cells that are not empty.
    sample: Callable[[int], list[str]]
    #: This returns all rows of some columns, with one number for each distinct cell.
    ids: Callable[[Sequence[int]], NDArray[np.int64]]
    #: This spells the user's way to give these columns.
    fix: Callable[[Sequence[str | int]], str]
    #: This is the first column after any row numbers.
    first: int = 0
    #: The format itself puts the two ends first, and then the value.
    is_ordered: bool = False
    #: The user insists on that order.
    insists: bool = False
    #: The user sees this many empty columns on the left.
    margin: int = 0

    def __post_init__(self) -> None:
        self.kind = cache(lambda column: kind_of(self.sample(column)))

    def title(self, column: int) -> str:
        return self.titles[column] if column < len(self.titles) else ""

    def name(self, column: int) -> str | int:
        """Return the column's title if that finds it, else its number."""
        title = self.title(column).lstrip("#")
        is_plain = title.isprintable() and title[:1] not in "-" and not title.isdigit()
        return title if is_plain and self.titled(title) == [column] else column + self.margin + 1

    def titled(self, title: str) -> list[int]:
        """Find the columns of this title: as typed if there are any, else in any letter case."""
        for key in (str, lambda text: text.lstrip("#% ").casefold()):
            if found := [c for c, other in enumerate(self.titles) if key(other) == key(title)]:
                return found
        return []

    def listing(self) -> str:
        entries = [
            f"{column + self.margin + 1} {shown(self.title(column))}"
            if self.title(column)
            else f"{column + self.margin + 1} ({''.join(map(shown, self.sample(column)[:1]))}, ...)"
            for column in range(min(self.width, SHOWN_COLUMNS))
        ]
        return "the columns are " + ", ".join(entries + ["..."] * (self.width > SHOWN_COLUMNS))

    def refusal(self, cause: str, names: Sequence[str | int]) -> InputError:
        return InputError(f"{cause}; {self.listing()}; name them: {self.fix(names)}")


class Choice(NamedTuple):
    ends: tuple[int, int]
    #: This is None if there is no such column, or there are several and no rule needs one.
    value: int | None = None
    #: The user or a header says that these are the ends.
    is_declared: bool = False
    tool: titles.Tool | None = None


def is_column_number(name: Any) -> bool:
    """Tell whether the user gives a column by its number."""
    return not isinstance(name, bool) and bool(re.fullmatch(r"[0-9]{1,18}", str(name)))


def _find(table: Columns, name: Any) -> int:
    if is_column_number(name):
        found = [column] if 0 <= (column := int(name) - table.margin - 1) < table.width else []
    else:
        found = table.titled(str(name))
    if len(found) != 1:
        cause = "several columns are titled" if found else "there is no column"
        raise InputError(f"{cause} {shown(str(name))}; {table.listing()}")
    return found[0]


def _candidates(table: Columns) -> list[int]:
    """Return the columns that could hold vertices."""
    return [
        column
        for column in range(table.first, table.width)
        if table.kind(column) in (INTEGERS, NAMES) and not titles.is_no_vertex(table.title(column))
    ]


def _titled_ends(table: Columns, candidates: list[int]) -> tuple[int, int] | None:
    """Find the pair that the titles call the ends, unless other columns have as good a claim."""
    pairs = titles.titled_pairs(table.titles)
    for pair, weight in sorted(pairs.items()):
        if weight == titles.CERTAIN:  # Of source_id and source_name, either will do.
            return pair
    pairs = {
        pair: weight
        for pair, weight in pairs.items()
        if {table.kind(column) for column in pair} <= {INTEGERS, NAMES, EMPTY}
    }
    if not pairs:
        return None
    pair = min(pairs, key=lambda pair: (-pairs[pair], pair))
    others = [column for column in candidates if column not in pair]
    if len(others) < 2:
        return pair
    if pairs[pair] == titles.POSSIBLE or len(others) > tuning.MAX_COMPARED:
        return None
    is_leading = pair == (table.first, table.first + 1)
    if is_leading and table.kind(pair[0]) == NAMES:
        return pair
    ids = dict(zip(others, table.ids(others).T, strict=True))
    for first, second in combinations(others, 2):
        kind = table.kind(first)
        if kind != table.kind(second) or (is_leading and kind != NAMES):
            continue
        is_adjacent = second == first + 1 and not is_leading
        is_key = titles.is_titled(table.title(first), titles.DETAIL) and kind != NAMES
        if is_adjacent or (not is_key and _Pair(ids[first], ids[second]).shared):
            return None
    return pair


def _only_ends(table: Columns, candidates: list[int]) -> tuple[int, int] | None:
    """Return the pair of columns that the cells leave, if they leave only one."""
    leading = table.first, table.first + 1
    filled = [c for c in range(table.first, table.width) if table.kind(c) != EMPTY]
    if table.width <= table.first + 2 or tuple(filled) == leading:
        is_detail = any(titles.is_no_vertex(table.title(column)) for column in leading)
        return None if is_detail else leading
    if tuple(candidates) == leading:
        return leading
    names = [column for column in candidates if table.kind(column) == NAMES]
    pair = (names[0], names[1]) if len(names) == 2 else leading
    if len(candidates) > tuning.MAX_COMPARED or not set(pair) <= set(candidates):
        return None
    if table.kind(pair[0]) != table.kind(pair[1]):
        return None
    ids = dict(zip(candidates, table.ids(candidates).T, strict=True))
    if pair != leading and not _Pair(ids[pair[0]], ids[pair[1]]).shared:
        return None
    return pair if _is_only_pair(table, ids, pair) else None


def _numeric_columns(table: Columns, ends: tuple[int, int]) -> list[int]:
    """Return the further columns that could hold the pairs' values."""
    return [
        column
        for column in range(table.first, table.width)
        if column not in ends
        and not titles.is_titled(table.title(column), titles.DETAIL)
        and any(NUMBER.fullmatch(cell) or cell in WORDS for cell in table.sample(column))
    ]


def _value(table: Columns, ends: tuple[int, int], request: Request) -> int | None:
    numeric = _numeric_columns(table, ends)
    weights = [column for column in table.titled("weight") if column not in ends]
    is_distance = request.rule is not None and request.rule.at_most is not None
    if len(weights) == 1 and not (is_distance and numeric != weights):  # Gephi titles it so
        return weights[0]
    if (
        (table.is_ordered or table.insists)
        and not table.title(ends[1] + 1)
        and ends[1] + 1 in numeric
    ):
        return ends[1] + 1
    if len(numeric) == 1 and table.kind(numeric[0]) != NAMES:
        return numeric[0]
    has_further = any(
        table.kind(c) != EMPTY for c in range(table.first, table.width) if c not in ends
    )
    if request.rule and has_further:
        raise table.refusal(
            "nothing says which column holds the values", [*map(table.name, ends), "VALUE"]
        )
    return None


class _Pair:
    """Two columns are read as edges here. An empty cell is -1."""

    def __init__(self, tails: NDArray[np.int64], heads: NDArray[np.int64]) -> None:
        self.tails, self.heads, self.rows = tails, heads, len(tails)
        self.size = int(max(tails.max(initial=0), heads.max(initial=0))) + 2
        left, right = (np.bincount(side + 1, minlength=self.size)[1:] for side in (tails, heads))
        self.distinct = int(np.count_nonzero(left)), int(np.count_nonzero(right))
        self.shared = int(np.count_nonzero(left * right))
        self.loops = int(np.count_nonzero((tails == heads) & (tails >= 0)))
        #: There would be this many loops if the columns had nothing to do with each other.
        self.chance_loops = float(left @ right) / max(1, self.rows)

    @cached_property
    def repeats(self) -> int:
        keys = np.sort(self.tails * self.size + self.heads)
        return int(np.count_nonzero(keys[1:] == keys[:-1]))

    @property
    def avoids_loops(self) -> bool:
        return 4 * self.loops <= self.chance_loops - tuning.TELLING_LOOPS


def _is_beaten(rival: _Pair, chosen: _Pair, are_names: bool) -> bool:
    if chosen.avoids_loops:
        has_loops = 4 * rival.loops > rival.chance_loops
        if not rival.avoids_loops and (has_loops or 4 * rival.chance_loops <= chosen.chance_loops):
            return True
    if chosen.loops or not chosen.shared:
        return False
    if 3 * rival.loops > max(3, rival.rows):  # It may name the winner of each match.
        return True
    if are_names and not rival.shared:
        return rival.repeats > 0 or min(chosen.shared, *rival.distinct) >= tuning.MANY_NAMES
    return 4 * rival.repeats >= rival.rows and not chosen.repeats


def _is_only_pair(table: Columns, ids: dict[int, NDArray[np.int64]], ends: tuple[int, int]) -> bool:
    """Tell whether the cells of a table without titles leave only these columns as the ends.

    A list of edges has no loops and seldom repeats a row, and its two sides draw on one set of
    vertices. Another pair of columns is a rival unless it plainly lacks what the chosen pair has.
    `ids` holds the columns that could be vertices.
    """
    are_names = {column: table.kind(column) == NAMES for column in ids}
    clocks = {c for c in ids if c not in ends and all(map(UNIX_TIME.fullmatch, table.sample(c)))}
    chosen = _Pair(ids[ends[0]], ids[ends[1]])
    # A copy of an end gives no other graph.
    columns = [c for c in ids if c in ends or not any(np.array_equal(ids[c], ids[e]) for e in ends)]
    for first, second in combinations(columns, 2):
        if (first, second) != ends:
            rival = _Pair(ids[first], ids[second])
            is_alike = are_names[first] == are_names[second] or rival.shared
            has_clock = len(clocks) == 1 and {first, second} & clocks
            if has_clock and chosen.shared and not (chosen.loops or rival.shared):
                continue
            if is_alike and not _is_beaten(rival, chosen, are_names[ends[0]]):
                return False
    return True


def choose_columns(table: Columns, request: Request) -> Choice:
    named = [_find(table, name) for name in request.columns]
    if len(set(named)) < len(named):
        raise InputError(f"a column is named twice; {table.listing()}")
    ends: tuple[int, int] | None = (min(named[:2]), max(named[:2])) if named else None
    if documented := titles.tool_of(table.titles):
        tool, pair, value = documented
        if ends in (None, pair) and named[2:] in ([], [value]):
            return Choice(pair, value, True, tool)
    if ends:
        return Choice(ends, named[2] if named[2:] else _value(table, ends, request), True)
    candidates = _candidates(table)
    is_titled = max(titles.titled_pairs(table.titles).values(), default=0) >= titles.LIKELY
    if ends := _titled_ends(table, candidates):
        return Choice(ends, _value(table, ends, request), is_titled)
    # Further names may be the other halves of names that hold spaces.
    has_more_names = any(table.kind(c) == NAMES for c in candidates if c > table.first + 1)
    is_safe = not has_more_names or table.kind(table.first) != NAMES
    if table.insists or (table.is_ordered and is_safe):
        ends = table.first, table.first + 1
    elif not is_titled:
        ends = _only_ends(table, candidates)
    if ends is None:
        names = ["FROM", "TO", *["VALUE"] * bool(request.rule)]
        raise table.refusal("nothing says which two columns hold the vertices", names)
    return Choice(ends, _value(table, ends, request))
