"""For each table of the paper: what has to be computed, and which tolerance each number must meet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from boundqed.execution.cores import one_blas_thread
from boundqed.physics.nucleus import Nucleus
from boundqed.reproduce import table4
from boundqed.reproduce.comparison import (
    MICRO,
    Comparison,
    micro,
    paper,
    printed,
    qed_total,
    within_uncertainties,
)
from boundqed.results import Result
from boundqed.results.views.notation import Number

DIAGRAMS = ("direct", "exchange", "three_electron")
SIX_PARTS = tuple(f"{diagram}.{part}" for diagram in DIAGRAMS for part in ("irreducible", "reducible"))
LIGHT_IONS = ("C-12", "O-16", "Ne-20", "Mg-24", "Si-28", "Ar-40", "Ca-40")

_PART_BAR = {"Si-28": 0.0002 * MICRO, "Bi-209": 0.001 * MICRO}
_GAUGE_BAR = 0.0001 * MICRO
_CONTOUR_BAR, _STATIC_BAR = 0.00005 * MICRO, 0.000001 * MICRO
_MBPT_NEG_BAR, _MBPT_BAR = 0.001 * MICRO, 0.002 * MICRO


class Case(NamedTuple):
    """One calculation."""

    ion: str
    method: str = "qed"
    gauge: str | None = None
    budget: str | None = None  # the source of its rows
    contour: str | None = None


@dataclass(frozen=True)
class Check:
    """`compare` takes the results of `cases`, in order. `ion` is None if the check is not about one ion."""

    ion: str | None
    cases: Sequence[Case]
    compare: Callable[..., list[Comparison]]


@dataclass(frozen=True)
class Part:
    title: str
    bars: str
    checks: Sequence[Check]


def parts() -> dict[str, Part]:
    data = paper()
    methods = ("qed", "mbpt-neg", "mbpt")
    return {
        "table1": Part(
            "Table I: convergence of the direct irreducible term with the basis",
            "The values in each basis depend on knots that the paper does not give, so only the limit is "
            "judged: within 0.0002, like the same number in Table II.",
            [Check("Si-28", [Case("Si-28")], _table1)],
        ),
        "table2": Part(
            "Table II: the six parts in two gauges",
            "Each part within 0.0002 at Z = 14 and 0.001 at Z = 83. The totals within the two uncertainties "
            "and the rounding, ours being at most twice the paper's. The difference of the gauges "
            "within 0.0001 of zero.",
            [Check(ion, [Case(ion), Case(ion, gauge="coulomb")], _table2) for ion in data["table2"]],
        ),
        "table3": Part(
            "Table III: the two-photon term against Z",
            "QED and its parts within the uncertainty of the paper's total, ours and the rounding; ours on "
            "the total being at most twice the paper's. MBPT-neg within 0.001 and MBPT within 0.002.",
            [Check(ion, [Case(ion, method) for method in methods], _table3) for ion in data["table3"]],
        ),
        "table4": Part(
            "Table IV: the total g factor",
            table4.TOLERANCES,
            [
                Check(
                    ion, [Case(ion, budget="published"), Case(ion, budget="computed")], table4.compare_budgets
                )
                for ion in data["table4"]
            ],
        ),
        "contours": Part(
            "The paper's checks of its contours",
            "The Wick rotation with C_irr, against C_D with C_X in the same bases: within 0.00005 of zero. "
            "With a static photon and positive energies only, the numerical integral over omega against the "
            "MBPT sum, for the multipoles 0 and 1 in a small basis: within 0.000001 of zero.",
            [Check(ion, [Case(ion), Case(ion, contour="wick")], _contours) for ion in data["table2"]],
        ),
        "nrqed": Part(
            "The limit Z -> 0 against NRQED",
            "A fit of the seven ions with Z = 6 to 20 in the powers 0, 2 and 3 of Z alpha; what the "
            "fourth would change is part of its uncertainty. Within the two "
            "uncertainties and the rounding.",
            [
                Check(None, [Case(ion, method) for ion in LIGHT_IONS], partial(_nrqed, name))
                for method, name in (("qed", "QED"), ("mbpt-neg", "MBPT-neg"))
            ],
        ),
        "figure": Part(
            "The figure: the two-photon term against Z",
            "The points of the figure, with the tolerances of Table III.",
            [Check(ion, [Case(ion), Case(ion, "mbpt-neg")], _figure_points) for ion in data["table3"]],
        ),
    }


def words(key: str) -> str:
    return key.replace("_", "-").replace(".", " ")


def _table1(result: Result) -> list[Comparison]:
    ours = micro(result.terms["two_photon.direct.irreducible"])
    limit = printed(paper()["table1"]["limit"])
    return [Comparison(result.ion.label, "direct irreducible, limit", ours, limit, _PART_BAR["Si-28"])]


def _table2(feynman: Result, coulomb: Result) -> list[Comparison]:
    ion, found = feynman.ion.label, []
    for result in (feynman, coulomb):
        *theirs, total = map(printed, paper()["table2"][ion][result.settings.gauge])
        gauge = str(result.settings.gauge).title()
        for key, published in zip(SIX_PARTS, theirs, strict=True):
            ours = micro(result.terms[f"two_photon.{key}"])
            found.append(Comparison(ion, f"{gauge}, {words(key)}", ours, published, _PART_BAR[ion]))
        found.append(qed_total(ion, f"{gauge}, total", micro(result.two_photon), total))
    return [*found, _difference("Feynman minus Coulomb", feynman, coulomb, _GAUGE_BAR)]


def _difference(item: str, one: Result, other: Result, bar: float) -> Comparison:
    first, second = one.two_photon, other.two_photon
    gap = Number(first.value - second.value, first.uncertainty + second.uncertainty, -6)
    return Comparison(one.ion.label, item, gap, printed("0"), bar)


def _contours(cx: Result, wick: Result) -> list[Comparison]:
    from boundqed.effects.exchange.cross_check import static_photon
    from boundqed.effects.exchange.setting import ExchangeProblem

    problem = ExchangeProblem(Nucleus(cx.ion.z, "fermi", cx.ion.rms_radius_fm))
    with one_blas_thread():
        gap = sum(
            numerical - cauchy for numerical, cauchy in (static_photon(problem, rank) for rank in (0, 1))
        )
    static = Number(gap, 0.0, -6, 8)
    return [
        _difference("Wick minus C_X", wick, cx, _CONTOUR_BAR),
        Comparison(cx.ion.label, "static integral minus MBPT sum", static, printed("0"), _STATIC_BAR),
    ]


def _table3(qed: Result, mbpt_neg: Result, mbpt: Result) -> list[Comparison]:
    ion = qed.ion.label
    *diagrams, total, _, standard = map(printed, paper()["table3"][ion])
    return [
        *(
            within_uncertainties(
                ion, words(key), micro(qed.terms[f"two_photon.{key}"]), theirs, total.uncertainty
            )
            for key, theirs in zip(DIAGRAMS, diagrams, strict=True)
        ),
        *_figure_points(qed, mbpt_neg),
        Comparison(ion, "MBPT", micro(mbpt.two_photon), standard, _MBPT_BAR),
    ]


def _figure_points(qed: Result, mbpt_neg: Result) -> list[Comparison]:
    ion = qed.ion.label
    total, negative = map(printed, paper()["table3"][ion][3:5])
    return [
        qed_total(ion, "QED", micro(qed.two_photon), total),
        Comparison(ion, "MBPT-neg", micro(mbpt_neg.two_photon), negative, _MBPT_NEG_BAR),
    ]


def _nrqed(name: str, *results: Result) -> list[Comparison]:
    from boundqed.reproduce.limit import limit_at_zero_charge

    limit = micro(limit_at_zero_charge(results))
    return [within_uncertainties("Z -> 0", name, limit, printed(paper()["nrqed"]["limit"]))]
