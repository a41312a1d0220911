"""Colours, markers and scales that all figures share. Nothing is told by its colour alone."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from boundqed.results.views import wording
from boundqed.results.views.plots import labels

# Okabe and Ito's colours, without the yellow, which vanishes on white.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK = _COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#000000",
)
GREY, PALE = "0.4", "0.78"
_MARKERS = "osD^v<>pPXh*"
_LINES = ("-", "--", "-.", ":")
_ORIGINS = {
    "computed": ("o", BLUE),
    "series": ("s", GREEN),
    "published": ("D", PURPLE),
    "estimate": ("^", ORANGE),
    "user": ("v", BLACK),
}
THEORY: dict[str, Any] = {"color": BLUE, "marker": "o", "linestyle": "none", "capsize": 2}
EXPERIMENT: dict[str, Any] = {**THEORY, "color": VERMILION, "marker": "s"}
PUBLISHED: dict[str, Any] = {**THEORY, "color": GREY, "marker": "D", "markerfacecolor": "white"}
GUIDE: dict[str, Any] = {"color": GREY, "linewidth": 0.5, "zorder": 1}
_ROW = 0.135  # in inches, for a line of text


def curve(index: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _LINES[index % len(_LINES)],
    }


def signed(
    axes: Axes, places: Sequence[float], values: Sequence[float], across: bool = False, **style: Any
) -> None:
    """The sizes of `values`, for a logarithmic axis: negative ones get open markers."""
    sizes = [abs(value) for value in values]
    points = (sizes, places) if across else (places, sizes)
    axes.plot(*points, **style)
    if negative := [
        point for point, value in zip(zip(*points, strict=True), values, strict=True) if value < 0
    ]:
        opened: dict[str, Any] = style | {
            "linestyle": "none",
            "markerfacecolor": "white",
            "label": "_negative",
            "zorder": 2.5,
        }
        axes.plot(*zip(*negative, strict=True), **opened)


def explain_signs(axes: Axes) -> None:
    if any(line.get_label() == "_negative" for line in axes.lines):
        axes.plot([], [], "o", color=BLACK, markerfacecolor="white", label="open: negative")


def whole_numbers(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def signed_log_scale(axes: Axes, sizes: Sequence[float], linear: float) -> None:
    """Logarithmic on both sides of zero and linear below `linear`, if `sizes` reach far beyond that."""
    largest = max(map(abs, sizes), default=0.0)
    linear = max(linear, largest * 1e-7)
    if largest > 30 * linear:
        first = math.ceil(math.log10(linear))
        powers = range(first, math.ceil(math.log10(largest)) + 3, 2 if largest > 1e3 * linear else 1)
        axes.set_yscale("symlog", linthresh=10.0**first, linscale=1.5)
        limits = axes.get_ylim()
        axes.set_yticks(sorted([0, *(sign * 10.0**power for power in powers for sign in (-1, 1))]))
        axes.yaxis.set_minor_locator(NullLocator())
        axes.set_ylim(limits)


def rows(axes: Axes, names: Sequence[str]) -> None:
    """From the top down, at 0, 1, 2 and so on."""
    axes.set_yticks(range(len(names)), names, linespacing=1)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", which="both", left=False, right=False)


def height_of_rows(names: Sequence[str], spacing: float = 1.0) -> float:
    lines = max((name.count("\n") + 1 for name in names), default=1)
    return max(0.8 + _ROW * max(spacing, 0.8 * lines) * len(names), 1.6)


def sizes_of_rows(axes: Axes, numbers: Sequence[tuple[str, float, float, str]]) -> None:
    """Name, value, uncertainty and origin: a marker for the value, and a bar up to the uncertainty."""
    for origin, (marker, colour) in _ORIGINS.items():
        if own := [
            (row, value) for row, (_, value, _, kind) in enumerate(numbers) if value and kind == origin
        ]:
            style = {
                "marker": marker,
                "color": colour,
                "linestyle": "none",
                "label": wording.ORIGINS.get(origin, origin),
            }
            places, values = zip(*own, strict=True)
            signed(axes, places, values, True, **style)
    explain_signs(axes)
    rows(axes, [name for name, *_ in numbers])
    reaches = [max(abs(value), uncertainty) for _, value, uncertainty, _ in numbers]
    if not reaches:
        axes.plot([], [])
        axes.text(0.5, 0.5, "every term is zero", ha="center", transform=axes.transAxes)
        return
    # One negligible uncertainty must not squeeze all the rows.
    errors = [uncertainty for _, _, uncertainty, _ in numbers if uncertainty]
    least = max(min(errors), 1e-4 * max(errors)) if errors else math.inf
    left = min(least, *(abs(value) or uncertainty for _, value, uncertainty, _ in numbers)) / 5
    axes.set(xscale="log", xlim=(left, 4 * max(reaches)))
    axes.xaxis.set_major_locator(LogLocator(numticks=6))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.hlines(range(len(numbers)), left, reaches, color=PALE, linewidth=0.5, zorder=0.5)
    if bars := {row: error - left for row, (_, _, error, _) in enumerate(numbers) if error > left}:
        axes.barh(list(bars), list(bars.values()), 0.6, left, color=PALE, label="uncertainty")


def points_in_rows(axes: Axes, points: Mapping[float, tuple[float, float]], **style: Any) -> None:
    """By its row, a value and its uncertainty."""
    if points:
        values, errors = zip(*points.values(), strict=True)
        axes.errorbar(values, list(points), xerr=errors, **style)


def deviations(axes: Axes, span: float, quantity: str, unit: str) -> float:
    """Labels an abscissa that reaches to about `span`, and gives the factor for its values."""
    power = labels.power_for(span)
    axes.set_xlabel(labels.axis(quantity, labels.in_units(power, unit)))
    few_ticks(axes)
    return 10.0**-power


def few_ticks(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
