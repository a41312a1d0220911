"""What can be computed: a level's energy, or its first order in a magnetic field."""

from dataclasses import dataclass

from boundqed.errors import InputError
from boundqed.physics.constants import HARTREE_MHZ, PROTON_ELECTRON_MASS_RATIO
from boundqed.physics.fields import Dipole, Field, MagnetizedBall, PointDipole


@dataclass(frozen=True)
class Observable:
    """scale * alpha^power times the energy in m c^2, or with a `field` times <V> / mu_v.

    name     as it stands in the names of errors, which saved results keep
    binding  the power of alpha in what binding adds to it, without relativity
    """

    name: str
    title: str
    unit: str
    field: Field | None
    scale: float
    power: int
    binding: int

    @property
    def order(self) -> int:
        """In the field."""
        return int(self.field is not None)

    @property
    def nuclear(self) -> bool:
        """Whether its field comes from the nucleus."""
        return self.field is not None and self.field.nuclear

    @property
    def uniform(self) -> bool:
        """Whether its field is uniform: then a free electron has a value too, from its spin and orbit."""
        return self.field is not None and not self.field.nuclear

    @property
    def family(self) -> "Observable":
        """The same for every model of the nucleus's magnetisation."""
        return HYPERFINE if self.nuclear else self

    def size(self, alpha: float) -> float:
        """What one relativistic unit amounts to in `unit`."""
        return self.scale * alpha**self.power


def hyperfine(field: Dipole) -> Observable:
    """A = alpha (mu / I) <V> / (2 m_p mu_v), for mu / I of one nuclear magneton."""
    scale = HARTREE_MHZ / (2 * PROTON_ELECTRON_MASS_RATIO)
    return Observable(f"hfs-{field.name}", "the hyperfine constant", "MHz", field, scale, power=-1, binding=2)


ENERGY = Observable("energy", "the energy", "hartree", None, 1.0, power=-2, binding=0)
G_FACTOR = Observable("g", "the g factor", "1", Field(), 1.0, power=0, binding=2)
HYPERFINE = hyperfine(PointDipole())
OBSERVABLES = (G_FACTOR, ENERGY, HYPERFINE)


def observable_named(name: str) -> Observable:
    for observable in (*OBSERVABLES, hyperfine(MagnetizedBall())):
        if observable.name == name:
            return observable
    raise InputError(f"Unknown observable {name!r}.")
