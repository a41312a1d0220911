"""The commands, as Typer sees them. What they do is in `actions`, which --help does not load."""

from collections.abc import Sequence
from copy import copy
from inspect import Parameter, Signature
from typing import Annotated, Any

import typer

from boundqed.cli import parameters as p
from boundqed.inputs.commands import OF_A_NUCLEUS, Command, commands
from boundqed.version import VERSION

_EXAMPLES = {
    "budget": (
        "Si-28",
        "C-12 O-16 Si-28 Ca-40 -o table.tex",
        "118Sn49+ --parts --plot tin.png",
        "U-238 --of energy --unit ev -o uranium.tex",
        "209Bi82+ --of splitting --unit nm",
    ),
    "difference": (
        "Ca-40 Ca-48",
        "U-238:2p1/2 U-238:2s --of energy --unit ev",
        "Sn47+ Sn49+ --weight auto",
        "209Bi80+ 209Bi82+ --of splitting --weight auto",
    ),
    "lines": (
        "Ar16+ --plot levels.png",
        "18..26 --electrons 2 --line w --unit angstrom",
        "U91+ --line lyman-alpha1 --unit kev",
        "Ca-40 Ca-44 Ca-48 --line 2p3/2-2s -o king.csv",
        "Ar13+ --unit nm --air",
    ),
    "trap": (
        "12C5+ --field 3.76",
        "28Si13+ --ratio '3912.86606499(19)'",
        "3He+ --field 5.7 --plot levels.png",
    ),
    "infer": (
        "electron-mass 12C5+ --ratio '4376.21050087(12)'",
        "radius 20Ne9+ 22Ne9+ --measured '13.475(1)e-9'",
        "moment 209Bi82+ --measured '243.821(6)' --unit nm",
        "boson 20Ne9+ 22Ne9+ --plot bound.png",
    ),
    "g": ("Si-28", "Si-28 --potential kohn-sham --max-order all", "6..20 --accuracy quick --plot scan.png"),
    "energy": ("U-238 --state 2p1/2 --potential kohn-sham --unit ev", "Ar16+ --state 2^1P1 --unit ev"),
    "hfs": ("Bi-209 --magnetization ball", "Bi-209 --moment '4.092(2)'"),
    "radiative": (
        "118Sn49+",
        "209Bi82+ --of hfs",
        "Ca-40 --of energy --unit ev",
        "10..20 --electrons 1 --plot loops.png",
    ),
    "two-loop": ("U91+ --of energy --unit ev", "Ca-40"),
    "recoil": ("Ca-40 Ca-48", "U91+ --of energy --unit ev"),
}


def _examples(*lines: str) -> str:
    """The backspace keeps Click from joining the lines."""
    return "\b\nExamples:\n" + "\n".join(f"  boundqed {line}" for line in lines)


app = typer.Typer(
    help="Bound-state QED: the energies and lines of H-, He-, Li- and B-like ions, and the g factor and "
    "hyperfine splitting of all but He-like ones.",
    epilog=_examples(
        "budget Si-28", "budget 118Sn49+", "difference Ca-40 Ca-48", "lines Ar16+", "trap 12C5+", "g --help"
    ),
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # plain help appears in half the time
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"boundqed {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Holds the options that come before a command."""


def _add_calculation(command: Command) -> None:
    """The calculations differ only in a few options, so each signature is built from its keywords."""

    def run(ions: list[str] | None, ion_file: str | None, **options: Any) -> None:
        from boundqed.cli import actions

        raise typer.Exit(actions.calculate(command, ions or [], ion_file, options))

    kinds: dict[str, Any] = {"what": p.Unknown} if command.has_unknown else {}
    kinds |= {"ions": p.IonNames, "ion_file": p.IonFile}
    if "of" in command.keywords:
        kinds["of"] = p.of(command.of)
    if command.group:
        kinds["max_order"] = p.max_order(command.group.orders)
    kinds |= {name: kind for name, kind in p.BY_KEYWORD.items() if name in command.keywords}
    if command.pair != "never":
        kinds |= {name: p.of_each_ion(name) for name in OF_A_NUCLEUS}
    run.__annotations__ = kinds
    run.__signature__ = Signature(  # type: ignore[attr-defined]
        [
            Parameter(
                name,
                Parameter.KEYWORD_ONLY,
                default={"no_cache": False, "air": False, "parts": False, "what": Parameter.empty}.get(name),
                annotation=kind,
            )
            for name, kind in kinds.items()
        ]
    )
    examples = (f"{command.name} {line}" for line in _EXAMPLES.get(command.name, ("Si-28",)))
    app.command(command.name, help=command.summary, epilog=_examples(*examples))(run)


for _command in commands().values():
    _add_calculation(_command)

_PARTS = ("table1", "table2", "table3", "table4", "contours", "nrqed", "figure")


@app.command(epilog=_examples("reproduce", "reproduce table2 table4 --ion Si -o check"))
def reproduce(
    parts: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PART", help=f"{', '.join(_PARTS)}. Default: all.", autocompletion=p.completing(_PARTS)
        ),
    ] = None,
    ions: Annotated[
        list[str] | None,
        typer.Option("--ion", metavar="ION", help="Only these of its ions: Si, or 6..20. May be repeated."),
    ] = None,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="DIR", help="The folder for report, tables and figure.")
    ] = "reproduction",
    accuracy: p.Accuracy = None,
    format: p.Format = None,
    workers: p.Workers = None,
    scheduler: p.Scheduler = None,
    cache_dir: p.CacheDir = None,
    no_cache: p.NoCache = False,
) -> None:
    """The paper's tables and figure, computed and compared."""
    from boundqed.cli import actions

    run = {"workers": workers, "scheduler": scheduler, "cache_dir": cache_dir, "no_cache": no_cache}
    raise typer.Exit(actions.reproduce(parts or [], ions or [], output, accuracy, format, run))


@app.command(epilog=_examples("calibrate", "calibrate Ar 50 --electrons 3 -o cases.csv"))
def calibrate(
    ions: Annotated[
        list[str] | None,
        typer.Argument(metavar="ELEMENT", help="Ar, 18 or 10..14. Default: eight from Be to U."),
    ] = None,
    electrons: Annotated[
        str | None, typer.Option("--electrons", metavar="N", help="2, 3 or 5. Default: all.")
    ] = None,
    format: p.Format = None,
    output: p.Output = None,
    workers: p.Workers = None,
    scheduler: p.Scheduler = None,
    cache_dir: p.CacheDir = None,
    no_cache: p.NoCache = False,
) -> None:
    """Try the rules for the orders left out on series whose sums are known."""
    from boundqed.cli import actions

    run = {"workers": workers, "scheduler": scheduler, "cache_dir": cache_dir, "no_cache": no_cache}
    actions.calibrate(ions or [], electrons, format, output, run)


@app.command(epilog=_examples("show scan.json --format latex", "show scan.json --plot scan.pdf"))
def show(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A result saved as JSON.")],
    unit: p.Unit = None,
    air: p.Air = False,
    layout: p.Layout = None,
    parts: p.Parts = False,
    format: p.Format = None,
    output: p.Output = None,
    plot: p.Plot = None,
    panel: p.Panel = None,
    columns: p.Columns = None,
) -> None:
    """A saved result in another format or unit, without computing."""
    from boundqed.cli import actions

    table = {"unit": unit, "air": air, "layout": layout, "parts": parts, "format": format, "output": output}
    actions.show(file, {**table, "plot": plot, "panel": panel, "columns": columns})


@app.command(epilog=_examples("cache", "cache clear"))
def cache(
    action: Annotated[
        str,
        typer.Argument(
            metavar="ACTION", help="show or clear.", autocompletion=p.completing(("show", "clear"))
        ),
    ] = "show",
    cache_dir: p.CacheDir = None,
    format: p.Format = None,
) -> None:
    """Show or clear the finished work that is kept on disk."""
    from boundqed.cli import actions

    actions.cache(action, cache_dir, format)


def app_for(arguments: Sequence[str]) -> typer.Typer:
    """With only the command that they begin with, if any: Typer takes its time over each."""
    named = [own for own in app.registered_commands if own.name and [own.name] == list(arguments[:1])]
    lean = copy(app)
    lean.registered_commands = named or app.registered_commands
    return lean
