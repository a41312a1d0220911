"""Build every kernel with the installed Numba. A run would get by without them, so that has to fail here."""

import sys
from importlib.metadata import version

import boundqed
from boundqed.effects import EFFECTS
from boundqed.physics.native import fallback, kernels

kernels.prepare(package for effect in EFFECTS for package in effect.kernels)
if fallback.reasons:
    sys.exit(fallback.warning())

quick = {"accuracy": "quick", "workers": 1, "cache": False}
# Yerokhin, Keitel and Harman (2021), Table III; and the measurement of Morgner et al. (2023)
for ours, published in [
    (boundqed.g_factor("Si-28", **quick).two_photon, -6.8787e-6),
    (boundqed.budget("118Sn49+", **quick).total, 1.910562059),
]:
    if not abs(ours.value - published) < 2 * ours.uncertainty:
        sys.exit(f"The kernels give {ours.value} +- {ours.uncertainty}, not {published}.")
print(f"The kernels work with Numba {version('numba')}.")
