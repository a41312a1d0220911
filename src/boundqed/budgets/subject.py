"""One ion of a request: what is asked of the effects, and the same as its result will state it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from boundqed.effects.contract import Approach, Outcome, Question
from boundqed.effects.names import ErrorSource
from boundqed.physics.constants import HARTREE_EV
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Problem
from boundqed.results.codec import CONSTANTS
from boundqed.results.records import Ion, Settings

Outcomes = Mapping[Question, Outcome]

_IN_UNITS = ("partial_waves", "by_basis", "by_order", "error_budget")


@dataclass(frozen=True)
class Subject:
    problem: Problem
    approach: Approach
    ion: Ion
    settings: Settings
    unit: str
    inverse_alpha_uncertainty: float
    warnings: tuple[str, ...]

    @property
    def factor(self) -> float:
        """From the units of a problem to `unit`."""
        if self.ion.spin is not None and self.ion.moment is not None:
            return self.ion.moment / self.ion.spin
        return HARTREE_EV if self.unit == "eV" else 1.0

    @property
    def constants(self) -> dict[str, float]:
        value, uncertainty = self.problem.nucleus.inverse_alpha, self.inverse_alpha_uncertainty
        return {**CONSTANTS, "inverse_alpha": value, "inverse_alpha_uncertainty": uncertainty}

    def input(self, parameter: Parameter) -> tuple[str, float | None]:
        """The name of a parameter as a source of error, and its uncertainty if it has one."""
        ion, inverse_alpha = self.ion, self.problem.nucleus.inverse_alpha
        words, value, uncertainty = {
            Parameter.RADIUS: (
                f"the rms radius of {ion.label}",
                f"{ion.rms_radius_fm!r} fm",
                ion.rms_radius_uncertainty_fm,
            ),
            Parameter.MASS: (f"the mass of {ion.label}", f"{ion.mass!r} u", ion.mass_uncertainty),
            Parameter.INVERSE_ALPHA: (
                "the fine-structure constant",
                f"1/{inverse_alpha!r}",
                self.inverse_alpha_uncertainty,
            ),
        }[parameter]
        return ErrorSource(words, (value,)).name, uncertainty

    def convergence(self, outcomes: Sequence[Outcome]) -> dict[str, Any]:
        """The data of several effects as one, in the unit of the result."""
        joined: dict[str, Any] = {}
        for key, data in (item for outcome in outcomes for item in outcome.convergence.items()):
            known = joined.setdefault(key, data)
            if isinstance(data, Mapping):
                joined[key] = {**known, **data}
        for key in joined.keys() & _IN_UNITS:
            joined[key] = _scaled(joined[key], abs(self.factor) if key == "error_budget" else self.factor)
        return joined


def _scaled(data: Any, factor: float) -> Any:
    if isinstance(data, Mapping):
        return {key: _scaled(item, factor) for key, item in data.items()}
    if isinstance(data, list | tuple):
        return [_scaled(item, factor) for item in data]
    return data * factor
