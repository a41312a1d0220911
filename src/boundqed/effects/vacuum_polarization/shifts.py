"""What the three effects share: their tasks, and the shift of each loop with its errors and radius slope."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from boundqed.effects.contract import Accuracy, Estimate, Outcome, Task, TaskResult
from boundqed.effects.vacuum_polarization.induced import SOURCES, Induced, loop_grids
from boundqed.effects.vacuum_polarization.sizes import RADIUS_STEP, LoopName, Sizes
from boundqed.effects.vacuum_polarization.tasks import ResponseTask, WaveTask
from boundqed.effects.vacuum_polarization.uehling import MassivePhotons, lepton_loop, uehling_potential
from boundqed.errors import AccuracyError, CalculationError, InputError
from boundqed.physics.arrays import Array
from boundqed.physics.green.grid import PanelGrid
from boundqed.physics.problem import Nucleus, Problem
from boundqed.physics.system import Grids, check

_POTENTIAL_ERROR = 1e-7  # relative, of the quadratures in an Uehling potential
_WEIGHTS: dict[LoopName, str] = {"wichmann_kroll": "electric", "magnetic_loop": "magnetic"}


@dataclass(frozen=True)
class Part:
    """A computed number. `errors` is its error budget, and `slope` its derivative by the rms radius in fm."""

    value: float
    errors: Mapping[str, float]
    slope: float = 0.0
    waves: Mapping[int, float] = field(default_factory=dict, repr=False)

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.value, sum(self.errors.values()))

    def __add__(self, other: "Part") -> "Part":
        errors = {
            key: self.errors.get(key, 0.0) + other.errors.get(key, 0.0)
            for key in {**self.errors, **other.errors}
        }
        return Part(self.value + other.value, errors, self.slope + other.slope)


class Layout:
    """The tasks of a problem, by what they are for."""

    def __init__(self, problem: Problem, sizes: Sizes, value_only: bool = False) -> None:
        if problem.observable not in ("g", "energy"):
            raise InputError("Vacuum polarisation is computed for the g factor and the energy only.")
        check(problem)
        if value_only:  # equal tasks are run once
            sizes = replace(sizes, splines=(sizes.splines[-1],) * 3)
        self.problem, self.sizes = problem, sizes
        extended = problem.nucleus.model != "point"
        self.nucleus = problem.nucleus if extended else replace(problem.nucleus, rms_radius_fm=0.0)
        self.sloped = extended and not value_only
        self.swollen = replace(self.nucleus, rms_radius_fm=self.nucleus.rms_radius_fm * (1 + RADIUS_STEP))
        self.loops: list[LoopName] = ["wichmann_kroll"]
        if problem.observable == "g":
            self.loops.append("magnetic_loop")

    def responses(self, order: int) -> list[Task]:
        """In each basis; then, for a slope, in the largest around the swollen nucleus."""
        grids = [Grids(count) for count in self.sizes.splines]
        grids += [replace(grids[-1], radius_step=RADIUS_STEP)] * self.sloped
        cost = 0.06 if order else 0.03 if self.problem.potential == "coulomb" else 0.1
        return [ResponseTask(self.problem, where, order, cost=cost) for where in grids]

    def waves(self, name: LoopName) -> list[Task]:
        """Each partial wave; then, for a slope, the first around the swollen nucleus."""
        sizes, cost = self.sizes, 0.02 if name == "wichmann_kroll" else 0.05
        tasks: list[Task] = [
            WaveTask(name, self.nucleus, wave, sizes.reach, sizes.meshes, cost=cost)
            for wave in sizes.waves[name]
        ]
        if self.sloped:
            tasks.append(WaveTask(name, self.swollen, 1, sizes.reach, sizes.meshes[:1], cost=cost / 2))
        return tasks

    def all_waves(self) -> list[Task]:
        return [task for name in self.loops for task in self.waves(name)]


class Shifts:
    """The results of a layout's tasks, turned into parts."""

    def __init__(self, layout: Layout, tasks: Sequence[Task], results: Sequence[TaskResult]) -> None:
        self.layout = layout
        self._results = {
            task: {key: np.array(values) for key, values in result.items()}
            for task, result in zip(tasks, results, strict=True)
        }
        if not all(
            np.isfinite(values).all() for result in self._results.values() for values in result.values()
        ):
            raise CalculationError("The calculation broke down: the vacuum polarisation is not finite.")

    def _of(self, tasks: Iterable[Task]) -> list[dict[str, Array]]:
        return [self._results[task] for task in tasks]

    def _over_bases(self, values: Sequence[float]) -> Part:
        """From one value for each of the responses."""
        first, second, value, *swollen = values
        # The step is taken to act like r^2.
        step = self.layout.nucleus.rms_radius_fm * RADIUS_STEP * (1 + RADIUS_STEP / 2)
        errors = {"orbitals": 2 * max(abs(value - first), abs(value - second))}
        return Part(value, errors, (swollen[0] - value) / step if swollen else 0.0)

    def uehling(self, order: int, photons: MassivePhotons) -> Part:
        responses = self._of(self.layout.responses(order))
        nuclei = [*[self.layout.nucleus] * 3, self.layout.swollen]
        addends = [
            response["electric"] * uehling_potential(nucleus, photons, response["r"])
            for response, nucleus in zip(responses, nuclei, strict=False)
        ]
        part = self._over_bases([float(terms.sum()) for terms in addends])
        quadrature = _POTENTIAL_ERROR * float(np.abs(addends[2]).sum())
        return replace(part, errors={**part.errors, "quadrature": quadrature})

    def exchanged_photon(self) -> Part:
        part = self._over_bases([float(one["photon"][0]) for one in self._of(self.layout.responses(1))])
        return replace(part, errors={**part.errors, "quadrature": _POTENTIAL_ERROR * abs(part.value)})

    def bound_loop(self, order: int, name: LoopName) -> Part:
        layout, sizes, source = self.layout, self.layout.sizes, SOURCES[name]
        responses = [(one["r"], one[_WEIGHTS[name]]) for one in self._of(layout.responses(order))]
        waves = self._of(layout.waves(name))

        def sampled(
            nucleus: Nucleus, mesh: int, results: Sequence[dict[str, Array]]
        ) -> tuple[PanelGrid, Array]:
            grid = loop_grids(nucleus, sizes.reach, sizes.meshes[mesh])[1]
            return grid, np.array([result[str(mesh)] for result in results])

        fine, coarse = (
            Induced(
                name,
                layout.nucleus.z,
                sizes.waves[name],
                *sampled(layout.nucleus, mesh, waves[: len(sizes.waves[name])]),
            )
            for mesh in (0, 1)
        )
        shifts = [fine.shift(*response) for response in responses]
        values, shift = [one.value for one in shifts], shifts[2]
        if layout.sloped:
            # Only the first wave enters the nucleus.
            r, weights = responses[3]
            swollen = source.potential(*sampled(layout.swollen, 0, waves[-1:]), r) @ weights
            values[3] += float(swollen.sum() - shifts[3].waves[0])
        part = self._over_bases(values)
        errors = {"quadrature": 2 * abs(shift.value - coarse.shift(*responses[2]).value), **shift.errors}
        by_wave = dict(zip(sizes.waves[name], shift.waves.tolist(), strict=True))
        return replace(part, errors={**part.errors, **errors}, waves=by_wave)

    def electron_loops(self, order: int) -> dict[str, Part]:
        parts = {"uehling": self.uehling(order, lepton_loop())}
        return parts | {name: self.bound_loop(order, name) for name in self.layout.loops}

    def outcome(
        self, parts: Mapping[str, Part], changed: Mapping[str, Estimate], notes: tuple[str, ...] = ()
    ) -> Outcome:
        """`changed` replaces the estimates of some parts, or follows them."""
        sizes = self.layout.sizes
        waves = {key: list(part.waves.values()) for key, part in parts.items() if part.waves}
        convergence: dict[str, Any] = {
            "orbital_splines": list(sizes.splines),
            "error_budget": {key: dict(part.errors) for key, part in parts.items()},
        }
        if waves:
            convergence |= {
                "partial_waves": waves,
                "computed_waves": {key: list(parts[key].waves) for key in waves},
            }
        slopes = {key: part.slope for key, part in parts.items() if "." not in key and self.layout.sloped}
        return Outcome(
            {key: part.estimate for key, part in parts.items()} | dict(changed), slopes, convergence, notes
        )


@dataclass(frozen=True)
class Calculation:
    """A `Plan`."""

    layout: Layout
    tasks: Sequence[Task]
    finish: Callable[[Shifts], Outcome]

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        return self.finish(Shifts(self.layout, self.tasks, results))


def require(what: str, part: Part, tolerated: float, accuracy: Accuracy) -> None:
    """Raise AccuracyError if the part is more uncertain than tolerated."""
    if not part.estimate.uncertainty <= tolerated:
        cause = max(part.errors, key=lambda key: part.errors[key])
        advice = "Use standard accuracy" if accuracy != "standard" else "Use quick accuracy"
        if cause == "orbitals":
            advice += ", or a smoother screening potential"
        raise AccuracyError(
            f"The {what}, {part.value:.6g}, is uncertain by {part.estimate.uncertainty:.2e}, mostly from the "
            f"{cause.replace('_', ' ')}, and {accuracy} accuracy allows {tolerated:.2e}. {advice}."
        )
