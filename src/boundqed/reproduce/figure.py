"""The paper's figure: the two-photon term against Z in QED and MBPT-neg, and the NRQED limit."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from boundqed.reproduce.comparison import MICRO, paper, printed
from boundqed.results import Result
from boundqed.results.views.plots.canvas import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LIGHT = 33  # the right panel enlarges the ions below this Z
_CURVES = (("QED", "C0", "o", 3), ("MBPT-neg", "C1", "s", 4))  # the last is the column of Table III


def draw_figure(results: Sequence[Sequence[Result]]) -> "Figure":
    """`results` holds the QED and the MBPT-neg result of each ion."""
    figure = new_figure(10, 4.2)
    nrqed = printed(paper()["nrqed"]["limit"])
    light = [pair for pair in results if pair[0].ion.z < _LIGHT]
    panels = [results, light] if 0 < len(light) < len(results) else [results]
    for axes, shown in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        charges = [qed.ion.z for qed, _ in shown]
        axes.axhline(
            nrqed.value / MICRO, color="C2", linestyle="--", linewidth=1, label="NRQED limit, published"
        )
        for index, (name, colour, marker, column) in enumerate(_CURVES):
            ours = [pair[index].two_photon.value / MICRO for pair in shown]
            theirs = [printed(paper()["table3"][qed.ion.label][column]).value / MICRO for qed, _ in shown]
            axes.plot(charges, ours, color=colour, marker=marker, markersize=4, label=f"{name}, computed")
            ring = {"marker": marker, "markersize": 9, "markerfacecolor": "none", "markeredgewidth": 0.7}
            axes.plot(charges, theirs, color=colour, linestyle="", label=f"{name}, published", **ring)
        axes.set(xlabel="$Z$", ylabel=r"$\Delta g_\mathrm{2ph}\ /\ 10^{-6}$", xlim=(0, None))
        axes.grid(alpha=0.25)
    figure.axes[0].legend(loc="lower left")
    figure.suptitle("Two-photon exchange in the $g$ factor of Li-like ions, $1s^2\\,2s$", fontsize=11)
    return figure
