"""The headers that say which columns hold a pair: those that tools document, and plain words."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from maxclique_mpi.formats.text.titles import plain


class Tool(NamedTuple):
    """A documented header. Titles are without case or punctuation."""

    name: str
    ends: tuple[str, str]
    value: str
    #: A row whose value is below this lists a pair that is no edge by any usual rule.
    least_edge: float | None = None


# KING's lower limit for relatives of the fourth degree. PI_HAT is twice the kinship.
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
#: The titles for the individuals of a pair, and for their families: KING's `.kin` has one.
INDIVIDUALS = (("iid1", "iid2"), ("id1", "id2"))
FAMILIES = (("fid1", "fid2"), ("fid", "fid"))

_THING = r"(?:node|vertex)?(?:id|name|label)?"
_TAILS = ("source", "src", "origin", "from", "tail", "start")
_HEADS = ("target", "tgt", "dst", "destination", "dest", "to", "head", "end")
_SIDES = "|".join(_TAILS + _HEADS)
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


def tool_of(titles: Sequence[str]) -> tuple[Tool, tuple[int, int], int] | None:
    """The tool that writes this header, with the columns of the ends and of the value."""
    keys = list(map(plain, titles))
    for tool in TOOLS:
        if all(keys.count(key) == 1 for key in (*tool.ends, tool.value)):
            first, second = map(keys.index, tool.ends)
            return tool, (first, second), keys.index(tool.value)
    return None


def family_columns(titles: Sequence[str], ends: tuple[int, int]) -> tuple[int, int] | None:
    """Where these ends are individuals, the columns of their families."""
    keys = list(map(plain, titles))
    if max(ends) < len(keys):
        pair = keys[ends[0]], keys[ends[1]]
        step = 1 if pair in INDIVIDUALS else -1
        known = FAMILIES if tool_of(titles) else FAMILIES[:1]
        for family in known if pair[::step] in INDIVIDUALS else ():
            if set(family) <= set(keys):
                first, second = map(keys.index, family[::step])
                return first, second
    return None


def _weight(tail: str, head: str, thing: str | None, is_explicit: bool) -> int:
    if is_explicit or (tail, head) == ("source", "target"):
        return CERTAIN
    return POSSIBLE if not thing and tail == "start" else LIKELY


def _partners(key: str, keys: Sequence[str]) -> list[tuple[str, int]]:
    """The titles that would make a pair with this one, and how much each pair would say."""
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
    """The pairs of columns whose titles go together, and how surely each is the ends."""
    keys = list(map(plain, titles))
    places = {key: column for column, key in enumerate(keys)}
    ids = [column for column, key in enumerate(keys) if re.fullmatch(r".{3,}id", key)]
    return ({(ids[0], ids[1]): POSSIBLE} if len(ids) == 2 else {}) | {
        (min(column, places[other]), max(column, places[other])): weight
        for column, key in enumerate(keys)
        for other, weight in _partners(key, keys)
        if other in places and keys.count(key) == keys.count(other) == 1
    }
