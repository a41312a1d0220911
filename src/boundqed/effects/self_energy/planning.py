"""The tasks of a self-energy, and its terms: a part that is added back, and the sum of the partial waves."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from boundqed.coefficients import factor
from boundqed.effects.contract import Accuracy, Task, TaskResult
from boundqed.effects.driver.scheme import Check, Ladder, Reading, Readings, Scaling, Scheme, Target, Waves
from boundqed.effects.names import TermId
from boundqed.effects.self_energy import TERM
from boundqed.effects.self_energy.sizes import (
    SIZES,
    Discretisation,
    Rung,
    Sizes,
    for_wave,
    hyperfine_unit,
    target,
    wave_scale,
)
from boundqed.effects.self_energy.tasks import SelfEnergyTask
from boundqed.physics.extrapolation import WaveSum, loop_sum, sampled_waves
from boundqed.physics.parameters import Parameter
from boundqed.physics.scales import check, singular_slack

_LOWER: dict[Accuracy, Accuracy] = {"quick": "quick", "standard": "quick", "high": "standard"}
_WIDER, _WIDEST = 2.0, 0.6  # the steps between the waves of an energy that is only compared


@dataclass(frozen=True)
class PhotonLoop(Scheme[Rung]):
    """What the self-energy and its screening share."""

    term: ClassVar[TermId]

    @abstractmethod
    def task(self, size: Discretisation, wave: int | None) -> Task: ...

    @property
    @abstractmethod
    def sizes(self) -> Sizes: ...

    @property
    @abstractmethod
    def waves(self) -> Sequence[int]: ...

    @property
    def checked(self) -> Sequence[int]:
        """The waves that are computed twice. Every other one of them serves the slopes."""
        return self.waves

    def ladder(self) -> Ladder[Rung]:
        sizes, every, twice = self.sizes, tuple(self.waves), tuple(self.checked)
        # Wave by wave and in size, so that neither rounding noise nor errors of opposite sign can hide.
        coarse = Check([Rung(sizes.coarse, twice, every)], factor("coarser_runs", "loop_mesh"), apart=True)
        sparse = tuple(twice[n] for n in range(len(twice)) if n < 3 or (len(twice) - 1 - n) % 2 == 0)
        rough, checks = Rung(sizes.coarse, sparse, sparse, rough=True), {"grid, contour and rounding": coarse}
        return Ladder(
            Rung(sizes.fine, every, every), checks, dict.fromkeys(Parameter, rough), self._compared()
        )

    def _compared(self) -> Rung:
        """One accuracy lower. An energy changes more from start to start, and does with less still."""
        lower = replace(self, approach=replace(self.approach, accuracy=_LOWER[self.approach.accuracy]))
        if self.problem.observable.field:
            return Rung(lower.sizes.fine, tuple(lower.waves), tuple(lower.waves), rough=True)
        waves = tuple(sampled_waves(wave_scale(self.problem), min(_WIDER * lower.sizes.step, _WIDEST)))
        return Rung(lower.sizes.coarse, waves, waves, rough=True)

    def allowance(self) -> float:
        return super().allowance() * singular_slack(self.problem)

    def series(self, waves: tuple[int, ...]) -> WaveSum:
        """In the nucleus's field the monopole holds a large part of what is added back, and is no guide."""
        return loop_sum(waves, wave_scale(self.problem), smooth=int(self.problem.observable.nuclear))

    def tasks(self, size: Rung) -> Sequence[Task]:
        return [self.task(size.size, wave) for wave in (None, *size.waves)]

    def read(self, size: Rung, results: Sequence[TaskResult]) -> Readings:
        parts = {self.term.part(name): np.array([own[name][0] for own in results]) for name in results[0]}
        values = {self.term: np.sum(list(parts.values()), axis=0), **(parts if len(parts) > 1 else {})}
        noise = factor("rounding", "self_energy") * self.problem.alpha * abs(self.problem.unit)
        observable = self.problem.observable
        noise *= self.problem.nucleus.coupling ** (3 if observable.nuclear else 0 if observable.field else 2)
        if departure := self.problem.departure:
            of_d = factor("point_dipole", "noise") * departure.strength + factor("point_dipole", "floor")
            noise += of_d * hyperfine_unit(self.problem)
        series, terms = self.series(size.known), {}
        for term, own in values.items():
            waves = np.full(len(size.known), np.nan)
            waves[np.searchsorted(size.known, size.waves)] = own[1:]
            terms[term] = Reading(float(own[0]), (Waves(series, waves),), noise=noise)
        convergence = {
            "partial_waves": {term.key: own[1:].tolist() for term, own in values.items()},
            "computed_waves": {term.key: size.waves for term in values},
        }
        return Readings(terms, convergence)


@dataclass(frozen=True)
class SelfEnergy(PhotonLoop):
    term = TERM

    @property
    def sizes(self) -> Sizes:
        return SIZES[self.approach.accuracy]

    def check(self) -> None:
        check(self.problem)

    @property
    def waves(self) -> Sequence[int]:
        # The orbital magnetic moment makes the high waves several times larger.
        step = self.sizes.step * (0.75 if self.problem.orbital_moment else 1)
        step *= 0.7 if self.problem.valence.outer_shells else 1  # the lobes of a high level show in its waves
        return sampled_waves(wave_scale(self.problem), step)

    def task(self, size: Discretisation, wave: int | None) -> Task:
        # In the Coulomb field the core plays no part, so ions that differ in it share their tasks.
        problem = self.problem.alone() if self.problem.potential == "coulomb" else self.problem
        cost = 0.012 * (1 + problem.observable.order) * (size.grid.order / 12) ** 3
        return SelfEnergyTask(problem, for_wave(size, wave), wave, cost=cost)

    def scaling(self) -> Scaling:
        """In a field it is the free electron's anomaly that leads."""
        if (observable := self.problem.observable).field:
            return Scaling(1 + observable.binding * observable.nuclear, loop=True, resolution=1e-6)
        return Scaling(3, loop=True, resolution=1e-7)

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        return {TERM: Target("self-energy", target(self.problem))}
