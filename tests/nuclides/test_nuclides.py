import pytest

from boundqed.errors import InputError
from boundqed.nuclides.table import MAX_Z, MIN_Z, mass_numbers, nuclide, radius_formula

EVERY = [nuclide(z, a) for z in range(MIN_Z, MAX_Z + 1) for a in mass_numbers(z)]


@pytest.mark.parametrize(
    ("z", "a", "radius", "uncertainty"),
    [  # Angeli and Marinova (2013)
        (6, 12, 2.4702, 0.0022),
        (14, 28, 3.1224, 0.0024),
        (20, 40, 3.4776, 0.0019),
        (83, 207, 5.5103, 0.0032),  # these two as Utama, Chen and Piekarewicz quote them
        (83, 208, 5.5147, 0.0028),
        (83, 209, 5.5211, 0.0026),
        (92, 238, 5.8571, 0.0033),
    ],
)
def test_measured_radii(z, a, radius, uncertainty):
    found = nuclide(z, a)
    assert (found.rms_radius_fm, found.rms_radius_uncertainty_fm) == (radius, uncertainty)
    assert found.radius_measured and "Angeli" in found.radius_source and found.chosen_by is None


@pytest.mark.parametrize(
    ("z", "a", "spin", "moment"),
    [  # Stone (2019)
        (3, 7, 1.5, 3.256407),
        (8, 17, 2.5, -1.893543),
        (26, 57, 0.5, 0.09064),
        (32, 73, 4.5, -0.87824),
        (46, 101, 2.5, -0.66),  # mendeleev alone has the wrong sign
        (47, 109, 0.5, -0.13051),  # both sources have the wrong sign
        (67, 165, 3.5, 4.16),
        (82, 207, 0.5, 0.5906),
        (83, 209, 4.5, 4.092),
    ],
)
def test_spins_and_moments(z, a, spin, moment):
    found = nuclide(z, a)
    assert (found.spin, found.moment) == (spin, moment)
    assert 0 < found.moment_uncertainty < 0.05 and "Stone" in found.moment_source


@pytest.mark.parametrize(
    ("z", "a", "moment", "known"),
    [  # as Stone (2019) writes them
        (3, 8, 1.6535, True),  # +1.65350(2)
        (3, 9, 3.43666, False),  # 3.43666(6)
        (8, 15, 0.71908, False),  # 0.71908(12)
        (7, 13, 0.3219, False),  # 0.3219(4), and probably negative
        (19, 36, 0.548, False),  # (+)0.548(1)
        (24, 51, -0.934, False),  # (-)0.934(5)
        (26, 59, -0.3358, True),
        (5, 11, 2.688378, True),  # the sign of these two is in his table of 2014
        (56, 133, -0.7719, True),
        (90, 229, 0.360, True),  # arXiv:1305.0667
    ],
)
def test_a_moment_says_whether_its_sign_is_known(z, a, moment, known):
    assert (nuclide(z, a).moment, nuclide(z, a).moment_sign_known) == (moment, known)


def test_the_moments_of_the_most_abundant_isotopes_up_to_bismuth_have_known_signs():
    natural = [n for n in map(nuclide, range(MIN_Z, 84)) if n.chosen_by == "most abundant"]
    assert {n.moment_sign_known for n in natural if n.moment} == {True}


def test_spins_are_those_of_nubase_and_a_moment_of_another_spin_is_left_out():
    assert (nuclide(31, 73).spin, nuclide(31, 73).moment) == (0.5, 0.209)
    assert (nuclide(47, 98).spin, nuclide(47, 98).moment) == (6, None)  # Stone's is for spin 5
    assert (nuclide(63, 138).spin, nuclide(63, 138).moment) == (None, None)  # 2 is a guess, 6 an isomer


@pytest.mark.parametrize(
    ("z", "a", "ratio"),  # CODATA 2022: proton, deuteron, triton, helion and alpha particle
    [
        (1, 1, 1836.152673426),
        (1, 2, 3670.482967655),
        (1, 3, 5496.92153551),
        (2, 3, 5495.88527984),
        (2, 4, 7294.29954171),
    ],
)
def test_the_mass_is_that_of_the_bare_nucleus(z, a, ratio):
    assert nuclide(z, a).mass == pytest.approx(ratio, rel=1e-10)


def test_the_binding_of_the_electrons_is_in_the_mass():
    # 238.050 786 9 u (AME2020), and 14.4381 Z^2.39 + 1.55468e-6 Z^5.35 eV (Lunney et al., 2003)
    binding = (14.4381 * 92**2.39 + 1.55468e-6 * 92**5.35) / 510998.95
    assert nuclide(92, 238).mass == pytest.approx(238.0507869 * 1822.888486 - 92 + binding, abs=0.01)
    assert not nuclide(92, 238).mass_estimated and nuclide(92, 242).mass_estimated
    assert all(0.99 < n.mass / (1822.888 * n.a) < 1.011 for n in EVERY)


def test_the_mass_of_neon_20_is_that_of_the_penning_trap():
    # 19.992 440 168 77(9) u: Heiße et al., PRL 131, 253002 (2023). AME2020 lies 1.2e-5 electron masses above.
    binding = 3511.69 / 510998.95  # the sum of NIST's ten ionisation energies
    assert nuclide(10, 20).mass == pytest.approx(19.99244016877 / 5.485799090441e-4 - 10 + binding, abs=1e-6)


def test_no_even_even_nucleus_has_the_moment_of_an_excited_state():
    assert {(n.spin, n.moment) for n in EVERY if n.z % 2 == 0 and n.a % 2 == 0} == {(0.0, None)}


def test_every_spin_fits_its_mass_number_and_every_moment_has_a_spin():
    assert all(2 * n.spin % 2 == n.a % 2 for n in EVERY if n.spin is not None)
    assert all(n.spin for n in EVERY if n.moment is not None)


@pytest.mark.parametrize(
    ("z", "label", "rule"),
    [(14, "Si-28", "most abundant"), (92, "U-238", "most abundant"), (94, "Pu-244", "longest-lived")],
)
def test_a_bare_element_says_which_isotope_it_means(z, label, rule):
    assert (nuclide(z).label, nuclide(z).chosen_by) == (label, rule)


def test_every_default_isotope_with_a_spin_has_a_moment_up_to_bismuth():
    lacking = [nuclide(z).label for z in range(MIN_Z, 84) if nuclide(z).spin != 0 and not nuclide(z).moment]
    assert lacking == []


def test_an_unmeasured_radius_is_marked():
    fermium = nuclide(100)
    assert not fermium.radius_measured and "0.836" in fermium.radius_source
    assert fermium.rms_radius_fm == pytest.approx(0.836 * 257 ** (1 / 3) + 0.570, abs=1e-4)


@pytest.mark.parametrize("charges", [range(3, 10), range(10, 20), range(20, 89), range(89, 101)])
def test_the_uncertainty_of_the_formula_covers_most_measured_radii(charges):
    pairs = [
        (n.rms_radius_fm, *radius_formula(n.z, n.a)) for n in EVERY if n.radius_measured and n.z in charges
    ]
    covered = [abs(measured - radius) <= uncertainty for measured, radius, uncertainty in pairs]
    assert sum(covered) >= 0.8 * len(covered) > 0


@pytest.mark.parametrize(
    ("z", "a", "nearest"),
    [(0, None, "H"), (101, None, "Fm"), (-5, 1, "H"), (14, 5, "Si-22"), (14, 280, "Si-4")],
)
def test_an_impossible_nuclide_names_the_nearest(z, a, nearest):
    with pytest.raises(InputError, match=f"nearest is {nearest}"):
        nuclide(z, a)
