"""The paper's figure: the two-photon term against Z in QED and MBPT-neg, and the NRQED limit."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from boundqed.reproduce.comparison import MICRO, paper, printed
from boundqed.results import Result
from boundqed.results.views.plots import load_matplotlib

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LIGHT = 33  # the second panel enlarges the ions below this Z
_CURVES = (("QED", 3), ("MBPT-neg", 4))  # with its column of Table III


def draw_figure(
    results: Sequence[Sequence[Result]], *, panel: str | None = None, columns: int | None = None
) -> "Figure":
    """`results` holds the QED and the MBPT-neg result of each ion."""
    load_matplotlib()
    from boundqed.results.views.plots.canvas import compose
    from boundqed.results.views.plots.panels import Panel

    light = [pair for pair in results if pair[0].ion.z < _LIGHT]
    shown = {"all-ions": results} | ({"light-ions": light} if 0 < len(light) < len(results) else {})
    panels = [Panel(name, partial(_against_z, own), "Li-like, $2s$", 2.7) for name, own in shown.items()]
    return compose(panels, panel, columns)


def _against_z(results: Sequence[Sequence[Result]], axes: "Axes") -> None:
    from boundqed.results.views.plots import marks

    charges = [qed.ion.z for qed, _ in results]
    for index, (name, column) in enumerate(_CURVES):
        ours = [pair[index].two_photon.value / MICRO for pair in results]
        theirs = [printed(paper()["table3"][qed.ion.label][column]).value / MICRO for qed, _ in results]
        style = marks.curve(index)
        axes.plot(charges, ours, markersize=2.5, label=f"{name}, computed", **style)
        around: dict[str, Any] = style | {
            "linestyle": "none",
            "markersize": 6,
            "fillstyle": "none",
            "markeredgewidth": 0.6,
        }
        axes.plot(charges, theirs, label=f"{name}, published", **around)
    limit = printed(paper()["nrqed"]["limit"]).value / MICRO
    axes.axhline(limit, color=marks.BLACK, linestyle=":", linewidth=0.8, label="NRQED limit, published")
    axes.set(xlabel="$Z$", ylabel=r"Two-photon exchange, $\Delta g$ ($10^{-6}$)", xlim=(0, None))
    marks.whole_numbers(axes)
