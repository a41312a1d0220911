"""The keywords of the public functions: their types, what each means, and the check of their names."""

import functools
import inspect
import os
import textwrap
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from boundqed.inputs.commands import check_keywords, command_named, commands

P = ParamSpec("P")
R = TypeVar("R")

Text = str | None
Whole = int | None
Measured = float | str | tuple[float, float] | None
PathName = str | os.PathLike[str] | None
Spin = float | str | None
NameOrFunction = str | Callable[..., Any] | None
Progress = Callable[[float, float], None] | None

_MEANINGS = {
    "of": '"g", "energy", "hfs" for the hyperfine constant A, or "splitting" for E(F = I + j) less '
    "E(F = |I - j|); the function hyperfine takes the last two, and recoil the first two",
    "line": 'the usual lines of the sequence; or a name like "w", "lyman-alpha1" and "balmer-alpha", two '
    'levels like "2p3/2-2s", or a list of these',
    "field": "the magnetic field in tesla, perhaps with its uncertainty",
    "ratio": 'the measured Larmor over cyclotron frequency, like "4376.21050087(12)"',
    "measured": "the measured value, in `unit` and with its uncertainty",
    "ion_mass": "in u: from the tabulated mass of the atom, or yours, written like the radius",
    "hyperfine_constant": "A in MHz: the computed one, or yours",
    "boson_mass": "in eV; without it, every mass from 0 to 1 GeV",
    "electrons": "3 (Li-like), 1 (H-like), 2 (He-like) or 5 (B-like), unless the ion or its state says it",
    "state": 'the lowest, or "1s", "2s", "2p1/2", "2p3/2"; for an energy also H-like up to "5d5/2", and '
    'He-like "1S0", "2^3S1", "2^1S0", "2^3P0", "2^3P1", "2^3P2", "2^1P1"',
    "nucleus": '"fermi" ("sphere" for H and He), "sphere", "point"',
    "rms_radius": 'in fm: the tabulated one, a number, or text like "3.1224(24)"',
    "nuclear_mass": "of the bare nucleus, in u: the tabulated one, or yours, written like the radius",
    "inverse_alpha": "1/alpha: that of CODATA 2022, or yours, written like the radius",
    "potential": 'to start from: "coulomb" ("kohn-sham" in a budget and for five electrons), "core-hartree", '
    '"dirac-hartree", "kohn-sham", "dirac-slater", or a function that gives a screening potential in '
    "hartree, without the nucleus's, at r in bohr",
    "accuracy": '"standard", "quick", "high"',
    "max_order": "the last order in the electrons' interaction",
    "source": '"computed", or "published" for the rows that Table IV of arXiv:2106.08095 quotes',
    "weight": '1, a number that multiplies B, or "auto" to cancel the nuclear size or magnetisation',
    "rows": "your own rows and measurements: a file, a dict or a DataFrame",
    "unit": '"hartree" for an energy, "MHz" for A, "eV" for a splitting or a line; or "meV", "keV", '
    '"cm-1", "Hz" to "THz", and for an interval "nm" or "angstrom"',
    "air": "True gives a wavelength in standard air, not in vacuum",
    "magnetization": '"point", "ball", "shell", "single-particle", or a function that gives the share '
    'of the moment inside r in fm. The default is "point" in hyperfine, "ball" in radiative, and in a '
    'budget "single-particle" if the nucleus has one odd nucleon',
    "magnetic_radius": "the rms radius of the magnetisation in fm: that of the charge, or yours",
    "bohr_weisskopf": "the fraction that the magnetisation takes off the 1s value, in place of the model's",
    "moment": "the nuclear magnetic moment in nuclear magnetons, in place of the tabulated one",
    "spin": 'the nuclear spin, like 4.5 or "9/2", in place of the tabulated one',
    "method": 'of photon exchange: "qed", "mbpt", "mbpt-neg"',
    "gauge": 'of photon exchange: "feynman", "coulomb"',
    "contour": 'of photon exchange: "cx", "wick"',
    "splines": "fixes the size of photon exchange's radial basis",
    "max_multipole": "fixes the last multipole of photon exchange",
    "layout": 'of several budgets: "columns" sets them side by side, as up to six are anyway, and "lines" '
    "gives each a line",
    "parts": "True opens the rows, to show the self-energy and the vacuum polarisation apart",
    "format": 'of `output`: by its ending, or "table", "json", "csv", "latex", "html", "markdown", "xlsx"',
    "output": "a file to write the result to",
    "plot": "a .png, .pdf or .svg file to draw it in",
    "panel": 'of the plot: all, or one by its letter, like "a", or by its name',
    "columns": "the plot's width in columns of a journal's page, 1 or 2",
    "workers": "local processes; by default one for each core",
    "scheduler": "the address or the scheduler file of a Dask cluster to run on",
    "executor": "a Dask client or a concurrent.futures executor to run on",
    "cache_dir": "where finished work is kept",
    "cache": "False keeps no finished work, and uses none",
    "no_cache": "True does the same",
    "progress": "a function that is called with the work done and the work in all",
}
_ERRORS = "Raises InputError before any calculation, or CalculationError. Both are BoundQEDError."


@functools.cache
def _entry(name: str) -> str:
    return textwrap.fill(_MEANINGS[name], 100, initial_indent=f"{name:<16}", subsequent_indent=" " * 16)


def documented(function: Callable[P, R]) -> Callable[P, R]:
    """Lists the keywords in the docstring, and makes a misspelt one an InputError with the right one."""
    parameters = inspect.signature(function).parameters
    lines = [_entry(name) for name in _MEANINGS if name in parameters]
    heading = "Keywords, with the default first; None also stands for it:"
    function.__doc__ = "\n\n".join([inspect.getdoc(function) or "", heading, "\n".join(lines), _ERRORS])

    @functools.wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> R:
        unknown = {name: value for name, value in kwargs.items() if name not in parameters}
        is_scan = "quantity" in parameters
        check_keywords(commands()["g"] if is_scan else command_named(function.__name__), unknown)
        return function(*args, **kwargs)

    return checked
