"""The terms, the limits behind them, and what is refused."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from engine import ALPHA, keyed, nucleus, outcome_of, plan_of, plan_with, problem_of, sum_of

from boundqed.effects import effect_named
from boundqed.effects.contract import Approach, Estimate, Outcome, Question
from boundqed.effects.higher_orders.sizes import choose_sizes
from boundqed.effects.higher_orders.tasks import OrdersTask
from boundqed.effects.names import ONE_PHOTON, TWO_PHOTON
from boundqed.errors import AccuracyError, CalculationError, InputError
from boundqed.physics.configuration import Configuration
from boundqed.physics.manybody.limits import complete_basis
from boundqed.physics.manybody.sizes import Sizes
from boundqed.physics.observables import observable_named

TINY = Sizes((3, 4, 5), 2, 2, (1, 2), steps=1, low_l=1)
ALL = Approach(max_order="all")
CALCIUM = problem_of(nucleus(20), potential="core-hartree")


@cache
def results_of(problem):
    return [task.run() for task in plan_with("higher_orders", problem, sizes=TINY, approach=ALL).tasks]


def tiny_outcome(problem, approach=ALL, checked=False):
    return plan_with("higher_orders", problem, approach, checked, sizes=TINY).assemble(results_of(problem))


def tiny(*args, **kwargs):
    return keyed(tiny_outcome(*args, **kwargs))


def keys(problem, approach=ALL):
    return [task.key for task in effect_named("higher_orders").plan(problem, approach, rough=True).tasks]


def test_the_pieces_of_a_task_add_up():
    whole = OrdersTask.of(CALCIUM, (TINY.triples(0, 2), TINY.triples(0, 1)))
    pieces = [task.run() for task in replace(whole, cost=1.2).pieces()]
    assert len(pieces) == 3 and all(any(piece["0 negative"]) for piece in pieces)
    for name, orders in whole.run().items():
        assert np.sum([piece[name] for piece in pieces], axis=0) == pytest.approx(orders, rel=1e-9, abs=1e-18)


def test_the_parts_add_up_and_a_last_order_cuts_them_off():
    whole, fifth = tiny(CALCIUM), tiny(CALCIUM, Approach(max_order=5))
    total, *parts = (term.value for term in whole.terms.values())
    assert sum(parts) == pytest.approx(total, rel=1e-9)
    assert abs(whole.terms["higher_orders.remainder"].value) < 1e-4 * abs(total)
    assert whole.convergence["by_order"]["higher_orders"] == pytest.approx(np.cumsum(parts[:6]), rel=1e-9)
    assert list(fifth.terms) == ["higher_orders", "higher_orders.3", "higher_orders.4", "higher_orders.5"]
    assert sum_of(fifth).value == pytest.approx(sum(parts[:3]), rel=1e-9)
    assert not whole.notes


@pytest.mark.parametrize("method", ["mbpt", "mbpt-neg"])
def test_negative_energies_follow_the_method(method):
    first = tiny(CALCIUM, replace(ALL, method=method)).convergence["no_pair_orders"][1]
    expected = outcome_of("exchange", CALCIUM, Approach(max_order=1, method=method)).terms["one_photon"]
    assert first == pytest.approx(expected.value, rel=0.01)


def test_a_series_that_has_not_settled_is_solved_but_not_summed():
    lithium = problem_of(nucleus(3), "energy", Configuration.of("2p1/2"))
    whole = tiny(lithium)
    # 1s^2 2p less 1s^2: Yan, Tambasco and Drake, PRA 57, 1652 (1998), read second-hand.
    assert sum(whole.convergence["no_pair_orders"]) + sum_of(whole).value == pytest.approx(
        -0.130243, abs=3e-4
    )
    assert "has not settled" in whole.notes[0]
    with pytest.raises(CalculationError, match="'all'"):
        tiny(lithium, Approach(max_order=6))


def test_a_missed_target_is_an_error_with_advice():
    with pytest.raises(AccuracyError, match="kohn-sham"):
        tiny(CALCIUM, checked=True)


def test_isotopes_and_last_orders_share_their_tasks():
    light, heavy = (replace(CALCIUM, nucleus=nucleus(20, a)) for a in (40, 48))
    assert keys(light) == keys(heavy) == keys(light, Approach(max_order=3))
    assert keys(light) != keys(replace(light, nucleus=replace(light.nucleus, rms_radius_fm=7.0)))
    ball = observable_named("hfs-ball")
    assert keys(replace(light, observable=ball)) != keys(replace(heavy, observable=ball))


@pytest.mark.parametrize(
    ("problem", "approach", "cause"),
    [
        (problem_of(nucleus(18), "g", Configuration.of("2p1/2", 5)), ALL, "degenerate"),
        (problem_of(nucleus(18), "g", Configuration.of("1s", 1)), ALL, "several electrons"),
        (CALCIUM, Approach(max_order=9), "3 to 8"),
    ],
)
def test_refusals(problem, approach, cause):
    with pytest.raises(InputError, match=cause):
        plan_of("higher_orders", problem, approach)


def test_the_limits_find_a_known_sum():
    """Waves like x^-4 with some x^-3, a radial error like n^-3, and triple excitations that die out."""
    x = np.arange(100_000) + 0.5
    waves, sizes = (1 + x / 50) / x**4, choose_sizes(CALCIUM, "standard")
    triples = 1e-3 / 2.0 ** np.arange(40)

    def value(extent):
        pairs = waves[: len(extent.functions)].sum() * (1 - 0.01 / extent.functions[0] ** 3)
        return np.array([pairs + triples[: len(extent.inner)].sum()])

    limit, budget = complete_basis(sizes, {extent: value(extent) for extent in sizes.extents})
    assert limit[0] == pytest.approx(waves.sum() + triples.sum(), abs=1e-6)
    assert sum(budget.values())[0] < 0.5 * waves[sizes.last_l + 1 :].sum() + 3e-4


@pytest.mark.parametrize("potential", ["core-hartree", "coulomb"])
def test_what_the_breit_approximation_misses_is_stated_apart(potential):
    effect, own = effect_named("higher_orders"), tiny_outcome(CALCIUM)
    question = Question(effect.name, replace(CALCIUM, potential=potential), ALL)
    needs = effect.needs(question.problem, ALL)
    assert [need.approach.method for need in needs if need.rough] == ["qed", "mbpt-neg"] * 2
    assert not effect.needs(CALCIUM, Approach(max_order=4))
    second = own.convergence["no_pair_orders"][2]
    # Two orders miss 5e-7 from the Coulomb start and 5.2e-7 from a screened one; on that line, all 5.25e-7.
    misses = {"coulomb": (6e-7, -1e-7), "screened": (5.4e-7, -2e-8)}
    needed = []
    for need in needs:
        one, two = misses.get(need.problem.potential, misses["screened"])
        qed = need.approach.method == "qed"
        needed.append(
            Outcome({ONE_PHOTON: Estimate(one * qed, 0), TWO_PHOTON: Estimate(second + two * qed, 0)})
        )
    refined, own = keyed(effect.refine(question, own, needed)), keyed(own)
    part = refined.terms["higher_orders.beyond_breit"]
    assert part.origin == "estimate"
    assert part.value == pytest.approx(25e-9 if potential == "coulomb" else 5e-9, rel=0.01)
    assert part.uncertainty == pytest.approx(np.hypot(1e-7, 2e-8) * (0.15 + 0.8 * 20 * ALPHA) / 20)
    assert sum_of(refined).value == pytest.approx(sum_of(own).value + part.value, rel=1e-12)
    assert sum_of(refined).uncertainty == pytest.approx(np.hypot(sum_of(own).uncertainty, part.uncertainty))
    assert np.linalg.norm([*refined.terms["higher_orders"].shared.values()]) == pytest.approx(
        part.uncertainty
    )
    assert any("From the Coulomb potential" in note for note in refined.notes) == (potential == "coulomb")
