"""The calculations that a user can ask for, and the keywords that each takes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from boundqed.effects import EFFECTS
from boundqed.effects.contract import STRUCTURE, Group
from boundqed.errors import InputError
from boundqed.inputs.choices import choose, suggestion
from boundqed.physics.observables import HYPERFINE

_ION = (
    "electrons",
    "state",
    "nucleus",
    "rms_radius",
    "nuclear_mass",
    "inverse_alpha",
    "potential",
    "accuracy",
)
_EXCHANGE = ("method", "gauge", "contour", "splines", "max_multipole")
_OUTPUT = ("format", "output", "plot", "panel", "columns")
_OF_BUDGETS = ("layout", "parts")
MAGNETISM = ("magnetization", "magnetic_radius", "bohr_weisskopf", "moment", "spin")
MAGNETIZATIONS = ("point", "ball", "shell", "single-particle")
OF = ("g", "energy", "hfs", "splitting")
# What a difference takes once for each of two nuclides, in words.
OF_A_NUCLEUS = {
    "rms_radius": "rms radius",
    "nuclear_mass": "nuclear mass",
    "moment": "moment",
    "spin": "spin",
    "magnetic_radius": "magnetic radius",
    "bohr_weisskopf": "Bohr-Weisskopf fraction",
}
UNKNOWNS = ("electron-mass", "alpha", "radius", "moment", "magnetic-radius", "boson")
# What a laboratory knows of one ion, in words.
OF_AN_EXPERIMENT = {
    "ratio": "frequency ratio",
    "measured": "measurement",
    "ion_mass": "ion mass",
    "hyperfine_constant": "hyperfine constant",
}
RUN_KEYWORDS = ("workers", "scheduler", "executor", "cache_dir", "cache", "no_cache", "progress")


@dataclass(frozen=True)
class Command:
    """`group` holds the effects that it computes; a budget takes them all, and has none.

    of           what it can be asked for, the default first
    handler      "module:function" that makes the results of a request, from the command, ions and options
    pair         whether two ions mean the first less the second
    has_unknown  whether its first argument, the option `what`, is one of UNKNOWNS
    has_state    whether a result is of one state of its ion
    not_in_scan  what to do instead, if `scan` does not take it
    """

    name: str
    summary: str
    group: Group | None
    own_keywords: tuple[str, ...]
    of: tuple[str, ...] = OF
    handler: str = "boundqed.api.requests:compute"
    pair: Literal["never", "always", "optional"] = "never"
    has_unknown: bool = False
    has_state: bool = True
    not_in_scan: str = ""

    @property
    def keywords(self) -> tuple[str, ...]:
        orders = ("max_order",) if self.group else ()
        of = ("of",) if len(self.of) > 1 else ()
        units = () if self.of == ("g",) else ("unit",)
        magnetism = MAGNETISM if "hfs" in self.of else ()
        ion = (name for name in _ION if self.has_state or name != "state")
        return (*ion, *orders, *of, *units, *magnetism, *self.own_keywords, *_OUTPUT, *RUN_KEYWORDS)


def commands() -> dict[str, Command]:
    """A group of effects has a command of its name; the electronic structure has one an observable."""
    groups = dict.fromkeys(e.group for e in EFFECTS if e.group and e.group is not STRUCTURE)
    whole = ("air", "rows", *_EXCHANGE, *_OF_BUDGETS)
    every = [
        Command(
            "budget",
            "The whole g factor, energy or hyperfine splitting, row by row, beside experiment.",
            None,
            ("source", "ratio", "ion_mass", *whole),
        ),
        Command(
            "difference",
            "The budget of ion A less that of ion B, row by row.",
            None,
            ("weight", *whole),
            pair="always",
            not_in_scan="A difference is of two ions: call boundqed.difference(a, b).",
        ),
        Command(
            "lines",
            "The lines of an ion or along a sequence, beside experiment, with their isotope shifts.",
            None,
            ("line", "measured", "air", "rows", *_OF_BUDGETS),
            ("energy",),
            handler="boundqed.api.line_requests:compute_lines",
            has_state=False,
            not_in_scan="For the lines of several ions call boundqed.lines(ions).",
        ),
        Command(
            "trap",
            "What a Penning trap sees: the ion's mass, its frequency ratio, its levels in a field.",
            None,
            ("field", "ratio", "ion_mass", "hyperfine_constant", "rows", *MAGNETISM),
            ("g",),
            handler="boundqed.api.requests:compute_traps",
        ),
        Command(
            "infer",
            "A constant, a property of the nucleus or a new force, from a measurement.",
            None,
            ("measured", "ratio", "ion_mass", "boson_mass", "weight", "air", "rows"),
            handler="boundqed.api.inferences:infer",
            pair="optional",
            has_unknown=True,
            not_in_scan="For a list of measurements call boundqed.infer(what, ions).",
        ),
        Command(
            "g", "The g factor: the Dirac value and the electrons' interaction.", STRUCTURE, _EXCHANGE, ("g",)
        ),
        Command(
            "energy", "The valence electron's energy, order by order.", STRUCTURE, _EXCHANGE, ("energy",)
        ),
        Command(
            "hfs",
            "The hyperfine constant A and the splitting, order by order.",
            STRUCTURE,
            ("air", *_EXCHANGE),
            OF[2:],
        ),
        *(
            Command(group.name, group.summary, group, (), OF if _has_hyperfine(group) else OF[:2])
            for group in groups
        ),
    ]
    return {command.name: command for command in every}


def _has_hyperfine(group: Group) -> bool:
    return any(effect.group is group and effect.supports(HYPERFINE) for effect in EFFECTS)


def command_named(name: object) -> Command:
    """By its own name, or by that of its Python function."""
    known = commands()
    return known[{"g_factor": "g", "hyperfine": "hfs"}.get(str(name)) or choose("quantity", name, known)]


def check_keywords(command: Command, options: Mapping[str, Any]) -> None:
    for name in options:
        if name in command.keywords:
            continue
        if name == "state":
            raise InputError("A line has two states; name them like line='2p3/2-2s'.")
        if owners := [other.name for other in commands().values() if name in other.keywords]:
            raise InputError(f"The option '{name}' belongs to {', '.join(owners)}, not to {command.name}.")
        if name == "ions":
            raise InputError("For several ions, or a file of them, call boundqed.scan(ions).")
        hint = suggestion(name, command.keywords)
        raise InputError(f"Unknown option '{name}'{hint} The options are {', '.join(command.keywords)}.")
