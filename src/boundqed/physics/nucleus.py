"""The nucleus as the electrons see it."""

from dataclasses import dataclass
from math import sqrt
from typing import Literal, NamedTuple

from boundqed.physics.constants import COMPTON_FM, INVERSE_ALPHA

NuclearModel = Literal["fermi", "sphere", "point"]


@dataclass(frozen=True)
class Nucleus:
    """The charge Z e, with e^2 = alpha. A point charge uses the radius only for its magnetisation.

    stepped_from  in a run for a slope, the nucleus before the step. Grids and sizes are laid out for that
                  one, so that their errors cancel in the difference
    """

    z: int
    model: NuclearModel
    rms_radius_fm: float
    inverse_alpha: float = INVERSE_ALPHA
    stepped_from: "Nucleus | None" = None

    @property
    def alpha(self) -> float:
        return 1 / self.inverse_alpha

    @property
    def coupling(self) -> float:
        """Z alpha."""
        return self.z * self.alpha

    @property
    def gamma(self) -> float:
        return sqrt(1 - self.coupling**2)

    @property
    def ball_radius(self) -> float:
        """sqrt(5/3) r_rms, the radius of the uniform ball, in relativistic units."""
        return sqrt(5 / 3) * self.rms_radius_fm / COMPTON_FM

    @property
    def unstepped(self) -> "Nucleus":
        return self.stepped_from or self


class Isotope(NamedTuple):
    """`mass` is that of the bare nucleus, in u; `g_factor` is mu / I in nuclear magnetons, if it matters."""

    mass_number: int
    mass: float
    g_factor: float = 0.0
