"""A Python or NumPy value as the text that a file would hold in its cell."""

import numbers
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from boundqed.errors import InputError
from boundqed.inputs.numbers import value_and_uncertainty
from boundqed.inputs.text import quote, tidy

_MISSING = ("None", "nan", "<NA>", "NaT")


def is_column(value: object) -> bool:
    """False for text, and for a NumPy array of no dimensions."""
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return several and getattr(value, "shape", None) != ()


def cell_text(heading: object, value: Any) -> str:
    """A pair of numbers, a ufloat or a gvar is a value with its uncertainty."""
    if callable(value) and not value_and_uncertainty(value):  # a gvar can be called, for a random draw
        raise InputError(f"{quote(str(heading))} cannot be a function in a table; give it as a keyword.")
    try:
        return _text(value)
    except (
        OverflowError,
        TypeError,
        ValueError,
    ):  # Python refuses to print a whole number of thousands of digits
        raise InputError(f"{quote(str(heading))} is too large, or is no single number.") from None


def _text(value: Any) -> str:
    if isinstance(value, str | bytes):
        return tidy(str(value) if isinstance(value, str) else value.decode(errors="replace"))
    if isinstance(value, Iterable) and not is_column(value):
        value = value[()]  # type: ignore[index]
    value = value_and_uncertainty(value) or value
    if (
        isinstance(value, tuple)
        and len(value) == 2
        and all(isinstance(p, numbers.Real | Decimal) for p in value)
    ):
        return " ± ".join(format(Decimal(repr(_as_typed(part))), "e") for part in value)
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        value = _as_typed(value)  # how NumPy prints a number depends on its print options
    return "" if str(value) in _MISSING else tidy(str(value))


def _as_typed(number: Any) -> float:
    """In single precision, the shortest decimal that gives the number: 3.1224, not 3.1224000453948975."""
    if isinstance(number, numbers.Rational) or getattr(number, "itemsize", 8) >= 8:
        return float(number)
    candidates = (float(f"{float(number):.{digits}g}") for digits in range(1, 10))
    return next((c for c in candidates if type(number)(c) == number), float(number))
