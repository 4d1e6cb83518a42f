"""People and their tools write numbers, and words that stand for them, in these ways."""

from __future__ import annotations

import math
import re
import sys
from functools import lru_cache
from typing import TYPE_CHECKING

from maxclique_mpi.weights import FLOAT_DIGITS

if TYPE_CHECKING:
    from decimal import Decimal

INTEGER = re.compile(r"-?\d+")
NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
#: An empty cell has this value, which is below every threshold.
MISSING = -math.inf
#: A tick has this value. It is an edge only in a table without numbers.
TICK = math.inf
_MEANINGS = {
    1.0: "true yes wahr vrai verdadero vero verdadeiro waar ja oui ✓ ✔",
    0.0: "false no falsch faux falso onwaar nein nee non",
    MISSING: "na n/a #n/a <na> nan -nan null none - -- . \u2013 \u2014",
    # An infinite distance is a value, and the infinities themselves are taken.
    sys.float_info.max: "inf +inf infinity",
    -sys.float_info.max: "-inf -infinity",
    TICK: "x \u00d7 • ● ■",
}
WORDS = {
    spelling: value
    for value, words in _MEANINGS.items()
    for word in words.split()
    for spelling in (word, word.upper(), word.title())
} | {"NaN": MISSING}
ENCODED_WORDS = {word.encode(): value for word, value in WORDS.items()}
# R writes a round number with an exponent where that is shorter. It keeps 15 digits.
R_NUMBER = re.compile(r"([1-9])(?:\.(\d*[1-9]))?e\+(0[5-9]|1[0-4])")


def r_integer(name: str) -> str:
    """Return 100000 for R's `1e+05`, and any other name as it is."""
    match = R_NUMBER.fullmatch(name)
    if not match or len(name) > int(match[3]):
        return name
    return (match[1] + (match[2] or "")).ljust(int(match[3]) + 1, "0")


@lru_cache(maxsize=4096)
def cell_value(cell: str) -> float:
    """Return what the compiled scan makes of a cell, which is NaN if it is text."""
    if cell.isascii() and NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    return WORDS.get(cell, math.nan) if cell else MISSING


def exact_number(text: str) -> int | float | Decimal | None:
    """Parse a number with a decimal point into the cheapest type that loses no digit, if any."""
    if not text.isascii() or len(text) >= 100:
        return None
    if text.isdigit():
        return int(text)
    match = NUMBER.fullmatch(text)
    if not match or "," in text or len(match[3] or "") > len("e+308"):
        return None
    if len(text) <= FLOAT_DIGITS and not match[3]:
        return float(text)
    from decimal import Decimal

    return Decimal(text)
