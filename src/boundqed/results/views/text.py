"""Sheets as plain text for a terminal, and as Markdown."""

import os
import re
import shutil
import sys
import textwrap
from collections.abc import Sequence

from rich.cells import cell_len

from boundqed.results.views.fitting import GAP, INDENT, column_width, fitted, header_rows
from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import Line, Sheet, printable, split_at_point

_PROSE_WIDTH = 100
_NARROWEST = 40


def terminal_width() -> int | None:
    """The width of standard output, or None if it is no terminal and COLUMNS is not set."""
    try:
        watched = os.environ.get("COLUMNS", "").isdecimal() or sys.stdout.isatty()
    except (AttributeError, ValueError):  # there is none, or it is closed
        return None
    return max(shutil.get_terminal_size().columns, _NARROWEST) if watched else None


def to_text(sheets: Sequence[Sheet], width: int | None = None) -> str:
    return "\n\n".join(_sheet_text(sheet, width) for sheet in sheets) + "\n"


def to_markdown(sheet: Sheet) -> str:
    """The table and its notes; the caller sets the heading."""
    return "\n\n".join([*map(_markdown, sheet.notes), _markdown_table(sheet)]) + "\n"


def to_markdown_page(sheets: Sequence[Sheet], level: int = 2) -> str:
    blocks = []
    for sheet in sheets:
        facts = "\n".join(f"- {name}: {_markdown(text)}" for name, text in sheet.facts)
        blocks += [
            f"{'#' * level} {_markdown(sheet.title)}",
            facts,
            _markdown_table(sheet) if sheet.lines else "",
        ]
        blocks += map(_markdown, [*sheet.answer_texts(), *sheet.notes])
    return "\n\n".join(block for block in blocks if block) + "\n"


def _markdown_table(sheet: Sheet) -> str:
    def cells(line: Line) -> list[str]:
        first, *rest = (_markdown(str(cell)) for cell in line.cells)
        return ["&emsp;" * line.indent + (f"**{first}**" if line.heading else first), *rest]

    rule = ["---:" if sheet.is_numeric(i) else "---" for i in range(len(sheet.columns))]
    rows = [list(map(_markdown, sheet.columns)), rule, *map(cells, sheet.lines)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_|<\[])", r"\\\1", printable(text))


def _sheet_text(sheet: Sheet, width: int | None) -> str:
    def wrapped(text: str, lead: str = "") -> str:
        return textwrap.fill(
            printable(text),
            min(width or _PROSE_WIDTH, _PROSE_WIDTH),
            initial_indent=lead,
            subsequent_indent=" " * (len(lead) or 2),
            break_on_hyphens=False,
            break_long_words=width is not None,
        )

    names = max((len(name) for name, _ in sheet.facts), default=0)
    head = [wrapped(sheet.title), *(wrapped(text, f"  {name:<{names}}  ") for name, text in sheet.facts)]
    grids = [_grid(part, width) for part in fitted(sheet, width)] if sheet.lines else []
    names = max((len(name) for name, _, _ in sheet.answers), default=0)
    answers = [wrapped(f"{name:<{names}} = {number} {unit}") for name, number, unit in sheet.answers]
    blocks = [head, *grids, answers, [wrapped(note) for note in sheet.notes]]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _grid(sheet: Sheet, width: int | None) -> list[str]:
    headers = header_rows(sheet)
    widths = [column_width(sheet, i) for i in range(len(sheet.columns))]
    airy = width is None or sum(widths) + (GAP + 1) * (len(widths) - 1) <= width
    columns = [_column(sheet, i, [row[i] for row in headers], size) for i, size in enumerate(widths)]
    texts = [(" " * (GAP + airy)).join(cells) for cells in zip(*columns, strict=True)]
    rule = "-" * cell_len(texts[0])
    rows = [*texts[: len(headers)], rule]
    for line, text in zip(sheet.lines, texts[len(headers) :], strict=True):
        rows += [rule, text] if line.rule_above else [text]
    return [row.rstrip() for row in rows]


def _column(sheet: Sheet, index: int, header: Sequence[str], width: int) -> list[str]:
    """The header and the cells of one column, padded to one width."""
    cells = [line.cells[index] for line in sheet.lines]
    parts = {cell: split_at_point(cell) for cell in cells if isinstance(cell, Number)}
    whole = max((len(before) for before, _ in parts.values()), default=0)
    fraction = max((len(after) for _, after in parts.values()), default=0)
    texts = list(header)
    for line, cell in zip(sheet.lines, cells, strict=True):
        if isinstance(cell, Number):
            texts.append(parts[cell][0].rjust(whole) + parts[cell][1].ljust(fraction))
        else:
            texts.append(" " * (INDENT * line.indent if index == 0 else 0) + printable(cell))
    spare = [width - cell_len(text) for text in texts]
    left = [room // 2 if parts else 0 for room in spare]
    return [" " * n + text + " " * (room - n) for text, room, n in zip(texts, spare, left, strict=True)]
