"""What can be inferred, and how a measurement less its prediction follows from it.

Near the value for which the budgets were computed, each unknown has a cheap law for that.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import hypot
from typing import ClassVar, NamedTuple

from boundqed.budgets.correlations import of_the_moment
from boundqed.budgets.subject import Subject
from boundqed.coefficients import factor
from boundqed.experiments.cyclotron import electron_mass
from boundqed.inputs.options import INVERSE_ALPHA_RANGE, MAX_MOMENT, RADIUS_RANGE_FM
from boundqed.physics.parameters import Parameter
from boundqed.results.records import Row, Term
from boundqed.results.terms import sum_of


class Point(NamedTuple):
    """The measurement and its prediction, for one value of the unknown.

    parts     the totals that depend on it, with their weights in the prediction
    subject   the one that holds it
    describe  the same with other options
    """

    measured: Row
    predicted: Row
    parts: Sequence[tuple[float, Row]]
    subject: Subject
    describe: Callable[..., Subject]

    @property
    def residual(self) -> Row:
        return self.measured - self.predicted

    def slope(self, parameter: Parameter) -> Term:
        nothing = Term(0.0, 0.0)
        return sum_of([weight * total.slopes.get(parameter.value, nothing) for weight, total in self.parts])


@dataclass(frozen=True)
class Unknown(ABC):
    """`key` names the result, and the option that gives a budget another value. A `linear` one needs none."""

    point: Point

    key: ClassVar[str]
    span: ClassVar[tuple[float, float]]
    linear: ClassVar[bool] = False

    @property
    @abstractmethod
    def start(self) -> Row:
        """Its value at the point. The errors are its own tabulated ones, which an inference drops."""

    @abstractmethod
    def change(self, value: float) -> float:
        """Of the prediction less the measurement, from the point to this value."""

    def doubt(self, value: float) -> float:
        """The uncertainty of that change."""
        return 0.0

    def other_errors(self, value: float) -> Mapping[str, float]:
        """Of the measurement less the prediction, where something takes the place of the dropped ones."""
        return {}

    def _input(self, parameter: Parameter, value: float) -> Row:
        name, uncertainty = self.point.subject.input(parameter)
        return Row.from_errors(value, {name: uncertainty or 0.0})

    def _by_its_own_error(self, value: float) -> float:
        """Whatever is linear in the unknown has its slope in the error that this brings."""
        ((name, size),) = self.start.errors.items()
        return -self.point.residual.errors.get(name, 0.0) / size * (value - self.start.value)


class ElectronMass(Unknown):
    key, span, linear = "electron_mass", (5e-4, 6e-4), True

    @property
    def start(self) -> Row:
        return electron_mass()

    def change(self, value: float) -> float:
        return self._by_its_own_error(value)


class _Power(Unknown):
    """The prediction goes like a constant and a power of the parameter."""

    parameter: ClassVar[Parameter]
    bend: ClassVar[str]

    @property
    @abstractmethod
    def exponent(self) -> float: ...

    @property
    def start(self) -> Row:
        return self._input(self.parameter, self.parameter.of(self.point.subject.problem) or 0.0)

    def _step(self, value: float) -> float:
        start = self.start.value
        return float(start * ((value / start) ** self.exponent - 1) / self.exponent)

    def change(self, value: float) -> float:
        return self.point.slope(self.parameter).value * self._step(value)

    def doubt(self, value: float) -> float:
        slope, bend = self.point.slope(self.parameter), factor("inference", self.bend)
        return abs(self._step(value)) * hypot(
            slope.uncertainty, slope.value * bend * (value / self.start.value - 1)
        )


class Alpha(_Power):
    key, span, parameter, bend = "inverse_alpha", INVERSE_ALPHA_RANGE, Parameter.INVERSE_ALPHA, "alpha_bend"
    exponent = -2.0


class Radius(_Power):
    key, span, parameter, bend = "rms_radius", RADIUS_RANGE_FM, Parameter.RADIUS, "radius_bend"

    @property
    def exponent(self) -> float:
        problem = self.point.subject.problem
        return 2 * problem.nucleus.gamma - problem.observable.nuclear


class _OfTheMagnetization(Unknown):
    """Every effect is linear in the Bohr-Weisskopf fraction, which is quick to compute for any value."""

    def _through_the_fraction(self, value: float) -> Term:
        if not (fraction := self.point.subject.ion.bohr_weisskopf):
            return Term(0.0, 0.0)
        moved = self.point.describe(**{self.key: (value, None)}).ion.bohr_weisskopf or 0.0
        return self.point.slope(Parameter.BOHR_WEISSKOPF) * (moved - fraction)

    def doubt(self, value: float) -> float:
        return self._through_the_fraction(value).uncertainty


class Moment(_OfTheMagnetization):
    """The single-particle model's fraction depends on the moment too."""

    key, span = "moment", (-MAX_MOMENT, MAX_MOMENT)

    @property
    def start(self) -> Row:
        ion = self.point.subject.ion
        assert ion.moment
        return Row.from_errors(ion.moment, of_the_moment(ion.moment, ion))

    def change(self, value: float) -> float:
        return (
            self._by_its_own_error(value) + self._through_the_fraction(value).value * value / self.start.value
        )


class MagneticRadius(_OfTheMagnetization):
    """The radius is that within the chosen model, so the doubt of the model's size is dropped. What another
    shape and the nucleons' motion would change remains."""

    key, span = "magnetic_radius", RADIUS_RANGE_FM

    @property
    def start(self) -> Row:
        ion = self.point.subject.ion
        return Row.from_errors(ion.magnetic_radius_fm or ion.rms_radius_fm, {})

    def change(self, value: float) -> float:
        return self._through_the_fraction(value).value

    def other_errors(self, value: float) -> Mapping[str, float]:
        ball = self.point.describe(magnetic_radius=(value, None), magnetization="ball").ion
        name, _ = self.point.subject.input(Parameter.BOHR_WEISSKOPF)
        return {
            name: -self.point.slope(Parameter.BOHR_WEISSKOPF).value * (ball.bohr_weisskopf_uncertainty or 0.0)
        }


BY_NAME: Mapping[str, type[Unknown]] = {
    "electron-mass": ElectronMass,
    "alpha": Alpha,
    "radius": Radius,
    "moment": Moment,
    "magnetic-radius": MagneticRadius,
}
