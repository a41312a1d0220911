"""The options that commands share. They arrive as text, and are checked where Python's keywords are."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, get_args

import typer

from boundqed.effects import contract
from boundqed.inputs.commands import MAGNETIZATIONS, UNKNOWNS
from boundqed.inputs.lines import LINE_NAMES
from boundqed.inputs.units import UNITS
from boundqed.physics import nucleus, problem
from boundqed.physics.configuration import STATES


def completing(choices: Sequence[str]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [choice for choice in choices if choice.lower().startswith(incomplete.lower())]

    return complete


def _option(name: str, metavar: str, help: str, *aliases: str, **more: Any) -> Any:
    return typer.Option(name, *aliases, metavar=metavar, help=help, show_default=False, **more)


def _choice(name: str, choices: Sequence[str], help: str = "", *aliases: str) -> Any:
    listed = ", ".join([f"{choices[0]} (default)", *choices[1:]])
    return _option(name, "NAME", f"{listed}. {help}".strip(), *aliases, autocompletion=completing(choices))


Text = str | None

IonNames = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="ION",
        help="Si-28, 28Si11+, 'Si XII', 'H-like Sn-118', U-238:2p1/2, silicon, 14; or a range such as 6..20.",
    ),
]
IonFile = Annotated[
    Text,
    _option("--ions", "FILE", "A list of ions, one a row, with optional columns for settings."),
]
Method = Annotated[Text, _choice("--method", get_args(contract.Method))]
Electrons = Annotated[
    Text, _option("--electrons", "N", "3 (default), 1, 2 or 5, unless the ion or its state says it.")
]
State = Annotated[
    Text,
    _option(
        "--state",
        "NAME",
        "1s, 2s, 2p1/2, 2p3/2. For an energy also H-like up to 5d5/2, and He-like 1S0, 2^3S1, 2^1S0, 2^3P0, "
        "2^3P1, 2^3P2, 2^1P1. Default: the ground state.",
        autocompletion=completing(sorted({state for states in STATES.values() for state in states})),
    ),
]
Line = Annotated[
    list[str] | None,
    _option(
        "--line",
        "NAME",
        "w, x, y, z, lyman-alpha1, balmer-alpha, fine-structure, ..., or two levels like 2p3/2-2s; several "
        "with commas. Default: the usual lines of the sequence.",
        "--lines",
        autocompletion=completing(LINE_NAMES),
    ),
]
Potential = Annotated[
    Text,
    _option(
        "--potential",
        "NAME",
        f"To start from: {', '.join(get_args(problem.PotentialName))}. Default: coulomb; kohn-sham in a "
        "budget and for five electrons.",
        autocompletion=completing(get_args(problem.PotentialName)),
    ),
]
Source = Annotated[
    Text, _choice("--source", ("computed", "published"), "The latter quotes Table IV of arXiv:2106.08095.")
]
Weight = Annotated[
    Text,
    _option(
        "--weight",
        "W",
        "Multiplies B: 1 (default), a number, or auto to cancel the nuclear size or magnetisation.",
    ),
]
Nucleus = Annotated[Text, _choice("--nucleus", get_args(nucleus.NuclearModel))]
RmsRadius = Annotated[
    Text, _option("--rms-radius", "FM", "In place of the tabulated radius: 3.12 or '3.1224(24)'.")
]
NuclearMass = Annotated[
    Text, _option("--nuclear-mass", "U", "Of the bare nucleus, in place of the table's: '27.96925(1)'.")
]
InverseAlpha = Annotated[
    Text, _option("--inverse-alpha", "X", "1/alpha, in place of CODATA's: '137.035999206(11)'.")
]
Gauge = Annotated[Text, _choice("--gauge", get_args(problem.Gauge))]
Contour = Annotated[Text, _choice("--contour", get_args(contract.ContourName))]
Magnetization = Annotated[
    Text,
    _option(
        "--magnetization",
        "NAME",
        f"{', '.join(MAGNETIZATIONS)}. Default: point in hfs, ball in radiative, and in a budget "
        "single-particle for one odd nucleon, else ball.",
        "--magnetisation",
        autocompletion=completing(MAGNETIZATIONS),
    ),
]
MagneticRadius = Annotated[
    Text, _option("--magnetic-radius", "FM", "The rms radius of the magnetisation. Default: the charge's.")
]
BohrWeisskopf = Annotated[
    Text, _option("--bohr-weisskopf", "EPS", "The fraction that it takes off the 1s value: '0.0103(5)'.")
]
Moment = Annotated[Text, _option("--moment", "MU", "In nuclear magnetons, in place of the table's.")]
Spin = Annotated[Text, _option("--spin", "I", "The nuclear spin, like 9/2, in place of the table's.")]
Rows = Annotated[Text, _option("--rows", "FILE", "CSV or TOML that adds or replaces rows and measurements.")]

Field = Annotated[Text, _option("--field", "T", "The magnetic field in tesla: adds frequencies and levels.")]
Ratio = Annotated[
    Text, _option("--ratio", "X", "The measured Larmor over cyclotron frequency: '4376.21050087(12)'.")
]
Measured = Annotated[
    Text,
    _option(
        "--measured", "X", "The measurement, in --unit: '13.475(1)e-9'. Default: the one that is shipped."
    ),
]
IonMass = Annotated[
    Text, _option("--ion-mass", "U", "In place of the one from the tabulated mass of the atom.")
]
HyperfineConstant = Annotated[
    Text, _option("--hyperfine-constant", "MHZ", "Your A, in place of the computed one.")
]
BosonMass = Annotated[Text, _option("--boson-mass", "EV", "Default: a curve, from 0 to 1 GeV.")]
Unknown = Annotated[
    str, typer.Argument(metavar="WHAT", help=f"{', '.join(UNKNOWNS)}.", autocompletion=completing(UNKNOWNS))
]

Accuracy = Annotated[Text, _choice("--accuracy", get_args(contract.Accuracy))]
Splines = Annotated[Text, _option("--splines", "N", "Fix the size of the radial basis.")]
MaxMultipole = Annotated[Text, _option("--max-multipole", "J", "Fix the last photon multipole.")]

Unit = Annotated[
    Text,
    _option(
        "--unit",
        "NAME",
        "hartree, ev, mev, kev, cm-1, hz to thz; for an interval also nm and angstrom. Default: hartree for "
        "an energy, mhz for A, ev for a splitting or a line.",
        "--units",
        autocompletion=completing([unit.lower() for unit in UNITS]),
    ),
]
Air = Annotated[bool, typer.Option("--air", help="A wavelength in standard air, not in vacuum.")]
Format = Annotated[
    Text,
    _choice(
        "--format",
        ("table", "json", "csv", "latex", "html", "markdown", "xlsx"),
        "An output file's ending also chooses it.",
    ),
]
Output = Annotated[Text, _option("--output", "FILE", "Write here, not to standard output (-).", "-o")]
Plot = Annotated[
    Text,
    _option("--plot", "FILE", "Draw the result in a png, pdf or svg file."),
]
Panel = Annotated[Text, _option("--panel", "NAME", "Draw only this panel: a, b, ..., or its name.")]
Columns = Annotated[int | None, _option("--columns", "N", "The plot's width in a journal's columns: 1 or 2.")]
Layout = Annotated[
    Text,
    _option(
        "--layout",
        "NAME",
        "columns: budgets side by side, the default for up to six except in csv. lines: a line for each.",
        autocompletion=completing(("columns", "lines")),
    ),
]
Parts = Annotated[bool, typer.Option("--parts", help="Open the rows: self-energy, vacuum polarisation, ...")]

Workers = Annotated[
    int | None,
    _option("--workers", "N", "Local processes. Default: the cores this process may use."),
]
Scheduler = Annotated[
    Text, _option("--scheduler", "ADDRESS", "Run on the Dask scheduler at this address, or in this file.")
]
CacheDir = Annotated[Text, _option("--cache-dir", "DIR", "Where finished work is kept.")]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Keep no finished work, and use none.")]


def of(choices: Sequence[str]) -> Any:
    return Annotated[
        Text, _choice("--of", choices, "Here hfs is the hyperfine constant A." * ("hfs" in choices))
    ]


def of_each_ion(keyword: str) -> Any:
    """An option that describes a nucleus, as a difference takes it."""
    single = get_args(BY_KEYWORD[keyword])[1]
    help = f"{single.help} For two nuclides give it twice, the first ion's first."
    return Annotated[list[str] | None, _option(f"--{keyword.replace('_', '-')}", single.metavar, help)]


def max_order(orders: Sequence[contract.Order]) -> Any:
    names = [str(orders[0]), *sorted(map(str, orders[1:]))]
    return Annotated[Text, _choice("--max-order", names, "The last order in the electrons' interaction.")]


# By keyword, in the order of --help. A command takes those that its Python function takes.
BY_KEYWORD: dict[str, Any] = {
    "line": Line,
    "field": Field,
    "measured": Measured,
    "ratio": Ratio,
    "ion_mass": IonMass,
    "hyperfine_constant": HyperfineConstant,
    "boson_mass": BosonMass,
    "weight": Weight,
    "electrons": Electrons,
    "state": State,
    "method": Method,
    "potential": Potential,
    "nucleus": Nucleus,
    "rms_radius": RmsRadius,
    "nuclear_mass": NuclearMass,
    "inverse_alpha": InverseAlpha,
    "magnetization": Magnetization,
    "magnetic_radius": MagneticRadius,
    "bohr_weisskopf": BohrWeisskopf,
    "moment": Moment,
    "spin": Spin,
    "source": Source,
    "rows": Rows,
    "gauge": Gauge,
    "contour": Contour,
    "accuracy": Accuracy,
    "splines": Splines,
    "max_multipole": MaxMultipole,
    "unit": Unit,
    "air": Air,
    "layout": Layout,
    "parts": Parts,
    "format": Format,
    "output": Output,
    "plot": Plot,
    "panel": Panel,
    "columns": Columns,
    "workers": Workers,
    "scheduler": Scheduler,
    "cache_dir": CacheDir,
    "no_cache": NoCache,
}
