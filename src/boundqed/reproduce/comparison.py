"""A computed number beside a published one, and the verdict on it."""

import math
import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal

from boundqed.effects.contract import Estimate
from boundqed.inputs.numbers import parse_number
from boundqed.results.records import Row, Term
from boundqed.results.views.notation import Number

Verdict = Literal["agrees", "moved", "too coarse", "TOO UNCERTAIN", "DISAGREES", "FAILED"]

MICRO = 1e-6
_WIDEST = 2  # times the paper's uncertainty


@cache
def paper() -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / "data" / "paper.toml").read_text(encoding="utf-8"))


def printed(text: str) -> Number:
    """A number of the paper, which remembers how many decimals it was printed with."""
    value, uncertainty = parse_number(text + "e-6")
    return Number(value, uncertainty or 0.0, -6, len(text.partition(".")[2].partition("(")[0]))


def micro(term: Term | Row | Estimate) -> Number:
    return Number(term.value, term.uncertainty, -6)


@dataclass(frozen=True)
class Comparison:
    """`bar` bounds the difference, and `widest` the uncertainty that can still count as agreement.

    Both are unscaled. Where `promised`, standard accuracy has to stay within `widest`. A number that we take
    from a screened start, and the paper from the Coulomb one, has moved if it is the value `moved_to`.
    """

    ion: str
    item: str
    computed: Number
    published: Number
    bar: float
    widest: float = math.inf
    promised: bool = False
    moved_to: Number | None = None

    @property
    def difference(self) -> float:
        return self.computed.value - self.published.value

    def verdict(self, accuracy: str) -> Verdict:
        """Tolerances are the same at every accuracy. A quick run that cannot resolve one is too coarse."""
        quick, excess = accuracy == "quick", abs(self.difference) - self.bar
        if excess > 0 and self.moved_to:
            excess = abs(self.computed.value - self.moved_to.value) - self.moved_to.uncertainty
            if excess <= 0:
                return "moved"
        if not excess <= 0:
            return "too coarse" if quick and excess <= self.computed.uncertainty else "DISAGREES"
        if self.computed.uncertainty > self.widest:
            return "TOO UNCERTAIN" if self.promised and not quick else "too coarse"
        return "agrees"


def within_uncertainties(
    ion: str, item: str, computed: Number, published: Number, quoted: float | None = None
) -> Comparison:
    """Within the paper's uncertainty, ours and the rounding. A large one of ours buys no agreement.

    `quoted` is the uncertainty of the total, for a part that the paper prints without its own.
    """
    theirs = published.uncertainty if quoted is None else quoted
    rounding = 0.5 * 10.0 ** (published.exponent - (published.decimals or 0))
    bar = theirs + computed.uncertainty + rounding
    return Comparison(ion, item, computed, published, bar, _WIDEST * (theirs or rounding))


def qed_total(ion: str, item: str, computed: Number, published: Number) -> Comparison:
    """As `within_uncertainties`, and it is a failure if ours is more than twice the paper's."""
    return replace(within_uncertainties(ion, item, computed, published), promised=True)
