"""Vacuum polarisation: a closed loop of electrons, muons or hadrons that the bound electron feels.

`uehling` and `bound_loops` with `induced` make the loop's potentials, `response` says how the electrons
answer a potential, and `photon_loop` puts the loop into the exchanged photon. `one_electron`, `screened` and
`heavy` are the three effects.
"""

from boundqed.effects.contract import GREEN_KERNELS, RADIATIVE, Effect

_HERE = "boundqed.effects.vacuum_polarization"

EFFECT = Effect("vacuum_polarization", RADIATIVE, f"{_HERE}.one_electron", kernels=GREEN_KERNELS)
SCREENED = Effect(
    "screened_vacuum_polarization", RADIATIVE, f"{_HERE}.screened", order=1, kernels=GREEN_KERNELS
)
HEAVY = Effect("heavy_vacuum_polarization", None, f"{_HERE}.heavy")
