"""What the user said about reading a table, and the account that the reader gives back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.rules import Rule
from maxclique_mpi.graph import Graph

NO_COLUMNS = "--columns applies to a table with a row for each pair, and this is {kind}"


@dataclass(frozen=True)
class Request:
    """The columns and the rule that the user gave."""

    #: FROM, TO and perhaps VALUE, as titles or as numbers from 1; or nothing.
    columns: tuple[Any, ...] = ()
    rule: Rule | None = None
    #: The list of vertices repeats an individual's ID, so its family must go with it.
    needs_families: bool = False

    @classmethod
    def of(cls, columns: Any, threshold: Any, at_most: Any, absolute: bool) -> Request:
        is_listed = isinstance(columns, Iterable) and not isinstance(columns, str | bytes)
        named = tuple(columns) if is_listed else ()
        if columns is not None and len(named) not in (2, 3):
            raise InputError("--columns takes two or three titles or numbers: FROM TO [VALUE]")
        return cls(named, Rule.of(threshold, at_most, absolute))


def with_account(
    graph: Graph,
    place: str,
    columns: Sequence[Any] | None,
    rule: Rule | None,
    kept: int,
    of: int,
    unruled: str = "every row",
) -> Graph:
    """The graph with how its table was read, as data and as a note. A matrix has no `columns`."""
    read = "a matrix" if columns is None else f"columns {columns[0]} and {columns[1]}"
    value = "entry" if columns is None else columns[-1]
    text = rule.text(f"column {value}" if type(value) is int else value) if rule else unruled
    reading = {"columns": columns and list(columns), "rule": text, "kept": kept, "pairs": of}
    note = f"{place}: read {read}; {text}: kept {kept:,} of {of:,} pair{'s' * (of != 1)}"
    return replace(graph, reading=reading, notes=(*graph.notes, note))
