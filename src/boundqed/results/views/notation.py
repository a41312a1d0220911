"""Numbers as physicists print them: -6.8787(1)."""

import math
import re
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Decimal
from fractions import Fraction

from boundqed.inputs.decimals import own_context

_SIGNIFICANT_DIGITS = 15  # all that a double guarantees
_EXACT = own_context(700)  # room for any double at any place
_SPEC = re.compile(
    r"(?P<align>.?[<>^])?(?P<sign>[-+ ])?(?P<width>\d*)(?:(?:\.(?P<digits>\d\d?))?u(?P<notation>[ef]?)S?)?"
)


@dataclass(frozen=True)
class Number:
    """A value that is shown in units of 10**`exponent`.

    decimals  the places to show if there is no uncertainty
    digits    of the uncertainty; by default one, or two if it starts with 1 or 2
    finest    the power of ten below which nothing is shown, not even an uncertainty
    grouped   decimals stand in threes, as in 1.999 202 052 7(29)
    """

    value: float
    uncertainty: float = 0.0
    exponent: int = 0
    decimals: int | None = None
    digits: int | None = None
    finest: int | None = None
    grouped: bool = False

    def __str__(self) -> str:
        value, uncertainty = _decimal(self.value, self.exponent), _decimal(self.uncertainty, self.exponent)
        finest = _finest_place(value)
        if self.finest is not None:
            finest = max(finest, min(self.finest - self.exponent, 0))
            if uncertainty < Decimal((0, (5,), finest - 1)) and finest > _finest_place(value):
                return self._spaced(
                    _rounded(value, finest if uncertainty else max(_last_place(value), finest))
                )
        if not uncertainty:
            place = max(_last_place(value), finest) if self.decimals is None else -self.decimals
            return self._spaced(_rounded(value, min(place, 0)))
        if self.digits:
            rounded = own_context(self.digits, ROUND_CEILING).normalize(uncertainty)
            place = max(rounded.adjusted() - self.digits + 1, finest)
        else:
            place = min(0, max(_place(value, uncertainty), finest))
        units = uncertainty.scaleb(-place, _EXACT).to_integral_value(ROUND_CEILING, _EXACT)
        return f"{self._spaced(_rounded(value, place))}({units:f}{'0' * place})"

    def _spaced(self, text: str) -> str:
        whole, point, decimals = text.partition(".")
        return whole + point + " ".join(re.findall(r"\d{1,3}", decimals)) if self.grouped else text


def formatted(value: float, uncertainty: float, spec: str) -> str:
    """The format specifications of a term.

    With a precision or a type, as in `.3e`, the value alone is shown, as a float would be. Without them the
    uncertainty follows in parentheses; `.2u` gives it two digits, and `uf` and `ue` choose the notation.
    """
    match = _SPEC.fullmatch(spec)
    if not match or not math.isfinite(value + uncertainty):
        return format(value, "" if match else spec)
    magnitude = _decimal(max(abs(value), uncertainty), 0).adjusted()
    scientific = match["notation"] == "e" or (not match["notation"] and not -4 <= magnitude < 12)
    power = magnitude if scientific else 0
    text = str(Number(value, uncertainty, power, digits=int(match["digits"] or 0) or None))
    text += "(0)" if value == uncertainty == 0 else ""
    text += f"e{power:+03d}" if scientific else ""
    sign = "" if text.startswith("-") else (match["sign"] or "").strip("-")
    return format(sign + text, (match["align"] or ">") + match["width"])


def upper_bound(size: float, exponent: int = 0) -> str:
    """An uncertainty on its own, rounded up to two digits."""
    scaled = _decimal(size, exponent)
    if not scaled:
        return "0"
    rounded = own_context(2, ROUND_CEILING).normalize(scaled)
    return f"{rounded:f}" if -4 <= rounded.adjusted() < 6 else f"{rounded:e}"


def last_digit(number: float) -> float:
    """One unit of the last decimal of a number as it was typed; zero for a whole number."""
    place = _last_place(_decimal(number, 0))
    return 10.0**place if place < 0 else 0.0


def spin_text(spin: float) -> str:
    return str(Fraction(spin).limit_denominator(2))


def _place(value: Decimal, uncertainty: Decimal) -> int:
    """The power of ten of the last digit to print."""
    digits = uncertainty.as_tuple().digits
    if len(digits) > 2:
        # Computed. Rounding 1.1 up to 2 would waste a digit, so small leading digits keep a second one.
        return uncertainty.adjusted() - (digits[0] < 3)
    # Quoted from elsewhere: keep the digits of the source, as in 1.558(10).
    if _last_place(value) == uncertainty.adjusted() - 1:
        return _last_place(value)
    return _last_place(uncertainty)


def _decimal(number: float, exponent: int) -> Decimal:
    return Decimal(repr(float(number))).scaleb(-exponent, _EXACT).normalize(_EXACT)


def _last_place(number: Decimal) -> int:
    return number.adjusted() - len(number.as_tuple().digits) + 1


def _finest_place(value: Decimal) -> int:
    return value.adjusted() - _SIGNIFICANT_DIGITS + 1 if value else -400


def _rounded(value: Decimal, place: int) -> str:
    rounded = value.quantize(Decimal((0, (1,), place)), ROUND_HALF_EVEN, _EXACT)
    return f"{rounded if rounded else rounded.copy_abs():f}"
