"""Vertex weights may be any finite numbers, and are held as integers by a power of ten."""

from __future__ import annotations

import math
import operator
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError

if TYPE_CHECKING:
    from decimal import Decimal

Weights = Mapping[Any, Any] | Sequence[Any] | NDArray[Any]
Labels = Sequence[Hashable] | NDArray[np.int64]
# This leaves room to add a bound to a clique's weight in signed 64 bits.
MAX_TOTAL_WEIGHT = 2**62 - 1
# Any decimal of this many digits survives the trip through a float.
FLOAT_DIGITS = 15
# This keeps the scale within the range of a float.
MAX_PLACES = 300
# The arithmetic that scales decimals has this many digits, far more than 62 bits hold.
PRECISION = 80
TOO_HEAVY = "the total of the weights does not fit in 62 bits"
#: These are the fields `weights`, `weight_scale` and `weight_rounding` of a Graph.
ScaledWeights = tuple[NDArray[np.int64], int, float]


def _in_order(weights: Weights, labels: Labels) -> Any:
    values: Any = weights
    if hasattr(weights, "items"):  # It is a mapping, or a Series of pandas.
        by_label = dict(weights.items())
        if len(by_label) < len(weights):
            raise InputError("the weights name a vertex twice")
        values = [by_label.get(label) for label in labels]
    if not hasattr(values, "__len__") or getattr(values, "ndim", 1) != 1:
        raise InputError("weights must be a sequence, an array or a mapping")
    if len(values) != len(labels):
        raise InputError(f"there are {len(values)} weights for {len(labels)} vertices")
    return values


def _fits(values: NDArray[Any]) -> bool:
    """Tell whether the magnitudes of these integers total at most the limit."""
    if np.abs(values.astype(np.float64)).sum() < MAX_TOTAL_WEIGHT / 2:
        return True
    return bool(sum(map(abs, values.tolist())) <= MAX_TOTAL_WEIGHT)


def _scaled_array(values: NDArray[Any]) -> ScaledWeights | None:
    """Take the quick way, which works for integers and for floats that are short decimals."""
    if values.dtype.kind in "iu":
        if not _fits(values):
            raise InputError(TOO_HEAVY)
        return values.astype(np.int64), 1, 0.0
    if values.dtype != np.float64:
        return None
    largest = float(np.abs(values).max())
    if not largest < 10**FLOAT_DIGITS:
        return None
    places = FLOAT_DIGITS - (len(str(int(largest))) if largest >= 1 else 0)
    scaled = np.rint(values * 10**places)
    if not (scaled / 10**places == values).all():
        return None
    whole, scale = _without_common_zeros(scaled.astype(np.int64), 10**places)
    return (whole, scale, 0.0) if _fits(whole) else None


def _without_common_zeros(whole: NDArray[np.int64], scale: int) -> tuple[NDArray[np.int64], int]:
    common, divisor = math.gcd(int(np.gcd.reduce(whole)), scale), 1
    while common % (10 * divisor) == 0:
        divisor *= 10
    return whole // divisor if whole.any() else whole, scale // divisor


def _decimals(values: Any, labels: Labels) -> list[Decimal]:
    """Return each weight as it would be written: the float 0.1 is one tenth."""
    from decimal import Decimal
    from numbers import Rational

    if getattr(values, "dtype", None) == np.float64 and np.abs(values).max() < 10**FLOAT_DIGITS:
        return list(map(Decimal, map(repr, values.tolist())))  # A pricing loop comes this way.
    decimals = []
    for weight, label in zip(values, labels, strict=True):
        if weight is None:
            raise InputError(f"vertex {label} has no weight")
        if isinstance(weight, float | np.floating):
            number = Decimal(int(weight) if float(weight).is_integer() else str(weight))
        elif isinstance(weight, Rational) and not isinstance(weight, bool):
            number = Decimal(int(weight.numerator)) / int(weight.denominator)
        else:
            number = weight if isinstance(weight, Decimal) else Decimal("NaN")
        if not number.is_finite():
            shown = weight.item() if isinstance(weight, np.generic) else weight
            raise InputError(f"vertex {label} has the weight {shown!r}, which is no finite number")
        if number and number.adjusted() > len(str(MAX_TOTAL_WEIGHT)):
            raise InputError(TOO_HEAVY)
        decimals.append(number)
    return decimals


def _scaled_decimals(decimals: list[Decimal]) -> ScaledWeights:
    """Keep every decimal place if the total allows, else as many as it does."""
    magnitudes = list(map(abs, decimals))
    room, total = len(str(MAX_TOTAL_WEIGHT)) - 1 - max(magnitudes).adjusted(), sum(magnitudes)
    for places in range(max(0, min(room, MAX_PLACES)), -1, -1):
        scale = 10**places
        if total * scale > MAX_TOTAL_WEIGHT:
            continue
        exact = [number.scaleb(places) for number in decimals]
        nearest = [number.to_integral_value() for number in exact]
        whole = list(map(int, nearest))
        if sum(map(abs, whole)) > MAX_TOTAL_WEIGHT:
            continue
        if nearest == exact:
            return *_without_common_zeros(np.array(whole, dtype=np.int64), scale), 0.0
        error = sum(map(abs, map(operator.sub, exact, nearest))) / scale
        return np.array(whole, dtype=np.int64), scale, math.nextafter(float(error), math.inf)
    raise InputError(TOO_HEAVY)


def scaled_weights(weights: Weights, labels: Labels) -> ScaledWeights:
    """Return the weights in the order of `labels`, or InputError with the cause."""
    values = _in_order(weights, labels)
    if not len(values):
        return np.zeros(0, np.int64), 1, 0.0
    if not isinstance(values, np.ndarray) and set(map(type, values)) <= {float, np.float64}:
        values = np.array(values)
    is_plain = isinstance(values, np.ndarray) or set(map(type, values)) <= {int, float}
    if is_plain and (scaled := _scaled_array(np.asarray(values))):
        return scaled
    import decimal

    with decimal.localcontext(decimal.Context(prec=PRECISION)):
        return _scaled_decimals(_decimals(values, labels))


def weight_text(value: int, scale: int) -> str:
    """Return a scaled weight as an exact decimal."""
    whole, fraction = divmod(abs(value), scale)
    places = f".{fraction:0{len(str(scale)) - 1}}".rstrip("0") if fraction else ""
    return f"{'-' * (value < 0)}{whole}{places}"


def modular_weights(vertex_count: int, modulus: int) -> NDArray[np.int64]:
    """Follow the benchmarks' custom: vertex i, counted from 1, weighs i mod `modulus`, plus 1."""
    return np.arange(1, vertex_count + 1, dtype=np.int64) % modulus + 1
