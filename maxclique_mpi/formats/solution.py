"""Solutions: the DIMACS form (`s cqu SIZE`, then `v LABEL` lines), and the solver's JSON."""

import json
import os
import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from maxclique_mpi.formats.labels import json_label
from maxclique_mpi.formats.text.source import Source, is_natural, shown

LABELS_COMMENT = "c vertices are named as in the graph's file"


@dataclass(frozen=True)
class Solution:
    """What a file claims. Labels are text; None means no claim."""

    clique: list[str] | None
    size: int | None = None
    weight: int | float | None = None
    cliques: tuple[list[str], ...] = ()
    complement: bool = False
    #: The DIMACS challenge's own solutions count from 0, though its graphs count from 1.
    may_count_from_zero: bool = False


def label_text(label: Any) -> str:
    """One spelling for a label, before and after JSON has turned tuples into lists."""

    def restored(value: Any) -> Any:
        return tuple(map(restored, value)) if isinstance(value, list) else value

    return str(restored(label))


def solution_text(labels: Iterable[Hashable], comments: Iterable[str] = ()) -> str:
    """A DIMACS solution. A label that is not one plain word is written as a JSON string."""
    names = [label_text(label) for label in labels]
    lines = [f"c {line}" for comment in comments for line in comment.splitlines()]
    lines += [LABELS_COMMENT, f"s cqu {len(names)}"]
    for name in names:
        is_plain = re.fullmatch(r'[^\s"]+', name) and name.isprintable()
        lines.append(f"v {name if is_plain else json_label(name)}")
    return "\n".join(lines) + "\n"


def _read_dimacs(source: Source) -> Solution:
    size, clique = None, []
    for position, line in source.lines(comments="cC#%"):
        key, *words = line.split()
        if key.lower() == "s" and size is None and words and is_natural(words[-1]):
            size = int(words[-1])
        elif key.lower() == "v" and words and words[0].startswith('"'):
            try:
                clique.append(json.loads(line.strip()[1:]))
            except ValueError:
                raise source.error("the label's quotes do not match", position) from None
        elif key.lower() == "v" and words:
            clique += words
        else:
            raise source.error(f"expected 's cqu SIZE' or 'v VERTEX', not {shown(line)}", position)
    if size is None and not clique:
        raise source.error("there is no solution in the file")
    return Solution(clique, size, may_count_from_zero=LABELS_COMMENT.encode() not in source.data)


def _read_json(source: Source) -> Solution:
    try:
        fields = json.loads(source.data)
    except (ValueError, RecursionError) as error:
        raise source.error(f"not valid JSON: {error}") from None

    def field(key: str, *kinds: type) -> Any:
        if fields.get(key) is not None and type(fields[key]) not in kinds:
            raise source.error(f"the key {key!r} must hold a value of type {kinds[0].__name__}")
        return fields.get(key)

    clique, cliques = field("clique", list), field("cliques", list) or []
    if clique is None and not cliques:
        raise source.error("there is no key 'clique' or 'cliques'")
    if not all(isinstance(members, list) for members in cliques):
        raise source.error("the key 'cliques' must hold a list of lists")
    return Solution(
        None if clique is None else list(map(label_text, clique)),
        field("size", int),
        field("weight", float, int),
        tuple(list(map(label_text, members)) for members in cliques),
        bool(field("complement", bool)),
    )


def read_solution(path: str | os.PathLike[str]) -> Solution:
    source = Source.load(path)
    return _read_json(source) if re.match(rb"\s*\{", source.data) else _read_dimacs(source)
