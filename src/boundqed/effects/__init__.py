"""The effects, one folder each. None imports another, and none knows of commands, files or workers."""

from collections.abc import Sequence
from itertools import product

from boundqed.effects import (
    boson,
    exchange,
    higher_orders,
    nuclear_structure,
    recoil,
    second_order,
    self_energy,
    two_loop,
    vacuum_polarization,
)
from boundqed.effects.contract import SERIES, TWO_LOOP_ROW, TWO_LOOPS, Approach, Effect, Group, Question
from boundqed.effects.names import FREE_ELECTRON, MAGNETIZATION, NUCLEAR_MOMENT, NUCLEAR_SIZE, TOTAL
from boundqed.effects.self_energy import screened
from boundqed.physics.observables import Observable
from boundqed.physics.problem import Problem


def series_of(observable: Observable, effects: Sequence[Effect]) -> list[Group]:
    """The series that the effects make for this observable."""
    groups = {effect.group for effect in effects if effect.supports(observable)}
    return [series for series in SERIES if series in groups]


def without_clashes(effects: Sequence[Effect]) -> list[Effect]:
    """Raise ValueError if two effects, two terms of one result or two rows of a budget have one name.

    Only the rows of a group's own series, and that of two loops, are sums of several terms.
    """
    own = {row.family for row in (FREE_ELECTRON, NUCLEAR_SIZE, MAGNETIZATION, NUCLEAR_MOMENT)} | {TOTAL.name}
    owners: dict[tuple[str, Observable | None], str] = {}
    for effect in effects:
        claims: list[tuple[str, Observable | None]] = [(f"the name '{effect.name}'", None)]
        for observable, (term, row) in product(effect.observables, effect.rows.items()):
            reserved, group = own | {one.series for one in series_of(observable, effects)}, effect.group
            claims += [(f"the term '{term.key}' of {group.name}", observable)] if group else []
            shared = group is TWO_LOOPS and effect.name != two_loop.EFFECT.name and row == TWO_LOOP_ROW
            if term == TOTAL or row.family in reserved - {group and group.series}:
                raise ValueError(
                    f"The effect {effect.name} cannot have '{term.key}' in the row '{row.name}'."
                )
            claims += [(f"the row '{row.name}'", observable)] * (row.family not in reserved and not shared)
        for claim in claims:
            if claim in owners:
                raise ValueError(f"The effects {owners[claim]} and {effect.name} both claim {claim[0]}.")
            owners[claim] = effect.name
    return list(effects)


# In the order of their terms in a table.
EFFECTS = without_clashes(
    [
        exchange.EFFECT,
        higher_orders.EFFECT,
        self_energy.EFFECT,
        vacuum_polarization.EFFECT,
        screened.EFFECT,
        vacuum_polarization.SCREENED,
        self_energy.BEYOND_FIRST_ORDER,
        recoil.EFFECT,
        recoil.BEYOND_FIRST_ORDER,
        recoil.IN_HYPERFINE,
        vacuum_polarization.TWICE,
        *self_energy.WITH_A_LOOP,
        two_loop.EFFECT,
        two_loop.IN_HYPERFINE,
        vacuum_polarization.HEAVY,
        nuclear_structure.EFFECT,
        nuclear_structure.IN_HYPERFINE,
    ]
)


# These are no part of a budget: a trap or an inference asks for them.
_APART = (second_order.SHIELDING, second_order.DIAMAGNETISM, second_order.NONLINEAR, boson.EFFECT)


def effect_named(name: str) -> Effect:
    return next(effect for effect in (*EFFECTS, *_APART) if effect.name == name)


def questions_of(
    group: Group | None, problem: Problem, approach: Approach, rough: bool = False
) -> list[Question]:
    """The problem as it is put to each effect of the group that has something to say."""
    asked = [effect for effect in EFFECTS if effect.group is group and effect.applies(problem, approach)]
    # Where none supports the observable, the first will say so.
    asked = [effect for effect in asked if effect.supports(problem.observable)] or asked
    return [Question(effect.name, problem, approach, rough) for effect in asked]
