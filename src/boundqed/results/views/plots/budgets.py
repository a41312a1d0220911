"""A budget's total beside other theories and experiment, and the sizes of its rows."""

import math
from collections.abc import Sequence

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from boundqed.results.records import BudgetRecord, Row
from boundqed.results.views import wording
from boundqed.results.views.grouping import all_keys, effect_totals
from boundqed.results.views.notation import Number
from boundqed.results.views.plots import canvas
from boundqed.results.views.plots.scans import Abscissa

_UNSHOWN = ("total", "free electron")  # they would dwarf the rest
_THIS, _THEORY, _EXPERIMENT = "C0", "C7", "C3"
_COLOURS = [*colormaps["tab20"].colors[::2], *colormaps["tab20"].colors[1::2]]  # type: ignore[attr-defined]
_APART = 0.3  # in Z, between the error bars of two ions of one element


def one_budget(record: BudgetRecord) -> Figure:
    rows = {name: row for name, row in record.terms.items() if name not in _UNSHOWN}
    totals = _totals(record)
    name_lines = sum(canvas.plain(name).count("\n") + 1 for name in rows)
    line_height = 0.17 * max((canvas.plain(name).count("\n") + 1 for name in rows), default=1)
    height = max(2 + max(0.26 * name_lines, line_height * len(rows)), 4.5)
    compared = len(totals) > 1
    figure = canvas.new_figure(12 if compared else 8, height, wording.title([record]))
    sizes = figure.add_subplot(1, 1 + compared, 1 + compared)
    numbers = {name: (row.value, row.uncertainty, row.origin) for name, row in rows.items()}
    canvas.size_bars(sizes, numbers, _size_label(record))
    for name, row, colour in [
        ("total", record.terms.get("total"), "k"),
        ("experiment", record.experiment, _EXPERIMENT),
    ]:
        if row and row.uncertainty:
            sizes.axvline(row.uncertainty, color=colour, linestyle=":", label=f"uncertainty of the {name}")
    figure.legend(
        *sizes.get_legend_handles_labels(),
        fontsize="small",
        loc="outside lower right",
        ncols=4,
        frameon=False,
    )
    if compared:
        _comparison(figure.add_subplot(1, 2, 1), record, totals)
    return figure


def many_budgets(records: Sequence[BudgetRecord]) -> Figure:
    measured = [record for record in records if record.experiment and "total" in record.terms]
    figure = canvas.new_figure(13 if measured else 9, 5, wording.title(records))
    panels = figure.subplots(1, 1 + bool(measured), squeeze=False)[0]
    if measured:
        _less_experiment(panels[0], measured)
    _effects(panels[-1], records)
    return figure


def _totals(record: BudgetRecord) -> list[tuple[str, Row, str]]:
    """Name, value and colour of every total that is known."""
    totals = [("boundqed", record.terms["total"], _THIS)] if "total" in record.terms else []
    totals += [(name, row, _THEORY) for name, row in record.other_theory.items()]
    totals += [("experiment", record.experiment, _EXPERIMENT)] if record.experiment else []
    return totals + [
        (f"{name} (experiment)", row, _EXPERIMENT) for name, row in record.other_experiments.items()
    ]


def _comparison(axes: Axes, record: BudgetRecord, totals: Sequence[tuple[str, Row, str]]) -> None:
    reference = record.experiment or totals[0][1]
    span = max(abs(row.value - reference.value) + row.uncertainty for _, row, _ in totals)
    power = 3 * math.floor(math.log10(span) / 3) if span and record.unit == "1" else 0
    scale = 10.0**-power
    for n, (_, row, colour) in enumerate(totals):
        distance = (row.value - reference.value) * scale
        axes.errorbar(distance, n, xerr=row.uncertainty * scale, color=colour, marker="o", capsize=4)
    band = reference.uncertainty * scale
    axes.axvspan(-band, band, color=_EXPERIMENT if record.experiment else totals[0][2], alpha=0.15)
    axes.set_yticks(range(len(totals)), [canvas.plain(name, 22) for name, _, _ in totals])
    zero = f"{Number(reference.value, grouped=record.unit == '1', finest=_place(reference))}"
    unit = f"$10^{{{power}}}$" if record.unit == "1" else canvas.unit(record)
    signed = f"+ {zero[1:]}" if zero.startswith("-") else f"\N{MINUS SIGN} {zero}"
    axes.set(xlabel=f"({_symbol(record)} {signed}) / {unit}", ylim=(len(totals) - 0.5, -0.5))
    axes.grid(axis="x", alpha=0.25)


def _less_experiment(axes: Axes, records: Sequence[BudgetRecord]) -> None:
    first, scale = records[0], canvas.scale(records[0])
    relative = first.ion.spin is not None  # hyperfine splittings span ten powers of ten
    sequences = list(dict.fromkeys(wording.sequence(record.ion) for record in records))
    sizes, labelled, taken = [], set(), list[int]()
    for record in records:
        kind, z = wording.sequence(record.ion), record.ion.z + _APART * taken.count(record.ion.z)
        taken.append(record.ion.z)
        assert record.experiment
        n, gap = sequences.index(kind), record.terms["total"] - record.experiment
        gap *= 1 / record.experiment.value if relative else scale
        label = None if kind in labelled else kind
        axes.errorbar(
            z, gap.value, gap.uncertainty, color=f"C{n}", marker=canvas.marker(n), capsize=3, label=label
        )
        name = canvas.plain(wording.label(record))
        axes.annotate(name, (z, gap.value), (5, 3), textcoords="offset points", fontsize="x-small")
        labelled.add(kind)
        sizes.append(abs(gap.value) + gap.uncertainty)
    canvas.signed_log_scale(axes, sizes, min(sizes))
    axes.axhline(0, color=_EXPERIMENT, linewidth=0.8)
    axes.margins(x=0.15)
    ordinate = (
        "theory / experiment \N{MINUS SIGN} 1"
        if relative
        else f"theory less experiment / {canvas.unit(first)}"
    )
    axes.set(xlabel="$Z$", ylabel=ordinate)
    axes.set_title("the bars hold both uncertainties", fontsize="small")
    canvas.finish(axes)


def _effects(axes: Axes, records: Sequence[BudgetRecord]) -> None:
    abscissa = Abscissa(records)
    sums = effect_totals(records)
    sizes = [{name: abs(row.value) for name, row in own.items() if name not in _UNSHOWN} for own in sums]
    names = all_keys(sizes)
    for own, record in zip(sizes, records, strict=True):
        own["total"] = record.terms["total"].uncertainty if "total" in record.terms else 0.0
    for n, name in enumerate([*names, "total"]):
        label: str | None = "uncertainty of the total" if name == "total" else canvas.plain(name, 24)
        colour, style = ("k", ":") if name == "total" else (_COLOURS[n % len(_COLOURS)], abscissa.line_style)
        for m, members in enumerate(abscissa.curves.values()):
            if points := [(abscissa.places[i], sizes[i][name]) for i in members if sizes[i].get(name)]:
                x, y = zip(*points, strict=True)
                axes.semilogy(
                    x, y, color=colour, linestyle=style, marker=canvas.marker(m), markersize=4, label=label
                )
                label = None
    for m, name in enumerate(abscissa.curves):
        if name:
            axes.plot([], [], canvas.marker(m), color="k", fillstyle="none", label=canvas.plain(name, 24))
    axes.set_ylabel(_size_label(records[0]))
    abscissa.finish(axes, legend=False)
    if axes.lines:
        axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _symbol(record: BudgetRecord) -> str:
    return "$" + r"\Delta " * (record.quantity == "difference") + canvas.symbol(record) + "$"


def _size_label(record: BudgetRecord) -> str:
    return f"|contribution to {_symbol(record)}|" + (
        "" if record.unit == "1" else f" / {canvas.unit(record)}"
    )


def _place(row: Row) -> int | None:
    return math.floor(math.log10(row.uncertainty)) - 1 if row.uncertainty else None
