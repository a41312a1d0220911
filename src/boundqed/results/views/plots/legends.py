"""A legend inside its axes, where it hides nothing."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Bbox

_PLACES: tuple[Any, ...] = (
    "upper right",
    "upper left",
    "lower right",
    "lower left",
    "center right",
    "center left",
)
_COMPACT: dict[str, Any] = {
    "handlelength": 1.8,
    "handletextpad": 0.5,
    "labelspacing": 0.25,
    "columnspacing": 0.9,
    "borderpad": 0.2,
    "borderaxespad": 0.7,
    "alignment": "left",
    "fancybox": False,
    "edgecolor": "none",
    "framealpha": 1,
    "frameon": False,
}
_CLEARANCE = 3  # in points


def add(axes: Axes, note: str, may_grow: bool = False) -> float:
    """In a free corner; failing that, the ordinate is extended to make room at the top.

    If the axes `may_grow`, the data keep their scale, and the result is the height to add, in inches.
    """
    entries = len(axes.get_legend_handles_labels()[0])
    if not entries and not note:
        return 0.0
    axes.get_xlim(), axes.get_ylim()  # limits are scaled to the data only when they are asked for
    legend, marks = _legend(axes, note, 1), _marks(axes, guides=False)
    for guides in (True, False):
        avoided = _marks(axes, guides)
        for place in _PLACES if entries else _PLACES[:4]:  # between rows, a note would seem to name one
            if _is_free(_box(legend, place), avoided):
                legend.set_frame_on(not guides)
                return 0.0
    for columns in range(min(entries, 3), 0, -1):
        legend = _legend(axes, note, columns)
        if legend.get_window_extent().width < 0.93 * axes.bbox.width:
            break
    rise, place = min((_rise(_box(legend, place), marks, axes), place) for place in _PLACES[:2])
    below = axes.bbox.height if may_grow else max(_box(legend, place).y0 - axes.bbox.y0, axes.bbox.height / 4)
    top = (axes.transAxes - axes.transData).transform((0, 1 + rise / below))[1]
    axes.set_ylim(axes.get_ylim()[0], top)
    legend.set_loc(place)
    legend.set_frame_on(len(_marks(axes, guides=True)) > len(marks))
    return rise / axes.figure.dpi if may_grow else 0.0


def _legend(axes: Axes, note: str, columns: int) -> Legend:
    if axes.get_legend_handles_labels()[0]:
        legend = axes.legend(title=note or None, ncols=columns, loc="upper right", **_COMPACT)
    else:
        bare = _COMPACT | {"handlelength": 0, "handletextpad": 0}
        legend = axes.legend([Line2D([], [], linestyle="none")], [note], loc="upper right", **bare)
    for text in (legend.get_title(), *legend.get_texts()):
        text.set_linespacing(1.15)
    legend.set_in_layout(False)
    return legend


def _box(legend: Legend, place: Any) -> Bbox:
    """Moves the legend there."""
    legend.set_loc(place)
    return legend.get_window_extent().padded(_CLEARANCE * legend.figure.dpi / 72)


def _rise(box: Bbox, marks: list[tuple[Path, bool]], axes: Axes) -> float:
    """How far a box must be lifted to lie above all marks."""
    top = axes.bbox.y1
    for bottom in np.linspace(box.y0, top, 25):
        if _is_free(Bbox.from_extents(box.x0, bottom, box.x1, top), marks):
            break
    return float(bottom - box.y0)


def _marks(axes: Axes, guides: bool) -> list[tuple[Path, bool]]:
    """What has been drawn, in display coordinates, and whether its points are joined.

    `guides` are the vertical lines that span the axes, which no room at the top would avoid.
    """
    upright = axes.get_xaxis_transform()
    marks = [
        (line.get_transform().transform_path(line.get_path()), line.get_linestyle() != "None")
        for line in axes.lines
        if guides or line.get_transform() is not upright
    ]
    for bars in axes.collections:
        if isinstance(bars, LineCollection):
            marks += [(bars.get_transform().transform_path(path), True) for path in bars.get_paths()]
    return marks + [
        (patch.get_transform().transform_path(patch.get_path()), True)
        for patch in axes.patches
        if patch.get_data_transform() is not upright
    ]


def _is_free(box: Bbox, marks: list[tuple[Path, bool]]) -> bool:
    return not any(
        box.count_contains(path.vertices)
        or (joined and len(path) > 1 and path.intersects_bbox(box, filled=path.codes is not None))
        for path, joined in marks
    )
