"""Flat rows as an Excel workbook."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

from boundqed.results.views.flat import FlatRow, grid
from boundqed.results.views.sheet import printable

_WIDEST_COLUMN = 40


def to_workbook(pages: Mapping[str, Sequence[FlatRow]]) -> bytes:
    """A worksheet for each title."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in pages.items():
        _fill(book.create_sheet(title), rows)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _fill(page: Any, rows: Sequence[FlatRow]) -> None:
    page.freeze_panes = "C2" if rows and next(iter(rows[0])) == "kind" else "B2"  # keeps the names in sight
    for line in grid(rows):
        page.append([printable(cell) if isinstance(cell, str) else cell for cell in line])
    for column in page.columns:
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type = "s"  # or text that starts with = would be a formula
        longest = max(len(str(cell.value)) for cell in column)
        page.column_dimensions[column[0].column_letter].width = min(longest + 2, _WIDEST_COLUMN)
