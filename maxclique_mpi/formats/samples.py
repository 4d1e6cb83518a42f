"""PLINK and KING name a sample by up to three IDs: its family's, its individual's and its own."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs.compressed_rows import number_by_first_use

Numbers = NDArray[np.int64]
#: These are distinct cells, and places among them. The place -1 is an empty cell.
Numbered = tuple[Sequence[Any], Numbers]


def _joined(name: str, title: str, cell: str) -> str:
    """The escapes keep the names of distinct samples distinct."""
    if title == "FID":
        return cell.replace("\\", "\\\\").replace(":", "\\:") + ":" + name
    return name + ":" + cell.replace("%", "%25").replace(":", "%3A")


def told_apart(
    individuals: Numbered, qualifiers: Mapping[str, Numbered], needed: Collection[str] = ()
) -> tuple[list[Any], Numbers, list[str]]:
    """Add the FID or SID to every name, if some name needs it or it is `needed` anyway.

    Return the names, the places among them, and the titles of what was added.
    """
    (names, places), added = individuals, []
    for title, (cells, ids) in qualifiers.items():
        cells, last = [*cells, ""], np.empty(len(names), np.int64)
        last[places] = ids
        if title in needed or not np.array_equal(last[places], ids):
            places = np.ascontiguousarray(places * len(cells) + ids % len(cells))
            keys = (divmod(key, len(cells)) for key in number_by_first_use(places.reshape(-1)))
            names = [_joined(str(names[name]), title, str(cells[cell])) for name, cell in keys]
            added.append(title)
    return list(names), places, added
