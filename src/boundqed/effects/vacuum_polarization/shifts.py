"""What the effects share: their tasks, and the shift by each loop."""

from abc import abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from operator import add
from typing import Any

import numpy as np

from boundqed.coefficients import factor
from boundqed.effects.contract import Task, TaskResult
from boundqed.effects.driver.scheme import Check, Ladder, Reading, Scaling, Scheme
from boundqed.effects.names import TermId
from boundqed.effects.vacuum_polarization.induced import Induced, loop_grids, source_of
from boundqed.effects.vacuum_polarization.sizes import LEVELS, LoopName, Rung, Sizes
from boundqed.effects.vacuum_polarization.tasks import ResponseTask, WaveTask
from boundqed.physics.arrays import Array
from boundqed.physics.fields import Dipole, Field, PointDipole
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.parameters import Parameter
from boundqed.physics.scales import check, singular_slack
from boundqed.physics.system import Grids
from boundqed.physics.uehling import (
    MassivePhotons,
    lepton_loop,
    uehling_potential,
    uehling_profile,
)

TOLERANCE = 5e-3  # of the Wichmann-Kroll term, relative, at standard accuracy

_WEIGHTS: dict[LoopName, str] = {"wichmann_kroll": "electric", "magnetic_loop": "magnetic"}
_STEPPED_WAVES = 1  # the others neither enter the nucleus nor go much beyond their leading power of Z alpha
_grid = lru_cache(maxsize=8)(loop_grids)


@dataclass(frozen=True)
class Loops(Scheme[Rung]):
    """An effect that needs the electrons' response at some `orders`, and the bound `loops`."""

    quick, high = 4.0, 0.4

    @property
    @abstractmethod
    def orders(self) -> Sequence[int]: ...

    @property
    def loops(self) -> Sequence[LoopName]:
        return ("wichmann_kroll", "magnetic_loop") if self.problem.observable.field else ("wichmann_kroll",)

    @property
    def sizes(self) -> Sizes:
        return LEVELS[self.approach.accuracy]

    def check(self) -> None:
        check(self.problem)

    def ladder(self) -> Ladder[Rung]:
        (*smaller, splines), (mesh, coarse) = self.sizes.splines, self.sizes.meshes
        checks = {"orbitals": Check([Rung(n, mesh) for n in smaller], factor("coarser_runs", "orbitals"))}
        if self.loops:
            checks["quadrature"] = Check([Rung(splines, coarse)], factor("coarser_runs", "loop_mesh"))
        return Ladder(Rung(splines, mesh), checks, dict.fromkeys(Parameter, Rung(splines, mesh)))

    def response(self, size: Rung, order: int) -> Task:
        cost = 0.06 if order else 0.03 if self.problem.potential == "coulomb" else 0.1
        return ResponseTask(self.problem, Grids(size.splines), order, cost=cost)

    def fields(self, name: LoopName) -> Mapping[Field | None, float]:
        """The fields in which a bound loop is computed, with their weights; None unless it is the nucleus's.

        The moment that the loop adds multiplies the field once more, so a departure from a point dipole has
        to be taken as the difference that it is.
        """
        if name != "magnetic_loop" or not self.problem.observable.nuclear:
            return {None: 1.0}
        if field := self.problem.departure:
            return {field.model: field.strength, PointDipole(): -field.strength}
        return {self.problem.observable.field: 1.0}

    def waves(self, size: Rung, name: LoopName, field: Field | None = None) -> list[WaveTask]:
        own, cost = self.problem.nucleus, 0.01 if name == "wichmann_kroll" else 0.025
        # The edge of a magnetisation would move with a step, and take the grid along.
        stepped = 0 if field else _STEPPED_WAVES
        nuclei = [own if wave <= stepped else own.unstepped for wave in self.sizes.waves[name]]
        if own.model == "point" and not field:  # all isotopes share these
            nuclei = [replace(nucleus, rms_radius_fm=0.0) for nucleus in nuclei]
        return [
            WaveTask(name, nucleus, wave, self.sizes.reach, size.mesh, field, cost=cost)
            for nucleus, wave in zip(nuclei, self.sizes.waves[name], strict=True)
        ]

    def tasks(self, size: Rung) -> Sequence[Task]:
        waves = (task for name in self.loops for f in self.fields(name) for task in self.waves(size, name, f))
        return [*(self.response(size, order) for order in self.orders), *waves]

    def shifts(self, size: Rung, results: Sequence[TaskResult]) -> "Shifts":
        return Shifts(self, size, dict(zip(self.tasks(size), results, strict=True)))

    def allowance(self) -> float:
        return super().allowance() * singular_slack(self.problem)

    def scaling(self) -> Scaling:
        observable = self.problem.observable
        return Scaling(4 if observable.nuclear else 3 + observable.binding, loop=True, resolution=1e-9)


class Shifts:
    """The results of one size, turned into shifts."""

    def __init__(self, scheme: Loops, size: Rung, results: Mapping[Task, TaskResult]) -> None:
        self._scheme, self._size, self._results, self._nucleus = scheme, size, results, scheme.problem.nucleus
        self._by_wave: dict[TermId, dict[int, float]] = {}

    def _response(self, order: int) -> TaskResult:
        return self._results[self._scheme.response(self._size, order)]

    def uehling(self, order: int, photons: MassivePhotons) -> Reading:
        return reduce(add, self._uehling_loops(order, photons).values())

    def _uehling_loops(self, order: int, photons: MassivePhotons) -> dict[str, Reading]:
        """In a uniform field the magnetic one only renormalises the charge."""
        response, field = self._response(order), self._scheme.problem.observable.field
        added = _free_loop(
            self._nucleus, field, *(tuple(own.tolist()) for own in photons), tuple(response["r"])
        )
        return {name: _sum(response[name] * own) for name, own in added.items()}

    def exchanged_photon(self) -> Reading:
        return _sum(self._response(1)["photon"])

    def electron_loops(self, order: int, whole: TermId | None = None) -> dict[TermId, Reading]:
        """Each as a term, or as a part of `whole`."""
        uehling = TermId("uehling", whole)
        loops = self._uehling_loops(order, lepton_loop(self._nucleus.alpha))
        terms = {uehling: reduce(add, loops.values())}
        if len(loops) > 1 and not whole:
            terms |= {uehling.part(name): own for name, own in loops.items()}
        for name in self._scheme.loops:
            found = [self._bound_loop(order, name, *own) for own in self._scheme.fields(name).items()]
            shift, waves = (reduce(add, own) for own in zip(*found, strict=True))
            terms[TermId(name, whole)] = shift
            labels = self._scheme.sizes.waves[name]
            self._by_wave[TermId(name, whole)] = dict(zip(labels, waves.tolist(), strict=True))
        return terms

    def _bound_loop(
        self, order: int, name: LoopName, field: Field | None, weight: float
    ) -> tuple[Reading, Array]:
        nucleus, response = self._nucleus, self._response(order)
        tasks, kind = self._scheme.waves(self._size, name, field), source_of(name, nucleus, field)
        scales = np.array([[(nucleus.alpha / task.nucleus.alpha) ** kind.order] for task in tasks])
        source = scales * [self._results[task]["source"] for task in tasks]
        grid = _grid(nucleus.unstepped, tasks[0].reach, self._size.mesh, field).within
        induced = Induced(kind, nucleus, [task.wave for task in tasks], grid, source)
        shift, waves = induced.shift(np.array(response["r"]), weight * np.array(response[_WEIGHTS[name]]))
        # Two fields have two grids, and a light nucleus's loop is a small remainder on each.
        noise = factor("rounding", "bound_loop") / nucleus.coupling ** (3 if weight != 1 else 0)
        return replace(shift, noise=noise * abs(shift.value)), waves

    def convergence(self, terms: Collection[TermId] = ()) -> dict[str, Any]:
        """With the partial waves of those of the `terms` that have any."""
        data: dict[str, Any] = {"orbital_splines": self._scheme.sizes.splines}
        for term in filter(self._by_wave.__contains__, terms):
            data.setdefault("partial_waves", {})[term.key] = list(self._by_wave[term].values())
            data.setdefault("computed_waves", {})[term.key] = list(self._by_wave[term])
        return data


@lru_cache(maxsize=64)
def _free_loop(nucleus: Nucleus, field: Field | None, *values: tuple[float, ...]) -> dict[str, Array]:
    """From masses, weights and radii. Orders, meshes and a level's elements all ask for the same."""
    masses, weights, r = map(np.array, values)
    added = {"electric": uehling_potential(nucleus, MassivePhotons(masses, weights), r)}
    if isinstance(field, Dipole):
        added["magnetic"] = uehling_profile(nucleus, field, MassivePhotons(masses, weights), r)
    return added


def _sum(addends: Sequence[float] | Array) -> Reading:
    size = float(np.abs(addends).sum())
    errors = {"quadrature": factor("rounding", "uehling_quadrature") * size}
    return Reading(float(np.sum(addends)), errors=errors, noise=factor("rounding", "uehling") * size)
