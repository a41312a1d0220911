"""The computed numbers in the layout of the paper's own tables."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from boundqed.reproduce.checks import DIAGRAMS, SIX_PARTS, words
from boundqed.reproduce.comparison import micro, paper, printed
from boundqed.results import Budget, Result
from boundqed.results.views.layouts import side_by_side_sheets
from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import Cell, Line, Sheet

_UNITS = "in units of 1e-6"


def _table1(results: Sequence[Sequence[Result]]) -> list[Sheet]:
    ((result,),), key = results, "two_photon.direct.irreducible"
    limit, published = micro(result.terms[key]), paper()["table1"]
    decimals = len(str(limit).partition(".")[2].partition("(")[0])
    series = zip(result.convergence["splines"], result.convergence["by_basis"][key], strict=True)
    ours = {size: Number(value, 0, -6, decimals) for size, value in series}
    theirs = {int(size): printed(text) for size, text in published["by_splines"].items()}
    lines = [Line([str(size), ours.get(size, ""), theirs.get(size, "")]) for size in sorted({*ours, *theirs})]
    lines.append(Line(["limit", limit, printed(published["limit"])], rule_above=True))
    title = f"The direct irreducible term in the g factor of 28Si11+ against the basis, {_UNITS}"
    note = "Both are in Feynman gauge, and each is on its own knots."
    return [Sheet(title, ["splines", "computed", "published"], lines, notes=[note])]


def _table2(results: Sequence[Sequence[Result]]) -> list[Sheet]:
    gauges = [result for pair in results for result in pair]
    lines = [Line([words(key), *(micro(r.terms[f"two_photon.{key}"]) for r in gauges)]) for key in SIX_PARTS]
    lines.append(Line(["total", *(micro(result.two_photon) for result in gauges)], rule_above=True))
    columns = ["part", *(f"Z = {result.ion.z}, {str(result.settings.gauge).title()}" for result in gauges)]
    return [
        Sheet(f"Two-photon exchange in the g factor of Li-like ions in two gauges, {_UNITS}", columns, lines)
    ]


def _table3(results: Sequence[Sequence[Result]]) -> list[Sheet]:
    lines = []
    for methods in results:
        diagrams: list[Cell] = [micro(methods[0].terms[f"two_photon.{key}"]) for key in DIAGRAMS]
        lines.append(Line([methods[0].ion.label, *diagrams, *(micro(r.two_photon) for r in methods)]))
    columns = ["ion", *map(words, DIAGRAMS), "QED", "MBPT-neg", "MBPT"]
    return [Sheet(f"Two-photon exchange in the g factor of Li-like ions, {_UNITS}", columns, lines)]


def _table4(results: Sequence[Sequence[Budget]]) -> list[Sheet]:
    """The ions side by side: first with the rows that the paper quotes, then with every row computed."""
    kinds = ("The higher orders, the loops and recoil are quoted", "Every binding term is evaluated anew")
    return [
        replace(sheet, title=f"{sheet.title}. {kind}", caption=f"{sheet.caption} {kind}.")
        for kind, budgets in zip(kinds, zip(*results, strict=True), strict=True)
        for sheet in side_by_side_sheets(budgets)
    ]


# Each takes the results of the part's checks, a sequence for every check that could be computed.
LAYOUTS: dict[str, Callable[..., list[Sheet]]] = {
    "table1": _table1,
    "table2": _table2,
    "table3": _table3,
    "table4": _table4,
}
