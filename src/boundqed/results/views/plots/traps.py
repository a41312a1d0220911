"""The Breit-Rabi diagram: the levels of an ion against the field."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from boundqed.physics.constants import BOHR_MAGNETON_HZ
from boundqed.results import sublevels
from boundqed.results.records import TrapRecord
from boundqed.results.views import wording
from boundqed.results.views.notation import spin_text
from boundqed.results.views.plots import canvas
from boundqed.results.views.plots.scans import Abscissa

_MOST_DIAGRAMS, _MOST_LABELS, _POINTS = 6, 20, 120
_LINE = 0.042  # of the axes' height, for one label
_USUAL_FIELD = 5.0  # in tesla
_PREFIXES = ("", "k", "M", "G", "T", "P")


def traps(records: Sequence[TrapRecord]) -> Figure:
    if len(records) > _MOST_DIAGRAMS:
        return _against_z(records)
    columns = min(len(records), 2 if len(records) == 4 else 3)
    rows = -(-len(records) // columns)
    figure = canvas.new_figure(max(7.5, 5.2 * columns), 0.6 + 4.4 * rows, wording.title(records))
    for place, record in enumerate(records, 1):
        axes = figure.add_subplot(rows, columns, place)
        _diagram(axes, record)
        if len(records) > 1:
            axes.set_title(canvas.plain(wording.ion_title(record.ion), 50), fontsize="medium")
    return figure


def _reach(record: TrapRecord, terms: dict[str, float]) -> float:
    """Past the given field, and past that which uncouples the two spins."""
    coupling = abs(terms.get("hyperfine_constant", 0.0)) * 1e6 * ((record.ion.spin or 0) + 0.5)
    uncoupling = (
        min(3 * coupling / terms["g"], 0.1 * terms.get("fine_structure", math.inf)) / BOHR_MAGNETON_HZ
    )
    field = 0.0 if record.field_tesla is None else record.field_tesla.value
    return max(1.25 * field, uncoupling) or _USUAL_FIELD


def _diagram(axes: Axes, record: TrapRecord) -> None:
    terms, multiplet = (
        {key: term.value for key, term in record.terms.items()},
        sublevels.multiplet_of(record.ion),
    )
    fields, curves = np.linspace(0, _reach(record, terms), _POINTS), dict[tuple[float, float], list[float]]()
    for field in fields.tolist():
        parts = sublevels.strengths(terms, record.ion, field * BOHR_MAGNETON_HZ)
        matrix = multiplet.matrix(parts)
        for level in multiplet.sublevels(parts):
            curves.setdefault((level.f, level.m_f), []).append(level.state @ matrix @ level.state)
    step = min(max(int(math.log10(np.abs([*curves.values()]).max()) // 3), 0), len(_PREFIXES) - 1)
    colours, ends = sorted({f for f, _ in curves}), []
    for (f, m), energies in sorted(curves.items()):
        own = np.array(energies) / 1e3**step
        label = f"$F$ = {spin_text(f)}" if record.ion.spin and m == f else None
        axes.plot(fields, own, color=f"C{colours.index(f)}", linewidth=1, label=label)
        if len(curves) <= _MOST_LABELS or abs(m) == f == colours[-1]:
            ends.append((own[-1], spin_text(m), f"C{colours.index(f)}"))
    _label_ends(axes, "$m_F$" if record.ion.spin else "$m_j$", ends)
    if record.field_tesla is not None:
        axes.axvline(
            record.field_tesla.value, color="k", linestyle=":", label=f"{record.field_tesla.value:g} T"
        )
    axes.set(xlabel="$B$ / T", ylabel=f"energy / {_PREFIXES[step]}Hz", xlim=(0, fields[-1]))
    canvas.finish(axes, integers=False)


def _label_ends(axes: Axes, title: str, ends: Sequence[tuple[float, str, str]]) -> None:
    """In the right margin, moved apart where levels end side by side."""
    (low, high), ends = axes.get_ylim(), sorted(ends)
    wanted = (np.array([end for end, _, _ in ends]) - low) / (high - low)
    steps = _LINE * np.arange(len(ends))
    up, down = np.maximum.accumulate(wanted - steps), np.minimum.accumulate((wanted - steps)[::-1])[::-1]
    places = np.clip((up + down) / 2, 0.0, 0.97 - steps[-1]) + steps
    for place, text, colour in [
        (1.02, title, "k"),
        *zip(places, *list(zip(*ends, strict=True))[1:], strict=True),
    ]:
        axes.text(
            1.01,
            place,
            text.replace("-", "\u2212"),
            color=colour,
            fontsize="small",
            va="center",
            transform=axes.transAxes,
        )


def _against_z(records: Sequence[TrapRecord]) -> Figure:
    figure, abscissa = canvas.new_figure(10, 4.2, wording.title(records)), Abscissa(records)
    for axes, (key, label) in zip(
        figure.subplots(1, 2), (("g", "$g$"), ("frequency_ratio", r"$\nu_L / \nu_c$")), strict=True
    ):
        for n, (name, members) in enumerate(abscissa.curves.items()):
            own = [i for i in members if key in records[i].terms]
            values = [records[i].terms[key].value for i in own]
            style = {
                "marker": canvas.marker(n),
                "linestyle": abscissa.line_style,
                "label": canvas.plain(name),
            }
            axes.plot([abscissa.places[i] for i in own], values, markersize=4, linewidth=1, **style)
        axes.set_ylabel(label)
        abscissa.finish(axes)
    return figure
