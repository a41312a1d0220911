"""Making a table narrow enough: its headers wrap, then its text, and at last it is cut between columns."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from rich.cells import cell_len

from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import Cell, Line, Sheet, printable, split_at_point

GAP, INDENT = 2, 2
_TEXT_WIDTHS = (72, 60, 48, 40, 32, 26, 20, 16, 13)


def fitted(sheet: Sheet, width: int | None) -> list[Sheet]:
    """Tables of at most `width` characters. No number is cut. A line break in a header starts a new row."""
    sheet = replace(sheet, columns=[printable(name) for name in sheet.columns])
    if width is None or table_width(sheet) <= width:
        return [sheet]
    for limit in _TEXT_WIDTHS:
        if table_width(narrow := _wrapped(sheet, limit)) <= width:
            return [narrow]
    keys = list(range(min(sheet.keys, 2)))
    narrow = _wrapped(sheet, max(width // 3, _TEXT_WIDTHS[-1]))
    widths = [column_width(narrow, i) + GAP for i in range(len(sheet.columns))]
    tail = range(len(widths) - sheet.tail, len(widths))
    widths, width = widths[: tail.start], width - sum(widths[tail.start :])
    if sum(widths[: sheet.keys]) <= width // 2:
        keys = list(range(sheet.keys))
    fewest = len(_groups(widths, keys, width))
    # The narrowest cut into that many tables, so that none is left with a lone column.
    groups = next(cut for room in range(width + 1) if len(cut := _groups(widths, keys, room)) <= fewest)
    return [_without_blank_lines(narrow.with_columns([*group, *tail])) for group in groups or [keys]]


def _groups(widths: Sequence[int], keys: Sequence[int], room: int) -> list[list[int]]:
    """The columns of each table: the keys, and as many others as there is room for."""
    groups: list[list[int]] = []
    for index in range(len(keys), len(widths)):
        if not groups or sum(widths[i] for i in (*groups[-1], index)) - GAP > room:
            groups.append(list(keys))
        groups[-1].append(index)
    return groups


def table_width(sheet: Sheet) -> int:
    return sum(column_width(sheet, i) + GAP for i in range(len(sheet.columns))) - GAP


def column_width(sheet: Sheet, index: int) -> int:
    return max(_body_width(sheet, index), *map(cell_len, sheet.columns[index].split("\n")))


def header_rows(sheet: Sheet) -> list[tuple[str, ...]]:
    """Headers of several lines end on the same one."""
    upward = zip_longest(*(reversed(name.split("\n")) for name in sheet.columns), fillvalue="")
    return list(upward)[::-1]


def _body_width(sheet: Sheet, index: int) -> int:
    whole = fraction = text = 0
    for line in sheet.lines:
        if isinstance(cell := line.cells[index], Number):
            before, after = split_at_point(cell)
            whole, fraction = max(whole, len(before)), max(fraction, len(after))
        else:
            text = max(text, cell_len(printable(cell)) + (INDENT * line.indent if index == 0 else 0))
    return max(whole + fraction, text)


def _wrapped(sheet: Sheet, limit: int) -> Sheet:
    """No text is longer than `limit`, and no header wider than its column unless one word is."""
    narrow = replace(sheet, lines=[piece for line in sheet.lines for piece in _wrapped_line(line, limit)])
    headers = [
        "\n".join(
            textwrap.wrap(
                name, max(_body_width(narrow, i), 8), break_long_words=False, break_on_hyphens=False
            )
        )
        for i, name in enumerate(sheet.columns)
    ]
    return replace(narrow, columns=headers)


def _wrapped_line(line: Line, limit: int) -> list[Line]:
    def pieces(cell: Cell, first: bool) -> Sequence[Cell]:
        room = max(limit - INDENT * line.indent * first, 8)
        if isinstance(cell, Number) or cell_len(cell) <= room:
            return [cell]
        room = max(room * len(cell) // cell_len(cell), 4)  # some scripts take two places a letter
        return textwrap.wrap(printable(cell), room, subsequent_indent=" ") or [""]

    rows = zip_longest(*(pieces(cell, i == 0) for i, cell in enumerate(line.cells)), fillvalue="")
    return [replace(line, cells=row, rule_above=line.rule_above and n == 0) for n, row in enumerate(rows)]


def _without_blank_lines(sheet: Sheet) -> Sheet:
    kept = (line for line in sheet.lines if any(cell != "" for cell in line.cells[line.marks :]))
    return replace(sheet, lines=list(kept))
