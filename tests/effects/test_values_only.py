"""A start that is only compared with another costs less, and has the same values."""

import pytest
from engine import nucleus, problem_of, run

from boundqed.effects import effect_named
from boundqed.effects.contract import Approach
from boundqed.physics.nucleus import Isotope


def cost(plan):
    return sum({task.key: task.cost for task in plan.tasks}.values())


@pytest.mark.parametrize(
    "effect",
    [
        "exchange",
        "self_energy",
        "screened_self_energy",
        "vacuum_polarization",
        "screened_vacuum_polarization",
        "recoil",
    ],
)
def test_leaving_out_the_checks_changes_no_value(effect):
    problem = problem_of(nucleus(32), "energy", potential="core-hartree", isotope=Isotope(74, 73.9))
    approach = Approach("quick")
    whole, bare = (effect_named(effect).plan(problem, approach, only) for only in (False, True))
    assert cost(bare) < cost(whole)
    values = [{name: term.value for name, term in run(plan).terms.items()} for plan in (whole, bare)]
    assert values[1] == pytest.approx(values[0], rel=1e-12, abs=0)
