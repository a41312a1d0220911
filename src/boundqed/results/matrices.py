"""The covariance and the correlation of terms and rows."""

from collections.abc import Iterable
from numbers import Real
from typing import TYPE_CHECKING

from boundqed.errors import InputError
from boundqed.results.terms import Errors, Row, Term, Uncertain

if TYPE_CHECKING:
    from boundqed.physics.arrays import Array


def covariance(numbers: Iterable[Term | Row | float]) -> "Array":
    """The matrix C[i, j], the sum over the sources of error of the shift of number i times that of number j.

    It includes what a term keeps apart from its `uncertainty`: the radius, alpha and the nuclear mass.
    """
    shifts = _shifts(numbers)
    return shifts @ shifts.T


def correlation(numbers: Iterable[Term | Row | float]) -> "Array":
    """C[i, j] / sqrt(C[i, i] C[j, j]) of the `covariance`. An exact number is correlated with no other."""
    import numpy as np

    shifts = _shifts(numbers)
    sizes = np.linalg.norm(shifts, axis=1, keepdims=True)
    directions = np.divide(shifts, sizes, out=np.zeros_like(shifts), where=sizes > 0)
    matrix = np.clip(directions @ directions.T, -1.0, 1.0)
    np.fill_diagonal(matrix, 1.0)
    return np.asarray(matrix)


def _shifts(numbers: Iterable[object]) -> "Array":
    import numpy as np

    if isinstance(numbers, str | Uncertain) or not isinstance(numbers, Iterable):
        raise InputError("Give a list of terms or rows, such as [first.total, second.total].")
    errors = [_errors(number) for number in numbers]
    columns = {name: k for k, name in enumerate(dict.fromkeys(name for own in errors for name in own))}
    shifts = np.zeros((len(errors), len(columns)))
    for row, own in zip(shifts, errors, strict=True):
        row[[columns[name] for name in own]] = list(own.values())
    return shifts


def _errors(number: object) -> Errors:
    if isinstance(number, Uncertain):
        return number._all_errors()
    if isinstance(number, Real):
        return {}
    hint = "; take its .total" if hasattr(number, "terms") else ""
    raise InputError(f"A covariance is of terms and rows, not of a {type(number).__name__}{hint}.")
