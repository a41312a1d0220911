"""Figures. Which panels a result gets follows from the terms and the convergence data that it holds.

Matplotlib is loaded only when something is drawn.
"""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from numbers import Integral
from typing import TYPE_CHECKING

from boundqed.errors import InputError
from boundqed.physics.errstate import default_errstate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from boundqed.results.files import PathName
    from boundqed.results.records import BudgetRecord, ResultRecord


def check_choice(panel: object, columns: object) -> None:
    """Raise InputError for what is wrong whatever the result. Which panels there are is known only later."""
    if panel is not None and not (isinstance(panel, str) and panel.strip()):
        raise InputError("A panel is chosen by its letter, such as 'a', or by its name.")
    whole = isinstance(columns, Integral) and not isinstance(columns, bool)
    if columns is not None and not (whole and columns in (1, 2)):
        raise InputError("A figure is 1 or 2 columns wide.")


@default_errstate()
def draw(
    records: "Sequence[ResultRecord | BudgetRecord]",
    *,
    panel: str | None = None,
    columns: int | None = None,
    ax: "Axes | Sequence[Axes] | None" = None,
) -> "Figure":
    """The figure of the records, or one panel of it. With `ax`, the figure that those axes belong to."""
    check_choice(panel, columns)
    load_matplotlib()
    from boundqed.results.views.plots import canvas, choice

    return canvas.compose(choice.panels_of(records), panel, columns, ax)


@default_errstate()
def save_figure(figure: "Figure", path: "PathName") -> None:
    from boundqed.results.views.plots import canvas

    canvas.save_figure(figure, path)


def load_matplotlib() -> None:
    """A notebook hands its backend down to programs that may lack it, and Matplotlib then refuses to load.

    These figures need no backend.
    """
    if "matplotlib" not in sys.modules and (backend := os.environ.get("MPLBACKEND")):
        del os.environ["MPLBACKEND"]
        try:
            import matplotlib
        finally:
            os.environ["MPLBACKEND"] = backend
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend
