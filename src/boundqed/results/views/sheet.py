"""A table before it has a format. Every string in it is plain text, which each format must escape."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

from boundqed.results.views.notation import Number

Cell = str | Number


@dataclass(frozen=True)
class Line:
    cells: Sequence[Cell]
    indent: int = 0
    rule_above: bool = False
    heading: bool = False
    marks: bool = False  # it holds the footnote marks of the numbers in the line above


@dataclass(frozen=True)
class Sheet:
    """`facts` stand above the table; `answers`, the numbers to quote, and `notes` stand below it.

    The first `keys` columns say what a line is about. They are repeated if the table has to be cut, and so
    are the last `tail`. In LaTeX a `caption` takes the place of the title and the facts.
    """

    title: str
    columns: Sequence[str]
    lines: Sequence[Line]
    facts: Sequence[tuple[str, str]] = ()
    notes: Sequence[str] = ()
    answers: Sequence[tuple[str, Number, str]] = ()  # name, number and unit
    keys: int = 1
    tail: int = 0
    caption: str = ""

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(line.cells[column], Number) for line in self.lines)

    def without_empty_columns(self) -> "Sheet":
        kept = [i for i in range(len(self.columns)) if any(line.cells[i] != "" for line in self.lines)]
        return self.with_columns(kept)

    def with_columns(self, kept: Sequence[int]) -> "Sheet":
        return replace(
            self,
            columns=[self.columns[i] for i in kept],
            lines=[replace(line, cells=[line.cells[i] for i in kept]) for line in self.lines],
            keys=sum(i < self.keys for i in kept),
        )

    def answer_texts(self) -> list[str]:
        return [f"{name} = {number} {unit}".rstrip() for name, number, unit in self.answers]


def printable(text: str) -> str:
    """One line, without the control and direction characters that could steer a terminal or hide text."""
    if text.isprintable():
        return text
    spaced = (" " if letter.isspace() else letter for letter in text)
    return "".join("?" if unicodedata.category(letter) in ("Cc", "Cf", "Cs") else letter for letter in spaced)


def split_at_point(number: Number) -> tuple[str, str]:
    """The digits before the decimal point, and the rest: columns of numbers are aligned between them."""
    text = str(number)
    cut = min((text.index(mark) for mark in ".(" if mark in text), default=len(text))
    return text[:cut], text[cut:]
