"""External magnetic fields. Each perturbs an electron by V = f(r) (r x alpha)_z."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import sqrt
from typing import TYPE_CHECKING, ClassVar

from boundqed.physics.constants import COMPTON_FM

if TYPE_CHECKING:
    from boundqed.physics.arrays import Array
    from boundqed.physics.nucleus import Nucleus


@dataclass(frozen=True)
class Field:
    """A uniform field, and the base of the others. A `nuclear` one is strongest at the nucleus."""

    nuclear: ClassVar[bool] = False

    def profile(self, nucleus: Nucleus, r: Array) -> Array | None:
        """f(r); None stands for 1."""
        return None

    def edge(self, nucleus: Nucleus) -> float:
        """The radius of the field's source, where f has a kink or a step; 0 if it has no size."""
        return 0.0

    @property
    def singular(self) -> bool:
        """Whether f grows like 1 / r^3 all the way to the centre."""
        return False


@dataclass(frozen=True)
class Dipole(Field):
    """The nucleus's field: f = F(r) / r^3, where F is the share of its moment inside r."""

    nuclear: ClassVar[bool] = True
    name: ClassVar[str]

    def enclosed(self, nucleus: Nucleus, r: Array) -> Array:
        raise NotImplementedError

    def profile(self, nucleus: Nucleus, r: Array) -> Array:
        f: Array = self.enclosed(nucleus, r) / r**3
        return f


@dataclass(frozen=True)
class PointDipole(Dipole):
    name = "point"

    def enclosed(self, nucleus: Nucleus, r: Array) -> Array:
        return r**0

    @property
    def singular(self) -> bool:
        return True


@dataclass(frozen=True)
class MagnetizedBall(Dipole):
    """F = (r / R)^3. Without `rms_fm` it has the rms radius of the charge."""

    name = "ball"
    rms_fm: float | None = None

    def edge(self, nucleus: Nucleus) -> float:
        return sqrt(5 / 3) * (self.rms_fm or nucleus.rms_radius_fm) / COMPTON_FM

    def enclosed(self, nucleus: Nucleus, r: Array) -> Array:
        share: Array = (r / self.edge(nucleus)).clip(max=1.0) ** 3
        return share


@dataclass(frozen=True)
class MagnetizedShell(MagnetizedBall):
    """The whole moment at one distance from the centre."""

    name = "shell"

    def edge(self, nucleus: Nucleus) -> float:
        return (self.rms_fm or nucleus.rms_radius_fm) / COMPTON_FM

    def enclosed(self, nucleus: Nucleus, r: Array) -> Array:
        return (r > self.edge(nucleus)).astype(float)


@dataclass(frozen=True)
class Rescaled(Dipole):
    """A `model` whose departure from a point dipole is scaled: F = moment + strength (F_model - 1).

    fraction  the Bohr-Weisskopf fraction that the `strength` gives: see `magnetization.rescaled`
    moment    1; or 0 for the departure alone, which has no field outside the nucleus
    """

    name = "rescaled"
    model: Dipole
    strength: float
    fraction: float = field(repr=False, compare=False)
    moment: float = 1.0

    def edge(self, nucleus: Nucleus) -> float:
        return self.model.edge(nucleus)

    def enclosed(self, nucleus: Nucleus, r: Array) -> Array:
        share: Array = self.moment + self.strength * (self.model.enclosed(nucleus, r) - 1)
        return share

    @property
    def singular(self) -> bool:
        return True
