"""The sheets of an .xlsx workbook as rows of cells."""

import datetime
import io
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from typing import Any

from boundqed.errors import InputError
from boundqed.inputs.layouts import Record
from boundqed.inputs.limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_LINES
from boundqed.inputs.text import located, tidy

_MOST_CELLS = 4 * MAX_LINES

_Rows = dict[int, dict[int, str]]  # the filled cells, by row and column, each counted from 1


def sheets(data: bytes, name: str) -> dict[str, list[Record]]:
    """The visible sheets by title, the one that was open last coming first. Empty rows are left out."""
    with located(name):
        _check_archive(data)
        return {title: _records(title, *sheet) for title, sheet in _load(data).items()}


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        members = []
    if not any(member.filename == "xl/workbook.xml" for member in members):
        raise InputError("this is not an .xlsx workbook, or a damaged one; save the sheet as .xlsx or CSV.")
    if sum(member.file_size for member in members) > MAX_FILE_BYTES:
        raise InputError(f"unpacked, the workbook is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB.")


def _load(data: bytes) -> dict[str, tuple[_Rows, list[Any]]]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            visible.sort(key=lambda sheet: sheet is not book.active)
            return {sheet.title: _filled(sheet) for sheet in visible}
    except MemoryError:
        raise
    except Exception:  # openpyxl lets through whatever its XML and zip readers raise
        raise InputError("the workbook is damaged; save the sheet again, as .xlsx or CSV.") from None


def _filled(sheet: Any) -> tuple[_Rows, list[Any]]:
    """The cells that hold something, and the merged ranges."""
    (values, merged), (formulas, _) = _parse(sheet, data_only=True), _parse(sheet, data_only=False)
    rows: _Rows = {}
    for cell, formula in zip(values, formulas, strict=True):
        uncalculated = formula["data_type"] == "f" and cell["value"] is None and cell["data_type"] == "n"
        if text := "#UNCALCULATED!" if uncalculated else _text(cell["value"]):
            rows.setdefault(cell["row"], {})[cell["column"]] = text
    return rows, merged


def _parse(sheet: Any, data_only: bool) -> tuple[list[dict[str, Any]], list[Any]]:
    """Only the cells that the file lists. openpyxl's public readers make up all that a range spans."""
    from openpyxl.worksheet._reader import WorkSheetParser

    book = sheet.parent
    with sheet._get_source() as source:
        parser = WorkSheetParser(source, sheet._shared_strings, data_only, book.epoch, book._date_formats)
        cells = [cell for _, row in parser.parse() for cell in row]
    return cells, list(parser.merged_cells.mergeCell) if parser.merged_cells else []


def _records(title: str, rows: _Rows, merged: list[Any]) -> list[Record]:
    lines, width = sorted(rows), max(map(max, rows.values()), default=0)
    if width > MAX_COLUMNS:
        line = next(line for line in lines if width in rows[line])
        raise InputError(
            f"row {line} of the sheet {title!r} reaches beyond the limit of {MAX_COLUMNS} columns."
        )
    spans = [
        (area, range(bisect_left(lines, area.min_row), bisect_right(lines, area.max_row)))
        for area in merged
        if area.min_col <= width
    ]
    if max(len(lines) * width, sum(len(span) for _, span in spans)) > _MOST_CELLS:
        raise InputError(f"the sheet {title!r} is too large; copy the table to a new workbook.")
    table = [[rows[line].get(column, "") for column in range(1, width + 1)] for line in lines]
    for area, span in spans:  # a cell merged downwards holds for each of its rows, and hides the others
        shown = rows.get(area.min_row, {}).get(area.min_col, "")
        cells = [shown, *[""] * (min(area.max_col, width) - area.min_col)]
        for index in span:
            table[index][area.min_col - 1 : area.max_col] = cells
    return list(zip(lines, table, strict=True))


def _text(value: object) -> str:
    if isinstance(value, datetime.date):
        return f"{value.day}-{value:%b}"  # as the spreadsheet shows the 9/2 that it took for a date
    return "" if value is None else tidy(str(value))
