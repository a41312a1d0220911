"""The order of a budget's rows, their sum, and what limits it."""

import hashlib
import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from boundqed.effects import EFFECTS
from boundqed.effects.contract import SERIES, TWO_LOOP_ROW
from boundqed.effects.names import (
    FREE_ELECTRON,
    MAGNETIZATION,
    NUCLEAR_MOMENT,
    NUCLEAR_SIZE,
    ErrorSource,
    RowId,
)
from boundqed.results.records import Ion, Row
from boundqed.results.terms import sum_of

# As in Table IV of Yerokhin et al. The other families follow as their effects declare them.
_FIRST = (
    FREE_ELECTRON.family,
    *(group.series for group in SERIES),
    TWO_LOOP_ROW.family,
    NUCLEAR_SIZE.family,
    MAGNETIZATION.family,
)


def in_order(rows: Iterable[RowId]) -> list[RowId]:
    """By family, and then by order; a user's own rows come last, as they are."""
    declared = (row.family for effect in EFFECTS for row in effect.rows.values())
    families = list(dict.fromkeys((*_FIRST, *declared, NUCLEAR_MOMENT.family)))

    def place(row: RowId) -> tuple[int, str]:
        return (families.index(row.family), row.name) if row.family in families else (len(families), "")

    return sorted(dict.fromkeys(rows), key=place)


def quoted(row: Row, name: str, *ions: Ion) -> Row:
    """Somebody else's number. Its error is shared only by the same row of the same ions, in any budget."""
    owner = " less ".join(f"{ion.label} with {ion.electrons} electrons in {ion.state}" for ion in ions)
    content = hashlib.sha256(repr((abs(row.value), row.uncertainty, row.source)).encode()).hexdigest()[:10]
    source = ErrorSource(f"the row '{name}'", (owner, content))
    return replace(row, errors={source.name: row.uncertainty})


def total(rows: Iterable[Row]) -> Row:
    source = "the sum of the rows, with their correlations"
    return replace(sum_of(list(rows)), origin="computed", source=source)


def by_source(errors: Mapping[str, float], rows: Mapping[str, Row]) -> dict[str, float]:
    """The size of each kind of error, in words, the largest first."""
    # What is known only as a published or a user's row is called by that row.
    quoted = {name: row for name, row in rows.items() if row.origin in ("published", "user")}
    called = {source: f"the row '{name}'" for name, row in quoted.items() for source in row.errors}
    sizes: dict[str, float] = {}
    for source, shift in errors.items():
        words = called.get(source) or ErrorSource.parse(source).words
        sizes[words] = math.hypot(sizes.get(words, 0.0), shift)
    return dict(sorted(sizes.items(), key=lambda item: -item[1]))


def largest_sources(total: Row, rows: Mapping[str, Row]) -> list[str]:
    """Those that reach a third of the largest."""
    ranked = list(by_source(total.errors, rows).items())
    return [words for words, size in ranked[:3] if size >= ranked[0][1] / 3]
