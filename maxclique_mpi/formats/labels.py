"""Labels are written as text, in comments where a format only numbers its vertices."""

import re
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.graph import Graph

LABEL_COMMENT = re.compile(rb'^[c%] label (\d{1,10}) (-?\d{1,100}|".*")[ \r]*$', re.MULTILINE)
USUAL_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
FORMULA = re.compile(r"'*(?!-\d+$)[-=+@]")


def is_numbered(graph: Graph, first: int) -> bool:
    """Tell whether the labels are just the numbers from `first`."""
    numbers = range(first, first + graph.vertex_count)
    if isinstance(graph.labels, range):
        return graph.labels == numbers
    return plain_labels(graph, distinct=False) == list(numbers)


def plain_labels(graph: Graph, distinct: bool = True) -> list[Any]:
    """Return the labels as integers and strings, which is all that a file can hold."""
    if isinstance(graph.labels, np.ndarray):
        return list(graph.labels.tolist())
    labels = [
        int(label) if type(label) is int or isinstance(label, np.integer) else str(label)
        for label in graph.labels
    ]
    if distinct and len(set(map(str, labels))) < len(labels):
        raise InputError("two vertices have labels that are the same when written as text")
    return labels


def typed_labels(names: list[str]) -> Sequence[Hashable]:
    """Return integers if every name is the usual spelling of one in 64 bits, else the names."""
    if not all(map(USUAL_INTEGER.fullmatch, names)):
        return names
    numbers = list(map(int, names))
    return numbers if max(map(abs, numbers), default=0) < 2**63 else names


def as_text_cell(text: str) -> str:
    """A spreadsheet would run such a cell as a formula, unless an apostrophe comes before it."""
    return f"'{text}" if FORMULA.match(text) else text


def without_guards(names: list[str]) -> list[str]:
    """Undo `as_text_cell`, if all the names could have come from it."""
    plain = [name[1:] if name[0] == "'" and FORMULA.match(name) else name for name in names]
    return plain if [*map(as_text_cell, plain)] == names else names


def json_label(label: int | str) -> str:
    """Write a label as JSON, as it was typed unless it holds what cannot be printed."""
    import json

    return json.dumps(label, ensure_ascii=not str(label).isprintable())


def label_comments(graph: Graph, marker: str) -> Iterator[str]:
    if not is_numbered(graph, 1):
        for number, label in enumerate(plain_labels(graph), 1):
            yield f"{marker} label {number} {json_label(label)}\n"


def commented_labels(source: Source, header: int, vertex_count: int) -> Sequence[Hashable]:
    """Return the labels that comments above the header give to every vertex, or else 1 to n."""
    found = LABEL_COMMENT.findall(source.data, 0, header)
    if not found:
        return range(1, vertex_count + 1)
    import json

    try:
        by_number = {int(number): json.loads(label) for number, label in found}
        labels = [by_number[number] for number in range(1, vertex_count + 1)]
        if len(set(labels)) == vertex_count:
            return labels
    except (KeyError, ValueError):
        pass
    source.warn("the label comments do not name every vertex once; the numbers are used")
    return range(1, vertex_count + 1)
