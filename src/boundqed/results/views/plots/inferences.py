"""An inferred value beside the tabulated one, its sources of error, and a boson's bound against its mass."""

import math
from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes

from boundqed.results.laboratory import meaning
from boundqed.results.records import InferenceRecord
from boundqed.results.views.layouts.inferences import main_sources
from boundqed.results.views.plots import labels, marks
from boundqed.results.views.plots.panels import Panel

_MEASUREMENT = "the experiment"  # its name among the sources of error
_SYMBOLS = {
    "electron_mass": "$m_e$",
    "inverse_alpha": r"$\alpha^{-1}$",
    "rms_radius": r"$r_\mathrm{rms}$",
    "rms_radius_difference": r"$\delta r_\mathrm{rms}$",
    "moment": r"$\mu$",
    "magnetic_radius": r"$r_\mathrm{mag}$",
    "coupling": r"$y_e y_n / 4\pi$",
}
_BARS = {
    "inferred": marks.THEORY | {"color": marks.BLACK, "marker": "^"},
    "theory's error": marks.THEORY,
    "experiment's error": marks.EXPERIMENT,
    "tabulated": marks.PUBLISHED,
}


def inferences(records: Sequence[InferenceRecord]) -> list[Panel]:
    if len(records[0].curve) > 1:
        return [Panel("bound", partial(_bounds, records))]
    if len(records) > 1:
        return [Panel("value", partial(_beside_the_table, records), height=1.3 + 0.5 * len(records))]
    note = labels.subject(records[0], state=False)
    height = marks.height_of_rows([*(name for name, _ in _shares(records[0])), "total", ""], 1.5)
    return [
        Panel("value", partial(_beside_the_table, records), note, 1.8),
        Panel("uncertainty", partial(_sources, records[0]), note, max(height, 1.8)),
    ]


def _unknown(record: InferenceRecord) -> tuple[str, str, str]:
    """Its key, its symbol and its unit."""
    key = next(iter(record.terms))
    return key, _SYMBOLS.get(key) or labels.plain(meaning(key).words), labels.unit_name(meaning(key).unit)


def _bars(record: InferenceRecord) -> dict[str, tuple[float, float]]:
    """From the tabulated value. Theory's error holds all that is not the measurement's."""
    key, tabulated = _unknown(record)[0], record.tabulated
    found, measured = record.terms[key], record.by_source[key].get(_MEASUREMENT, 0.0)
    shift = found.value - (0.0 if tabulated is None else tabulated.value)
    bars = {
        "inferred": (shift, found.uncertainty),
        "theory's error": (shift, math.sqrt(max(found.uncertainty**2 - measured**2, 0.0))),
        "experiment's error": (shift, measured),
    }
    return bars if tabulated is None else bars | {"tabulated": (0.0, tabulated.uncertainty)}


def _beside_the_table(records: Sequence[InferenceRecord], axes: Axes) -> None:
    (_, symbol, unit), bars = _unknown(records[0]), [_bars(record) for record in records]
    if any("tabulated" in own for own in bars):
        symbol += f" {labels.MINUS} tabulated value"
        axes.axvline(0, **marks.GUIDE)
    span = max(abs(shift) + error for own in bars for shift, error in own.values())
    scale, alone = marks.deviations(axes, span, symbol, unit), len(records) == 1
    for m, (name, style) in enumerate(_BARS.items()):
        points = {
            m if alone else n + 0.18 * (m - 1.5): (own[name][0] * scale, own[name][1] * scale)
            for n, own in enumerate(bars)
            if name in own
        }
        marks.points_in_rows(axes, points, label=None if alone else labels.plain(name), **style)
    ions = [labels.subject(own, state=False) for own in records]
    marks.rows(axes, [labels.plain(name) for name in bars[0]] if alone else ions)


def _shares(record: InferenceRecord) -> list[tuple[str, float]]:
    """The main sources of error, the largest first."""
    sizes = record.by_source[_unknown(record)[0]]
    names = sorted(filter(sizes.get, main_sources(record)), key=lambda name: -sizes[name])
    return [(labels.plain(name.removeprefix("the "), 28), sizes[name]) for name in names]


def _sources(record: InferenceRecord, axes: Axes) -> None:
    (key, symbol, unit), shares = _unknown(record), _shares(record)
    total = record.terms[key].uncertainty
    scale = marks.deviations(axes, total, f"uncertainty of {symbol}", unit)
    for n, (name, size) in enumerate(shares):
        measured = name == _MEASUREMENT.removeprefix("the ")
        fill, edge = ("white", marks.VERMILION) if measured else (marks.BLUE, marks.BLUE)
        axes.barh(n, size * scale, 0.6, color=fill, edgecolor=edge, linewidth=0.6, hatch="/////" * measured)
    axes.barh(len(shares), total * scale, 0.6, color=marks.BLACK)
    marks.rows(axes, [*(name for name, _ in shares), "total"])


def _bounds(records: Sequence[InferenceRecord], axes: Axes) -> None:
    curves = [
        [(p["boson_mass_ev"], p["coupling_bound"]) for p in own.curve if p["boson_mass_ev"]]
        for own in records
    ]
    top = 10 * max(bound for curve in curves for _, bound in curve)
    for n, (record, curve) in enumerate(zip(records, curves, strict=True)):
        masses, bounds = zip(*curve, strict=True)
        style = marks.curve(n)
        axes.loglog(masses, bounds, markersize=2.5, label=labels.subject(record, state=False), **style)
        axes.fill_between(masses, bounds, top, color=style["color"], alpha=0.15, linewidth=0)
    axes.text(0.3, 0.6, "excluded", ha="center", transform=axes.transAxes)
    axes.set(xlabel="Boson mass (eV)", ylabel=r"$|y_e y_n| / 4\pi$ (95% confidence)", xmargin=0)
    axes.set_ylim(min(bound for curve in curves for _, bound in curve) / 3, top)
