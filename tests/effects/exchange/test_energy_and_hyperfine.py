"""The other two observables. Energies are in hartree."""

import numpy as np
import pytest
from engine import ALPHA, assert_agree, exchange_problem, nucleus, solve


def terms(z, observable, size="standard", **kwargs):
    return solve(exchange_problem(nucleus(z), observable, **kwargs), size).terms


@pytest.mark.parametrize(("z", "independent", "last_digit"), [(14, -0.254254, 1e-6), (83, -0.42623, 1e-5)])
def test_two_photon_energy(z, independent, last_digit):
    """The values are from an independent, untuned implementation of the printed formulas."""
    feynman, coulomb = (terms(z, "energy", gauge=gauge)["two_photon"] for gauge in ("feynman", "coulomb"))
    assert feynman.value == pytest.approx(independent, abs=last_digit + feynman.uncertainty)
    assert feynman.value == pytest.approx(coulomb.value, abs=1e-6)


@pytest.mark.slow
def test_energy_has_the_nonrelativistic_limit():
    """The 1/Z coefficient of Yan, Tambasco and Drake, Phys. Rev. A 57, 1652 (1998)."""
    charges = np.array([3, 4, 5, 6])
    values = [terms(z, "energy")["two_photon"].value for z in charges]
    design = (charges[:, None] * ALPHA) ** np.array([0, 2, 3])
    assert np.linalg.lstsq(design, values)[0][0] == pytest.approx(-0.2504997, abs=5e-6)


@pytest.mark.parametrize(
    ("observable", "size"),
    [("hfs-point", "quick"), pytest.param("hfs-ball", "standard", marks=pytest.mark.slow)],
)
def test_hyperfine_constant_of_bismuth(observable, size):
    feynman, coulomb = (terms(83, observable, size, gauge=gauge) for gauge in ("feynman", "coulomb"))
    for name in ("one_photon", "two_photon"):
        assert_agree(feynman[name], coulomb[name], name)
    assert feynman["one_photon"].value / feynman["zeroth_order"].value == pytest.approx(-0.0355, abs=1e-4)
    if observable == "hfs-point":
        assert feynman["two_photon"].value / feynman["zeroth_order"].value == pytest.approx(
            0.000306, abs=1e-6
        )
