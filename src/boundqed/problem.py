"""What is to be computed, and how finely: plain values, free of NumPy, that are handed to the engine."""

from dataclasses import dataclass
from typing import Literal

NuclearModel = Literal["fermi", "sphere", "point"]
State = Literal["2s", "2p1/2", "2p3/2"]
PotentialName = Literal["coulomb", "core-hartree", "dirac-hartree", "kohn-sham", "dirac-slater"]
Observable = Literal["g", "energy", "hfs-point", "hfs-ball"]
Method = Literal["qed", "mbpt", "mbpt-neg"]
Gauge = Literal["feynman", "coulomb"]
ContourName = Literal["cx", "wick"]
Accuracy = Literal["standard", "quick", "high"]


@dataclass(frozen=True)
class Nucleus:
    """A charge distribution. A point nucleus uses the radius only for a magnetised ball."""

    z: int
    model: NuclearModel
    rms_radius_fm: float


@dataclass(frozen=True)
class TabulatedPotential:
    """A user's screening potential V, as the charge r V(r) (atomic units) on a fixed logarithmic grid."""

    charge: tuple[float, ...]


@dataclass(frozen=True)
class Problem:
    """The physical question. Results are in 1 (g), hartree (energy) or MHz for mu/I = 1 mu_N (hfs)."""

    nucleus: Nucleus
    observable: Observable = "g"
    state: State = "2s"
    potential: PotentialName | TabulatedPotential = "coulomb"
    method: Method = "qed"
    gauge: Gauge = "feynman"
    contour: ContourName = "cx"


@dataclass(frozen=True)
class Resolution:
    """How finely to compute. `splines` and `max_multipole` override what `accuracy` would choose."""

    accuracy: Accuracy = "standard"
    splines: int | None = None
    max_multipole: int | None = None
    max_order: Literal[1, 2] = 2  # 1 stops after one-photon exchange, which is far cheaper
