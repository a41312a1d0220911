"""The parts of a Feynman diagram. Each is drawn on Matplotlib's axes, at places given as complex numbers."""

import cmath
import math
from itertools import pairwise

from matplotlib.patches import Circle, FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path

WIDTH = 2.4  # of a diagram
LOOP = 0.24  # the radius of a closed electron line
_THIN, _HALF_WAVE, _AMPLITUDE = 0.8, 0.085, 0.042
_GREY = "0.72"


def _xy(place):
    return place.real, place.imag


class Pen:
    """Draws one diagram, whose lower electron line begins at `origin`."""

    def __init__(self, axes, origin):
        self.axes, self.origin = axes, origin

    def electron(self, height=0.0):
        for colour, width in (("black", 3.6 * _THIN), ("white", 1.6 * _THIN)):
            self._line(height * 1j, WIDTH + height * 1j, colour, width, zorder=3)

    def loop(self, centre, radius=LOOP, bound=True):
        self._disc(centre, radius, fc="none", ec="black", lw=(3.6 if bound else 1.2) * _THIN, zorder=3)
        if bound:
            self._disc(centre, radius, fc="none", ec="white", lw=1.6 * _THIN, zorder=3)

    def photon(self, start, end):
        self._wave(lambda t: start + t * (end - start), abs(end - start))

    def arc(self, start, end, first=0.0, last=1.0):
        """A photon on the half circle to the left of the way from `start` to `end`, or on a part of it."""
        centre = (start + end) / 2

        def curve(t):
            return centre + (start - centre) * cmath.exp(-1j * math.pi * (first + t * (last - first)))

        self._wave(curve, math.pi * abs(start - centre) * (last - first))

    def field(self, vertex, direction=-1j):
        tip = vertex + 0.36 * direction
        self._line(vertex, tip, "black", _THIN, dashes=(3, 2))
        corners = [tip, *(tip + 0.2 * direction * cmath.exp(side * 1j * math.pi / 6) for side in (-1, 1))]
        self.axes.add_patch(Polygon([_xy(self.origin + corner) for corner in corners], fc="black", lw=0))
        self._vertex(vertex)

    def nucleus(self, centre, radius):
        self._disc(centre, radius, fc=_GREY, ec="black", lw=_THIN, zorder=5)

    def moving_nucleus(self, height):
        self._line(height * 1j, WIDTH + height * 1j, "black", 2.4 * _THIN, zorder=3)

    def excited_nucleus(self, start, end):
        box = FancyBboxPatch(_xy(self.origin + start), abs(end - start), 0, "round,pad=0.11")
        box.set(fc=_GREY, ec="black", lw=_THIN, zorder=5)
        self.axes.add_patch(box)

    def words(self, place, text, size=7.5, align="center"):
        self.axes.text(*_xy(self.origin + place), text, size=size, ha=align, va="top")

    def _wave(self, curve, length):
        """One cubic Bezier curve for each half wave. An odd number of them makes it symmetric."""
        count = 2 * round((length / _HALF_WAVE - 1) / 2) + 1
        points = [curve(0)]
        for n, (begin, end) in enumerate(pairwise(k / count for k in range(count + 1))):
            chord = curve(end) - curve(begin)
            crest = (-1) ** n * 4 / 3 * _AMPLITUDE * 1j * chord / abs(chord)
            points += [*(curve(begin + t * (end - begin)) + crest for t in (0.36, 0.64)), curve(end)]
        codes = [Path.MOVETO] + [Path.CURVE4] * (len(points) - 1)
        path = Path([_xy(self.origin + point) for point in points], codes)
        self.axes.add_patch(PathPatch(path, fc="none", ec="black", lw=_THIN, zorder=2))
        self._vertex(curve(0))
        self._vertex(curve(1))

    def _vertex(self, place):
        self.axes.plot(*_xy(self.origin + place), "o", color="black", ms=3.8, mew=0, zorder=4)

    def _disc(self, centre, radius, **style):
        self.axes.add_patch(Circle(_xy(self.origin + centre), radius, **style))

    def _line(self, start, end, colour, width, **style):
        xs, ys = zip(_xy(self.origin + start), _xy(self.origin + end), strict=True)
        self.axes.plot(xs, ys, color=colour, lw=width, solid_capstyle="butt", **style)
