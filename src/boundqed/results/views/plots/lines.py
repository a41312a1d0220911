"""The level scheme of one ion, or each line along a sequence or a chain of isotopes."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from matplotlib import rcParams
from matplotlib.axes import Axes

from boundqed.inputs.units import WAVELENGTHS
from boundqed.physics.configuration import Configuration
from boundqed.results.records import LineRecord, Row
from boundqed.results.views import wording
from boundqed.results.views.notation import Number
from boundqed.results.views.plots import labels, marks
from boundqed.results.views.plots.panels import Panel, name_of

_BETWEEN_SHELLS = 2.5  # the distance at which levels of two n are drawn; within a shell it is 1
_MOST_IN_A_COLUMN = 4  # lines of a level scheme
_DIGIT, _LEADING = 0.46, 1.15  # a digit's width and a line's height, in units of the font's size
_APART = 0.12  # in Z, between the error bars of theory and experiment


def lines(records: Sequence[LineRecord]) -> list[Panel]:
    by_line = _grouped(records, lambda record: (record.ion.electrons, frozenset(record.levels_ev)))
    if len({record.ion.label for record in records}) > 1:
        return _along(records, by_line)
    ions = _grouped(records, lambda record: record.ion.electrons)
    return [
        Panel(
            name_of("levels", wording.sequence(own[0].ion) * (len(ions) > 1)),
            partial(_scheme, own),
            height=1.2
            + 0.7 * (len(own) > 3)
            + 0.25 * len({state for record in own for state in record.levels_ev}),
            wide=len(own) > _MOST_IN_A_COLUMN or len(ions) > 2,
        )
        for own in ions
    ]


def _grouped(records: Sequence[LineRecord], key: Callable[[LineRecord], Hashable]) -> list[list[LineRecord]]:
    groups: dict[Hashable, list[LineRecord]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return list(groups.values())


def _scheme(records: Sequence[LineRecord], axes: Axes) -> None:
    """The levels in their order. To scale, those of one shell would lie on top of each other."""
    energies = {state: energy for record in records for state, energy in record.levels_ev.items()}
    states = sorted(energies, key=energies.__getitem__)
    heights = {states[0]: 0.0}
    for below, above in pairwise(states):
        shells = {Configuration.of(state, records[0].ion.electrons).valence.n for state in (below, above)}
        heights[above] = heights[below] + (_BETWEEN_SHELLS if len(shells) > 1 else 1)
    axes.hlines(list(heights.values()), -0.6, len(records) - 0.4, color=marks.BLACK, linewidth=0.9)
    arrow = {"arrowstyle": "-|>", "color": marks.BLUE, "linewidth": 1.1, "shrinkA": 0, "shrinkB": 0}
    for place, record in enumerate(records):
        lower, upper = sorted(heights[state] for state in record.levels_ev)
        axes.annotate("", (place, lower), (place, upper), arrowprops=arrow)
        axes.vlines(place, -0.3, lower, linestyle=":", **marks.GUIDE)
    _name_lines(records, axes)
    axes.set_yticks(list(heights.values()), [labels.plain(state) for state in states])
    axes.set(xlim=(-0.6, len(records) - 0.4), ylim=(-0.3, heights[states[-1]] + 0.3))
    axes.set_ylabel(f"{labels.ion(records[0].ion)}, not to scale")
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)


def _name_lines(records: Sequence[LineRecord], axes: Axes) -> None:
    """Below each arrow; on their side if they do not fit upright."""
    air = len({record.settings.air for record in records}) > 1
    entries, longest = [], 0
    for record in records:
        numbers = [_number(record.terms["total"])]
        numbers += [f"[{_number(record.experiment)}]"] if record.experiment else []
        name = labels.plain(record.line) + " (air)" * (air and bool(record.settings.air))
        entries.append([name, *numbers])
        longest = max(longest, *map(len, numbers))
    room = 72 * axes.bbox.width / axes.figure.dpi / len(records) / rcParams["font.size"]
    if room > _DIGIT * longest:
        axes.set_xticks(range(len(records)), ["\n".join(own) for own in entries], linespacing=_LEADING)
    else:
        first, second = ("\n" if room > n * _LEADING else "  " for n in (3.5, 2.2))
        texts = [name + first + second.join(numbers) for name, *numbers in entries]
        axes.set_xticks(range(len(records)), texts, rotation=90, ma="right", linespacing=_LEADING)
    measured = ": theory [experiment]" * any(record.experiment for record in records)
    axes.set_xlabel(labels.axis(labels.symbol(records[0]), _unit(records)) + measured)


def _number(row: Row) -> str:
    return labels.number(Number(row.value, row.uncertainty, digits=2 if row.origin == "computed" else None))


def _unit(records: Sequence[LineRecord]) -> str:
    """It says "in air" only if all of them are."""
    return labels.unit(min(records, key=lambda record: bool(record.settings.air)))


def _along(records: Sequence[LineRecord], by_line: Sequence[Sequence[LineRecord]]) -> list[Panel]:
    panels, one_element = [], len({record.ion.z for record in records}) == 1
    sequences = len({record.ion.electrons for record in records}) > 1
    for line in by_line:
        own = sorted(line, key=lambda record: (record.ion.z, record.ion.a))
        sequence = wording.sequence(own[0].ion)
        note = f"{sequence}, {labels.plain(own[0].line)}"
        which = [sequence * sequences, own[0].line] if len(by_line) > 1 else []
        if one_element:
            panels.append(Panel(name_of("isotope-shift", *which), partial(_isotope_shift, own), note, 2.2))
            continue
        panels.append(Panel(name_of("line", *which), partial(_against_z, own), note, 2.2))
        if any(record.experiment for record in own):
            panels.append(Panel(name_of("comparison", *which), partial(_less_theory, own), note, 2.2))
    return panels


def _against_z(records: Sequence[LineRecord], axes: Axes) -> None:
    """Over the power of Z that it follows, so that the rest can be seen."""
    (first, *_), last = records, records[-1]
    shells = {Configuration.of(state, first.ion.electrons).valence.n for state in first.levels_ev}
    power = -2 if first.unit in WAVELENGTHS else 2
    if len(shells) == 1:  # between Z and Z^4
        rise = math.log(last.terms["total"].value / first.terms["total"].value)
        power = round(rise / math.log(last.ion.z / first.ion.z)) if last.ion.z > first.ion.z else 0
    theory = [(r.ion.z, r.terms["total"] / r.ion.z**power) for r in records]
    measured = [(r.ion.z, r.experiment / r.ion.z**power) for r in records if r.experiment]
    _points(axes, theory, label="theory" if measured else None, **marks.curve(0) | {"markersize": 2.5})
    _points(axes, measured, label="experiment", fillstyle="none", markersize=5, **marks.EXPERIMENT)
    scaled = {0: "", 1: "$/Z$", -1: "$Z$"}.get(power, f"$/Z^{power}$" if power > 0 else f"$Z^{-power}$")
    axes.set(xlabel="$Z$", ylabel=labels.axis(labels.symbol(first) + scaled, _unit(records)))


def _less_theory(records: Sequence[LineRecord], axes: Axes) -> None:
    ours = [(r.ion.z - _APART, 1e6 * (r.terms["total"] / r.terms["total"].value - 1)) for r in records]
    theirs = [
        (r.ion.z + _APART, 1e6 * (row / r.terms["total"].value - 1))
        for r in records
        for row in filter(None, (r.experiment, *r.other_experiments.values()))
    ]
    _points(axes, ours, label="theory", **marks.THEORY)
    _points(axes, theirs, label="experiment", **marks.EXPERIMENT)
    axes.axhline(0, **marks.GUIDE)
    symbol = labels.symbol(records[0]).strip("$")
    axes.set(xlabel="$Z$", ylabel=labels.axis(rf"${symbol}/{symbol}_\mathrm{{theory}} - 1$", "$10^{-6}$"))


def _isotope_shift(records: Sequence[LineRecord], axes: Axes) -> None:
    first = records[0]
    shifts = [(r.ion.a, r.terms["total"] - first.terms["total"]) for r in records]
    _points(axes, shifts, **marks.THEORY)
    shift = f"shift of {labels.symbol(first)} from {labels.ion(first.ion)}"
    axes.set(xlabel="Mass number $A$", ylabel=labels.axis(shift, _unit(records)))


def _points(axes: Axes, points: Sequence[tuple[float, Row]], **style: Any) -> None:
    if points:
        x, rows = zip(*points, strict=True)
        axes.errorbar(x, [row.value for row in rows], [row.uncertainty for row in rows], **style)
        marks.whole_numbers(axes)
