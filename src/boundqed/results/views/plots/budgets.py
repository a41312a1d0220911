"""A budget's total beside other theories and experiment, and the sizes of its rows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.transforms import Transform

from boundqed.effects.contract import STRUCTURE
from boundqed.effects.names import FREE_ELECTRON
from boundqed.results.records import BudgetRecord, Row
from boundqed.results.views import wording
from boundqed.results.views.grouping import all_keys, effect_totals
from boundqed.results.views.layouts.outline import outline
from boundqed.results.views.plots import labels, marks
from boundqed.results.views.plots.panels import Panel, name_of
from boundqed.results.views.plots.scans import Abscissa

_UNSHOWN = ("total", FREE_ELECTRON.name)  # they would dwarf the rest
_APART = 0.17  # of a row, between the error bars of theory and experiment


def one_budget(record: BudgetRecord) -> list[Panel]:
    note, numbers = labels.subject(record), _numbers(record)
    height = marks.height_of_rows([name for name, *_ in numbers])
    panels = [Panel("contributions", partial(_contributions, record), note, max(height, 2.4))]
    if len(totals := _totals(record)) > 1:
        height = marks.height_of_rows([name for name, *_ in totals], 1.7)
        panels.append(Panel("comparison", partial(_comparison, record), note, height))
    return panels


def many_budgets(records: Sequence[BudgetRecord]) -> list[Panel]:
    panels, abscissa = [], Abscissa(records)
    if measured := [record for record in records if record.experiment and "total" in record.terms]:
        height = marks.height_of_rows([""] * (len(measured) + 2), 1.7)
        panels.append(Panel("comparison", partial(_less_experiment, measured), height=height))
    for name, members in abscissa.curves.items():
        own = [records[n] for n in members]
        note = labels.plain(name) or abscissa.shared
        panels.append(Panel(name_of("contributions", name), partial(_effects, own), note, 2.6))
    return panels


def _numbers(record: BudgetRecord) -> list[tuple[str, float, float, str]]:
    """The rows, and below them the uncertainties of the total and of experiment."""
    felt = {name: row for name, row in record.terms.items() if row.value or row.uncertainty}
    numbers: list[tuple[str, float, float, str]] = [
        (labels.plain(entry.key if entry.indent else entry.label), row.value, row.uncertainty, row.origin)
        for entry in outline([replace(record, terms=felt)], parts=False)
        for row in entry.rows
        if row is not None and entry.key not in _UNSHOWN
    ]
    return numbers + [(f"uncertainty of {name}", 0.0, size, "") for name, size, _ in _limits(record)]


def _limits(record: BudgetRecord) -> list[tuple[str, float, dict[str, Any]]]:
    both = [
        ("theory", record.terms.get("total"), {"color": marks.BLACK, "linestyle": "--"}),
        ("experiment", record.experiment, {"color": marks.VERMILION, "linestyle": ":"}),
    ]
    return [(name, row.uncertainty, style) for name, row, style in both if row and row.uncertainty]


def _contributions(record: BudgetRecord, axes: Axes) -> None:
    numbers = _numbers(record)
    marks.sizes_of_rows(axes, numbers)
    for row, (_, size, style) in enumerate(_limits(record), len(numbers) - len(_limits(record))):
        left = axes.get_xlim()[0]
        axes.barh(row, max(size - left, 0), 0.6, left, color=style["color"])
        axes.vlines(size, -0.6, row, linewidth=0.7, zorder=1.5, **style)
    axes.set_xlabel(_size_label(record))


def _totals(record: BudgetRecord) -> list[tuple[str, Row, dict[str, Any]]]:
    """Name, value and style of every total that is known."""
    totals = [("boundqed", record.terms["total"], marks.THEORY)] if "total" in record.terms else []
    totals += [(name, row, marks.PUBLISHED) for name, row in record.other_theory.items()]
    totals += [("experiment", record.experiment, marks.EXPERIMENT)] if record.experiment else []
    totals += [(f"{name} (expt.)", row, marks.EXPERIMENT) for name, row in record.other_experiments.items()]
    return [(labels.plain(name, 24), row, style) for name, row, style in totals]


def _comparison(record: BudgetRecord, axes: Axes) -> None:
    totals = _totals(record)
    reference = record.experiment or totals[0][1]
    span = max(abs(row.value - reference.value) + row.uncertainty for _, row, _ in totals)
    power = labels.power_for(span)
    (zero, label), scale = labels.from_zero(record, reference.value, span, power), 10.0**-power
    axes.set_xlabel(label)
    marks.few_ticks(axes)
    for n, (_, row, style) in enumerate(totals):
        marks.points_in_rows(axes, {n: ((row.value - zero) * scale, row.uncertainty * scale)}, **style)
    centre, band = (reference.value - zero) * scale, reference.uncertainty * scale
    axes.axvspan(centre - band, centre + band, color="0.88", linewidth=0, zorder=0)
    axes.axvline(centre, **marks.GUIDE)
    marks.rows(axes, [name for name, _, _ in totals])


def _less_experiment(records: Sequence[BudgetRecord], axes: Axes) -> None:
    """In units of each ion's combined uncertainty, for these differ by powers of ten."""
    theory, experiment = {}, {}
    for n, record in enumerate(records):
        total, measured = record.terms["total"], record.experiment
        assert measured
        sigma = (
            math.hypot(total.uncertainty, measured.uncertainty) or abs(total.value - measured.value) or 1.0
        )
        theory[n - _APART] = ((total.value - measured.value) / sigma, total.uncertainty / sigma)
        experiment[n + _APART] = (0.0, measured.uncertainty / sigma)
        digits, power = f"{sigma:.1e}".split("e")
        _in_margin(
            axes, rf"${digits}\times 10^{{{int(power)}}}$", (1, n), axes.get_yaxis_transform(), "center"
        )
    _in_margin(axes, labels.axis(r"$\sigma$", labels.own_unit(records[0])), (1, 1), axes.transAxes, "bottom")
    marks.points_in_rows(axes, theory, label="theory", **marks.THEORY)
    marks.points_in_rows(axes, experiment, label="experiment", **marks.EXPERIMENT)
    axes.axvline(0, **marks.GUIDE)
    states = len({(r.ion.electrons, r.ion.state) for r in records}) > len({r.ion.electrons for r in records})
    marks.rows(axes, [labels.subject(record, states) for record in records])
    symbol = labels.symbol(records[0]).strip("$")
    axes.set_xlabel(rf"$({symbol} - {symbol}^\mathrm{{expt}})\,/\,\sigma$")


def _in_margin(axes: Axes, text: str, place: tuple[float, float], system: Transform, align: str) -> None:
    axes.annotate(text, place, (3, 0), xycoords=system, textcoords="offset points", va=align)


def _effects(records: Sequence[BudgetRecord], axes: Axes) -> None:
    abscissa, sums = Abscissa(records), effect_totals(records)
    names = [
        e for e in all_keys(sums) if e not in _UNSHOWN and any(e in own and own[e].value for own in sums)
    ]
    for n, name in enumerate(names):
        having = [i for i, own in enumerate(sums) if name in own and own[name].value]
        dirac = name == STRUCTURE.series and wording.hydrogenic(records)
        label = labels.plain(wording.DIRAC_VALUE if dirac else name, 22)
        places, values = [abscissa.places[i] for i in having], [sums[i][name].value for i in having]
        marks.signed(axes, places, values, label=label, **abscissa.style(n))
    for name, marker in (("theory", "+"), ("experiment", "x")):
        limits = [
            (place, size, style)
            for place, record in zip(abscissa.places, records, strict=True)
            for whose, size, style in _limits(record)
            if whose == name
        ]
        if limits:
            x, y, (style, *_) = zip(*limits, strict=True)
            axes.plot(x, y, marker, color=style["color"], markersize=5, label=labels.plain(f"{name}'s error"))
    marks.explain_signs(axes)
    if axes.lines:
        axes.set_yscale("log")
    axes.set_ylabel(_size_label(records[0]))
    abscissa.finish(axes)


def _size_label(record: BudgetRecord) -> str:
    what = "Binding correction" if FREE_ELECTRON.name in record.terms else "Contribution"
    return labels.axis(f"|{what} to {labels.symbol(record)}|", labels.own_unit(record))
