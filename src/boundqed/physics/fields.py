"""External magnetic fields. Each perturbs an electron by V = f(r) (r x alpha)_z."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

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
        """The radius of the field's source, where f has a kink; 0 if it has no size."""
        return 0.0


@dataclass(frozen=True)
class PointDipole(Field):
    """f = 1 / r^3, and constant within an edge."""

    nuclear: ClassVar[bool] = True

    def profile(self, nucleus: Nucleus, r: Array) -> Array:
        f: Array = 1 / r.clip(min=self.edge(nucleus)) ** 3
        return f


@dataclass(frozen=True)
class MagnetizedBall(PointDipole):
    """The dipole spread evenly over a ball with the rms radius of the charge."""

    def edge(self, nucleus: Nucleus) -> float:
        return nucleus.ball_radius
