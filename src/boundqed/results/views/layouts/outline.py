"""The rows of one budget or of several as a reader meets them: under their effects, named, perhaps opened."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from boundqed.effects.contract import STRUCTURE
from boundqed.effects.names import FREE_ELECTRON, RowId
from boundqed.results.records import BudgetRecord, Row
from boundqed.results.views import wording
from boundqed.results.views.grouping import parts_across, rows_by_effect

_DIRAC = STRUCTURE.row(0).name
_FREE = "The free electron's part has its own row, and is left out of the Dirac value and of the loops."
_POINT = "The Dirac value is that of a point nucleus."
_NO_PARTS = "These rows have no parts: they are quoted, or were saved before release 0.3.0."


@dataclass(frozen=True)
class Entry:
    """`rows` has a place for each budget; a heading has none. `key` is the name in the records."""

    label: str
    rows: Sequence[Row | None] = ()
    indent: int = 0
    key: str = ""

    @property
    def heading(self) -> bool:
        return not self.rows


def outline(records: Sequence[BudgetRecord], parts: bool) -> list[Entry]:
    entries, alone = [], wording.hydrogenic(records)
    for effect, names in rows_by_effect(records).items():
        grouped = len(names) > 1
        entries += [Entry(effect)] * grouped
        for name in names:
            if grouped:
                label = name.removeprefix(effect).strip() or name
            elif alone and RowId.parse(name).order == 0:  # the orders in 1/Z count other electrons
                label = wording.DIRAC_VALUE if name == _DIRAC else effect
            else:
                label = name
            entries.append(Entry(label, [record.terms.get(name) for record in records], int(grouped), name))
            opened = parts_across(records, name) if parts else {}
            entries += [Entry(part, rows, grouped + 1) for part, rows in opened.items()]
    return entries


def conventions(records: Sequence[BudgetRecord], parts: bool) -> list[str]:
    """Notes on what the rows hold."""
    free = any(FREE_ELECTRON.name in record.terms for record in records)
    point = wording.hydrogenic(records) and all(_DIRAC in record.terms for record in records)
    return [_FREE] * free + [_POINT] * point + [_NO_PARTS] * (parts and not any(r.parts for r in records))


def finest(record: BudgetRecord, spare: int) -> int | None:
    """The last decimal place of a row: `spare` beyond the first digit of the total's uncertainty."""
    total = record.terms.get("total")
    size = total.uncertainty if total else max((row.uncertainty for row in record.terms.values()), default=0)
    return math.floor(math.log10(size)) - spare if size else None
