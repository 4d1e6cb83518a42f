"""What the titles of a table's columns say about them."""

import re
from collections.abc import Iterable, Sequence

END = re.compile(
    r"((source|src|from|start|tail|origin|target|tgt|dst|dest|destination|to|end|head)"
    r"(node|vertex)?(id|name|label)?|(node|vertex|id|name)(id)?(1|2|a|b|from|to))"
)
# Titles only as a pair, since each could name a vertex.
SHORT_ENDS = (["u", "v"], ["i", "j"], ["v1", "v2"], ["row", "col"], ["row", "column"])
VERTEX = re.compile(r"(vertex|vertices|nodes?)?(ids?|names?|labels?)?|iid")
#: What else people call their vertices.
SUBJECT = re.compile(
    r"((sample|person|individual|subject|participant|patient|member|user|gene|protein|variable"
    r"|feature|point|site|item|label)s?|people)(ids?|names?)?"
)
VALUE = re.compile(
    r"\w*(weights?|score)|w|r|rho|values?|corr?|correlation|similarity|strength|count|freq"
    r"|frequency|connected|adjacent|linked"
)
#: What else is recorded of an edge: neither its ends nor its strength.
DETAIL = re.compile(r"(edge)?(type|kind|key|layer|sign|time|timestamp|date|year|t|id)|relation")
#: What a table of vertices records of each.
GROUPING = re.compile(r"community|cluster|partition|degree|colou?r")
#: The row numbers that pandas and R write.
INDEX = re.compile(r"|index|unnamed0")
TOTAL = re.compile(r"(grand|row|col|column)?(totals?|sums?)|all|degree|summe|gesamt")


def plain(cell: str) -> str:
    """A title without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", cell.lower())


def is_titled(cell: str, kind: re.Pattern[str]) -> bool:
    return bool(kind.fullmatch(plain(cell)))


def is_no_vertex(cell: str) -> bool:
    """Whether a title is plainly that of a weight or of another detail."""
    return len(cell) > 2 and any(is_titled(cell, kind) for kind in (VALUE, DETAIL, GROUPING))


def end_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """The columns that a header calls the two ends of an edge."""
    titles = list(map(plain, cells))
    first = int(bool(titles) and bool(INDEX.fullmatch(titles[0])))
    if titles[first : first + 2] in SHORT_ENDS:
        return first, first + 1
    named = [index for index, title in enumerate(titles) if END.fullmatch(title)]
    if len(named) > 2:  # of source_id, source_name, target_id, target_name, take a like pair
        kinds = [re.sub(r".*?(id|name|label)?$", r"\1", titles[index]) for index in named]
        named = [index for index, kind in zip(named, kinds, strict=True) if kind == kinds[0]]
    return (named[0], named[1]) if len({titles[index] for index in named[:2]}) > 1 else None


def is_unlike(first: str, others: Iterable[str]) -> bool:
    """Whether a name is spelled by another pattern of letters and digits than all the others."""

    def pattern(name: str) -> tuple[bool, ...]:
        has_digit = any(map(str.isdigit, name))
        return (True, name.lstrip("-").isdigit()) if has_digit else (False, name[:1].isupper())

    patterns = set(map(pattern, others))
    return bool(patterns) and pattern(first) not in patterns


def first_default(names: Sequence[str]) -> int | None:
    """0 or 1 if these are the names that tools make up, counted from there: 0, 1 or V1, V2."""
    match = re.fullmatch(r"(?i)(|v|x|var|col|column ?|\.\.\.)([01])", names[0]) if names else None
    if not match:
        return None
    first = int(match[2])
    is_counted = all(name == f"{match[1]}{number}" for number, name in enumerate(names, first))
    return first if is_counted else None
