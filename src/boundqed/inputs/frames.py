"""Tables given in Python: a DataFrame, a dict of columns, a list of dicts, or a dict by ion or by name."""

from collections.abc import Mapping
from typing import Any

from boundqed.errors import InputError
from boundqed.inputs.cells import cell_text, is_column
from boundqed.inputs.choices import shorten
from boundqed.inputs.headings import Schema
from boundqed.inputs.limits import MAX_LINES
from boundqed.inputs.text import located, quote, tidy

Cells = dict[str, str]


def is_table(data: object) -> bool:
    """True for a dict, a DataFrame, or a NumPy array with named fields."""
    frame = hasattr(data, "columns") and hasattr(data, "to_dict")
    return frame or isinstance(data, Mapping) or bool(_fields(data))


def rows_of_text(data: Any, name: str, schema: Schema) -> list[Cells]:
    """Each row's cells by heading, written as a file would hold them."""
    with located(name):
        rows = _rows(data, schema)
        if len(rows) > MAX_LINES:
            raise InputError(f"there are more than the limit of {MAX_LINES} rows.")
    found = []
    for number, row in enumerate(rows, start=1):
        with located(f"{name}, row {number}"):
            found.append({tidy(str(heading)): cell_text(heading, value) for heading, value in row.items()})
    return found


def _fields(data: object) -> tuple[str, ...]:
    return getattr(getattr(data, "dtype", None), "names", None) or ()


def _rows(data: Any, schema: Schema) -> list[Mapping[Any, Any]]:
    if isinstance(data, Mapping):
        keys = (key for key in data if isinstance(key, str) and key not in ("I", "N", "n"))  # elements too
        if any(map(schema.knows, keys)):
            return _from_columns(data, schema)
        return [_keyed_row(key, value, schema) for key, value in data.items()]
    if fields := _fields(data):
        return _from_columns({heading: data[heading] for heading in fields}, schema)
    if is_table(data):
        return _from_columns(_frame_columns(data, schema), schema)
    if is_column(data):
        rows = list(data)
        if all(isinstance(row, Mapping) for row in rows):
            return rows
    raise InputError(f"give a file's path, a DataFrame, a dict or a list of dicts, not {shorten(data)}.")


def _frame_columns(frame: Any, schema: Schema) -> dict[Any, Any]:
    """The index of a pandas frame counts if it is named like a column, or if nothing else names the rows."""
    headings = list(frame.columns)
    if len(set(headings)) < len(headings):
        raise InputError("two columns have the same heading.")
    # pandas' own iteration would widen single precision, and so add false digits.
    columns = {heading: list(getattr(frame[heading], "values", frame[heading])) for heading in headings}
    if (index := getattr(frame, "index", None)) is None:
        return columns
    for level, heading in enumerate(index.names):
        if heading is not None and schema.knows(str(heading)):
            columns.setdefault(heading, list(index.get_level_values(level)))
    named = any(schema.read(str(heading))[0] in schema.naming - {"z"} for heading in columns)
    if not named and all(isinstance(label, str) for label in index):
        columns[schema.first] = list(index)
    return columns


def _from_columns(data: Mapping[Any, Any], schema: Schema) -> list[Mapping[Any, Any]]:
    """A single value holds for every row. Among numbers, a tuple is a value with its uncertainty."""
    columns = {
        heading: list(value.values() if isinstance(value, Mapping) else value)
        for heading, value in data.items()
        if is_column(value)
        and not (isinstance(value, tuple) and schema.read(str(heading))[0] in schema.numbers)
    }
    lengths = {len(column) for column in columns.values()} or {1}
    if len(lengths) > 1:
        raise InputError(f"the columns differ in length: {', '.join(map(str, sorted(lengths)))}.")
    return [{**data, **{h: column[i] for h, column in columns.items()}} for i in range(lengths.pop())]


def _keyed_row(key: object, value: object, schema: Schema) -> Mapping[Any, Any]:
    if isinstance(value, Mapping):
        return {schema.first: key, **value}
    if "value" not in schema.columns:
        raise InputError(
            f"{quote(str(key))} is not a column. Write {{'ion': 'Si-28', 'gauge': 'coulomb'}}, "
            "or {'Si-28': {'gauge': 'coulomb'}}."
        )
    return {schema.first: key, "value": value}
