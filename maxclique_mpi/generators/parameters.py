"""A family's parameters are checked here."""

from numbers import Integral, Real

from maxclique_mpi.errors import InputError


def whole_number(name: str, value: int, minimum: int, maximum: int | None = None) -> int:
    """Return `value` as a Python integer, which cannot overflow in the size estimates."""
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_whole or value < minimum or (maximum is not None and value > maximum):
        span = f"of at least {minimum}" if maximum is None else f"from {minimum} to {maximum:,}"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}")
    return int(value)


def probability(name: str, value: float) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{name} must be a probability from 0 to 1, not {value!r}")
    return float(value)
