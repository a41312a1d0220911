"""A panel of a figure, and the choice of one by its letter or its name."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from matplotlib.axes import Axes

from boundqed.errors import InputError


@dataclass(frozen=True)
class Panel:
    """`note` heads the legend. `height` is in inches. A `wide` panel would like both columns to itself."""

    name: str
    draw: Callable[[Axes], None]
    note: str = ""
    height: float = 2.4
    wide: bool = False


def letter(index: int) -> str:
    """After z come aa, bb and so on."""
    rounds, place = divmod(index, len(ascii_lowercase))
    return ascii_lowercase[place] * (rounds + 1)


def name_of(*words: str) -> str:
    """A name that can be typed in a shell without quotes."""
    return "-".join(re.findall(r"[^\W_]+(?:/\d)?", " ".join(words).casefold()))


def chosen(panels: Sequence[Panel], wanted: str | None) -> Sequence[Panel]:
    if wanted is None:
        return panels
    by_letter = {letter(n): panel for n, panel in enumerate(panels)}
    by_name = {panel.name: panel for panel in reversed(panels)}
    if found := (by_name | by_letter).get(name_of(wanted)):
        return [found]
    raise InputError(f"This figure has no panel {wanted[:40]!r}. It has {listed(panels)}.")


def listed(panels: Sequence[Panel]) -> str:
    return ", ".join(f"({letter(n)}) {panel.name}" for n, panel in enumerate(panels))
