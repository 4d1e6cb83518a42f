"""A request says which columns and pairs to read, and an account says what was read."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.graph import Graph

NO_EDGE_WEIGHTS = "a threshold needs a weight for every edge, and this graph has none"
COMPLETE_MATRIX = (
    "every entry that is not 0 is an edge, so this matrix is a complete graph; "
    "{option}X keeps only the entries of at least X"
)
NO_COLUMNS = "--columns applies to a table with a row for each pair, and this is {kind}"

SEPARATOR_NAMES = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", "": "space"}


def _checked(limit: Any, name: str) -> float | None:
    if limit is None:
        return None
    try:
        if not isinstance(limit, str | bool) and math.isfinite(limit):
            return float(limit)
    except (TypeError, OverflowError):
        pass
    raise InputError(f"{name} must be a finite number, not {limit!r}")


def _separator(given: Any) -> str | None:
    """Return the character, or "" for runs of blanks."""
    named = {name: mark for mark, name in SEPARATOR_NAMES.items()} | {" ": "", "\\t": "\t"}
    if given is None or str(given) in named:
        return named.get(str(given))
    if not re.fullmatch(r"[\t!#-/:-@\[-`{-~]", str(given)):
        names = ", ".join(SEPARATOR_NAMES.values())
        raise InputError(f"--separator takes {names} or one mark of punctuation, not {given!r}")
    return str(given)


@dataclass(frozen=True)
class Rule:
    """A pair is an edge if its value, or its magnitude, lies within these limits."""

    threshold: float | None = None
    at_most: float | None = None
    absolute: bool = False

    @classmethod
    def of(cls, threshold: Any, at_most: Any = None, absolute: bool = False) -> Self | None:
        low, high = _checked(threshold, "the threshold"), _checked(at_most, "--at-most")
        if low is None and high is None:
            if absolute:
                raise InputError("--absolute needs --threshold or --at-most")
            return None
        if low is not None and high is not None and low > high:
            raise InputError(f"no value is at least {low:g} and at most {high:g}")
        if absolute and any(limit is not None and limit < 0 for limit in (low, high)):
            raise InputError("--absolute compares magnitudes, so its limit cannot be negative")
        return cls(low, high, bool(absolute))

    def keeps(self, values: NDArray[Any]) -> NDArray[np.bool_]:
        """NaN meets no rule."""
        if self.absolute:
            values = np.abs(values if values.dtype.kind == "f" else values.astype(np.float64))
        kept = np.ones(values.shape, bool) if self.threshold is None else values >= self.threshold
        return kept if self.at_most is None else kept & (values <= self.at_most)

    def keeps_attributes(self, weights: Sequence[Any]) -> NDArray[np.bool_]:
        """Apply the rule to the values of the edge attribute `weight`."""
        try:
            return self.keeps(np.array(list(map(float, weights)), np.float64))
        except (TypeError, ValueError, OverflowError):
            raise InputError("a threshold needs a number as the 'weight' of every edge") from None

    @property
    def keeps_zero(self) -> bool:
        return bool(self.keeps(np.zeros(1))[0])

    def keeps_entries(self, entries: NDArray[Any]) -> NDArray[np.bool_]:
        """Apply the rule to a square. A triangle of zeros is filling, and not nearest pairs."""
        kept = self.keeps(entries)
        if self.at_most is not None and self.keeps_zero:
            is_written = entries != 0
            has_upper, has_lower = np.triu(is_written, 1).any(), np.tril(is_written, -1).any()
            if has_upper != has_lower:
                return np.triu(kept) if has_upper else np.tril(kept)
        return kept

    def text(self, value: str) -> str:
        """Write the rule out, as in `|r| >= 0.7`."""
        value = f"|{value}|" if self.absolute else value
        if self.at_most is None:
            return f"{value} >= {self.threshold:.15g}"
        low = "" if self.threshold is None else f"{self.threshold:.15g} <= "
        return f"{low}{value} <= {self.at_most:.15g}"


def is_complete(graph: Graph) -> bool:
    return 0 < 2 * graph.edge_count == graph.vertex_count * (graph.vertex_count - 1)


def is_oddly_complete(graph: Graph) -> bool:
    """Tell whether a graph is complete and so large that a threshold was probably meant."""
    return graph.vertex_count > tuning.SMALL_CLIQUE and is_complete(graph)


@dataclass(frozen=True)
class Request:
    """A request holds the columns and the rule that the user gave."""

    #: These are FROM, TO and perhaps VALUE, as titles or as numbers from 1, if any were given.
    columns: tuple[Any, ...] = ()
    rule: Rule | None = None
    separator: str | None = None
    #: The list of vertices repeats an individual's ID, so its FID or SID must go with it.
    qualifiers: tuple[str, ...] = ()
    has_weights: bool = False

    @property
    def flags(self) -> list[str]:
        """A command that a refusal suggests must keep these."""
        rule, flags = self.rule or Rule(), []
        if self.separator is not None:
            flags += ["--separator", SEPARATOR_NAMES.get(self.separator, self.separator)]
        for flag, limit in (("--threshold", rule.threshold), ("--at-most", rule.at_most)):
            flags += [] if limit is None else [flag, f"{limit:.15g}"]
        return flags + ["--absolute"] * rule.absolute

    @classmethod
    def of(cls, threshold: Any, columns: Any = None, separator: Any = None, **limits: Any) -> Self:
        is_listed = isinstance(columns, Iterable) and not isinstance(columns, str | bytes)
        named = tuple(columns) if is_listed else ()
        if columns is not None and len(named) not in (2, 3):
            raise InputError("--columns takes two or three titles or numbers: FROM TO [VALUE]")
        return cls(named, Rule.of(threshold, **limits), _separator(separator))


def with_account(
    graph: Graph, place: str, columns: list[Any] | None, rule: Rule | str | None, kept: int, of: int
) -> Graph:
    """Return the graph with how its table was read, as data and as a note."""
    read = "a matrix" if columns is None else f"columns {columns[0]} and {columns[1]}"
    value = "entry" if columns is None else columns[-1]
    if isinstance(rule, Rule):
        rule = rule.text(f"column {value}" if type(value) is int else value)
    reading = {"columns": columns, "rule": rule or "every row", "kept": kept, "pairs": of}
    note = f"{place}: read {read}; {reading['rule']}: kept {kept:,} of {of:,} pair{'s' * (of != 1)}"
    return replace(graph, reading=reading, notes=(*graph.notes, note))


def with_matrix_account(graph: Graph, place: str, rule: Rule | str) -> Graph:
    pair_count = math.comb(graph.vertex_count, 2)
    return with_account(graph, place, None, rule, graph.edge_count, pair_count)
