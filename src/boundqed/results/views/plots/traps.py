"""The Breit-Rabi diagram: the levels of an ion against the field."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from boundqed.physics.constants import BOHR_MAGNETON_HZ
from boundqed.results import sublevels
from boundqed.results.records import TrapRecord
from boundqed.results.views.notation import spin_text
from boundqed.results.views.plots import labels, marks
from boundqed.results.views.plots.panels import Panel, name_of
from boundqed.results.views.plots.scans import Abscissa

_MOST_DIAGRAMS, _MOST_LABELS, _POINTS = 6, 20, 120
_LINE = 0.125  # in inches, for one label
_USUAL_FIELD = 5.0  # in tesla
_PREFIXES = ("", "k", "M", "G", "T", "P")


def traps(records: Sequence[TrapRecord]) -> list[Panel]:
    if len(records) > _MOST_DIAGRAMS:
        abscissa = Abscissa(records)
        return [
            Panel(name_of(key), partial(_against_z, records, key, label, abscissa), abscissa.shared)
            for key, label in (("g", "$g$"), ("frequency_ratio", r"$\nu_L / \nu_c$"))
        ]
    panels = []
    for record in records:
        count = (2 * (record.ion.spin or 0) + 1) * (4 if "3/2" in record.ion.state else 2)
        height = max(2.5, 0.9 + _LINE * count * (count <= _MOST_LABELS))
        name = name_of("levels", record.ion.label * (len(records) > 1))
        panels.append(Panel(name, partial(_diagram, record), labels.subject(record), height))
    return panels


def _reach(record: TrapRecord, terms: dict[str, float]) -> float:
    """Past the given field, and past that which uncouples the two spins."""
    coupling = abs(terms.get("hyperfine_constant", 0.0)) * 1e6 * ((record.ion.spin or 0) + 0.5)
    uncoupling = (
        min(3 * coupling / terms["g"], 0.1 * terms.get("fine_structure", math.inf)) / BOHR_MAGNETON_HZ
    )
    field = 0.0 if record.field_tesla is None else record.field_tesla.value
    return max(1.25 * field, uncoupling) or _USUAL_FIELD


def _diagram(record: TrapRecord, axes: Axes) -> None:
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
    kilo = int(fields[-1] > 5e3)
    multiplets, ends = sorted({f for f, _ in curves}), []
    for (f, m), energies in sorted(curves.items()):
        own = np.array(energies) / 1e3**step
        label = f"$F$ = {spin_text(f)}" if record.ion.spin and m == f else None
        style: dict[str, Any] = marks.curve(multiplets.index(f)) | {"marker": "none"}
        axes.plot(fields / 1e3**kilo, own, label=label, **style)
        if len(curves) <= _MOST_LABELS or abs(m) == f == multiplets[-1]:
            ends.append((own[-1], spin_text(m), style["color"]))
    _label_ends(axes, "$m_F$" if record.ion.spin else "$m_j$", ends)
    tesla = 0.0 if record.field_tesla is None else record.field_tesla.value
    if tesla > 0.01 * fields[-1]:  # a weaker field would lie on the ordinate
        axes.axvline(
            tesla / 1e3**kilo, color=marks.BLACK, linestyle=":", linewidth=0.7, label=f"$B$ = {tesla:g} T"
        )
    axes.set(
        xlabel=f"$B$ ({_PREFIXES[kilo]}T)",
        ylabel=f"$E/h$ ({_PREFIXES[step]}Hz)",
        xlim=(0, fields[-1] / 1e3**kilo),
    )


def _label_ends(axes: Axes, title: str, ends: Sequence[tuple[float, str, str]]) -> None:
    """In the right margin, moved apart where levels end side by side, and each tied to its level."""
    (low, high), ends = axes.get_ylim(), sorted(ends)
    wanted = (np.array([end for end, _, _ in ends]) - low) / (high - low)
    line = min(_LINE * axes.figure.dpi / axes.bbox.height, 1 / len(ends))
    steps = line * np.arange(len(ends))
    up, down = np.maximum.accumulate(wanted - steps), np.minimum.accumulate((wanted - steps)[::-1])[::-1]
    places = np.clip((up + down) / 2, 0.0, 1 - line / 2 - steps[-1]) + steps
    margin = 1 + _LINE * axes.figure.dpi / axes.bbox.width
    axes.annotate(title, (margin, 1), xycoords="axes fraction", va="bottom", annotation_clip=False)
    # In the ordinate's units, which keeps them beside their levels if a legend extends it.
    system = axes.get_yaxis_transform()
    for place, (end, text, colour) in zip(low + places * (high - low), ends, strict=True):
        leader = {"arrowstyle": "-", "color": colour, "linewidth": 0.4, "relpos": (0, 0.5), "patchA": None}
        style: dict[str, Any] = {"color": colour, "va": "center", "annotation_clip": False}
        text = text.replace("-", labels.MINUS)
        axes.annotate(text, (1, end), (margin, place), system, arrowprops=leader | {"shrinkB": 0}, **style)


def _against_z(records: Sequence[TrapRecord], key: str, label: str, abscissa: Abscissa, axes: Axes) -> None:
    for n, (name, members) in enumerate(abscissa.curves.items()):
        if own := [i for i in members if key in records[i].terms]:
            values = [records[i].terms[key].value for i in own]
            axes.plot(
                [abscissa.places[i] for i in own], values, label=labels.plain(name), **abscissa.style(n)
            )
    axes.set_ylabel(label)
    abscissa.finish(axes)
