"""Draw the Feynman diagrams of a budget's rows into docs/figures.

Each stands for its class: the external field can also meet any other electron line.
"""

import cmath
import io
import math
import re
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from feynman import LOOP, WIDTH, Pen

FOLDER = Path(__file__).parents[1] / "docs" / "figures"
MIDDLE, UP = WIDTH / 2, 1j
SECOND = 1.2j  # where another electron's line begins
GAP, INCHES = 0.6, 0.52  # between diagrams, and for one unit of length
STYLE = {"svg.fonttype": "none", "svg.hashsalt": "boundqed", "font.family": "DejaVu Serif"}


def lines(pen, *heights, field=0.3):
    for height in (0, *heights):
        pen.electron(height.imag)
    if field is not None:
        pen.field(field)


def closed_loop(pen, vertex, reach=0.5j):
    """A photon from `vertex` to a loop of the bound electron. Returns the loop's centre."""
    centre = vertex + reach * (1 + LOOP / abs(reach))
    pen.photon(vertex, vertex + reach)
    pen.loop(centre)
    return centre


def dirac_value(pen):
    lines(pen, field=MIDDLE)


def finite_nucleus(pen):
    lines(pen, field=0.7)
    pen.photon(1.6, 1.6 + 0.75j)
    pen.nucleus(1.6 + 0.85j, 0.22)
    pen.words(1.3 + 0.97j, "nucleus", align="right")


def photons(*ends):
    """Between two electrons, each from a place on the lower line to one on the upper."""

    def draw(pen):
        lines(pen, SECOND)
        for lower, upper in ends:
            pen.photon(lower, upper + SECOND)

    return draw


def three_electrons(pen):
    lines(pen, SECOND / 2, SECOND)
    pen.photon(0.9, 0.9 + SECOND / 2)
    pen.photon(1.7 + SECOND / 2, 1.7 + SECOND)


def self_energies(*arcs, field=0.25):
    """An arc from right to left lies below the line."""

    def draw(pen):
        lines(pen, field=field)
        for start, end in arcs:
            pen.arc(start, end)

    return draw


def electric_loop(pen):
    lines(pen, field=0.7)
    closed_loop(pen, 1.6)


def magnetic_loop(pen):
    lines(pen, field=None)
    pen.field(closed_loop(pen, MIDDLE) + LOOP, 1)


def screened_self_energy(photon, start, end):
    def draw(pen):
        photons((photon, photon))(pen)
        pen.arc(end, start)

    return draw


def screened_loop(pen):
    photons((0.9, 0.9))(pen)
    closed_loop(pen, 1.7, 0.4j)


def loop_in_exchange(pen):
    lines(pen, SECOND)
    top = closed_loop(pen, 1.3, SECOND / 2 - LOOP * UP) + LOOP * UP
    pen.photon(top, 1.3 + SECOND)


def self_energy_and_loop(pen):
    self_energies((0.6, 1.6))(pen)
    closed_loop(pen, 2.05)


def two_loops(pen):
    lines(pen)
    closed_loop(pen, 1.0)
    closed_loop(pen, 1.8)


def photon_in_loop(pen):
    lines(pen)
    radius = 0.36
    centre = 1.3 + (0.45 + radius) * UP
    pen.photon(1.3, centre - radius * UP)
    pen.loop(centre, radius)
    pen.photon(centre - radius, centre + radius)


def loop_in_self_energy(pen):
    lines(pen, field=0.25)
    start, end = 0.65, 2.2
    radius = (end - start) / 2
    hidden = 2 * math.asin(LOOP / (2 * radius)) / math.pi  # the share of the arc, on each side of its top
    pen.arc(start, end, 0, 0.5 - hidden)
    pen.arc(start, end, 0.5 + hidden, 1)
    pen.loop(start + radius + radius * UP)


def light_by_light(pen):
    lines(pen, field=None)
    centre = MIDDLE + 0.7j
    pen.loop(centre, bound=False)
    corners = [cmath.exp(1j * math.pi * quarter / 4) for quarter in (1, 3, 5, 7)]
    pen.field(centre + LOOP * corners[0], corners[0])
    pen.photon(centre + LOOP * corners[1], centre + 0.7 * corners[1])
    pen.nucleus(centre + 0.7 * corners[1], 0.11)
    pen.words(centre + 0.7 * corners[1] - 0.16 + 0.12j, "nucleus", align="right")
    pen.photon(centre + LOOP * corners[2], MIDDLE - centre.imag)
    pen.photon(centre + LOOP * corners[3], MIDDLE + centre.imag)


def with_nucleus(pen, *places):
    lines(pen)
    pen.moving_nucleus(SECOND.imag)
    pen.words(SECOND - 0.1j, "nucleus", align="left")
    for place in places:
        pen.photon(place, place + SECOND)


def one_electron_recoil(pen):
    with_nucleus(pen, 1.1, 1.9)


def two_electron_recoil(pen):
    lines(pen, SECOND)
    pen.moving_nucleus(SECOND.imag / 2)
    pen.words(SECOND / 2 - 0.1j, "nucleus", align="left")
    pen.photon(1.1, 1.1 + SECOND / 2)
    pen.photon(1.9 + SECOND / 2, 1.9 + SECOND)


def radiative_recoil(pen):
    with_nucleus(pen, 1.2, 1.8)
    pen.arc(2.15, 0.85)


def nuclear_polarization(pen):
    with_nucleus(pen, 1.1, 1.9)
    pen.excited_nucleus(1.1 + SECOND, 1.9 + SECOND)


STRIPS = {
    "dirac": {"Dirac value": dirac_value, "finite nucleus": finite_nucleus},
    "exchange": {
        "one photon": photons((1.3, 1.3)),
        "two photons:\nladder": photons((0.9, 0.9), (1.7, 1.7)),
        "two photons:\ncrossed": photons((0.8, 1.9), (1.9, 0.8)),
        "two photons:\nthree electrons": three_electrons,
        "three photons\nand more": photons((0.8, 0.8), (1.4, 1.4), (2.0, 2.0)),
    },
    "one-loop": {
        "self-energy:\nwave function": self_energies((0.8, 2.1), field=0.35),
        "self-energy:\nvertex": self_energies((0.55, 1.85), field=MIDDLE),
        "vacuum polarisation:\nelectric loop": electric_loop,
        "vacuum polarisation:\nmagnetic loop": magnetic_loop,
    },
    "screened": {
        "self-energy:\nwave function": screened_self_energy(0.75, 1.15, 2.2),
        "self-energy:\nvertex": screened_self_energy(1.4, 0.85, 1.95),
        "vacuum polarisation:\nwave function": screened_loop,
        "vacuum polarisation:\nin the photon": loop_in_exchange,
    },
    "two-loops": {
        "SESE:\nloop after loop": self_energies((0.5, 1.25), (1.5, 2.25), field=0.2),
        "SESE:\nnested": self_energies((0.55, 2.25), (0.95, 1.85)),
        "SESE:\noverlapping": self_energies((0.6, 1.7), (2.2, 1.1)),
        "SEVP": self_energy_and_loop,
        "VPVP:\ntwo loops": two_loops,
        "VPVP:\nKällén-Sabry": photon_in_loop,
        "S(VP)E": loop_in_self_energy,
        "light by light": light_by_light,
    },
    "nucleus": {
        "recoil:\none electron": one_electron_recoil,
        "recoil:\ntwo electrons": two_electron_recoil,
        "radiative recoil": radiative_recoil,
        "nuclear polarisation": nuclear_polarization,
    },
}


def figure_of(diagrams):
    """More than five diagrams would be too small in one row."""
    rows = 1 if len(diagrams) <= 5 else 2
    columns, top, height = math.ceil(len(diagrams) / rows), 1.55, 3.05
    width = columns * (WIDTH + GAP)
    figure = Figure((width * INCHES, rows * height * INCHES), facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(top - rows * height, top))
    axes.set_axis_off()
    for n, (label, draw) in enumerate(diagrams.items()):
        row, column = divmod(n, columns)
        pen = Pen(axes, complex(GAP / 2 + column * (WIDTH + GAP), -row * height))
        draw(pen)
        pen.words(MIDDLE - 0.82j, label, size=8.5)
    return figure


def svg_of(figure):
    """With no date, and no more digits than a screen can show."""
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    short = re.sub(r"(\.\d\d)\d+", r"\1", text.getvalue())
    short = re.sub(r' clip-path="[^"]*"', "", re.sub(r"\s+", " ", short))
    short = short.replace("'DejaVu Serif'", "'DejaVu Serif', Georgia, serif")
    return short.replace("> <", ">\n<").strip() + "\n"


def main():
    FOLDER.mkdir(exist_ok=True)
    with matplotlib.rc_context(STYLE):
        for name, diagrams in STRIPS.items():
            (FOLDER / f"diagrams-{name}.svg").write_text(svg_of(figure_of(diagrams)), encoding="utf-8")


if __name__ == "__main__":
    main()
