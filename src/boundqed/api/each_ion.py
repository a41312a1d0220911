"""The options that describe a nucleus, of which a difference takes one for each of its two ions."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

from boundqed.errors import InputError
from boundqed.inputs.commands import OF_A_NUCLEUS
from boundqed.inputs.numbers import parse_number
from boundqed.inputs.options import MAX_RELATIVE_UNCERTAINTY
from boundqed.nuclides.table import Nuclide

_MAY_BE_ROUGH = ("moment", "bohr_weisskopf")


def of_a_difference(options: Mapping[str, Any], nuclides: Sequence[Nuclide]) -> list[dict[str, Any]]:
    """The options of the first ion, and those of the second."""
    if len(nuclides) != 2:
        raise InputError(f"A difference is of two ions, as in 'Ca-40 Ca-48', and that is {len(nuclides)}.")
    first, second = (nuclide.label for nuclide in nuclides)
    each = [dict(options), dict(options)]
    most = MAX_RELATIVE_UNCERTAINTY if first == second else 1e-3
    for name, what in OF_A_NUCLEUS.items():
        values = _listed(options.get(name), math.inf if first == second and name in _MAY_BE_ROUGH else most)
        if len(values) == 1 and values[0] is not None and first != second:
            flag = f"--{name.replace('_', '-')}"
            raise InputError(
                f"One {what} is given for {first} and {second}, which would erase the difference between "
                f"their nuclei. Give one for each: {flag} A {flag} B, or {name}=[A, B] in Python."
            )
        if len(values) > 2:
            raise InputError(f"A difference takes one {what} for each of its two ions, not {len(values)}.")
        each[0][name], each[1][name] = values[0], values[-1]
    return each


def of_one(options: Mapping[str, Any]) -> dict[str, Any]:
    """For a command that could have been given two ions, and so lists."""
    found = dict(options)
    for name, what in OF_A_NUCLEUS.items():
        if isinstance(values := options.get(name), list):
            if len(values) > 1:
                raise InputError(f"One ion takes one {what}, not {len(values)}.")
            found[name] = values[0] if values else None
    return found


def of_a_scan(options: Mapping[str, Any], nuclides: Sequence[Nuclide]) -> list[str]:
    """Warnings for what is given once and holds for several nuclides."""
    count = len({nuclide.label for nuclide in nuclides})
    return [
        f"The one {what} given is used for all {count} nuclides. A list of ions can hold one for each."
        for name, what in OF_A_NUCLEUS.items()
        if count > 1 and options.get(name) is not None
    ]


def _listed(typed: Any, most: float) -> Sequence[Any]:
    """A pair of numbers is a value with its uncertainty only where that is at `most` this share of it."""
    if isinstance(typed, str):
        return _split(typed)
    if isinstance(typed, tuple) and len(typed) == 2 and all(isinstance(item, Real) for item in typed):
        return typed if abs(typed[1]) > most * abs(typed[0]) else [typed]
    if isinstance(typed, list | tuple) or getattr(typed, "ndim", 0) == 1:
        items = list(typed) or [None]
        return _listed(items[0], most) if len(items) == 1 else items
    return [typed]


def _split(text: str) -> Sequence[str | None]:
    """A comma parts two values, unless it is the decimal mark of one."""
    try:
        parse_number(text)
    except InputError:
        if "," in text:
            return [part.strip() or None for part in text.split(",")]
    return [text]
