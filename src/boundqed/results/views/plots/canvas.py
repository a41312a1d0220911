"""Panels put together, on a figure in the size and type of Physical Review or on the caller's axes."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib import rc_context, style
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from boundqed.errors import InputError
from boundqed.results.files import PathName, plot_type, write_file
from boundqed.results.views.plots import legends
from boundqed.results.views.plots.panels import Panel, chosen, letter, listed

WIDTHS = {1: 3.375, 2: 7.0}  # in inches, by the number of columns
_PAGE_HEIGHT = 8.6  # in inches, less a caption
_MARGINS = 0.6  # in inches, of a panel's height: its letter and its labels
_LEAST_SHRINKING = 0.7  # of the panels of a figure that is higher than a page
_DOTS_PER_INCH = 400  # gives both widths a whole number of dots
# Our labels are written for Matplotlib's own formulas, not for LaTeX.
_TEXT: dict[Any, Any] = {"text.usetex": False, "text.parse_math": True}
_JOURNAL: dict[Any, Any] = {
    **_TEXT,
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.titlepad": 4,
    "axes.labelpad": 3,
    "axes.linewidth": 0.6,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "lines.linewidth": 0.9,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    **{f"{axis}tick.direction": "in" for axis in "xy"},
    **{f"{axis}tick.{kind}.width": 0.5 for axis in "xy" for kind in ("major", "minor")},
    "xtick.top": True,
    "ytick.right": True,
}
_TRUE_TYPE: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42}  # journals refuse Type 3 fonts


class JournalFigure(Figure):
    """Keeps its type, fonts and width whenever it is drawn or saved, and shows itself in a notebook."""

    def draw(self, renderer: RendererBase) -> None:
        with rc_context(_JOURNAL):  # ticks are made only now
            super().draw(renderer)

    def savefig(self, fname: Any, **options: Any) -> None:
        # A PdfPages embeds its fonts when it is closed, and its text must be encoded for those.
        fonts = {} if hasattr(fname, "get_pagecount") else _TRUE_TYPE
        with rc_context(_JOURNAL | fonts | {"savefig.bbox": None}):
            super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        return _image(self, "png", 160)


def compose(
    panels: Sequence[Panel],
    panel: str | None = None,
    columns: int | None = None,
    ax: Axes | Iterable[Axes] | None = None,
) -> Figure:
    panels = chosen(panels, panel)
    if ax is None:
        with style.context(["default", _JOURNAL]):
            return _on_new_figure(panels, columns or (2 if len(panels) > 1 or panels[0].wide else 1))
    if columns is not None:
        raise InputError("Give `columns` or `ax`, not both: your axes have their width already.")
    return _on_given_axes(panels, _given_axes(ax, panels))


def save_figure(figure: Figure, path: PathName) -> None:
    write_file(path, _image(figure, plot_type(path), _DOTS_PER_INCH))


def _on_new_figure(panels: Sequence[Panel], columns: int) -> Figure:
    across = min(len(panels), 2 if len(panels) == 4 else 3)
    if columns == 1 or any(panel.wide for panel in panels):
        across = 1
    starts = range(0, len(panels), across)
    heights = [max(panel.height for panel in panels[n : n + across]) for n in starts]
    height = max(min(sum(heights), _PAGE_HEIGHT), _LEAST_SHRINKING * sum(heights))
    layout = ConstrainedLayoutEngine()
    # Not pyplot: a bare Figure needs no display and leaves no global state.
    figure = JournalFigure(figsize=(WIDTHS[columns], height), dpi=160, layout=layout)
    ratios = [own - _MARGINS for own in heights]
    grid = figure.add_gridspec(len(heights), across, height_ratios=ratios, wspace=0.06)
    places = [figure.add_subplot(grid[divmod(n, across)]) for n in range(len(panels))]
    _draw(panels, places)
    layout.execute(figure)  # a legend's place depends on the size of its axes
    may_grow = height < _PAGE_HEIGHT - 1
    gains = [legends.add(axes, panel.note, may_grow) for panel, axes in zip(panels, places, strict=True)]
    rows = [(places[n].bbox.height / figure.dpi, max(gains[n : n + across])) for n in starts]
    grid.set_height_ratios([sum(row) for row in rows])
    figure.set_figheight(height + sum(gain for _, gain in rows))
    return figure


def _on_given_axes(panels: Sequence[Panel], places: Sequence[Axes]) -> Figure:
    """In the caller's style."""
    with rc_context(_TEXT):
        _draw(panels, places)
        for text in (text for axes in places for text in axes.findobj(Text)):
            text.set(usetex=False, parse_math=True)
    figure = places[0].figure.figure  # the whole figure, also of a subfigure
    assert isinstance(figure, Figure)
    if layout := figure.get_layout_engine():
        layout.execute(figure)
    with rc_context(_TEXT):
        for panel, axes in zip(panels, places, strict=True):
            legends.add(axes, panel.note)
    return figure


def _given_axes(ax: object, panels: Sequence[Panel]) -> list[Axes]:
    ax = getattr(ax, "flat", ax)  # the array that `subplots` gives
    places: list[Any] = list(ax) if isinstance(ax, Iterable) else [ax]
    if not all(isinstance(axes, Axes) for axes in places):
        raise InputError("`ax` must be one Matplotlib Axes, or a sequence with one for each panel.")
    if len(places) != len(panels):
        advice = "Give one for each, or choose one with `panel`." if len(panels) > 1 else "Give one."
        count = f"{len(panels)} panels" if len(panels) > 1 else "1 panel"
        raise InputError(f"`ax` holds {len(places)} Axes for {count}: {listed(panels)}. {advice}")
    return places


def _draw(panels: Sequence[Panel], places: Sequence[Axes]) -> None:
    for n, (panel, axes) in enumerate(zip(panels, places, strict=True)):
        panel.draw(axes)
        if len(panels) > 1:
            axes.set_title(f"({letter(n)})", loc="left")


def _image(figure: Figure, kind: str, dpi: int) -> bytes:
    image = io.BytesIO()
    with rc_context(_TRUE_TYPE):
        figure.savefig(image, format=kind, dpi=dpi)
    return image.getvalue()
