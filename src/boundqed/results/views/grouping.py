"""How terms and rows belong together, which their names alone tell."""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import add

from boundqed.effects.names import RowId, TermId
from boundqed.results.records import BudgetRecord, Row


def all_keys(collections: Sequence[Iterable[str]]) -> list[str]:
    """Every key once, each after the one that it follows where it first appears; the total comes last."""
    merged: list[str] = []
    for keys in dict.fromkeys(map(tuple, collections)):
        place = 0
        for key in keys:
            if key not in merged:
                merged.insert(place, key)
            place = merged.index(key) + 1
    return sorted(merged, key=lambda key: key == "total")


def parts_of(whole: str, keys: Iterable[str]) -> list[str]:
    """The keys one dot below `whole`; for "", those without a dot."""
    parent = TermId.parse(whole) if whole else None
    return [key for key in keys if TermId.parse(key).whole == parent]


def by_effect(names: Iterable[str]) -> dict[str, list[str]]:
    """Rows named "EFFECT 1/Z^N" under their effect and in the order of N. Any other row stands alone."""
    effects: dict[str, list[str]] = {}
    for name in names:
        if name != "total":
            effects.setdefault(RowId.parse(name).family, []).append(name)
    return {effect: sorted(names) for effect, names in effects.items()}


def rows_by_effect(records: Sequence[BudgetRecord]) -> dict[str, list[str]]:
    """The rows that any of these has or misses."""
    return by_effect(all_keys([[*record.terms, *record.missing] for record in records]))


def across(budgets: Sequence[Mapping[str, Row]]) -> dict[str, list[Row | None]]:
    """By name, the row of each budget, or None where it has none."""
    return {name: [own.get(name) for own in budgets] for name in all_keys(budgets)}


def parts_across(records: Sequence[BudgetRecord], row: str) -> dict[str, list[Row | None]]:
    return across([(record.parts or {}).get(row, {}) for record in records])


def effect_totals(records: Sequence[BudgetRecord]) -> list[dict[str, Row]]:
    """Of each budget, the sum of each effect that lacks no row.

    Effects that nowhere reach the uncertainty of the total stand together as "the rest".
    """
    sums = [
        {
            effect: reduce(add, (record.terms[name] for name in names))
            for effect, names in by_effect(record.terms).items()
            if effect not in by_effect(record.missing)
        }
        for record in records
    ]
    limits = [record.terms["total"].uncertainty if "total" in record.terms else 0.0 for record in records]
    large = {
        e for own, limit in zip(sums, limits, strict=True) for e, row in own.items() if abs(row) >= limit
    }
    if len(set(all_keys(sums)) - large) > 1:
        for own in sums:
            if small := [own.pop(effect) for effect in list(own) if effect not in large]:
                own["the rest"] = reduce(add, small)
    return sums
