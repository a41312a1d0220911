"""Another isotope, radius or alpha, from the element's default isotope and its slopes."""

import json
from dataclasses import replace
from math import exp

import pytest
from engine import nucleus, problem_of

import boundqed
from boundqed.api import subjects
from boundqed.budgets.neighbours import neighbour_of
from boundqed.effects.contract import Estimate, Outcome
from boundqed.effects.driver import interacting
from boundqed.effects.driver.neighbours import FromNeighbour
from boundqed.effects.names import ONE_PHOTON, TWO_PHOTON
from boundqed.nuclides.table import nuclide
from boundqed.physics.configuration import Configuration
from boundqed.physics.constants import INVERSE_ALPHA
from boundqed.physics.parameters import Parameter

CALCIUM = problem_of(nucleus(20))


def near(accuracy="standard", problem=CALCIUM, **changes):
    return neighbour_of(replace(problem, nucleus=replace(problem.nucleus, **changes)), accuracy)


def test_the_neighbour_is_the_default_isotope_with_the_tabulated_alpha():
    assert near(rms_radius_fm=3.52) == near(inverse_alpha=137.036) == CALCIUM.nucleus
    assert near(rms_radius_fm=3.52, inverse_alpha=137.0) == replace(CALCIUM.nucleus, inverse_alpha=137.0)


def test_there_is_none_for_that_isotope_nor_for_a_far_one_nor_where_slopes_would_not_do():
    assert near() is near(rms_radius_fm=3.6) is near(inverse_alpha=137.0) is None
    assert near("high", rms_radius_fm=3.52) is None
    assert near(problem=replace(CALCIUM, configuration=Configuration.of("1s", 1)), rms_radius_fm=3.52) is None
    assert near(problem=problem_of(nucleus(20), "hfs-point"), rms_radius_fm=3.52) is None


class Law:
    """A plan whose terms go exactly like R^(2 gamma), but for a constant."""

    tasks = ()

    def __init__(self, problem, terms):
        self.nucleus, self.terms = problem.nucleus, terms

    def assemble(self, results):
        radius, power = self.nucleus.rms_radius_fm, 2 * self.nucleus.gamma
        slope = {Parameter.RADIUS: Estimate(-power * radius ** (power - 1), 0.01)}
        return Outcome(
            dict.fromkeys(self.terms, Estimate(7 - radius**power, 0.0)), dict.fromkeys(self.terms, slope)
        )


@pytest.mark.parametrize("radius", [3.4, 3.55])
def test_a_step_follows_the_leading_law_and_has_an_error_with_its_sign(radius):
    true = replace(CALCIUM, nucleus=replace(CALCIUM.nucleus, rms_radius_fm=radius))
    both = ONE_PHOTON, TWO_PHOTON
    found = FromNeighbour(true, CALCIUM, Law(CALCIUM, both), Law(true, [ONE_PHOTON])).assemble([])
    exact, moved = Law(true, both).assemble([]), found.terms[TWO_PHOTON]
    assert moved.value == pytest.approx(exact.terms[TWO_PHOTON].value, rel=1e-12)
    slopes = (own.slopes[TWO_PHOTON][Parameter.RADIUS].value for own in (found, exact))
    assert next(slopes) == pytest.approx(next(slopes), rel=1e-12)
    (error,) = moved.shared.values()
    assert error / (radius - CALCIUM.nucleus.rms_radius_fm) > 0.01 and moved.uncertainty == abs(error)
    assert found.terms[ONE_PHOTON] == exact.terms[ONE_PHOTON] and set(found.from_neighbour) == {TWO_PHOTON}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("element", "mass", "options"),
    [
        ("O", 18, {"of": "g"}),
        ("Sn", 112, {"of": "g"}),
        ("U", 235, {"of": "energy"}),
        ("Ar", 36, {"of": "energy", "electrons": 2}),
        ("Xe", 124, {"of": "energy", "electrons": 5, "accuracy": "quick"}),
    ],
)
def test_at_the_end_of_its_reach_the_step_errs_by_less_than_a_tenth_of_an_isotope_shifts_uncertainty(
    element, mass, options, monkeypatch
):
    """With exact radii, which leaves the shift its smallest uncertainty.

    The solver takes each nucleus's own radius here: with a shared one, the whole calculation would lack the
    size effect of the higher orders, which the step has.
    """
    monkeypatch.setattr(interacting, "with_shared_radius", lambda problem: problem)
    (z,) = (z for z in range(1, 93) if nuclide(z).symbol == element)
    usual = nuclide(z).rms_radius_fm
    first = boundqed.budget(element, rms_radius=usual, **options).total

    def second():
        radius = usual * exp(0.029 if mass > nuclide(z).a else -0.029)
        return boundqed.budget(f"{element}-{mass}", rms_radius=radius, **options).total

    stepped = second()
    monkeypatch.setattr(subjects, "neighbour_of", lambda problem, accuracy: None)
    direct = second()
    print(element, stepped - first, direct - first, stepped.value - direct.value)
    assert stepped.value != direct.value
    assert abs(stepped.value - direct.value) < (direct - first).uncertainty / 10
    assert (stepped - first).uncertainty < 1.02 * (direct - first).uncertainty


@pytest.mark.slow
def test_a_neighbour_needs_only_the_first_two_orders_and_never_depends_on_the_cache(tmp_path, computed):
    options = {"of": "energy", "accuracy": "quick", "workers": 1}
    cold = boundqed.budget("Ca-44", cache_dir=tmp_path / "cold", **options)
    boundqed.budget("Ca-40", cache_dir=tmp_path, **options)
    computed.clear()
    warm = boundqed.budget("Ca-44", cache_dir=tmp_path, **options)
    boundqed.budget("Ca-40", cache_dir=tmp_path, inverse_alpha=INVERSE_ALPHA + 1e-5, **options)
    assert {(type(task).__name__, task.max_order) for task in computed} == {("FewElectronTask", 1)}
    assert json.loads(warm.to_json()) == json.loads(cold.to_json())
    computed.clear()
    boundqed.difference("Ca-40", "Ca-44", cache_dir=tmp_path, **options)
    assert not computed
