"""The effects, one folder each. None imports another, and none knows of commands, files or workers."""

from collections.abc import Sequence

from boundqed.effects import (
    exchange,
    higher_orders,
    nuclear_structure,
    recoil,
    self_energy,
    two_loop,
    vacuum_polarization,
)
from boundqed.effects.contract import SERIES, Approach, Effect, Group, Question
from boundqed.effects.names import FREE_ELECTRON, NUCLEAR_SIZE, TOTAL
from boundqed.effects.self_energy import screened
from boundqed.physics.problem import Problem


def without_clashes(effects: Sequence[Effect]) -> list[Effect]:
    """Raise ValueError if two effects, two terms of one result or two rows of a budget have one name.

    Only the rows of a group's own series are sums of several terms.
    """
    reserved = {FREE_ELECTRON.family, NUCLEAR_SIZE.family, TOTAL.name, *(group.series for group in SERIES)}
    owners: dict[str, str] = {}
    for effect in effects:
        claims, group = [f"the name '{effect.name}'"], effect.group
        for term, row in effect.rows.items():
            claims += [f"the term '{term.key}' of {group.name}"] if group else []
            if term == TOTAL or row.family in reserved - {group and group.series}:
                raise ValueError(
                    f"The effect {effect.name} cannot have '{term.key}' in the row '{row.name}'."
                )
            claims += [f"the row '{row.name}'"] * (row.family not in reserved)
        for claim in claims:
            if claim in owners:
                raise ValueError(f"The effects {owners[claim]} and {effect.name} both claim {claim}.")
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
        recoil.EFFECT,
        two_loop.EFFECT,
        vacuum_polarization.HEAVY,
        nuclear_structure.EFFECT,
    ]
)


def effect_named(name: str) -> Effect:
    return next(effect for effect in EFFECTS if effect.name == name)


def questions_of(
    group: Group | None, problem: Problem, approach: Approach, value_only: bool = False
) -> list[Question]:
    """The problem as it is put to each effect of the group that has something to say."""
    asked = [effect for effect in EFFECTS if effect.group is group and effect.applies(problem, approach)]
    return [Question(effect.name, problem, approach, value_only) for effect in asked]
