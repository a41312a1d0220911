"""The comparisons of a reproduction, as one report and as a folder of files."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from boundqed.reproduce.checks import Part
from boundqed.reproduce.comparison import Comparison, Verdict, paper
from boundqed.reproduce.tables import LAYOUTS
from boundqed.results import Budget, Result
from boundqed.results.codec import SCHEMA
from boundqed.results.files import Format, write_file
from boundqed.results.views.flat import FlatRow
from boundqed.results.views.formats import render
from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import Line, Sheet
from boundqed.results.views.text import to_markdown, to_markdown_page
from boundqed.version import VERSION

_TITLE = "Reproduction of Yerokhin et al. (2021)"
_COLUMNS = ("ion", "quantity", "computed", "published", "difference", "tolerance", "verdict")
_COARSE = "'Too coarse' means that the computed uncertainty is too large to decide: raise the accuracy."
_MOVED = (
    "'Moved' is no failure. The paper sums the series in 1/Z from the Coulomb potential, and takes its last "
    "rows from the limit of small Z. We take each sum from a screening potential, which holds the "
    "relativistic part of those orders too, and does not leave 2s and 2p nearly degenerate."
)


@dataclass(frozen=True)
class Section:
    """One part of the paper. `results` has an entry for each check that could be computed."""

    name: str
    part: Part
    results: Sequence[Sequence[Result | Budget]]
    comparisons: Sequence[Comparison]
    errors: Sequence[str]

    @property
    def judged(self) -> bool:
        return bool(self.comparisons or self.errors)

    def tables(self) -> list[Sheet]:
        return LAYOUTS[self.name](self.results) if self.name in LAYOUTS and self.results else []

    def budgets(self) -> list[Sheet]:
        """The comparisons leave out rows of Table IV, so every report shows it whole."""
        return self.tables() if self.name == "table4" else []


@dataclass(frozen=True)
class Report:
    sections: Sequence[Section]
    accuracy: str

    @property
    def passed(self) -> bool:
        return set(self._verdicts()) <= {"agrees", "moved", "too coarse"}

    def summary(self) -> str:
        count = self._verdicts()
        others = {
            "moved": "moved by the screening potential",
            "DISAGREES": "in disagreement",
            "FAILED": "not computed",
        }
        rest = "".join(f", {n} {others.get(v, v.lower())}" for v, n in count.items() if v != "agrees")
        return f"{count['agrees']} of {count.total()} comparisons agree{rest}, at {self.accuracy} accuracy."

    def render(self, format: Format, width: int | None = None) -> str:
        rows = [row for section in self.sections for row in self._rows(section)]
        if format == "json":
            head = {
                "schema": SCHEMA,
                "version": VERSION,
                "source": paper()["source"],
                "accuracy": self.accuracy,
            }
            return json.dumps({**head, "passed": self.passed, "comparisons": rows}, indent=2) + "\n"
        opening = Sheet(_TITLE, [], [], notes=self._opening())
        sheets = [sheet for s in self.sections if s.judged for sheet in (*s.budgets(), self._sheet(s))]
        return render(format, [*sheets, opening], rows, width)

    def markdown(self) -> str:
        blocks = [f"# {_TITLE}\n", *(note + "\n" for note in self._opening())]
        for section in self.sections:
            blocks.append(f"## {section.part.title}\n")
            if section.name == "table1":
                blocks += map(to_markdown, section.tables())
            if budgets := section.budgets():
                blocks.append(to_markdown_page(budgets, level=3))
            if section.name == "figure" and section.results:
                blocks.append("![The two-photon term against Z](figure.png)\n")
            if section.judged:
                blocks.append(to_markdown(self._sheet(section)))
        return "\n".join(blocks)

    def write(self, folder: Path) -> None:
        for section in self.sections:
            if section.name != "figure":
                sheets, rows = [*section.tables(), self._sheet(section)], self._rows(section)
                write_file(folder / f"{section.name}.csv", render("csv", sheets, rows))
                write_file(folder / f"{section.name}.tex", render("latex", sheets, rows))
            elif section.results:
                from boundqed.reproduce.figure import draw_figure
                from boundqed.results.views.plots import save_figure

                figure = draw_figure(section.results)  # type: ignore[arg-type]
                save_figure(figure, folder / "figure.png")
                save_figure(figure, folder / "figure.pdf")
        write_file(folder / "report.md", self.markdown())

    def _opening(self) -> list[str]:
        notes = [
            f"Computed by boundqed {VERSION}; published by {paper()['source']}. "
            "Values of g are in units of 1e-6.",
            self.summary(),
        ]
        verdicts = self._verdicts()
        return notes + [_MOVED] * ("moved" in verdicts) + [_COARSE] * ("too coarse" in verdicts)

    def _verdicts(self) -> Counter[Verdict]:
        return Counter(row["verdict"] for section in self.sections for row in self._rows(section))

    def _sheet(self, section: Section) -> Sheet:
        lines = []
        for item in section.comparisons:
            power = item.published.exponent
            sizes = [Number(size, 0, power, 6 if power else 2) for size in (item.difference, item.bar)]
            cells = [item.ion, item.item, item.computed, item.published, *sizes, item.verdict(self.accuracy)]
            lines.append(Line(cells))  # type: ignore[arg-type]
        notes = [section.part.bars, *(f"FAILED: {error}" for error in section.errors)]
        caption = (
            f"Comparison with {paper()['source']}. {section.part.title}. Values of g are in units of 1e-6."
        )
        return Sheet(section.part.title, _COLUMNS, lines, notes=notes, caption=caption)

    def _rows(self, section: Section) -> list[FlatRow]:
        rows: list[FlatRow] = [
            {
                "part": section.name,
                "ion": item.ion,
                "quantity": item.item,
                "computed": item.computed.value,
                "computed_uncertainty": item.computed.uncertainty,
                "published": item.published.value,
                "published_uncertainty": item.published.uncertainty,
                "difference": item.difference,
                "bar": item.bar,
                "verdict": item.verdict(self.accuracy),
            }
            for item in section.comparisons
        ]
        return rows + [
            {"part": section.name, "verdict": "FAILED", "error": error} for error in section.errors
        ]
