"""The tasks of one screened self-energy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from boundqed.coefficients import factor
from boundqed.effects.contract import Task, TaskResult
from boundqed.effects.driver.scheme import Ladder, Reading, Readings, Scaling, Target
from boundqed.effects.names import TermId
from boundqed.effects.self_energy.planning import PhotonLoop
from boundqed.effects.self_energy.screened import TERM
from boundqed.effects.self_energy.screened.sizes import (
    choose_sizes,
    for_wave,
    is_faint,
    resolves_widths,
    target,
    waves_of,
)
from boundqed.effects.self_energy.screened.tasks import ScreenedTask, WidthsTask
from boundqed.effects.self_energy.sizes import Discretisation, Rung, Sizes
from boundqed.errors import InputError
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Gauge
from boundqed.physics.scales import check

_ALWAYS_CHECKED, _CHECK_EVERY = 4, 3  # the first few waves hold nearly all of the error
_SLOPES_FROM_Z = 30  # below, its slope by the radius is far less than a thousandth of that of g


@dataclass(frozen=True)
class ScreenedSelfEnergy(PhotonLoop):
    """`gauge` is that of the exchanged photon. It moves the parts, but not their sum."""

    term, lean = TERM, 2.0
    gauge: ClassVar[Gauge] = "coulomb"

    @property
    def sizes(self) -> Sizes:
        return choose_sizes(self.problem, self.approach)

    def check(self) -> None:
        if not self.problem.configuration.core and self.problem.potential == "coulomb":
            raise InputError("One electron in the Coulomb field has no screened self-energy.")
        check(self.problem, interacting=True)

    @property
    def waves(self) -> Sequence[int]:
        return waves_of(self.problem, self.sizes)

    @property
    def checked(self) -> Sequence[int]:
        return sorted({*self.waves[:_ALWAYS_CHECKED], *self.waves[::-_CHECK_EVERY]})

    def ladder(self) -> Ladder[Rung]:
        ladder = super().ladder()
        if not (self.problem.observable.uniform or is_faint(self.problem)):
            return ladder
        # There this term is too small for a run to improve the total's slope by alpha.
        runs = [Parameter.RADIUS] * (self.problem.nucleus.z >= _SLOPES_FROM_Z)
        return ladder._replace(rough={parameter: ladder.rough[parameter] for parameter in runs})

    def task(self, size: Discretisation, wave: int | None) -> Task:
        problem, valence, own = self.problem, self.problem.valence, for_wave(self.problem, size, wave)
        loops = max(len(problem.configuration.core), 0.3) * (abs(valence.kappa) + 0.3 * valence.ell)
        cost = 1e-3 * loops * 5**problem.observable.order * (own.contour.line + own.contour.arc / 2)
        return ScreenedTask(problem, self.gauge, own, wave, self.approach.parts, cost=cost / own.grid.width)

    def tasks(self, size: Rung) -> Sequence[Task]:
        """The product of the widths is too small for a slope or a comparison to see it."""
        seen = resolves_widths(self.problem, self.sizes) and not size.rough
        return [
            *[WidthsTask(self.problem, self.gauge, self.approach.parts, cost=0.1)] * seen,
            *super().tasks(size),
        ]

    def read(self, size: Rung, results: Sequence[TaskResult]) -> Readings:
        added, waves = results[: -len(size.waves)], results[-len(size.waves) :]
        found = super().read(
            size, [{name: [sum(own[name][0] for own in added)] for name in added[0]}, *waves]
        )
        whole = found.terms[TERM]
        assert isinstance(whole, Reading)
        roughness = factor("roughness", "screened_g" if self.problem.observable.field else "screened_energy")
        return found._replace(terms={**found.terms, TERM: replace(whole, roughness=roughness)})

    def scaling(self) -> Scaling:
        return Scaling(3, loop=True, resolution=1e-6)

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        return {TERM: Target("screened self-energy", target(self.problem))}
