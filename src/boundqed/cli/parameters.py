"""The options that commands share. They arrive as text, and are checked where Python's keywords are."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, get_args

import typer

from boundqed.effects import contract
from boundqed.physics import nucleus, problem


def completing(choices: Sequence[str]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [choice for choice in choices if choice.startswith(incomplete.lower())]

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
Of = Annotated[Text, _choice("--of", ("g", "energy"))]
Electrons = Annotated[
    Text, _option("--electrons", "N", "3 (default), 1 or 5, unless the ion's spelling says it.")
]
State = Annotated[
    Text,
    _option(
        "--state",
        "NAME",
        "Of the valence electron: 1s, 2s, 2p1/2, 2p3/2. Default: the ground state.",
        autocompletion=completing(get_args(problem.State)),
    ),
]
Potential = Annotated[
    Text,
    _option(
        "--potential",
        "NAME",
        f"The start: {', '.join(get_args(problem.PotentialName))}. Default: coulomb; kohn-sham in a budget "
        "and for five electrons.",
        autocompletion=completing(get_args(problem.PotentialName)),
    ),
]
Source = Annotated[
    Text, _choice("--source", ("computed", "published"), "The latter quotes Table IV of arXiv:2106.08095.")
]
Weight = Annotated[
    Text, _option("--weight", "W", "Multiplies B: 1 (default), a number, or auto to cancel the nuclear size.")
]
Nucleus = Annotated[Text, _choice("--nucleus", get_args(nucleus.NuclearModel))]
RmsRadius = Annotated[
    Text, _option("--rms-radius", "FM", "In place of the tabulated radius: 3.12 or '3.1224(24)'.")
]
NuclearMass = Annotated[
    Text, _option("--nuclear-mass", "U", "Of the bare nucleus, in place of the table's: '27.96925(1)'.")
]
_FOR_EACH = "Give it twice for two nuclides, the first ion's first."
OF_EACH_ION = {
    "rms_radius": Annotated[
        list[str] | None, _option("--rms-radius", "FM", f"In place of the tabulated radius. {_FOR_EACH}")
    ],
    "nuclear_mass": Annotated[
        list[str] | None, _option("--nuclear-mass", "U", f"Of the bare nucleus. {_FOR_EACH}")
    ],
}
InverseAlpha = Annotated[
    Text, _option("--inverse-alpha", "X", "1/alpha, in place of CODATA's: '137.035999206(11)'.")
]
Gauge = Annotated[Text, _choice("--gauge", get_args(problem.Gauge))]
Contour = Annotated[Text, _choice("--contour", get_args(contract.ContourName))]
Magnetization = Annotated[
    Text, _choice("--magnetization", ("point", "ball"), "A ball has the Bohr-Weisskopf effect.")
]
Moment = Annotated[Text, _option("--moment", "MU", "In nuclear magnetons, in place of the table's.")]
Spin = Annotated[Text, _option("--spin", "I", "The nuclear spin, like 9/2, in place of the table's.")]
Rows = Annotated[Text, _option("--rows", "FILE", "CSV or TOML that adds or replaces rows and measurements.")]

Accuracy = Annotated[Text, _choice("--accuracy", get_args(contract.Accuracy))]
Splines = Annotated[Text, _option("--splines", "N", "Fix the size of the radial basis.")]
MaxMultipole = Annotated[Text, _option("--max-multipole", "J", "Fix the last photon multipole.")]

Unit = Annotated[Text, _choice("--unit", ("hartree", "ev"), "", "--units")]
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

Workers = Annotated[
    int | None,
    _option("--workers", "N", "Local processes. Default: the cores this process may use."),
]
Scheduler = Annotated[
    Text, _option("--scheduler", "ADDRESS", "Run on the Dask scheduler at this address, or in this file.")
]
CacheDir = Annotated[Text, _option("--cache-dir", "DIR", "Where finished work is kept.")]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Keep no finished work, and use none.")]


def max_order(orders: Sequence[contract.Order]) -> Any:
    names = [str(orders[0]), *sorted(map(str, orders[1:]))]
    return Annotated[Text, _choice("--max-order", names, "The last order in the electrons' interaction.")]


# By keyword, in the order of --help. A command takes those that its Python function takes.
BY_KEYWORD: dict[str, Any] = {
    "of": Of,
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
    "format": Format,
    "output": Output,
    "plot": Plot,
    "workers": Workers,
    "scheduler": Scheduler,
    "cache_dir": CacheDir,
    "no_cache": NoCache,
}
