"""The value of an unknown at which the prediction meets the measurement, and its errors."""

from math import hypot
from typing import NamedTuple

from boundqed.budgets.rows import by_source
from boundqed.effects.names import ErrorSource
from boundqed.errors import CalculationError
from boundqed.experiments.unknowns import Unknown
from boundqed.results.laboratory import meaning
from boundqed.results.records import Term

_STEP = 1e-4  # relative, for the slope of a law
_MOST_STEPS = 30
_RESOLVED = 0.5  # the relative uncertainty up to which a value is given
# A step needs no new budgets if it errs by less than these shares of the uncertainty, and of itself.
_OF_UNCERTAINTY, _OF_STEP = 0.1, 0.01
_SLOPE = ErrorSource("the slope of the prediction")


class Solution(NamedTuple):
    """If it is not `settled`, the budgets are to be computed again for its value."""

    term: Term
    settled: bool


def solve(unknown: Unknown) -> Solution:
    residual, start = unknown.point.residual, unknown.start
    errors = {name: shift for name, shift in residual.errors.items() if name not in start.errors}
    value, rate = start.value, _rate(unknown, start.value)
    _check_resolved(unknown, errors | dict(unknown.other_errors(value)), rate)
    for _ in range(_MOST_STEPS):
        step = (residual.value - unknown.change(value)) / rate
        wanted, low, high = value + step, *unknown.span
        value = min(max(wanted, (low + value) / 2), (high + value) / 2)
        if value == wanted and abs(step) <= 1e-4 * abs(value - start.value):
            break
        rate = _rate(unknown, value)
    else:
        words, unit = meaning(unknown.key)
        raise CalculationError(
            f"No {words} between {low:g} and {high:g} {unit}".rstrip()
            + f" gives the measurement, which lies {residual} from "
            "the prediction. Check its value and its unit, and which ion it belongs to."
        )
    shifts = {name: shift / rate for name, shift in (errors | dict(unknown.other_errors(value))).items()}
    size, of_step, step = hypot(*shifts.values()), unknown.doubt(value) / abs(rate), abs(value - start.value)
    rough = of_step > _OF_UNCERTAINTY * size or (of_step > _OF_STEP * step and step > _OF_UNCERTAINTY * size)
    shifts[_SLOPE.within(unknown.key, repr(value)).name] = of_step
    return Solution(Term.from_errors(value, shifts), unknown.linear or not rough)


def _rate(unknown: Unknown, value: float) -> float:
    step = _STEP * abs(value) * (1 if value < sum(unknown.span) / 2 else -1)
    return (unknown.change(value + step) - unknown.change(value)) / step


def _check_resolved(unknown: Unknown, errors: dict[str, float], rate: float) -> None:
    start, (words, unit) = unknown.start.value, meaning(unknown.key)
    refusal = f"This measurement does not resolve the {words}"
    if not abs(rate) * _STEP * abs(start) > 2 * unknown.doubt(start * (1 + _STEP)):
        raise CalculationError(f"{refusal}: its slope by that is zero, or lost in the numerics.")
    if (size := hypot(*errors.values()) / abs(rate)) > _RESOLVED * abs(start):
        doubt, cause = f"{size:.2g} {unit}".rstrip(), next(iter(by_source(errors, {})))
        raise CalculationError(
            f"{refusal}: near {start:.4g} it would be uncertain by {doubt}, mostly from {cause}."
        )
