"""The screened self-energy against other calculations, and against identities that it has to obey."""

import random
from functools import cache, partial
from typing import get_args

import numpy as np
import pytest
from engine import ALPHA, assert_agree, assert_covers, finish, nucleus, plan_of, plan_with, problem_of

from boundqed.effects import effect_named
from boundqed.effects.contract import Approach
from boundqed.effects.self_energy.diagrams import Diagram
from boundqed.effects.self_energy.screened.diagrams import Screening
from boundqed.effects.self_energy.screened.sizes import SIZES
from boundqed.effects.self_energy.screened.tasks import PARTS, ScreenedTask, WidthsTask
from boundqed.effects.self_energy.screened.waves import imaginary_part
from boundqed.errors import AccuracyError, InputError
from boundqed.physics.configuration import Configuration
from boundqed.physics.constants import HARTREE_EV
from boundqed.physics.dirac.screening import tabulate_potential
from boundqed.physics.green.grid import GridSize
from boundqed.physics.green.states import central_field
from boundqed.physics.nucleus import NuclearModel
from boundqed.physics.perturbed_orbitals import PerturbedOrbitals
from boundqed.physics.problem import PotentialName
from boundqed.physics.system import Grids, System

NAME = "screened_self_energy"
ISOTOPES = {6: 12, 8: 16, 14: 28, 20: 40, 50: 118, 92: 238}
slow = pytest.mark.slow


def ion(z, observable, state="2s", potential="coulomb", electrons=3, model="fermi"):
    return problem_of(
        nucleus(z, ISOTOPES[z], model), observable, Configuration.of(state, electrons), potential
    )


@cache
def outcome_of(name, problem, approach):
    return finish(effect_named(name).plan(problem, approach))


def term(problem, accuracy="standard", name=NAME):
    return outcome_of(name, problem, Approach(accuracy, max_order=1)).terms[name]


def one_s_electrons(z, count=2.0):
    return tabulate_potential(lambda r: count / r * (-np.expm1(-2 * z * r) - z * r * np.exp(-2 * z * r)))


# The expected values of the next two tests are those of an independent trial calculation.
@pytest.mark.parametrize(
    ("z", "screened", "ev"),
    [
        (14, True, -0.002620),
        (92, False, -3.50198),
        pytest.param(14, False, -0.018836, marks=slow),
        pytest.param(20, False, -0.046243, marks=slow),
        pytest.param(20, True, -0.006707, marks=slow),
    ],
)
def test_the_energy_of_2s(z, screened, ev):
    found = term(ion(z, "energy", potential=one_s_electrons(z) if screened else "coulomb"), "quick")
    assert found.value * HARTREE_EV == pytest.approx(ev, rel=2e-4)


@pytest.mark.parametrize(
    ("z", "screened", "g"),
    [
        (20, False, -0.38433e-6),
        pytest.param(14, False, -0.25179e-6, marks=slow),
        pytest.param(14, True, -0.01094e-6, marks=slow),
        pytest.param(20, True, -0.02349e-6, marks=slow),
    ],
)
def test_the_g_factor_of_2s(z, screened, g):
    found = term(ion(z, "g", potential=one_s_electrons(z) if screened else "coulomb"))
    assert found.value == pytest.approx(g, abs=2e-10)
    assert found.uncertainty < 2e-10


@slow
@pytest.mark.parametrize(
    ("z", "published", "uncertainty"), [(6, -974, 7), (8, -1329, 5), (14, -2460, 6), (20, -3675, 6)]
)
def test_the_published_first_order_of_one_loop_qed(z, published, uncertainty):
    """Table IV of Yerokhin, Keitel and Harman, arXiv:2106.08095, in units of 1e-10."""
    parts = [term(ion(z, "g"), name=name) for name in (NAME, "screened_vacuum_polarization")]
    combined = np.hypot(uncertainty * 1e-10, sum(part.uncertainty for part in parts))
    assert sum(part.value for part in parts) == pytest.approx(published * 1e-10, abs=2 * combined)


@pytest.mark.parametrize(
    ("observable", "state"),
    [("energy", "2p1/2"), pytest.param("g", "2s", marks=slow), pytest.param("g", "2p3/2", marks=slow)],
)
def test_a_potential_as_a_vertex_is_the_derivative_of_the_self_energy(observable, state):
    """With no core the counterterm alone is left, and that is minus the derivative by the strength of U."""

    def one_electron(strength):
        return ion(50, observable, state, one_s_electrons(50, strength), electrons=1)

    # The difference quotient magnifies the errors of the one-electron g factor beyond ours.
    step, accuracy = 0.04, "high" if observable == "g" else "standard"
    above, below = (term(one_electron(1 + change), accuracy, "self_energy") for change in (step, -step))
    counterterm = term(one_electron(1.0))
    assert counterterm.value == pytest.approx(
        (below.value - above.value) / (2 * step), abs=counterterm.uncertainty
    )
    assert counterterm.uncertainty < 1e-4 * abs(counterterm.value)


@slow
def test_so_is_a_weak_potential_in_uranium_where_2p_is_nearly_degenerate():
    def one_electron(strength):
        return ion(92, "g", "2s", one_s_electrons(92, strength), electrons=1)

    above, below = (term(one_electron(strength), "high", "self_energy") for strength in (0.06, 0.02))
    assert term(one_electron(0.04)).value == pytest.approx(below.value - above.value, rel=5e-5, abs=0)


@pytest.mark.parametrize(
    ("observable", "state", "electrons"),
    [
        ("energy", "2p3/2", 3),
        pytest.param("energy", "2p1/2", 5, marks=slow),
        pytest.param("g", "2s", 3, marks=slow),
        pytest.param("g", "2p1/2", 3, marks=slow),
    ],
)
def test_the_gauge_of_the_exchanged_photon_moves_only_the_parts(observable, state, electrons):
    problem = ion(92, observable, state, "core-hartree", electrons)
    one, other = (
        finish(plan_with(NAME, problem, sizes=SIZES["quick"], gauge=gauge)).terms
        for gauge in ("coulomb", "feynman")
    )
    assert_agree(one[NAME], other[NAME])
    moved = abs(one[f"{NAME}.vertex"].value - other[f"{NAME}.vertex"].value)
    assert moved > 100 * abs(one[NAME].value - other[NAME].value)


def test_the_core_blocks_the_decay_of_the_valence_electron():
    """So the imaginary parts of the loop and of one-photon exchange must cancel."""
    system = System(ion(92, "energy", "2p1/2"), Grids(50))
    field, configuration = central_field(system, GridSize(10)), system.configuration
    orbitals, state = PerturbedOrbitals(system, field.grid.r), field.state(configuration.valence)
    screening, valence = Screening(orbitals, field, np.imag), orbitals.occupied[0]
    exchange = sum(
        screening.element(a, w, b, 0) for (a, b), w in screening.potentials().items() if a == valence
    )
    loop = Diagram(2**-0.5, state.radial, state.radial, (state.energy,))
    (width,) = imaginary_part(field, [configuration.valence], [[loop]])
    assert width == pytest.approx(-exchange, rel=1e-4)
    # Half the nonrelativistic rate of Lyman alpha.
    assert exchange == pytest.approx((2 / 3) ** 8 * ALPHA * (92 * ALPHA) ** 4 / 2, rel=0.1)


@pytest.mark.parametrize("observable", ["g", "energy"])
@pytest.mark.parametrize("potential", get_args(PotentialName))
def test_the_product_of_the_widths_is_left_out_only_where_it_is_unseen(observable, potential):
    def widths(z, accuracy):
        plan = plan_of(NAME, problem_of(nucleus(z), observable, potential=potential), Approach(accuracy))
        return [task for task in plan.tasks if isinstance(task, WidthsTask)]

    assert widths(21, "quick") and not widths(20, "quick")
    (task,) = widths(20, "standard")
    terms = outcome_of(NAME, task.problem, Approach("quick", max_order=1)).terms
    for name, (left_out,) in task.run().items():
        assert 0 < abs(left_out) < 0.1 * terms[f"{NAME}.{name}"].uncertainty


def test_exactly_degenerate_levels_of_a_point_nucleus_do_no_harm():
    system = System(ion(6, "g", "2p1/2", model="point"), Grids(40))
    orbitals = PerturbedOrbitals(system, system.orbitals.atom.splines.r)
    electrons = orbitals.electrons
    electrons.energies[electrons.index(Configuration.of("2s").valence)] = electrons.valence.energy[0]
    assert all(np.isfinite(pair.bra.large).all() for pair in orbitals.pairs())


def test_the_result_holds_its_parts_and_partial_waves():
    outcome = outcome_of(NAME, ion(92, "energy"), Approach("quick", max_order=1))
    whole, irreducible, vertex = outcome.terms.values()
    assert whole.value == pytest.approx(irreducible.value + vertex.value, rel=1e-12)
    waves, values = (outcome.convergence[key][NAME] for key in ("computed_waves", "partial_waves"))
    scaled = np.array(values) * (np.array(waves) + 0.5) ** 3
    assert scaled[-1] == pytest.approx(scaled[-2], rel=0.15)
    # A larger nucleus weakens the self-energy, and so its screening.
    assert 0 < outcome.radius_slope[NAME] < 0.01 * abs(whole.value)


@slow
@pytest.mark.parametrize(
    ("z", "observable", "state", "potential", "model"),
    [(92, "g", "2s", "coulomb", "fermi"), (6, "energy", "2p1/2", "kohn-sham", "point")],
)
def test_the_uncertainty_covers_a_larger_calculation(z, observable, state, potential, model):
    problem = ion(z, observable, state, potential, model=model)
    *coarse, fine = (
        outcome_of(NAME, problem, Approach(a, max_order=1)) for a in ("quick", "standard", "high")
    )
    for outcome in coarse:
        assert_covers(outcome, fine)


@slow
@pytest.mark.parametrize("seed", range(12))
def test_the_rough_grids_of_quick_accuracy_cover_the_standard_value_of_2s(seed):
    draw = random.Random(seed)
    model, observable = draw.choice(get_args(NuclearModel)), draw.choice(("g", "energy"))
    z = draw.choice((3, 6, 10, 16, 20, 26, 30, 36, 47, 54, 70, 82, 92))
    problem = problem_of(nucleus(z, model=model), observable, potential=draw.choice(get_args(PotentialName)))
    assert_covers(*(outcome_of(NAME, problem, Approach(a, max_order=1)) for a in ("quick", "standard")))


def test_a_missed_accuracy_is_an_error():
    problem = ion(92, "energy")
    rough = plan_with(NAME, problem, Approach("high"), checked=True, sizes=SIZES["quick"])
    results = [dict.fromkeys(PARTS, [1e-3 * n]) for n in range(len(rough.tasks))]
    with pytest.raises(AccuracyError, match="high accuracy allows"):
        rough.assemble(results)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (ion(20, "g", "2p1/2", electrons=5), "degenerate"),
        (ion(20, "g", "1s", electrons=1), "One electron"),
    ],
)
def test_what_is_not_defined_is_refused(problem, words):
    with pytest.raises(InputError, match=words):
        plan_of(NAME, problem)


@pytest.mark.parametrize(("observable", "state"), [("g", "2s"), ("energy", "2p1/2")])
def test_the_whole_is_the_sum_of_the_parts(observable, state):
    problem, size = ion(92, observable, state, "kohn-sham"), SIZES["quick"].coarse
    for task in (*(partial(ScreenedTask, size=size, wave=wave) for wave in (None, 2)), WidthsTask):
        parts, whole = (task(problem, "coulomb", apart=apart, cost=0).run() for apart in (True, False))
        assert whole["whole"] == pytest.approx([sum(parts[name][0] for name in PARTS)], rel=1e-8, abs=0)
