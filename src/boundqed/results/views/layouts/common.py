"""What the tables of results and of budgets share."""

from collections.abc import Sequence

from boundqed.results.records import Failure
from boundqed.results.views import wording
from boundqed.results.views.sheet import Cell, Line, Sheet


class Sources:
    """Numbered footnotes, one for each text."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def mark(self, source: str | None) -> str:
        return f"[{self._numbers.setdefault(source, len(self._numbers) + 1)}]" if source else ""

    def notes(self) -> list[str]:
        return [f"[{number}] {source}" for source, number in self._numbers.items()]


class ScanLines:
    """One line an ion. Settings that all share stand above the table, and the others get a column."""

    def __init__(self, records: Sequence[wording.AnyRecord]) -> None:
        setups = [wording.setup(record) for record in records]
        self._varying = wording.varying(setups)
        idle = ["sequence", *["max order"] * all(record.ion.electrons == 1 for record in records)]
        self._shared = {k: v for k, v in setups[0].items() if v and k not in (*self._varying, *idle)}
        self._keys = [
            [wording.label(record), *(setup[name] for name in self._varying)]
            for record, setup in zip(records, setups, strict=True)
        ]
        # Lines that differ only in their radius or moment are told apart by their place.
        self._numbered = len(set(map(tuple, self._keys))) < len(records)

    def facts(self) -> list[tuple[str, str]]:
        return [("settings", ", ".join(f"{name} {value}" for name, value in self._shared.items()))]

    def sheet(
        self, title: str, columns: Sequence[str], rows: Sequence[Sequence[Cell]], caption: str
    ) -> Sheet:
        lines = [
            Line([str(n) if self._numbered else "", *keys, *row])
            for n, (keys, row) in enumerate(zip(self._keys, rows, strict=True), 1)
        ]
        keys = ["no.", "ion", *self._varying]
        return Sheet(title, [*keys, *columns], lines, keys=len(keys), caption=caption).without_empty_columns()

    def notes(self, notes_of_lines: Sequence[Sequence[str]]) -> list[str]:
        """Each note once, headed by the lines that it concerns."""
        concerned: dict[str, dict[int, None]] = {}
        for place, notes in enumerate(notes_of_lines):
            for note in notes:
                concerned.setdefault(note, {})[place] = None
        return [
            note if len(places) == len(self._keys) else f"{self._name(list(places))}: {note}"
            for note, places in concerned.items()
        ]

    def _name(self, places: list[int]) -> str:
        """The shortest way to tell these lines from the others."""
        for column, setting in enumerate(["", *self._varying]):
            values = dict.fromkeys(self._keys[place][column] for place in places)
            exact = places == [n for n, keys in enumerate(self._keys) if keys[column] in values]
            if exact and all(values):
                return f"{setting.capitalize()} {', '.join(values)}".strip()
        if self._numbered:
            return "No. " + ", ".join(str(place + 1) for place in places)
        return ", ".join(" ".join(filter(None, self._keys[place])) for place in places)


def failure_sheet(failures: Sequence[Failure]) -> Sheet:
    notes = [f"{failure.ion.label} {failure.ion.state}: {failure.error}" for failure in failures]
    return Sheet("Not computed", [], [], notes=notes)
