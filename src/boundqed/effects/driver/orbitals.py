"""What the effects share that need only the spectra of one electron."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from boundqed.coefficients import factor
from boundqed.effects.contract import Accuracy, Task
from boundqed.effects.driver.scheme import Check, Ladder, Scheme
from boundqed.physics.parameters import Parameter
from boundqed.physics.scales import check
from boundqed.physics.system import Grids

# Errors swing in sign as the knots move, so there are two bases to spare. Smaller ones would be quicker, but
# miss the orbital at the centre of the lightest ions.
SPLINES: Mapping[Accuracy, tuple[int, int, int]] = {
    "quick": (54, 56, 64),
    "standard": (54, 56, 64),
    "high": (68, 70, 84),
}


@dataclass(frozen=True)
class InOrbitals(Scheme[Grids]):
    @abstractmethod
    def tasks(self, size: Grids) -> Sequence[Task]: ...

    def check(self) -> None:
        check(self.problem)

    def ladder(self) -> Ladder[Grids]:
        *smaller, size = map(Grids, SPLINES[self.approach.accuracy])
        checks = {"orbitals": Check(smaller, factor("coarser_runs", "orbitals"))}
        return Ladder(size, checks, dict.fromkeys(Parameter, size))
