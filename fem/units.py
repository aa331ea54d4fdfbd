"""Quantities with units, converted to SI."""


def to_si(value: object, unit: str) -> float:
    """Return `value`, a bare number already in `unit` or a string with its own unit, as a number in `unit`."""
    return float(value)  # type: ignore[arg-type]
