"""Table IV: the budget with the rows that the paper quotes, and the budget with every row computed."""

import math
from dataclasses import replace

from boundqed.effects.names import RowId
from boundqed.reproduce.comparison import MICRO, Comparison, micro, paper, printed, within_uncertainties
from boundqed.results import Budget, Row
from boundqed.results.views.notation import Number

TOLERANCES = (
    "The rows for a point nucleus within 0.0001; the paper's other own rows within the two uncertainties and "
    "the rounding. The total with the rows that it quotes within 0.0004, its uncertainty within a quarter, "
    "and its deviation from experiment within 0.3 sigma. Those quoted rows, computed: one-loop QED 1/Z^0 and "
    "recoil within 0.0002, two-loop QED within 0.001, and the others within twice the combined uncertainty. "
    "A row that has moved with the potential must be its recorded value within 0.0002, and a total "
    "within 0.0006."
)
_POINT_NUCLEUS = 0.0001 * MICRO
_TOTAL = 4e-10
_LIKE_UNCERTAINTY = 0.25  # relative
_SIGMA = 0.3  # what the tolerance of the total amounts to for Si-28, with the rounding
_FIXED = {"one-loop QED 1/Z^0": 2e-10, "recoil": 2e-10, "radiative recoil": 2e-10, "two-loop QED": 1e-9}


def compare_budgets(quoting: Budget, computed: Budget) -> list[Comparison]:
    return [*_with_quoted_rows(quoting), *_all_computed(quoting, computed)]


def _with_quoted_rows(budget: Budget) -> list[Comparison]:
    ion = budget.ion.label
    names = [name for name, row in budget.terms.items() if row.origin == "computed"]
    pairs = [
        (ion, name, micro(budget.terms[name]), printed(text))
        for name, text in zip(names, paper()["table4"][ion], strict=True)
    ]
    _, _, ours, theirs = pairs[-1]
    # The share of our own rows says how far a finer run could move the uncertainty and the sigma.
    numerical = math.hypot(*(computed.uncertainty for _, _, computed, _ in pairs[:-1]))
    published = math.sqrt(ours.uncertainty**2 - numerical**2)
    spreads = Number(ours.uncertainty, numerical, -6), Number(theirs.uncertainty, 0, -6, 4)
    found = [
        *(Comparison(*pair, _POINT_NUCLEUS) for pair in pairs[:2]),
        *(within_uncertainties(*pair) for pair in pairs[2:-1]),
        Comparison(ion, "total", ours, theirs, _TOTAL),
        Comparison(ion, "uncertainty of the total", *spreads, _LIKE_UNCERTAINTY * theirs.uncertainty),
    ]
    if budget.deviation_sigma is not None:
        sigmas = Number(budget.deviation_sigma, numerical / published), Number(paper()["sigma"][ion])
        found.append(Comparison(ion, "sigma from experiment", *sigmas, _SIGMA))
    return found


def _all_computed(quoting: Budget, computed: Budget) -> list[Comparison]:
    ion, found = computed.ion, []
    for name, row in quoting.terms.items():
        which = RowId.parse(name)
        if row.origin == "published" and which.order is not None:
            ours, theirs, fixed = (
                computed.terms[name],
                _printed(row),
                _FIXED.get(name, _FIXED.get(which.family)),
            )
            found.append(
                Comparison(ion.label, name, micro(ours), theirs, fixed or _twice_combined(ours, theirs))
            )
    ours, theirs = computed.terms["total"], printed(paper()["table4"][ion.label][-1])
    found.append(
        Comparison(ion.label, "total, every row computed", micro(ours), theirs, _twice_combined(ours, theirs))
    )
    moved = {name: printed(text) for name, text in paper()["moved"].get(ion.label, {}).items()}
    return [replace(item, moved_to=moved.get(item.item)) for item in found]


def _printed(row: Row) -> Number:
    return Number(row.value, row.uncertainty, -6, 4)


def _twice_combined(ours: Row, theirs: Number) -> float:
    return 2 * math.hypot(ours.uncertainty, theirs.uncertainty)
