"""The names along a matrix's sides say which column is which row, and which hold totals."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import MISSING
from maxclique_mpi.formats.text.source import shown

Entries = NDArray[np.float64]


def name_key(name: str) -> str:
    """Reduce a name to what survives retyping, and R's `X1` for 1 and `Ann.Lee` for Ann Lee."""
    return re.sub(r"^x(?=\d)", "", titles.plain(name))


def is_symmetric(entries: Entries) -> bool:
    return bool(np.allclose(entries, entries.T, equal_nan=True))


def could_list_pairs(entries: Entries, has_names: bool = False) -> bool:
    """Tell whether numbers have nothing regular about them, and two columns that could be ends."""
    entries = np.nan_to_num(entries, posinf=0, neginf=0)
    if entries.shape[0] == entries.shape[1] and (
        is_symmetric(entries) or set(entries.diagonal().tolist()) in ({0}, {1})
    ):
        return False
    whole = entries[:, (entries % 1 == 0).all(axis=0)]
    return whole.shape[1] + has_names >= 2 and bool((whole > 1).any())


def _holds_sums(entries: Entries) -> bool:
    """Tell whether the last column adds up the others, with or without the diagonal."""
    totals, rest = entries[:, -1], np.nan_to_num(entries[:, :-1], nan=0, posinf=1, neginf=0)
    sums, diagonal = rest.sum(axis=1), np.zeros(len(rest))
    diagonal[: min(rest.shape)] = rest.diagonal()
    is_sum = np.isclose(totals, sums, atol=0.011) | np.isclose(totals, sums - diagonal, atol=0.011)
    # The corner under a row of totals is often left empty.
    return bool(is_sum[:-1].all() and (is_sum[-1] or not np.isfinite(totals[-1])))


def _ends_in_total(entries: Entries, names: Sequence[str], others: Sequence[str]) -> bool:
    """Tell whether the last column is no vertex. `names` are the columns', `others` the rows'."""
    is_extra = entries.shape[1] > entries.shape[0]
    if min(entries.shape) < 2:
        return False
    if not names:
        return (is_extra or entries[-1, -1] > 1) and len(entries) > 2 and _holds_sums(entries)
    if not titles.is_titled(names[-1], titles.TOTAL):
        return False
    if is_extra or (others and name_key(names[-1]) != name_key(others[-1])):
        return is_extra or titles.is_titled(others[-1], titles.TOTAL)
    # Both sides end in the word, which could be a vertex's name.
    return _holds_sums(entries) and bool(entries[-1, -1] != 0 or (entries[:, -1] == 0).all())


def without_totals(entries: Entries, top: Sequence[str], side: Sequence[str]) -> Entries:
    """Return the entries without a last row or column of totals. A side may have no names."""
    has_column = _ends_in_total(entries, top, side)
    has_row = _ends_in_total(entries.T, side, top)
    if entries.shape[0] == entries.shape[1] and has_row != has_column and not (top and side):
        return entries
    return entries[: len(entries) - has_row, : entries.shape[1] - has_column]


def without_remarks(
    entries: Entries, top: list[str], side: Sequence[str]
) -> tuple[Entries, list[str]]:
    """Drop the columns that name no row and hold no entry, from the entries and the names."""
    if not (top and side) or len(top) <= len(side):
        return entries, top
    rows = set(map(name_key, side))
    has_entries = (entries > MISSING).sum(axis=0)
    is_text = np.isnan(entries).sum(axis=0)
    kept = [
        column
        for column, name in enumerate(top)
        if name_key(name) in rows or has_entries[column] or (name and not is_text[column])
    ]
    return entries[:, kept], [top[column] for column in kept]


def _require_distinct(names: Sequence[str], kind: str) -> None:
    seen: set[str] = set()
    for name in names:
        if not name or name in seen:
            raise InputError(
                f"two {kind}s are named {shown(name)}" if name else f"a {kind} has no name"
            )
        seen.add(name)


def aligned(entries: Entries, top: Sequence[str], side: Sequence[str]) -> tuple[Entries, bool]:
    """Put a square's columns in the order of its rows, or raise if the names do not allow it.

    Also tell whether the rows' names, and not the columns', are the vertices' own.
    """
    _require_distinct(top, "column")
    _require_distinct(side, "row")
    if not (top and side) or list(top) == list(side):
        return entries, bool(side)
    for key in (str, name_key):
        columns = {key(name): column for column, name in enumerate(top)}
        if len(columns) == len(top) and columns.keys() == set(map(key, side)):
            return entries[:, [columns[key(name)] for name in side]], True
    top_is_made_up, side_is_made_up = (titles.first_default(n) is not None for n in (top, side))
    # Counts of sources by targets can be square too, but are neither symmetric nor free of loops.
    signs = [is_symmetric(entries), not (entries.diagonal() > 0).any()]
    are_numbered = top[0].isdigit() and side[0].isdigit()
    if (top_is_made_up or side_is_made_up) and (all(signs) if are_numbered else any(signs)):
        return entries, top_is_made_up
    known = set(top)
    stranger = next(name for name in side if name not in known)
    raise InputError(
        f"the rows must have the columns' names, but no column is named {shown(stranger)}"
    )
