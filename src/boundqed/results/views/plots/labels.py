"""Ions, states, symbols and units, typeset."""

import math
import re
import textwrap
from collections.abc import Callable, Sequence

from boundqed.results.records import Ion, LineRecord
from boundqed.results.views import wording
from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import printable

MINUS = "\N{MINUS SIGN}"
_NAME_WIDTH = 30
_UNITS = {"cm-1": "cm$^{-1}$", "angstrom": "Å", "um": "µm", "ueV": "µeV", "mu_N": r"$\mu_N$"}
_NOTATION: dict[str, Callable[..., str]] = {
    r"\blyman-(alpha|beta|gamma|delta)([12]?)": lambda name, n: rf"Ly-$\{name}_{{{n}}}$",
    r"1/Z\^(\d\+?)": lambda order: f"$1/Z^{{{order.replace('+', '{+}')}}}$",  # no operator's spacing
    r"\b([1-9][spdf])(?:\^(2)|([1357]/2))?(?![a-z])": lambda shell, twice, j: (
        f"${shell}" + "^2" * bool(twice) + f"_{{{j}}}" * bool(j) + "$"
    ),
    r"\b(?:(2)\^)?([13])([SP])([012])\b": lambda n, s, ell, j: "$" + r"2\," * bool(n) + f"{{}}^{s}{ell}_{j}$",
    r"\b([A-Z][a-z]?)-(\d{1,3})\b": lambda element, a: f"$^{{{a}}}${element}",
    r"\balpha\b": lambda: r"$\alpha$",
    r"(?<=[\d/][spdf\d])-(?=\d)": lambda: "\N{EN DASH}",
}
_ANY_NOTATION = re.compile("|".join(f"(?P<n{n}>{pattern})" for n, pattern in enumerate(_NOTATION)))


def plain(text: str, width: int = _NAME_WIDTH) -> str:
    """Wrapped text, of which Matplotlib reads nothing as a formula but our own notation."""
    text = textwrap.fill(printable(text), width, max_lines=3, placeholder=" ...", break_on_hyphens=False)
    return _ANY_NOTATION.sub(
        _typeset, text.replace("$", r"\$").replace("'", "\N{RIGHT SINGLE QUOTATION MARK}")
    )


def _typeset(found: re.Match[str]) -> str:
    pattern, formula = list(_NOTATION.items())[int((found.lastgroup or "")[1:])]
    own = re.compile(pattern).match(found.string, found.start())
    assert own
    return formula(*own.groups())


def ion(own: Ion) -> str:
    charge = {0: "", 1: "$^+$"}.get(own.z - own.electrons, f"$^{{{own.z - own.electrons}+}}$")
    return f"$^{{{own.a}}}${own.symbol}{charge}"


def subject(record: wording.AnyRecord, state: bool = True) -> str:
    """The ion; of a difference, both, with the weight and with their states if these differ."""
    other = None if isinstance(record, LineRecord) else wording.subtracted(record)
    if not other:
        return ion(record.ion) + f", {plain(record.ion.state)}" * state
    apart = other.state != record.ion.state and other.electrons == record.ion.electrons
    first, second = (ion(own) + f" {plain(own.state)}" * apart for own in (record.ion, other))
    weight = getattr(record, "weight", None)
    factor = "" if weight in (None, 1) else f"{abs(weight):.5g} "
    return f"{first} {'+' if (weight or 1) < 0 else MINUS} {factor}{second}"


def unit_name(name: str) -> str:
    return _UNITS.get(name) or plain(name)


def unit(record: wording.AnyRecord) -> str:
    """Of a value that has been multiplied by `scale`."""
    return in_units(wording.exponent(record), own_unit(record))


def own_unit(record: wording.AnyRecord) -> str:
    return "" if record.unit == "1" else unit_name(record.unit) + ", in air" * bool(record.settings.air)


def scale(record: wording.AnyRecord) -> float:
    return 10.0 ** -wording.exponent(record)


def power_for(span: float) -> int:
    """The multiple of three whose power of ten, as a unit, keeps the ticks up to `span` short."""
    return 3 * math.floor(math.log10(2 * span) / 3) if span and not 0.05 < span < 2000 else 0


def in_units(power: int, unit: str) -> str:
    return f"$10^{{{power}}}$ {unit}".strip() if power else unit


def axis(quantity: str, unit: str = "") -> str:
    return quantity[:1].upper() + quantity[1:] + f" ({unit})" * bool(unit)


def symbol(record: wording.AnyRecord, change: bool = False) -> str:
    name = wording.symbol(record).replace("lambda", r"\lambda")
    name += r"_\mathrm{hfs}" * (wording.observable(record) == "splitting")
    return "$" + r"\Delta " * (change or record.quantity == "difference") + name + "$"


def method(record: wording.AnyRecord) -> str:
    settings = record.settings
    name = wording.METHODS.get(settings.method or "", "")
    return f"{name}, " * bool(name) + f"{settings.potential.title()} potential"


def number(own: Number) -> str:
    digits, _, power = str(own).partition("e")
    return digits.replace("-", MINUS) + _times(int(power or 0))


def from_zero(record: wording.AnyRecord, value: float, span: float, power: int) -> tuple[float, str]:
    """For an axis of the distance from about `value`, in units of 10**`power`: its zero and its label.

    The zero has just the digits that are printed, so that the axis means exactly what it says.
    """
    finest = math.floor(math.log10(span or 1e-12)) - 2
    zero = round(value, -finest)
    small = power_for(abs(zero)) if abs(zero) < 1e-3 else 0
    digits = Number(abs(zero), exponent=small, finest=finest, grouped=record.unit == "1")
    text = f"{symbol(record)} {'+' if zero < 0 else MINUS} {number(digits)}" + _times(small)
    if record.unit == "1" and power:
        return zero, f"({text}){_times(-power)}"
    return zero, axis(text, in_units(power, own_unit(record)))


def _times(power: int) -> str:
    return rf"${{}}\times 10^{{{power}}}$" if power else ""


def curve_labels(records: Sequence[wording.AnyRecord]) -> list[str]:
    """For each record, the settings in which the records differ."""
    setups = [wording.setup(record) for record in records]
    varying = wording.varying(setups)
    # H and He are too small for a Fermi distribution, which is no reason to cut a curve.
    if all(record.ion.nucleus == ("sphere" if record.ion.z <= 2 else "fermi") for record in records):
        varying = [name for name in varying if name != "nucleus"]
    # Nor is the model of the magnetisation, as long as it only follows the nuclide.
    if len({(r.ion.label, r.settings.magnetization) for r in records}) == len({r.ion.label for r in records}):
        varying = [name for name in varying if name != "magnetization"]
    return [", ".join(_setting(name, setup[name]) for name in varying if setup[name]) for setup in setups]


def _setting(name: str, value: str) -> str:
    if name in ("potential", "gauge") or value == "fermi":
        return value.title()
    return f"{name} {value}" if value.isdecimal() or value == "all" else wording.METHODS.get(value, value)
