"""Plots. Which panels a result gets follows from the terms and the convergence data that it holds."""

import os
import sys
from contextlib import suppress

if "matplotlib" not in sys.modules and (_backend := os.environ.get("MPLBACKEND")):
    # A notebook hands its backend down to programs that may lack it, and Matplotlib then refuses to load.
    # These plots need none.
    del os.environ["MPLBACKEND"]
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = _backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend

from boundqed.physics.errstate import default_errstate
from boundqed.results.views.plots import canvas, choice
from boundqed.results.views.plots.canvas import new_figure

draw = default_errstate()(choice.draw)
save_figure = default_errstate()(canvas.save_figure)

__all__ = ["draw", "new_figure", "save_figure"]
