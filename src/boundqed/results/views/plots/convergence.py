"""How the numbers of one ion converge: in the basis, in the partial waves and in the orders."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from statistics import median

from matplotlib.axes import Axes

from boundqed.effects.names import ORDERS, TermId
from boundqed.results.records import ResultRecord, Term
from boundqed.results.views import wording
from boundqed.results.views.grouping import parts_of
from boundqed.results.views.plots import labels, marks
from boundqed.results.views.plots.panels import Panel

_ALL = math.inf  # the place of the sum over all orders
_LAST_LINEAR_WAVE = 40  # longer series get a logarithmic axis


def one_result(record: ResultRecord) -> list[Panel]:
    panels, note = [], f"{labels.subject(record)}\n{labels.method(record)}"
    if "higher_orders" in record.terms:
        panels += several_starts([record])
    if _term_in_bases(record):
        panels.append(Panel("basis", partial(_bases, record), note))
    if waves := _waves(record):
        height = 2.4 + 0.14 * max(len(waves) - 3, 0)
        panels.append(Panel("partial-waves", partial(_partial_waves, record), note, height))
    if len(panels) < 2:
        height = max(marks.height_of_rows([name for name, *_ in _numbers(record)], 1.5), 2.0)
        panels.append(Panel("terms", partial(_sizes, record), note, height))
    return panels


def several_starts(records: Sequence[ResultRecord]) -> list[Panel]:
    method = "" if any(labels.curve_labels(records)) else f"\n{labels.method(records[0])}"
    return [Panel("orders", partial(_orders, records), labels.subject(records[0]) + method)]


def running_sums(record: ResultRecord) -> dict[float, Term]:
    """The sum through each order in the electrons' interaction."""
    terms = record.terms
    keys = {n: term.key for n, term in enumerate(ORDERS) if term.key in terms}
    keys |= {
        int(n): key for key in parts_of("higher_orders", terms) if (n := TermId.parse(key).name).isdecimal()
    }
    sums: dict[float, Term] = {}
    so_far = Term(0.0, 0.0)
    for order in sorted(keys):
        sums[order] = so_far = so_far + terms[keys[order]]
    if sums:
        sums[_ALL if record.settings.max_order == "all" else max(sums)] = terms["total"]
    return sums


def _orders(records: Sequence[ResultRecord], axes: Axes) -> None:
    first, curves = records[0], [running_sums(record) for record in records]
    totals = [record.terms["total"] for record in records]
    limit, scale = median(total.value for total in totals), labels.scale(first)
    orders = sorted({order for curve in curves for order in curve})
    spread = max(math.hypot(total.value - limit, total.uncertainty) for total in totals) or 1e-12
    limit, ordinate = labels.from_zero(first, limit, 10 * spread, wording.exponent(first))
    sizes = []
    for n, (curve, label) in enumerate(zip(curves, labels.curve_labels(records), strict=True)):
        shift = 0.06 * (n - (len(curves) - 1) / 2)  # keeps the error bars apart
        places = [orders.index(order) + shift for order in curve]
        distances = [(term.value - limit) * scale for term in curve.values()]
        errors = [term.uncertainty * scale for term in curve.values()]
        axes.errorbar(places, distances, errors, label=labels.plain(label), capsize=2, **marks.curve(n))
        sizes += distances
    marks.signed_log_scale(axes, sizes, spread * scale)
    axes.axhline(0, **marks.GUIDE)
    axes.set_xticks(range(len(orders)), ["all" if order == _ALL else str(order) for order in orders])
    axes.set(xlabel=labels.plain("Last order in the electrons' interaction", 60), ylabel=ordinate)


def _term_in_bases(record: ResultRecord) -> str | None:
    """Of the terms that were computed in several bases, the least certain."""
    by_basis = record.convergence.get("by_basis", {})
    keys = [key for key in parts_of("", record.terms) if key != "total" and len(by_basis.get(key, ())) > 1]
    if "two_photon" in keys:
        return "two_photon"
    return max(keys, key=lambda key: record.terms[key].uncertainty, default=None)


def _bases(record: ResultRecord, axes: Axes) -> None:
    key, scale = _term_in_bases(record) or "", labels.scale(record)
    limit, values = record.terms[key], record.convergence["by_basis"][key]
    splines = record.convergence.get("splines", ())
    splines = splines.get(key, ()) if isinstance(splines, Mapping) else splines
    known = len(splines) == len(values)
    sizes = splines if known else range(1, len(values) + 1)
    axes.plot(sizes, [value * scale for value in values], label="in each basis", **marks.curve(0))
    low, high = ((limit.value + sign * limit.uncertainty) * scale for sign in (-1, 1))
    axes.axhspan(low, high, color="0.88", linewidth=0, zorder=0)
    axes.axhline(
        limit.value * scale, color=marks.BLACK, linestyle="--", linewidth=0.7, label="limit and its error"
    )
    name = labels.plain(wording.term_name(key, record.settings), 26)
    axes.set_xlabel("Number of splines" if known else "Basis, from the smallest")
    axes.set_ylabel(labels.axis(f"{name} term in {labels.symbol(record)}", labels.unit(record)))
    marks.whole_numbers(axes)


def _waves(record: ResultRecord) -> dict[str, list[tuple[float, float]]]:
    """Label and value of the computed waves: of a term's parts if they have their own, else of the term."""
    convergence = record.convergence
    series = convergence.get("partial_waves", {})
    wholes = dict.fromkeys(TermId.parse(key).lineage[0].key for key in series)
    if "two_photon" in wholes:  # beside it, the lower orders have a few waves and no tail
        wholes = {key: None for key in wholes if key not in (ORDERS[0].key, ORDERS[1].key, "total")}
    waves = {}
    for key in (key for whole in wholes for key in parts_of(whole, series) or [whole] if key in series):
        places = convergence.get("computed_waves", {})
        places = places.get(key) if isinstance(places, Mapping) else places
        points = list(zip(places or range(len(series[key])), series[key], strict=False))
        if key.startswith("two_photon") and "computed_multipoles" in convergence:
            points = [point for point in points if point[0] in convergence["computed_multipoles"]]
        if points := [(label, wave) for label, wave in points if wave]:
            waves[key] = points
    return waves


def _partial_waves(record: ResultRecord, axes: Axes) -> None:
    waves, scale = _waves(record), labels.scale(record)
    exchange = all(key.startswith("two_photon") for key in waves)
    name = wording.term_name if exchange else wording.full_name
    for n, (key, points) in enumerate(waves.items()):
        places, values = [place for place, _ in points], [wave * scale for _, wave in points]
        marks.signed(
            axes, places, values, label=labels.plain(name(key, record.settings), 26), **marks.curve(n)
        )
    marks.explain_signs(axes)
    axes.set_yscale("log")
    last = max(points[-1][0] for points in waves.values())
    if last > _LAST_LINEAR_WAVE:
        axes.set_xscale("symlog", linthresh=1, linscale=0.3)
        axes.set_xlim(-0.3, 1.3 * last)
    else:
        marks.whole_numbers(axes)
    axes.set_xlabel("Photon multipole $J$" if exchange else "Partial wave")
    axes.set_ylabel(labels.axis(f"|Contribution to {labels.symbol(record)}|", labels.unit(record)))


def _numbers(record: ResultRecord) -> list[tuple[str, float, float, str]]:
    return [
        (
            labels.plain(wording.full_name(key, record.settings)),
            t.value,
            t.uncertainty,
            t.origin or "computed",
        )
        for key, t in record.terms.items()
        if not TermId.parse(key).whole and (t.value or t.uncertainty)
    ]


def _sizes(record: ResultRecord, axes: Axes) -> None:
    marks.sizes_of_rows(axes, _numbers(record))
    axes.set_xlabel(labels.axis(f"|Contribution to {labels.symbol(record)}|", labels.own_unit(record)))
