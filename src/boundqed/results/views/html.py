"""Sheets as HTML, for Jupyter."""

import re
from collections.abc import Sequence
from html import escape

from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import Line, Sheet, printable, split_at_point

_STYLE = (
    "body{font-family:sans-serif;max-width:70em;margin:2em auto;padding:0 1em}"
    "table{border-collapse:collapse;border-block:3px double;font-variant-numeric:tabular-nums}"
    "thead{border-bottom:1px solid}th,td{padding:.15em .7em}"
)


def to_html(sheets: Sequence[Sheet]) -> str:
    # The classes stop MathJax from reading a dollar sign in a user's text as the start of a formula.
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(map(_sheet, sheets)) + "\n</div>"


def to_html_page(sheets: Sequence[Sheet]) -> str:
    title = _text(sheets[0].title) if sheets else ""
    head = f'<meta charset="utf-8">\n<title>{title}</title>\n<style>{_STYLE}</style>'
    body = f"<body>\n{to_html(sheets)}\n</body>"
    return f'<!DOCTYPE html>\n<html lang="en">\n<head>\n{head}\n</head>\n{body}\n</html>\n'


def _sheet(sheet: Sheet) -> str:
    facts = "".join(f"<br>{_text(name)}: {_text(text)}" for name, text in sheet.facts)
    numeric = [sheet.is_numeric(i) for i in range(len(sheet.columns))]
    header = "".join(
        f'<th colspan="{1 + wide}" style="text-align:{"center" if wide else "left"}">{_heading(name)}</th>'
        for name, wide in zip(sheet.columns, numeric, strict=True)
    )
    body = "\n".join(_line(line, numeric) for line in sheet.lines)
    notes = "<br>".join(map(_text, sheet.notes))
    answers = "<br>".join(map(_text, sheet.answer_texts()))
    return "\n".join(
        [
            f"<p><strong>{_text(sheet.title)}</strong>{facts}</p>",
            f"<table><thead><tr>{header}</tr></thead><tbody>\n{body}\n</tbody></table>" if body else "",
            f"<p><strong>{answers}</strong></p>" if answers else "",
            f"<p><small>{notes}</small></p>" if notes else "",
        ]
    )


def _line(line: Line, numeric: Sequence[bool]) -> str:
    cells, style = [], "text-align:left" + (";font-style:italic" if line.heading else "")
    for index, (cell, wide) in enumerate(zip(line.cells, numeric, strict=True)):
        if isinstance(cell, Number):
            before, after = split_at_point(cell)
            cells.append(f'<td style="text-align:right;padding-right:0;white-space:nowrap">{before}</td>')
            cells.append(f'<td style="text-align:left;padding-left:0;white-space:nowrap">{after}</td>')
        else:
            indent = "&emsp;" * (line.indent if index == 0 else 0)
            cells.append(f'<td colspan="{1 + wide}" style="{style}">{indent}{_text(cell)}</td>')
    rule = ' style="border-top:1px solid"' if line.rule_above else ""
    return f"<tr{rule}>{''.join(cells)}</tr>"


def _heading(text: str) -> str:
    """With the raised numbers of an ion like 28Si11+."""
    return re.sub(r"\b(\d+)([A-Z][a-z]?)(\d*\+)", r"<sup>\1</sup>\2<sup>\3</sup>", _text(text))


def _text(text: str) -> str:
    return escape(printable(text))
