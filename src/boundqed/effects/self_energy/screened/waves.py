"""One multipole of the loop's photon, for sums of screened diagrams."""

from collections.abc import Sequence

import numpy as np

from boundqed.effects.self_energy.contour import Contour, ContourSize, photon_contour
from boundqed.effects.self_energy.diagrams import Diagram, partial_wave
from boundqed.physics.arrays import Array, gauss
from boundqed.physics.green.states import CentralField
from boundqed.physics.levels import Level

_WIDTH_SIZE = ContourSize(arc=20, line=8, margin=0.3)
_RADIATING = 4  # no higher multipole carries a noticeable part of a width


def _uncrowded(field: CentralField, contour: Contour, with_line: bool = True) -> Contour:
    """The same path, with plain Gauss nodes on its half circle."""
    arc, corner = contour.arc, contour.omega[-1].real
    u, weights = gauss(arc)
    line = slice(arc, None if with_line else arc)
    omega = np.concatenate([-corner / 2 * np.expm1(1j * np.pi * u), contour.omega[line]])
    weight = np.concatenate([0.5j * corner * np.exp(1j * np.pi * u) * weights, contour.weight[line]])
    return Contour(field.grid, contour.wave, omega, weight, arc)


def multipole(
    field: CentralField,
    levels: Sequence[Level],
    order: int,
    sums: Sequence[Sequence[Diagram]],
    size: ContourSize,
) -> Array:
    """The real part of the multipole L = `order` of each sum.

    The scalar monopole holds all infrared divergences. They cancel node by node, but between triple poles, so
    its nodes must keep away from omega = 0. It can do without them: it reaches no nearly degenerate level.
    """
    contour = photon_contour(field, levels, order + 0.5, size)
    if order:
        return partial_wave(field, order, sums, contour).real
    scalar = partial_wave(field, 0, sums, _uncrowded(field, contour), vector=False)
    return np.asarray(scalar + partial_wave(field, 0, sums, contour, vector=True)).real


def imaginary_part(field: CentralField, levels: Sequence[Level], sums: Sequence[Sequence[Diagram]]) -> Array:
    """That of each sum, over all multipoles. It comes from the poles above the half circle."""
    total = np.zeros(len(sums))
    for order in range(_RADIATING):
        contour = _uncrowded(field, photon_contour(field, levels, order + 0.5, _WIDTH_SIZE), with_line=False)
        total += partial_wave(field, order, sums, contour).imag
    return total
