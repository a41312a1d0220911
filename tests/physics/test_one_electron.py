"""Nuclei, splines and the Dirac spectrum, against closed forms and an independent code."""

from fractions import Fraction

import numpy as np
import pytest
from engine import ALPHA, exchange_problem, first_orders, nucleus, table
from scipy.integrate import quad
from scipy.interpolate import BSpline

from boundqed.effects.exchange.setting import ExchangeSystem
from boundqed.errors import InputError
from boundqed.physics.angular import orbital_l
from boundqed.physics.configuration import open_states
from boundqed.physics.constants import COMPTON_FM, HARTREE_MHZ, PROTON_ELECTRON_MASS_RATIO
from boundqed.physics.dirac.atom import Atom
from boundqed.physics.dirac.knots import with_joints
from boundqed.physics.dirac.splines import Splines
from boundqed.physics.levels import LEVELS, Level
from boundqed.physics.nuclear_charge import (
    DIFFUSENESS_FM,
    fermi_rms_radius,
    half_density_radius,
    nuclear_potential,
)
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.system import Grids


def dirac_energy(z, n, kappa):
    gamma = np.sqrt(kappa**2 - (z * ALPHA) ** 2)
    return np.expm1(-np.log1p((z * ALPHA / (n - abs(kappa) + gamma)) ** 2) / 2)


@pytest.mark.parametrize("rms", [2.0, 3.1224, 5.8571])
def test_fermi_distribution(rms):
    c = half_density_radius(rms)

    def moment(power, low=0.0, high=50.0):
        return quad(lambda s: s**power / (1 + np.exp((s - c) / DIFFUSENESS_FM)), low, high, epsrel=1e-13)[0]

    assert np.sqrt(moment(4) / moment(2)) == pytest.approx(rms, rel=1e-12)
    r = np.array([1e-4, 0.01, 1.0, c, 9.0, 45.0])
    expected = [-20 * ALPHA * COMPTON_FM * (moment(2, 0, x) / x + moment(1, x)) / moment(2) for x in r]
    assert nuclear_potential(Nucleus(20, "fermi", rms), r / COMPTON_FM) == pytest.approx(expected, rel=1e-10)


def test_a_radius_below_the_skin_is_refused_with_the_model_to_use():
    with pytest.raises(InputError, match="sphere"):
        half_density_radius(1.5)


@pytest.mark.parametrize("joints", [[], [0.7], [0.003, 1.0]])
def test_splines_are_scipys(joints):
    order = 6
    knots = with_joints(np.array([0, 0.01, 0.05, 0.3, 1, 2.5, 4, 9]), joints, order)
    splines = Splines(knots, order)
    scipys = BSpline(np.pad(knots, order - 1, mode="edge"), np.eye(splines.count + 1)[:, 1:], order - 1)
    for sample in (splines.on_grid, splines.at(np.geomspace(1e-3, 8.9, 50))):
        r, (f, df, ddf) = sample.r.ravel(), sample.panels.dense(sample.over_r)
        for derivative, ours in enumerate([r * f, f + r * df, 2 * df + r * ddf]):
            expected = scipys(r, derivative).T
            assert ours == pytest.approx(expected, abs=1e-12 * np.abs(expected).max())


@pytest.mark.parametrize("z", [3, 37, 100])
@pytest.mark.parametrize("model", ["fermi", "point"])
def test_no_spurious_state(z, model):
    """The n-th state of a box lies at or above Dirac's n-th level; an intruder would push one below."""
    ion = ExchangeSystem(exchange_problem(nucleus(z, model=model)), Grids(54))
    low = [(ion.low_multipoles(splines).atom, range(1, 5)) for splines in (24, 37, 70)]
    for atom, sizes in [*low, (ion.orbitals.atom, range(1, 4)), (ion.high_multipoles(30).atom, range(2, 41))]:
        for kappa in (sign * size for size in sizes for sign in (-1, 1)):
            spectrum = atom.spectrum(kappa)
            assert spectrum.energies[spectrum.negative].max() < -2
            levels = dirac_energy(z, orbital_l(kappa) + np.arange(1, 5), kappa)
            assert (spectrum.energies[~spectrum.negative][:4] > levels * 1.003).all(), kappa


def test_close_states_in_a_wide_box_are_refined_to_rounding():
    atom = ExchangeSystem(
        exchange_problem(nucleus(3), potential="dirac-slater"), Grids(70, stretch=2.0)
    ).orbitals.atom
    for kappa in (-1, 1, -2, 2):
        states, weight = atom.spectrum(kappa).states, atom.splines.weight
        overlap = (states.large * weight) @ states.large.T + (states.small * weight) @ states.small.T
        assert overlap == pytest.approx(np.eye(len(overlap)), abs=1e-10)


@pytest.mark.parametrize("kappa", [-30, 30])
def test_high_kappa_has_diracs_levels(kappa):
    z, lowest = 50, orbital_l(kappa) + 1
    splines = Splines(np.linspace(0, np.sqrt(3000 / (z * ALPHA)), 60) ** 2, 8)
    atom = Atom(splines, -z * ALPHA / splines.r, 0.0, None)
    for n in (lowest, lowest + 1):
        assert atom.energy(Level(n, kappa)) == pytest.approx(dirac_energy(z, n, kappa), rel=1e-9)


@pytest.mark.parametrize("z", [3, 14, 83, 100])
@pytest.mark.parametrize("state", open_states(3))
def test_closed_forms_for_a_point_nucleus(z, state):
    """Shabaev, J. Phys. B 27, 5825 (1994), has the hyperfine constant in this form."""
    n, kappa = LEVELS[state]
    binding, gamma = dirac_energy(z, n, kappa), np.sqrt(kappa**2 - (z * ALPHA) ** 2)
    angular = kappa / (kappa**2 - 0.25)
    apparent = z * ALPHA / np.sqrt(-binding * (2 + binding))
    radial = (z * ALPHA) ** 3 * (2 * kappa * (n - abs(kappa) + gamma) - apparent) / apparent**4
    hyperfine = (
        angular * radial / (gamma * (4 * gamma**2 - 1)) * HARTREE_MHZ / (ALPHA * PROTON_ELECTRON_MASS_RATIO)
    )
    exact = {
        "energy": binding / ALPHA**2,
        "g": angular * (kappa * (1 + binding) - 0.5),
        "hfs-point": hyperfine,
    }
    for observable, value in exact.items():
        term = first_orders(nucleus(z, model="point"), observable, state)["zeroth_order"]
        assert abs(term.value - value) <= term.uncertainty, observable
        assert term.uncertainty < (1e-5 if observable == "hfs-point" else 1e-9) * abs(value)


@pytest.mark.parametrize("row", table("ampsci.csv"), ids=lambda row: f"{row['ion']} {row['state']}")
def test_against_ampsci(row):
    charge = Nucleus(
        {"Si-28": 14, "Bi-209": 83}[row["ion"]], "fermi", fermi_rms_radius(float(row["fermi_c_fm"]))
    )
    bars = {
        "energy": ("energy_hartree", {"rel": 1e-9}),
        "g": ("g", {"abs": 1e-9}),
        "hfs-point": ("hfs_a_point_mhz", {"rel": 1e-6}),
        "hfs-ball": ("hfs_a_ball_mhz", {"rel": 1e-5}),
    }
    for observable, (column, bar) in bars.items():
        if row["state"] == "1s":
            ion = ExchangeSystem(exchange_problem(charge, observable), Grids(64))
            core = ion.orbitals.atom.external(Level(1, -1))
            value = ion.problem.observed(np.array([core.energy, core.energy_shift(1)]))
        else:
            value = first_orders(charge, observable, row["state"])["zeroth_order"].value
        assert value == pytest.approx(float(row[column]), **bar), observable
    for method, gauge in [("mbpt", "coulomb"), ("qed", "feynman"), ("qed", "coulomb")] * (
        row["state"] != "1s"
    ):
        term = first_orders(charge, "energy", row["state"], method=method, gauge=gauge)["one_photon"]
        assert term.value == pytest.approx(float(row[f"one_photon_{method}_hartree"]), abs=2e-6)


@pytest.mark.parametrize(("z", "published"), [(6, 137.4194), (8, 183.3202), (14, 321.5908), (20, 461.1500)])
def test_one_photon_g_factor_of_table_4(z, published):
    term = first_orders(nucleus(z, model="point"))["one_photon"]
    assert term.value * 1e6 == pytest.approx(published, abs=1e-4)


@pytest.mark.parametrize(
    ("state", "integrals"), [("2s", "5965/5832"), ("2p1/2", "57397/52488"), ("2p3/2", "57397/52488")]
)
def test_one_photon_energy_has_the_hydrogenic_limit(state, integrals):
    charges = np.array([3, 4, 5])
    slopes = [
        first_orders(nucleus(z, model="point"), "energy", state)["one_photon"].value / z for z in charges
    ]
    exact = Fraction(integrals) - Fraction(5, 8)
    assert np.polyfit(charges**2, slopes, 2)[-1] == pytest.approx(float(exact), abs=1e-9)
