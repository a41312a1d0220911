"""Numbers as papers, spreadsheets and programs write them."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal, localcontext
from typing import Any

from boundqed.errors import InputError
from boundqed.inputs.decimals import own_context
from boundqed.inputs.text import plain, quote, without_latex

_LONGEST = 200
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")

_DIGITS = r"[\d.,](?:[\d.,' ]*[\d.,])?"
_POWER = r"(?:[ed]| ?[x×·⋅*] ?10\^)([+-]?\d{1,3})"
_CONCISE = re.compile(rf"([+-]?) ?({_DIGITS})((?: ?\( ?{_DIGITS} ?\))*)(?:{_POWER})?", re.ASCII)
_SHARED_POWER = re.compile(rf"\((.+±.+)\) ?(?:{_POWER})?", re.ASCII)
_FRACTION = re.compile(r"([+-]?\d+) ?[/⁄] ?(0*[1-9]\d*)", re.ASCII)
# Digits before and after the decimal mark; either may be grouped in threes.
_DECIMAL = re.compile(
    r"(?P<whole>\d*|[1-9]\d{0,2}(?P<group>[ ',.])\d{3}(?:(?P=group)\d{3})*)"
    r"(?:(?!(?P=group))[.,](?P<places>\d*|(?:\d{3} )+\d{1,4}))?",
    re.ASCII,
)
# What an uncertainty is called, as in 1.234(5)stat(6)_{sys} and 1.2 ± 0.1 (stat.); and a footnote's mark.
_KIND = r"(?:stat|syst?|theo?r?|th|expt?|ext|nucl?|num|fit|rad|tot|ref)\.?"
_LABEL = re.compile(rf"(?<=[\d)]) ?_?(?:\{{{_KIND}\}}|\({_KIND}\)|{_KIND}(?![a-z]))")
_FOOTNOTE = re.compile(r"(?<=[\d)]) ?(?:\^[a-z*†]|[*†‡ᵃᵇᶜᵈᵉ])$")
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}", re.ASCII)


def parse_number(text: str, *, unit: str = "", decimal_marks: str = ".,") -> tuple[float, float | None]:
    """The value and, if one is written, the uncertainty: '3.1224(24)', '−6,8787(1)e-6', '3.12 ± 0.02', '9/2'.

    `unit` may follow the number. In '1,745' or '1.745' the mark could also separate thousands; it is
    read as the decimal mark if it is among `decimal_marks`, and refused otherwise.
    """
    cleaned = _normalise(text[: 10 * _LONGEST]).removesuffix(unit.lower()).strip()
    try:
        if len(cleaned) > _LONGEST:
            raise _Unreadable
        with localcontext(own_context()):
            exact, uncertainty = _read(cleaned, decimal_marks)
    except _Unreadable:
        raise InputError(
            f"{quote(text)} is not a number. Write it like 3.1224, 3.1224(24), -6.8787(1)e-6 or 9/2."
        ) from None
    if not math.isfinite(float(exact) + float(uncertainty or 0)):
        raise InputError(f"{quote(text)} is too large.")
    return float(exact), None if uncertainty is None else float(uncertainty)


def parse_exact(text: str, *, unit: str = "", decimal_marks: str = ".,") -> float:
    """A number that may not carry an uncertainty."""
    value, uncertainty = parse_number(text, unit=unit, decimal_marks=decimal_marks)
    if uncertainty is not None:
        raise InputError(f"{quote(text)} cannot carry an uncertainty here; write {value:.12g}.")
    return value


def parse_whole(text: str) -> int:
    """A count. Spreadsheets may save 40 as '40.0'."""
    value = parse_exact(text)
    if not value.is_integer():
        raise InputError(f"{quote(text)} is not a whole number; the nearest is {round(value)}.")
    return int(value)


def parse_measured(
    value: str, uncertainty: str | None, *, unit: str = "", decimal_marks: str = ".,"
) -> tuple[float, float | None]:
    """A value whose uncertainty stands with it or in a column of its own."""
    number, attached = parse_number(value, unit=unit, decimal_marks=decimal_marks)
    if uncertainty is None:
        return number, attached
    separate = parse_exact(uncertainty.removeprefix("±"), unit=unit, decimal_marks=decimal_marks)
    if separate < 0:
        raise InputError(f"the uncertainty {quote(uncertainty)} is negative; write {-separate:g}.")
    if attached is not None and attached != separate:
        raise InputError(
            f"{quote(value)} and {quote(uncertainty)} give two different uncertainties; keep one."
        )
    return number, separate


def value_and_uncertainty(number: Any) -> tuple[float, float] | None:
    """Of a ufloat, a gvar or a term of another result; None for anything else. Correlations are lost."""
    for value, uncertainty in (("nominal_value", "std_dev"), ("mean", "sdev"), ("value", "uncertainty")):
        if hasattr(number, value) and hasattr(number, uncertainty):
            return float(getattr(number, value)), float(getattr(number, uncertainty) or 0.0)
    return None


def scaled(factor: float, value: float, uncertainties: Iterable[float]) -> tuple[float, float]:
    """The value and the uncertainties in quadrature, times `factor`. Done in decimal, they stay as typed."""
    with localcontext(own_context()):
        whole = sum((Decimal(repr(part)) ** 2 for part in uncertainties), Decimal()).sqrt()
        size = Decimal(repr(factor))
        return float(Decimal(repr(value)) * size), float(whole * size)


def evident_decimal_mark(text: str) -> str | None:
    """The decimal mark of a number in which it cannot be anything else."""
    match = re.search(_DIGITS, plain(text), re.ASCII)
    if not match or len(text) > _LONGEST or _COULD_BE_THOUSANDS.fullmatch(match[0]):
        return None
    parts = _DECIMAL.fullmatch(match[0])
    return match[0][parts.start("places") - 1] if parts and parts["places"] else None


class _Unreadable(Exception):
    pass


def _normalise(text: str) -> str:
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
    text = re.sub(r"\+/?-", "±", plain(without_latex(text).replace("’", "'")).lower())
    text = re.sub(r"\^\{([^{}]*)\}", r"^\1", text)
    text = _LABEL.sub("", _FOOTNOTE.sub("", text))
    return re.sub(r"^([x×] ?)?10\^", "1e", text)


def _read(text: str, decimal_marks: str) -> tuple[Decimal, Decimal | None]:
    if fraction := _FRACTION.fullmatch(text):
        return Decimal(fraction[1]) / Decimal(fraction[2]), None
    if "±" not in text:
        return _read_concise(text, decimal_marks)
    shared = _SHARED_POWER.fullmatch(text)
    left, *rights = (shared[1] if shared else text).split("±")
    (value, attached), *parts = (_read_concise(side.strip(), decimal_marks) for side in (left, *rights))
    if attached is not None or any(own is not None or size < 0 for size, own in parts):
        raise _Unreadable
    uncertainty = sum((size**2 for size, _ in parts), Decimal()).sqrt()
    if re.search(_POWER, rights[-1]) and not re.search(_POWER, left):
        raise InputError(
            f"in {quote(text)} the power of ten may belong to both numbers or only to the second. "
            "Write (1.2 ± 0.3)e-6 for both, or 1.2e0 ± 0.3e-6."
        )
    power = int(shared[2] or 0) if shared else 0
    return value.scaleb(power), uncertainty.scaleb(power)


def _read_concise(text: str, decimal_marks: str) -> tuple[Decimal, Decimal | None]:
    match = _CONCISE.fullmatch(text)
    if not match:
        raise _Unreadable
    sign, digits, brackets, power = match.groups()
    value, places = _decimal(digits, ".," if power else decimal_marks)
    squares = []
    for bracket in re.findall(_DIGITS, brackets):  # several, as in 1.234(5)(6), add in quadrature
        size, own_places = _decimal(bracket, ".,")
        squares.append((size if own_places else size.scaleb(-places)) ** 2)
    uncertainty = sum(squares, Decimal()).sqrt().scaleb(int(power or 0)) if squares else None
    return (-value if sign == "-" else value).scaleb(int(power or 0)), uncertainty


def _decimal(digits: str, decimal_marks: str) -> tuple[Decimal, int]:
    """The number, and how many places it has after the decimal mark."""
    doubtful = _COULD_BE_THOUSANDS.fullmatch(digits)
    if doubtful and doubtful[1] not in decimal_marks:
        raise InputError(
            f"{quote(digits)} could mean {digits.replace(',', '.')} or {digits.replace(doubtful[1], '')}. "
            f"Write {digits}0 or {digits.replace(doubtful[1], '')}."
        )
    match = _DECIMAL.fullmatch(digits)
    if not match or not (match["whole"] or match["places"]):
        raise _Unreadable
    whole, places = (re.sub(r"\D", "", match[part] or "") for part in ("whole", "places"))
    return Decimal(f"0{whole}.{places}"), len(places)
