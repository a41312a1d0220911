"""A computed number beside a published one, and the verdict on it."""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from boundqed.inputs.numbers import parse_number
from boundqed.records import Row, Term
from boundqed.report.notation import Number
from boundqed.work import Estimate

Verdict = Literal["agrees", "too coarse", "DISAGREES", "FAILED"]

MICRO = 1e-6
_WIDEST = 2  # a total's uncertainty may be this many times the paper's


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
    """`bar` bounds the difference and `widest` the computed uncertainty. Both are unscaled."""

    ion: str
    item: str
    computed: Number
    published: Number
    bar: float
    widest: float = math.inf

    @property
    def difference(self) -> float:
        return self.computed.value - self.published.value

    def verdict(self, accuracy: str) -> Verdict:
        """The bars are the same at every accuracy. A quick run that cannot resolve one is too coarse."""
        if abs(self.difference) <= self.bar and self.computed.uncertainty <= self.widest:
            return "agrees"
        if accuracy == "quick" and abs(self.difference) <= self.bar + self.computed.uncertainty:
            return "too coarse"
        return "DISAGREES"


def within_uncertainties(
    ion: str, item: str, computed: Number, published: Number, quoted: float | None = None
) -> Comparison:
    """Within the paper's uncertainty, ours and the rounding; ours being at most twice the paper's.

    `quoted` is the uncertainty of the total, for a part that the paper prints without its own.
    """
    theirs = published.uncertainty if quoted is None else quoted
    rounding = 0.5 * 10.0 ** (published.exponent - (published.decimals or 0))
    widest = _WIDEST * theirs if theirs else 2 * rounding
    return Comparison(ion, item, computed, published, theirs + computed.uncertainty + rounding, widest)
