"""From a problem to its tasks, and from their results to limits with uncertainties."""

from boundqed.convergence.planning import plan
from boundqed.dirac.screening import tabulate_potential

__all__ = ["plan", "tabulate_potential"]
