"""A solution is in the DIMACS form (`s cqu SIZE`, then `v LABEL` lines), the solver's JSON or
text, or a plain list of vertices."""

import json
import os
import re
from collections.abc import Container, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.labels import json_label
from maxclique_mpi.formats.text.source import Source, is_natural, shown

LABELS_COMMENT = "c vertices are named as in the graph's file"
COVER_WORD = "cov"  # A cover has this in the place of `cqu`.
WORD = re.compile(r'"(?:[^"\\]|\\.)*"|[^\s,;]+')
RESULT_HEADLINE = re.compile(rb"(optimal|found|heuristic|\w+_limit|interrupted): .*\n\w+:")


@dataclass(frozen=True)
class Solution:
    """A file claims this. Labels are text, and None means no claim."""

    clique: list[str] | None
    size: int | None = None
    weight: int | float | None = None
    cliques: tuple[list[str], ...] = ()
    complement: bool = False
    #: The DIMACS challenge's own solutions count from 0, though its graphs count from 1.
    may_count_from_zero: bool = False
    #: A vertex cover has its vertices as `clique`.
    cover: "Solution | None" = None


def label_text(label: Any) -> str:
    """Spell a label in one way, before and after JSON has turned tuples into lists."""

    def restored(value: Any) -> Any:
        return tuple(map(restored, value)) if isinstance(value, list) else value

    return str(restored(label))


def solution_text(
    labels: Iterable[Hashable], comments: Iterable[str] = (), is_cover: bool = False
) -> str:
    """Write a DIMACS solution. A label that is not one plain word becomes a JSON string."""
    names = [label_text(label) for label in labels]
    lines = [f"c {line}" for comment in comments for line in comment.splitlines()]
    lines += [LABELS_COMMENT, f"s {COVER_WORD if is_cover else 'cqu'} {len(names)}"]
    for name in names:
        is_plain = re.fullmatch(r'[^\s"]+', name) and name.isprintable()
        lines.append(f"v {name if is_plain else json_label(name)}")
    return "\n".join(lines) + "\n"


def _read_dimacs(source: Source) -> Solution:
    size, clique, is_cover = None, [], False
    for position, line in source.lines(comments="cC#%"):
        key, *words = line.split()
        if key.lower() == "s" and size is None and words and is_natural(words[-1]):
            size, is_cover = int(words[-1]), words[0].lower() == COVER_WORD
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
    if is_cover:
        return Solution(None, cover=Solution(clique, size))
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
    if (cover := field("cover", list)) is not None:
        claims = field("cover_size", int), field("cover_weight", float, int)
        cover = Solution(list(map(label_text, cover)), *claims)
    if clique is None and not cliques and not cover:
        raise source.error("there is no key 'clique', 'cliques' or 'cover'")
    if not all(isinstance(members, list) for members in cliques):
        raise source.error("the key 'cliques' must hold a list of lists")
    return Solution(
        None if clique is None else list(map(label_text, clique)),
        field("size", int),
        field("weight", float, int),
        tuple(list(map(label_text, members)) for members in cliques),
        bool(field("complement", bool)),
        cover=cover,
    )


def _unquoted(word: str) -> str:
    if len(word) < 2 or not word[0] == word[-1] == '"':
        return word
    try:
        return str(json.loads(word))
    except ValueError:
        return word


def _read_result_text(source: Source) -> Solution:
    key, _, rest = source.data.decode().split("\n")[1].partition(":")
    names = [_unquoted(word) for word in re.findall(r'"(?:[^"\\]|\\.)*"|\S+', rest)]
    if key not in ("vertices", "cover"):
        raise source.error("there is no solution in the file")
    return Solution(names) if key == "vertices" else Solution(None, cover=Solution(names))


def _read_list(source: Source, known: Container[str]) -> list[str]:
    """Read a JSON array, or lines that are each one vertex or a row of them."""
    text, names = source.data.decode(errors="replace"), []
    if text.lstrip().startswith("["):
        with suppress(ValueError, RecursionError):
            return list(map(label_text, json.loads(text)))
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        words = [word if word in known else _unquoted(word) for word in WORD.findall(line)]
        if line not in known:
            names += [] if line.startswith("#") and words[0] not in known else words
        elif len(words) > 1 and all(word in known for word in words):
            raise source.error(
                f"{shown(line)} on line {number} names one vertex, and also {len(words)}: "
                "put each name in double quotes"
            )
        else:
            names.append(line)
    return names


def _read_lines(source: Source, known: Container[str]) -> Solution | list[str]:
    """Read DIMACS or a plain list. The graph tells which, where a vertex is named `s` or `v`."""
    names = _read_list(source, known)
    if not re.search(rb"(?im)^[ \t]*[psv][ \t]+\S", source.data):
        return names
    if len(set(names)) < len(names) or not all(name in known for name in names):
        return _read_dimacs(source)
    try:
        _read_dimacs(source)
    except InputError:
        return names
    raise source.error(
        "this is both a DIMACS solution and a list of vertices: "
        "begin it with 's cqu SIZE', or put each name in double quotes"
    )


def read_solution(
    path: str | os.PathLike[str], labels: Iterable[Hashable] = (), lists_cover: bool = False
) -> Solution:
    """`labels` are the graph's. A plain list is a clique, or with `lists_cover` a vertex cover."""
    source = Source.load(path)
    if re.match(rb"\s*\{", source.data):
        return _read_json(source)
    if RESULT_HEADLINE.match(source.data):
        return _read_result_text(source)
    if isinstance(read := _read_lines(source, set(map(label_text, labels))), Solution):
        return read
    return Solution(None, cover=Solution(read)) if lists_cover else Solution(read)
