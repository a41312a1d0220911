"""How a reader wants budgets set out."""

from dataclasses import dataclass
from typing import Literal, get_args

from boundqed.errors import InputError
from boundqed.inputs.choices import choose, shorten

Layout = Literal["columns", "lines"]

_A_FEW = range(2, 7)


@dataclass(frozen=True)
class View:
    """Each budget is a column, or a line; without a `layout` their number decides. `parts` opens the rows."""

    layout: Layout | None = None
    parts: bool = False

    def changed(self, layout: object, parts: object) -> "View":
        """By what a user typed; None changes nothing."""
        if parts is not None and not isinstance(parts, bool):
            raise InputError(f"parts is True or False, not {shorten(parts)}.")
        layouts: tuple[Layout, ...] = get_args(Layout)
        return View(
            self.layout if layout is None else choose("layout", layout, layouts),
            self.parts if parts is None else parts,
        )

    def side_by_side(self, count: int, suited: bool) -> bool:
        """For `count` budgets; those that are `suited` stand so unasked, if they are few."""
        if self.layout:
            return self.layout == "columns" and count > 0
        return (suited and count in _A_FEW) or (self.parts and count > 1)
