"""The titles of a table's columns say what they hold, in plain words or as a tool documents."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_THING = r"(?:node|vertex)?(?:id|name|label)?"
_TAILS = ("source", "src", "origin", "from", "tail", "start")
_HEADS = ("target", "tgt", "dst", "destination", "dest", "to", "head", "end")
_SIDES = "|".join(_TAILS + _HEADS)
END = re.compile(rf"({_SIDES}){_THING}|(node|vertex|id|name)(id)?(1|2|a|b|from|to)")
# These are titles only as a pair, since each could name a vertex.
SHORT_ENDS = (["u", "v"], ["i", "j"], ["v1", "v2"], ["row", "col"], ["row", "column"])
VERTEX = re.compile(r"(vertex|vertices|nodes?)?(ids?|names?|labels?)?|iid")
#: People also call their vertices by these words.
SUBJECT = re.compile(
    r"((sample|person|individual|subject|participant|patient|member|user|gene|protein|variable"
    r"|feature|point|site|item|label)s?|people)(ids?|names?)?"
)
VALUE = re.compile(
    r"\w*(weights?|score)|w|r|rho|values?|corr?|correlation|similarity|strength|count|freq"
    r"|frequency|connected|adjacent|linked"
)
#: These are recorded of an edge, but are neither its ends nor its strength.
DETAIL = re.compile(r"(edge)?(type|kind|key|layer|sign|time|timestamp|date|year|t|id)|relation")
#: A table of vertices records these of each.
GROUPING = re.compile(r"community|cluster|partition|degree|colou?r")
#: pandas and R give these titles to row numbers.
INDEX = re.compile(r"|index|unnamed0")
COUNT = re.compile(
    r"(n|num|number)?(of)?(nodes|vertices|edges|arcs|links)|[nmvek]|size|seed|version"
)
TOTAL = re.compile(r"(grand|row|col|column)?(totals?|sums?)|all|degree|summe|gesamt")


class Tool(NamedTuple):
    """A tool documents this header. The titles are without case or punctuation."""

    name: str
    ends: tuple[str, str]
    value: str
    #: A row whose value is below this lists a pair that is no edge by any usual rule.
    least_edge: float | None = None


# This is KING's lower limit for relatives of the fourth degree. PI_HAT is twice the kinship.
LEAST_KINSHIP = 0.0221
TOOLS = (
    Tool("PLINK", ("iid1", "iid2"), "pihat", 2 * LEAST_KINSHIP),
    Tool("PLINK 2", ("iid1", "iid2"), "kinship", LEAST_KINSHIP),
    Tool("KING", ("id1", "id2"), "kinship", LEAST_KINSHIP),
    Tool("KING", ("id1", "id2"), "propibd", 2 * LEAST_KINSHIP),
    Tool("STRING", ("protein1", "protein2"), "combinedscore"),
    Tool("STRING", ("node1", "node2"), "combinedscore"),
    Tool("STRING", ("stringida", "stringidb"), "score"),
)
#: These title a pair's individuals, and what tells them apart. KING's `.kin` has only one family.
INDIVIDUALS = (("iid1", "iid2"), ("id1", "id2"))
QUALIFIERS = (("FID", ("fid1", "fid2")), ("FID", ("fid", "fid")), ("SID", ("sid1", "sid2")))

_DIRECTED = re.compile(rf"({_SIDES})({_THING})|({_THING})(from|to)")
_TWIN = re.compile(r"(.*?\D|)(?:1|a|i|x)")
_SECOND = {"1": "2", "a": "b", "i": "j", "x": "y"}
_THIRD = {"1": "3", "a": "c", "i": "k", "x": "z"}
_MADE_UP = re.compile(r"(|x|col|column|level|unnamed)1|x")

#: Gephi's and Cytoscape's titles, and any that say "node" or "vertex", can mean nothing else.
CERTAIN = 2
#: `from` and `to` can also be times.
LIKELY = 1
#: `gene1` and `gene2` are a pair of something, as `age1` and `age2` are.
POSSIBLE = 0


def plain(cell: str) -> str:
    """Return a title without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", cell.lower())


def is_titled(cell: str, kind: re.Pattern[str]) -> bool:
    return bool(kind.fullmatch(plain(cell)))


def is_no_vertex(cell: str) -> bool:
    """Tell whether a title is plainly that of a weight or of another detail."""
    return len(cell) > 2 and any(is_titled(cell, kind) for kind in (VALUE, DETAIL, GROUPING))


def end_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns that a header calls the two ends of an edge."""
    titles = list(map(plain, cells))
    first = int(bool(titles) and bool(INDEX.fullmatch(titles[0])))
    if titles[first : first + 2] in SHORT_ENDS:
        return first, first + 1
    named = [index for index, title in enumerate(titles) if END.fullmatch(title)]
    if len(named) > 2:  # Of source_id, source_name and their like, a matching pair is taken.
        kinds = [re.sub(r".*?(id|name|label)?$", r"\1", titles[index]) for index in named]
        named = [index for index, kind in zip(named, kinds, strict=True) if kind == kinds[0]]
    return (named[0], named[1]) if len({titles[index] for index in named[:2]}) > 1 else None


def is_unlike(first: str, others: Iterable[str]) -> bool:
    """Tell whether a name has another pattern of letters and digits than all the others."""

    def pattern(name: str) -> tuple[bool, ...]:
        has_digit = any(map(str.isdigit, name))
        return (True, name.lstrip("-").isdigit()) if has_digit else (False, name[:1].isupper())

    patterns = set(map(pattern, others))
    return bool(patterns) and pattern(first) not in patterns


def first_default(names: Sequence[str]) -> int | None:
    """Return 0 or 1 if tools made up these names, counting from there, as in 0, 1 or V1, V2."""
    match = re.fullmatch(r"(?i)(|v|x|var|col|column ?|\.\.\.)([01])", names[0]) if names else None
    if not match:
        return None
    first = int(match[2])
    is_counted = all(name == f"{match[1]}{number}" for number, name in enumerate(names, first))
    return first if is_counted else None


def tool_of(titles: Sequence[str]) -> tuple[Tool, tuple[int, int], int] | None:
    """Return the tool that writes this header, with the columns of the ends and of the value."""
    keys = list(map(plain, titles))
    for tool in TOOLS:
        if all(keys.count(key) == 1 for key in (*tool.ends, tool.value)):
            first, second = sorted(map(keys.index, tool.ends))
            return tool, (first, second), keys.index(tool.value)
    return None


def qualifier_columns(titles: Sequence[str], ends: tuple[int, int]) -> dict[str, tuple[int, int]]:
    """If these ends are individuals, return the columns of their FID and SID."""
    keys = list(map(plain, titles))
    pair = tuple(keys[end] for end in ends if end < len(keys))
    step = 1 if pair in INDIVIDUALS else -1
    return {
        title: (keys.index(first), keys.index(second))[::step]  # type: ignore[misc]
        for title, (first, second) in QUALIFIERS
        if pair[::step] in INDIVIDUALS and {first, second} <= {*keys}
        if first != second or tool_of(titles)
    }


def _weight(tail: str, head: str, thing: str | None, is_explicit: bool) -> int:
    if is_explicit or (tail, head) == ("source", "target"):
        return CERTAIN
    return POSSIBLE if not thing and tail == "start" else LIKELY


def _partners(key: str, keys: Sequence[str]) -> list[tuple[str, int]]:
    """List the titles that would pair with this one, and how much each pair would say."""
    is_explicit = "node" in key or "vertex" in key
    if match := _DIRECTED.fullmatch(key):
        side = match[1] or match[4]
        return [
            (key.replace(side, head, 1), _weight(side, head, match[2], is_explicit))
            for head in _HEADS
            if side in _TAILS and (side == "start") == (head == "end")
        ]
    if key in ("u", "i", "row"):
        return [(other, LIKELY) for other in {"u": "v", "i": "j"}.get(key, "col column").split()]
    if (match := _TWIN.fullmatch(key)) and match[1] + _THIRD[key[-1]] not in keys:
        if _MADE_UP.fullmatch(key):
            return []
        weight = LIKELY if match[1] and re.fullmatch(_THING + "|iid", match[1]) else POSSIBLE
        is_bare = re.fullmatch(_THING, match[1]) and is_explicit
        return [(match[1] + _SECOND[key[-1]], CERTAIN if is_bare else weight)]
    return []


def titled_pairs(titles: Sequence[str]) -> dict[tuple[int, int], int]:
    """Return the pairs of columns whose titles go together, and how surely each is the ends."""
    keys = list(map(plain, titles))
    places = {key: column for column, key in enumerate(keys)}
    ids = [column for column, key in enumerate(keys) if re.fullmatch(r".{3,}id", key)]
    return ({(ids[0], ids[1]): POSSIBLE} if len(ids) == 2 else {}) | {
        (min(column, places[other]), max(column, places[other])): weight
        for column, key in enumerate(keys)
        for other, weight in _partners(key, keys)
        if other in places and keys.count(key) == keys.count(other) == 1
    }
