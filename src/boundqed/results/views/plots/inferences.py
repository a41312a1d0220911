"""An inferred value beside the tabulated one, its sources of error, and a boson's bound against its mass."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from boundqed.results.laboratory import meaning
from boundqed.results.records import InferenceRecord
from boundqed.results.views import wording
from boundqed.results.views.layouts.inferences import main_sources
from boundqed.results.views.plots import canvas


def inferences(records: Sequence[InferenceRecord]) -> Figure:
    if len(records[0].curve) > 1:
        figure = canvas.new_figure(7.5, 5.2, wording.title(records))
        _bounds(figure.add_subplot(), records)
    elif len(records) > 1:
        figure = canvas.new_figure(8, 2.2 + 0.35 * len(records), wording.title(records))
        _beside_the_table(figure.add_subplot(), records)
    else:
        figure = canvas.new_figure(
            11.5, max(3.8, 1.8 + 0.38 * len(main_sources(records[0]))), wording.title(records)
        )
        value, sources = figure.subplots(1, 2)
        _beside_the_table(value, records)
        _sources(sources, records[0])
    return figure


def _unit(key: str) -> str:
    unit = meaning(key).unit.replace("mu_N", r"$\mu_N$")
    return f" / {unit}" if unit else ""


def _beside_the_table(axes: Axes, records: Sequence[InferenceRecord]) -> None:
    """Each from its tabulated value, so that the error bars can be seen."""
    key = next(iter(records[0].terms))
    for n, record in enumerate(records):
        found, tabulated = next(iter(record.terms.values())), record.tabulated
        shift = found.value - (0.0 if tabulated is None else tabulated.value)
        axes.errorbar(
            shift, n - 0.12, xerr=found.uncertainty, fmt="oC0", capsize=3, label=None if n else "inferred"
        )
        if tabulated is not None:
            axes.errorbar(
                0,
                n + 0.12,
                xerr=tabulated.uncertainty,
                fmt="sC7",
                capsize=3,
                label=None if n else "tabulated",
            )
    origin = "" if records[0].tabulated is None else ", less the tabulated one"
    axes.set_yticks(range(len(records)), [canvas.plain(wording.label(own), 16) for own in records])
    axes.set(xlabel=f"{meaning(key).words}{origin}{_unit(key)}", ylim=(len(records) - 0.4, -0.6))
    canvas.finish(axes, integers=False)


def _sources(axes: Axes, record: InferenceRecord) -> None:
    key = next(iter(record.terms))
    sizes = {words: record.by_source.get(key, {}).get(words, 0.0) for words in main_sources(record)}
    axes.barh(
        range(len(sizes)), list(sizes.values()), color=["C3" if "experiment" in w else "C0" for w in sizes]
    )
    axes.axvline(record.terms[key].uncertainty, color="k", linestyle=":", label="total")
    axes.set_yticks(range(len(sizes)), [canvas.plain(words) for words in sizes], fontsize="small")
    axes.set(xlabel=f"uncertainty{_unit(key)}", ylim=(len(sizes) - 0.4, -0.6))
    canvas.finish(axes, integers=False)


def _bounds(axes: Axes, records: Sequence[InferenceRecord]) -> None:
    curves = [
        [(p["boson_mass_ev"], p["coupling_bound"]) for p in own.curve if p["boson_mass_ev"]]
        for own in records
    ]
    top = 10 * max(bound for curve in curves for _, bound in curve)
    for n, (record, curve) in enumerate(zip(records, curves, strict=True)):
        masses, bounds = zip(*curve, strict=True)
        label = canvas.plain(f"excluded by {wording.label(record)}", 50)
        axes.loglog(
            masses, bounds, marker=canvas.marker(n), markersize=3, linewidth=1, color=f"C{n}", label=label
        )
        axes.fill_between(masses, bounds, top, color=f"C{n}", alpha=0.12)
    axes.set(xlabel="boson mass / eV", ylabel=r"bound on $|y_e y_n| / 4\pi$, 95 %", ymargin=0.05, xmargin=0)
    axes.set_ylim(top=top)
    canvas.finish(axes, integers=False)
