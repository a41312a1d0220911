"""Term and Row: numbers that keep their uncertainty by its sources, and propagate it to first order."""

import hashlib
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, InitVar, dataclass, field, fields
from functools import cache
from numbers import Real
from typing import Any, Literal, Self, TypeVar

from boundqed.errors import BoundQEDError
from boundqed.results import beside_gvar
from boundqed.results.frozen import Record, public
from boundqed.results.views.notation import formatted

Origin = Literal["computed", "series", "estimate", "published", "user"]
Errors = Mapping[str, float]
Number = TypeVar("Number", bound="Uncertain")

_QUOTED = ("published", "user")
_ROUNDING = 1e-12  # relative; sources that reach the uncertainty this closely are all of it


def _function(value: Callable[[float], float], slope: Callable[[float], float]) -> Callable[[Any], Any]:
    def method(self: "Uncertain") -> Any:
        return self._derived(value(self.value), [(slope(self.value) if self._varies() else 0.0, self)])

    return method


class Uncertain(Record):
    """The arithmetic of Term and Row."""

    value: float
    uncertainty: float
    errors: Errors
    slopes: Mapping[str, "Term"]
    origin: Origin | None
    source: str | None

    def __post_init__(self) -> None:
        beside_gvar.announce(type(self))
        super().__post_init__()

    def to_ufloat(self) -> Any:
        """This number for the `uncertainties` package, correlated with others through their sources."""
        return _ufloat(self.value, self.errors)

    def implied(self) -> set[str]:
        """The fields that follow from the others, and need not be saved."""
        plain = self.errors == self._completed({}, self.uncertainty, "value")
        return {name for name, value in vars(self).items() if value == {} or (plain and name == "errors")}

    def _completed(self, known: Errors, size: float, kind: str) -> Errors:
        """Sources that add up to `size`. What `known` leaves over is named after this number's content."""
        known = {name: shift for name, shift in known.items() if shift}
        covered = math.hypot(*known.values())
        if math.isclose(covered, size, rel_tol=_ROUNDING):
            return known
        if covered > size:
            return {name: shift * size / covered for name, shift in known.items() if size}
        content = repr((float(self.value), float(size), self.source or "")).encode()
        rest = math.sqrt((size - covered) * (size + covered)) if covered else size
        return {**known, f"{kind} {hashlib.sha256(content).hexdigest()[:12]}": rest}

    def _all_errors(self) -> Errors:
        return self.errors

    def _varies(self) -> bool:
        return bool(self._all_errors())

    def _derived(self, value: float, parts: list[tuple[float, Any]]) -> Any:
        """A function's result, from its value and its derivative by each argument."""
        numbers = [(slope, part) for slope, part in parts if isinstance(part, Uncertain)]
        origins, sources = {part.origin for _, part in numbers}, {part.source for _, part in numbers}
        origin = origins.pop() if len(origins) == 1 else None
        source = sources.pop() if len(sources) == 1 else None
        terms = [(slope, part) for slope, part in numbers if isinstance(part, Term)]
        if len(terms) < len(numbers):
            errors = _sum((slope, part._all_errors()) for slope, part in numbers)
            return Row.from_errors(value, errors, origin or "computed", source or "", _slopes(numbers))
        from_radius = _sum((slope, term.radius_errors) for slope, term in terms)
        slopes = [None if term.radius_slope is None else slope * term.radius_slope for slope, term in terms]
        one_radius = len({frozenset(term.radius_errors) for _, term in terms if term.radius_errors}) < 2
        has_radius = any(term.radius_uncertainty is not None for _, term in terms)
        return Term.from_errors(
            value,
            _sum((slope, term.errors) for slope, term in terms),
            radius_slope=sum(s for s in slopes if s is not None)
            if one_radius and None not in slopes
            else None,
            radius_uncertainty=math.hypot(*from_radius.values()) if has_radius else None,
            radius_errors=from_radius,
            parameter_errors=_sum((slope, term.parameter_errors) for slope, term in terms),
            slopes=_slopes(numbers),
            origin=origin,
            source=source,
        )

    def _binary(self, other: Any, rule: Callable[[float, float], tuple[float, float, float]]) -> Any:
        """`rule` gives the value, and its derivatives by this number and by the other."""
        if not isinstance(other, Uncertain | Real):
            beside_gvar.refuse(other)
            return NotImplemented
        value, by_self, by_other = rule(
            self.value, other.value if isinstance(other, Uncertain) else float(other)
        )
        return self._derived(value, [(by_self, self), (by_other, other)])

    def __add__(self, other: "Uncertain | float") -> Self:
        return self._binary(other, lambda x, y: (x + y, 1, 1))  # type: ignore[no-any-return]

    def __sub__(self, other: "Uncertain | float") -> Self:
        return self._binary(other, lambda x, y: (x - y, 1, -1))  # type: ignore[no-any-return]

    def __mul__(self, other: "Uncertain | float") -> Self:
        return self._binary(other, lambda x, y: (x * y, y, x))  # type: ignore[no-any-return]

    def __truediv__(self, other: "Uncertain | float") -> Self:
        return self._binary(other, lambda x, y: (x / y, 1 / y, -(x / y) / y))  # type: ignore[no-any-return]

    def __pow__(self, other: "Uncertain | float") -> Self:
        def rule(x: float, y: float) -> tuple[float, float, float]:
            by_base = y * math.pow(x, y - 1) if y and self._varies() else 0.0
            by_power = x**y * math.log(x) if isinstance(other, Uncertain) and other._varies() else 0.0
            return math.pow(x, y), by_base, by_power

        return self._binary(other, rule)  # type: ignore[no-any-return]

    def __radd__(self, other: float) -> Self:
        return self.__add__(other)

    def __rsub__(self, other: float) -> Self:
        return self._binary(other, lambda x, y: (y - x, -1, 1))  # type: ignore[no-any-return]

    def __rmul__(self, other: float) -> Self:
        return self.__mul__(other)

    def __rtruediv__(self, other: float) -> Self:
        return self._binary(other, lambda x, y: (y / x, -(y / x) / x, 0))  # type: ignore[no-any-return]

    def __rpow__(self, other: float) -> Self:
        return self._binary(other, lambda x, y: (y**x, y**x * math.log(y), 0))  # type: ignore[no-any-return]

    def __neg__(self) -> Self:
        return self * -1

    def __pos__(self) -> Self:
        return self

    def __abs__(self) -> Self:
        return -self if self.value < 0 else self

    # NumPy looks for methods of these names.
    sqrt = _function(math.sqrt, lambda x: 0.5 / math.sqrt(x))
    exp = _function(math.exp, math.exp)
    log = _function(math.log, lambda x: 1 / x)
    log10 = _function(math.log10, lambda x: 1 / (x * math.log(10)))
    sin = _function(math.sin, math.cos)
    cos = _function(math.cos, lambda x: -math.sin(x))
    conjugate = __pos__
    fabs = __abs__

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        import numpy

        beside_gvar.announce(type(self))
        kind = float if ufunc.__name__ in ("isfinite", "isinf", "isnan", "sign", "signbit") else object
        arrays = [numpy.array(x, dtype=kind) if isinstance(x, Uncertain) else x for x in inputs]
        return getattr(ufunc, method)(*arrays, **options)

    def __float__(self) -> float:
        beside_gvar.refuse_conversion()
        return float(self.value)

    def __round__(self, digits: int | None = None) -> float:
        return round(self.value, digits)

    def __lt__(self, other: "Uncertain | float") -> bool:
        return self.value < _value(other)

    def __le__(self, other: "Uncertain | float") -> bool:
        return self.value <= _value(other)

    def __gt__(self, other: "Uncertain | float") -> bool:
        return self.value > _value(other)

    def __ge__(self, other: "Uncertain | float") -> bool:
        return self.value >= _value(other)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Real):
            return not self._varies() and self.value == float(other)
        return vars(self) == vars(other) if type(other) is type(self) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.value)

    def __format__(self, spec: str) -> str:
        return formatted(self.value, self.uncertainty, spec)

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        shown = [(each.name, getattr(self, each.name)) for each in fields(self) if each.repr]
        return f"{type(self).__name__}({', '.join(f'{k}={v!r}' for k, v in shown if v is not None)})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


@public
@dataclass(frozen=True, eq=False, repr=False)
class Term(Uncertain):
    """A contribution and its uncertainty. It takes part in arithmetic, in which shared errors cancel.

    errors              by the name of a source, how far one standard uncertainty of it moves the value, with
                        the sign. These add in quadrature to `uncertainty`
    radius_slope        the derivative by the rms radius in fm
    radius_uncertainty  what the radius's own uncertainty does to the value. It is not part of `uncertainty`
    radius_errors       the same by source; `radius_source=NAME` makes it for one radius
    parameter_errors    what the uncertainties of alpha and of the nuclear mass do to the value, by source.
                        They too stand apart, and add up to `parameter_uncertainty`
    slopes              the derivatives by "rms_radius", "inverse_alpha" and "nuclear_mass", each as a Term
    origin, source      of a term that is not computed: a `series`, or an `estimate` of an uncertainty
    """

    value: float
    uncertainty: float
    radius_slope: float | None = None
    radius_uncertainty: float | None = None
    _: KW_ONLY
    origin: Origin | None = None
    source: str | None = None
    errors: Errors = field(default_factory=dict, repr=False)
    radius_errors: Errors = field(default_factory=dict, repr=False)
    parameter_errors: Errors = field(default_factory=dict, repr=False)
    slopes: Mapping[str, "Term"] = field(default_factory=dict, repr=False)
    radius_source: InitVar[str | None] = None

    def __post_init__(self, radius_source: str | None = None) -> None:
        known = {radius_source: self._radius_shift()} if radius_source else self.radius_errors
        object.__setattr__(self, "errors", self._completed(self.errors, self.uncertainty, "value"))
        object.__setattr__(self, "radius_errors", self._completed_radius(known))
        object.__setattr__(self, "parameter_errors", {k: v for k, v in self.parameter_errors.items() if v})
        super().__post_init__()

    @classmethod
    def from_errors(cls, value: float, errors: Errors, **others: Any) -> Self:
        """The term whose uncertainty is made of `errors`. `others` are its further fields."""
        return cls(value, math.hypot(*errors.values()), errors=errors, **others)

    @property
    def parameter_uncertainty(self) -> float:
        return math.hypot(*self.parameter_errors.values())

    def to_ufloat(self, radius: bool = False) -> Any:
        """For the `uncertainties` package. With `radius` it has all that a term keeps apart, as a Row has."""
        return _ufloat(self.value, self._all_errors() if radius else self.errors)

    def implied(self) -> set[str]:
        plain = self.radius_errors == self._completed_radius({})
        return super().implied() | ({"radius_errors"} if plain else set())

    def _radius_shift(self) -> float:
        return math.copysign(self.radius_uncertainty or 0.0, self.radius_slope or 1.0)

    def _completed_radius(self, known: Errors) -> Errors:
        return self._completed(known, self.radius_uncertainty or 0.0, "radius")

    def _all_errors(self) -> Errors:
        return _sum([(1, self.errors), (1, self.radius_errors), (1, self.parameter_errors)])


@public
@dataclass(frozen=True, eq=False, repr=False)
class Row(Uncertain):
    """A line of a budget, and a number like a Term. Its uncertainty includes those of the parameters.

    An uncertainty of zero means that the source quotes none.
    """

    value: float
    uncertainty: float
    origin: Origin
    source: str
    errors: Errors = field(default_factory=dict, repr=False, kw_only=True)
    slopes: Mapping[str, Term] = field(default_factory=dict, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "errors", self._completed(self.errors, self.uncertainty, "value"))
        super().__post_init__()

    @classmethod
    def from_errors(
        cls,
        value: float,
        errors: Errors,
        origin: Origin = "computed",
        source: str = "",
        slopes: Mapping[str, Term] | None = None,
    ) -> Self:
        """The row whose uncertainty is made of `errors`."""
        return cls(value, math.hypot(*errors.values()), origin, source, errors=errors, slopes=slopes or {})

    @classmethod
    def from_term(cls, term: Term, source: str = "") -> Self:
        """The term, with the uncertainties from the parameters added to its own."""
        return cls.from_errors(
            term.value, term._all_errors(), term.origin or "computed", term.source or source, term.slopes
        )


def sum_of(numbers: Sequence[Number]) -> Number:
    """In one step: `sum` would copy all the sources of error once for each addend."""
    value = math.fsum(number.value for number in numbers)
    return numbers[0]._derived(value, [(1, number) for number in numbers])  # type: ignore[no-any-return]


def _value(number: Uncertain | float) -> float:
    return number.value if isinstance(number, Uncertain) else number


def _sum(parts: Iterable[tuple[float, Errors]]) -> dict[str, float]:
    """The shifts of a linear combination, source by source."""
    total: dict[str, float] = {}
    for weight, errors in parts:
        for name, shift in errors.items():
            total[name] = total.get(name, 0.0) + weight * shift
    return total


def _slopes(parts: Sequence[tuple[float, Uncertain]]) -> dict[str, Term]:
    """The chain rule. A quoted number is a constant; a computed one without a slope leaves it unknown.

    A slope's `source` names its parameter, and there is none by "the radius" of two different nuclei.
    """
    varying = [(weight, part.slopes) for weight, part in parts if part.slopes or part.origin not in _QUOTED]
    found = {}
    for name in varying[0][1] if varying else ():
        if all(name in slopes for _, slopes in varying):
            own = [(weight, slopes[name]) for weight, slopes in varying]
            if len(sources := {slope.source for _, slope in own} - {None}) < 2:
                value = sum(weight * slope.value for weight, slope in own)
                errors = _sum((weight, slope.errors) for weight, slope in own)
                found[name] = Term.from_errors(value, errors, source=next(iter(sources), None))
    return found


def _ufloat(value: float, errors: Errors) -> Any:
    return sum((shift * _unknown(name) for name, shift in errors.items()), value + 0 * _unknown(""))


@cache
def _unknown(name: str) -> Any:
    """One variable for each source, which is what correlates the numbers made from it."""
    try:
        from uncertainties import ufloat
    except ImportError:
        raise BoundQEDError("to_ufloat() needs uncertainties: pip install uncertainties") from None
    return ufloat(0.0, 1.0, name)
