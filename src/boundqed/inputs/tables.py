"""Finding a table's header, and naming the cells of the rows below it."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import NamedTuple

from boundqed.errors import BoundQEDWarning, InputError
from boundqed.inputs.frames import rows_of_text
from boundqed.inputs.headings import PASSED_OVER, Schema
from boundqed.inputs.layouts import Layout, Record, layouts
from boundqed.inputs.limits import MAX_ROWS
from boundqed.inputs.text import located, quote
from boundqed.inputs.workbooks import sheets

_ROWS_SEARCHED_FOR_HEADER = 200
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet's #N/A or #REF!
_COMMENT_IN_TEXT = re.compile(r"(?:^|\s)#(?:\s|$)")  # but not 'run #3'
_RULE = re.compile(r"[-–—=_+:─━ ]+|\.\.\.|…")  # a line across the table, or the mark of an empty cell


@dataclass(frozen=True)
class Row:
    """`cells` holds the filled cells only, by column name; `unread` those of unknown columns, by heading."""

    where: str
    cells: dict[str, str]
    unread: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    """`titles` are the rows above the header, cut into its columns, so that stray data can be noticed.

    `units` are those that the headings state, by column name.
    """

    rows: list[Row]
    titles: list[Row] = field(default_factory=list)
    delimiter: str = ""
    units: dict[str, str] = field(default_factory=dict)


class _Header(NamedTuple):
    known: int = 0
    line: int = 0
    cells: tuple[str, ...] = ()

    @property
    def merit(self) -> tuple[int, bool]:
        """'ion', a tab and 'name' are two headings rather than one."""
        return self.known, sum(bool(re.search(r"\w", cell)) for cell in self.cells) > 1


def table_in_file(content: str | bytes, name: str, schema: Schema) -> Table:
    """Of a file's text or a workbook: the reading whose header has the most known names."""
    if isinstance(content, bytes):
        return _table_in_workbook(content, name, schema)
    readings = [(_header(layout, schema), layout) for layout in layouts(content, name, schema)]
    return _table(*max(readings, key=lambda reading: reading[0].merit), name, schema)


def table_in_data(data: object, name: str, schema: Schema) -> Table:
    """Of a DataFrame, a dict or a list of dicts."""
    rows, units = [], dict[str, str]()
    keys: dict[tuple[str, ...], list[str]] = {}
    unknown = keys.copy()
    for number, cells in enumerate(rows_of_text(data, name, schema), start=1):
        header, where = tuple(cells), f"{name}, row {number}"
        if header not in keys:
            with located(where):
                keys[header] = schema.keys(header, name)
                unknown[header] = _unknown(header, keys[header], schema)
                units |= _units(header, keys[header], schema)
        if named := _named(keys[header], list(cells.values())):
            rows.append(Row(where, named, _named(unknown[header], list(cells.values()))))
    _check_count(len(rows), name)
    return Table(rows, units=units)


def _table_in_workbook(data: bytes, name: str, schema: Schema) -> Table:
    found = {title: rows for title, rows in sheets(data, name).items() if any(any(row[1]) for row in rows)}
    headers = {title: _header(Layout(rows.copy), schema) for title, rows in found.items()}
    if not found:
        return Table([])
    title = max(headers, key=lambda title: headers[title].known)
    if len(found) > 1:
        others = ", ".join(quote(other) for other in found if other != title)
        message = f"{name}: the sheet {quote(title)} is read, and not {others}."
        warnings.warn(message, BoundQEDWarning, stacklevel=2)
    return _table(headers[title], Layout(found[title].copy), name, schema)


def _header(layout: Layout, schema: Schema) -> _Header:
    """The first row with the most known names."""
    best = _Header()
    try:
        for line, cells in islice(
            (row for row in layout.records() if any(row[1])), _ROWS_SEARCHED_FOR_HEADER
        ):
            headings = _before_comment(cells)
            known = {schema.read(heading)[0] for heading in headings} - {""}
            # Data can look like a heading, as iodine does like the spin: a header names what its rows are.
            if len(known) > best.known and (len(known) > 1 or known & schema.naming):
                best = _Header(len(known), line, tuple(headings))
    except InputError:  # if this is the right layout, reading the rows will say so
        pass
    return best


def _table(header: _Header, layout: Layout, name: str, schema: Schema) -> Table:
    if header.known:
        with located(f"{name}, row {header.line}"):
            keys = schema.keys(header.cells, name)
    elif schema.plain_list:
        keys = [schema.first]
    else:
        raise InputError(
            f"{name}: no header found. The first row must name columns among {', '.join(schema.columns)}."
        )
    table = Table([], [], layout.delimiter, _units(header.cells, keys, schema))
    unknown = _unknown(header.cells, keys, schema)
    for line, cells in _data(layout.records(), header, keys, schema):
        where = f"{name}, row {line}"
        if line < header.line:
            table.titles.append(Row(where, _named(keys, cells)))
            continue
        with located(where):
            _check_cells(keys, cells, layout.delimiter, schema)
        table.rows.append(Row(where, _named(keys, cells), _named(unknown, cells)))
        _check_count(len(table.rows), name)
    return table


def _data(records: Iterable[Record], header: _Header, keys: list[str], schema: Schema) -> Iterable[Record]:
    """Without comments, rules, empty rows, and the header or its repeat where two files were joined."""
    headings = [cell.casefold() for cell in header.cells if cell]
    for line, cells in records:
        filled = [cell for cell in cells if cell]
        if not filled or _COMMENT.match(filled[0]) or [cell.casefold() for cell in filled] == headings:
            continue
        if line != header.line and not all(map(_RULE.fullmatch, filled)):
            yield line, _without_comment(cells, keys, schema)


def _before_comment(header: list[str]) -> list[str]:
    """A number sign before the first heading, or as a heading of its own, starts no comment."""
    for column, cell in enumerate(header):
        start = _COMMENT_IN_TEXT.search(cell)
        if start and cell[start.end() :] and (column or start.start()):
            return [*header[:column], cell[: start.start()]]
    return header


def _without_comment(cells: list[str], keys: list[str], schema: Schema) -> list[str]:
    for column, cell in enumerate(cells):
        key = keys[column] if column < len(keys) else ""
        if key in (PASSED_OVER, *schema.texts):
            start = _COMMENT_IN_TEXT.search(cell) if column == len(keys) - 1 else None
        else:
            start = _COMMENT.search(cell)
        if start:
            return [*cells[:column], cell[: start.start()].strip()]
    return cells


def _check_cells(keys: list[str], cells: list[str], delimiter: str, schema: Schema) -> None:
    quoting = f" Put a cell that holds {delimiter!r} in double quotes." if delimiter else ""
    for column, (key, cell) in enumerate(zip_longest(keys, cells)):
        numbering = column == 0 and not key and str(cell).isdecimal()  # as pandas saves its index
        if cell and not key and not numbering:
            raise InputError(
                f"{quote(cell)} is in a column with no name. The header may name "
                f"{', '.join(schema.columns)}.{quoting}"
            )
        if delimiter == "," and cell and key == PASSED_OVER and column and keys[column - 1] in schema.numbers:
            number = f"{cells[column - 1]},{cell}"
            if re.fullmatch(r"[-+−]?\d+,\d+(?:\(\d+\))?(?:[eE][-+]?\d+)?", number):
                raise InputError(f"has a decimal comma split {quote(number)}? Write it with a point.")


def _named(keys: list[str], cells: list[str]) -> dict[str, str]:
    pairs = zip(keys, cells, strict=False)
    return {
        key: cell
        for key, cell in pairs
        if key not in ("", PASSED_OVER) and cell and not _RULE.fullmatch(cell)
    }


def _unknown(header: Iterable[str], keys: list[str], schema: Schema) -> list[str]:
    """The headings that are passed over and could matter; '' in place of the others."""
    pairs = zip(header, keys, strict=False)
    return [
        heading if key == PASSED_OVER and not schema.is_harmless(heading) else "" for heading, key in pairs
    ]


def _units(header: Iterable[str], keys: list[str], schema: Schema) -> dict[str, str]:
    pairs = zip(header, keys, strict=False)
    return {key: unit for heading, key in pairs if key != PASSED_OVER and (unit := schema.read(heading)[1])}


def _check_count(rows: int, name: str) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{name}: there are too many rows; the limit is {MAX_ROWS}.")
