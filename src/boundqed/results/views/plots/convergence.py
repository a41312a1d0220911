"""How the numbers of one ion converge: in the basis, in the partial waves and in the orders."""

import math
from collections.abc import Callable, Mapping, Sequence
from statistics import median

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from boundqed.effects.names import ORDERS, TermId
from boundqed.results.records import ResultRecord, Term
from boundqed.results.views import wording
from boundqed.results.views.grouping import parts_of
from boundqed.results.views.notation import Number
from boundqed.results.views.plots import canvas

_ALL = math.inf  # the place of the sum over all orders
_LAST_LINEAR_WAVE = 40  # longer series get a logarithmic axis


def one_result(record: ResultRecord) -> Figure:
    panels: list[Callable[[Axes, ResultRecord], None]] = []
    if "higher_orders" in record.terms:
        panels.append(lambda axes, record: _orders(axes, [record]))
    if _term_in_bases(record):
        panels.append(_bases)
    if _waves(record):
        panels.append(_partial_waves)
    if len(panels) < 2:
        panels.append(_sizes)
    width = max(5 * len(panels), 8)
    figure = canvas.new_figure(width, 5, wording.title([record]), wording.method_text(record))
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        panel(axes, record)
    return figure


def several_starts(records: Sequence[ResultRecord]) -> Figure:
    figure = canvas.new_figure(8, 5, wording.title(records))
    _orders(figure.subplots(), records)
    return figure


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


def _orders(axes: Axes, records: Sequence[ResultRecord]) -> None:
    first, curves = records[0], [running_sums(record) for record in records]
    totals = [record.terms["total"] for record in records]
    limit, scale = median(total.value for total in totals), canvas.scale(first)
    orders = sorted({order for curve in curves for order in curve})
    sizes = []
    for n, (curve, label) in enumerate(zip(curves, canvas.curve_labels(records), strict=True)):
        shift = 0.06 * (n - (len(curves) - 1) / 2)  # keeps the error bars apart
        places = [orders.index(order) + shift for order in curve]
        distances = [(term.value - limit) * scale for term in curve.values()]
        errors = [term.uncertainty * scale for term in curve.values()]
        style = {"marker": canvas.marker(n), "markersize": 4, "linewidth": 1, "capsize": 2}
        axes.errorbar(places, distances, errors, label=canvas.plain(label), **style)  # type: ignore[arg-type]
        sizes += distances
    spread = max(math.hypot(total.value - limit, total.uncertainty) for total in totals)
    canvas.signed_log_scale(axes, sizes, spread * scale)
    axes.axhline(0, color="k", linewidth=0.6)
    axes.set_xticks(range(len(orders)), ["all" if order == _ALL else str(order) for order in orders])
    reference = Number(limit, finest=math.floor(math.log10(spread or 1e-12)) - 1, grouped=first.unit == "1")
    axes.set_xlabel("last order in the electrons' interaction")
    axes.set_ylabel(
        f"sum less {'the total' if len(records) == 1 else 'the median total'} / {canvas.unit(first)}"
    )
    axes.set_title(
        f"zero is ${canvas.symbol(first)}$ = {reference}" + f" {canvas.unit(first)}" * (first.unit != "1"),
        fontsize="small",
    )
    canvas.finish(axes, integers=False)


def _term_in_bases(record: ResultRecord) -> str | None:
    """Of the terms that were computed in several bases, the least certain."""
    by_basis = record.convergence.get("by_basis", {})
    keys = [key for key in parts_of("", record.terms) if key != "total" and len(by_basis.get(key, ())) > 1]
    if "two_photon" in keys:
        return "two_photon"
    return max(keys, key=lambda key: record.terms[key].uncertainty, default=None)


def _bases(axes: Axes, record: ResultRecord) -> None:
    key, scale = _term_in_bases(record) or "", canvas.scale(record)
    limit, values = record.terms[key], record.convergence["by_basis"][key]
    splines = record.convergence.get("splines", ())
    splines = splines.get(key, ()) if isinstance(splines, Mapping) else splines
    known = len(splines) == len(values)
    sizes = splines if known else range(1, len(values) + 1)
    axes.plot(sizes, [(value - limit.value) * scale for value in values], "o-", label="in each basis")
    label = f"limit, {Number(limit.value, limit.uncertainty, wording.exponent(record))}"
    axes.axhspan(-limit.uncertainty * scale, limit.uncertainty * scale, color="C1", alpha=0.3, label=label)
    axes.axhline(0, color="C1", linewidth=0.8)
    name = canvas.plain(wording.term_name(key, record.settings))
    axes.set_xlabel("number of splines" if known else "basis, from the smallest")
    axes.set_ylabel(f"{name} term less its limit / {canvas.unit(record)}")
    canvas.finish(axes)


def _waves(record: ResultRecord) -> dict[str, list[tuple[float, float]]]:
    """Label and size of the computed waves: of a term's parts if they have their own, else of the term."""
    convergence = record.convergence
    series = convergence.get("partial_waves", {})
    wholes = dict.fromkeys(TermId.parse(key).lineage[0].key for key in series)
    if "two_photon" in wholes:  # beside it, the lower orders have a few waves and no tail
        wholes = {key: None for key in wholes if key not in (ORDERS[0].key, ORDERS[1].key, "total")}
    waves = {}
    for key in (key for whole in wholes for key in parts_of(whole, series) or [whole] if key in series):
        labels = convergence.get("computed_waves", {})
        labels = labels.get(key) if isinstance(labels, Mapping) else labels
        points = list(zip(labels or range(len(series[key])), series[key], strict=False))
        if key.startswith("two_photon") and "computed_multipoles" in convergence:
            points = [point for point in points if point[0] in convergence["computed_multipoles"]]
        if points := [(label, abs(wave)) for label, wave in points if wave]:
            waves[key] = points
    return waves


def _partial_waves(axes: Axes, record: ResultRecord) -> None:
    waves, scale = _waves(record), canvas.scale(record)
    exchange = all(key.startswith("two_photon") for key in waves)
    name = wording.term_name if exchange else wording.full_name
    for n, (key, points) in enumerate(waves.items()):
        labels, sizes = [label for label, _ in points], [size * scale for _, size in points]
        axes.semilogy(
            labels,
            sizes,
            marker=canvas.marker(n),
            markersize=4,
            label=canvas.plain(name(key, record.settings)),
        )
    last = max(points[-1][0] for points in waves.values())
    if last > _LAST_LINEAR_WAVE:
        axes.set_xscale("symlog", linthresh=1, linscale=0.3)
        axes.set_xlim(-0.3, 1.3 * last)
    axes.set_xlabel("photon multipole $J$" if exchange else "partial wave")
    axes.set_ylabel(f"|partial wave| / {canvas.unit(record)}")
    canvas.finish(axes, integers=last <= _LAST_LINEAR_WAVE)


def _sizes(axes: Axes, record: ResultRecord) -> None:
    scale = canvas.scale(record)
    numbers = {
        wording.full_name(key, record.settings): (
            t.value * scale,
            t.uncertainty * scale,
            t.origin or "computed",
        )
        for key, t in record.terms.items()
        if not TermId.parse(key).whole
    }
    canvas.size_bars(axes, numbers, f"|term| / {canvas.unit(record)}")
    canvas.legend_below(axes, columns=3)
