"""Cutting text into rows of cells: delimited, Markdown, LaTeX, or in columns set apart by spaces."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from boundqed.errors import InputError
from boundqed.inputs.headings import Schema, is_remark
from boundqed.inputs.limits import MAX_COLUMNS
from boundqed.inputs.text import quote, tidy, without_latex

Record = tuple[int, list[str]]  # a row's first line, and its trimmed cells

_END = "\0"  # cannot be in the text
_LONGEST_LINE = 2000
_MOST_WORDS_IN_A_HEADER = 30
_MARKDOWN_RULE = re.compile(r"(?m)^(?=.*\|)(?=.*--)[-|:+ \t]+$")
_LATEX_ROW_END = re.compile(r"\\\\\*?(?:\[[^\]\n]{0,20}\])?|\\tabularnewline|\\cr\b")
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_LATEX_BEGIN = re.compile(rf"\\begin\{{(?:tabular[*x]?|longtable|array)\}}(?:\[\w\])?(?:{_BRACED})+")
_LATEX_END = re.compile(r"\\end\{(?:tabular[*x]?|longtable|array)\}")
_LATEX_RULES = re.compile(
    rf"\\(?:hline|(?:top|mid|bottom|col|bot)rule|addlinespace)\b(?:\[[^\]]*\])?"
    rf"|\\(?:cline|cmidrule(?:\(\w*\))?|noalign){_BRACED}"
)
_WIDE_CELL = re.compile(r"[^ ]+(?: [^ ]+)*")
_COMMENT = re.compile(r"(?:^|\s)#(?!\d|N/A|[A-Z/0]+[!?]).*")
# Spaces that are part of a number: before its brackets, around ± and ×, and between groups of decimals.
_INSIDE_A_NUMBER = re.compile(r"(?<=[\d)]) (?=\(\d|±|\+/-|×|stat|sys)|(?<=[±×]) |(?<=\+/-) ")
_GROUPED_DECIMALS = re.compile(r"\.\d{3}(?: \d{3})*(?: \d{1,4})(?![\d.])")


class Layout(NamedTuple):
    """A way to read a source. `delimiter` is '' unless one character separates the cells."""

    records: Callable[[], Iterable[Record]]
    delimiter: str = ""


def layouts(text: str, name: str, schema: Schema) -> list[Layout]:
    """The ways in which the text might be a table, the likeliest first."""
    if ("&" in text and _LATEX_ROW_END.search(text)) or _LATEX_BEGIN.search(text):
        marked = [Layout(partial(_latex, text, name))]
    elif "|" in text and _MARKDOWN_RULE.search(text):
        marked = [Layout(partial(_markdown, text))]
    else:
        marked = []
    delimited = [Layout(partial(_delimited, text, name, mark), mark) for mark in ",;\t|"]
    return [*marked, *delimited, Layout(partial(_spaced, text, name, schema))]


def _delimited(text: str, name: str, delimiter: str) -> Iterator[Record]:
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise InputError(f"{name}, row {line}: a double quote is opened and never closed.")
            if any(cells[MAX_COLUMNS:]):
                raise InputError(f"{name}, row {line}: there are more than {MAX_COLUMNS} columns.")
            if any(cells):
                yield line, [_unwrap(tidy(cell)) for cell in cells[:MAX_COLUMNS]]
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{name}, row {line}: a cell is far too long; is a double quote left open?"
        ) from None


def _unwrap(cell: str) -> str:
    """Undo the two ways of making a spreadsheet keep a number as text: ="9/2" and '9/2."""
    match = cell[:1] in "='" and re.fullmatch(r"""="([^"]*)"|'([-+−\d][^']*)""", cell)
    return (match[1] or match[2] or "") if match else cell


def _markdown(text: str) -> Iterator[Record]:
    """A line without a bar that stands apart from the table is prose."""
    inside = False
    for line, row in enumerate(text.split("\n"), start=1):
        inside = "|" in row or (inside and bool(row.strip()) and not row.lstrip().startswith("+-"))
        if inside and not _MARKDOWN_RULE.match(row):
            cells = re.split(r"(?<!\\)\|", row.strip().removeprefix("|"))
            yield (
                line,
                [re.sub(r"^(\*\*|__|[*_`])(.+)\1$", r"\2", tidy(c.replace(r"\|", "|"))) for c in cells],
            )


def _latex(text: str, name: str) -> Iterator[Record]:
    text = re.sub(r"(?<!\\)%.*", "", text)
    begin = _LATEX_BEGIN.search(text)
    start = begin.end() if begin else 0
    if begin and _LATEX_BEGIN.search(text, start):
        raise InputError(f"{name}: the file holds more than one table; keep one.")
    end = _LATEX_END.search(text, start)
    line = text.count("\n", 0, start) + 1
    for row in _LATEX_ROW_END.split(text[start : end.start() if end else None]):
        if len(row) > _LONGEST_LINE:
            raise InputError(f"{name}, row {line}: the row is far too long; is its \\\\ missing?")
        body, cells = _LATEX_RULES.sub("", row), []
        for cell in re.split(r"(?<!\\)&", body):
            spans = re.fullmatch(rf"(?s)\s*\\multicolumn\{{(\d\d?)\}}{_BRACED}\{{(.*)\}}\s*", cell)
            if "\\multirow" in cell:
                raise InputError(f"{name}, row {line}: in place of \\multirow, repeat the cell in each row.")
            cells += [spans[2], *[""] * (int(spans[1]) - 1)] if spans else [cell]
        first = line + body[: len(body) - len(body.lstrip())].count("\n")
        yield first, [tidy(without_latex(cell)) for cell in cells]
        line += row.count("\n")


def _spaced(text: str, name: str, schema: Schema) -> Iterator[Record]:
    """Columns set apart by spaces. The header says how many there are, and where."""
    header: list[re.Match[str]] = []
    for line, row in enumerate(text.split("\n"), start=1):
        if not row.strip():
            continue
        row = row.expandtabs()
        if len(row) > _LONGEST_LINE:
            raise InputError(f"{name}, row {line}: the row is far too long.")
        if not header:
            header = _spaced_header(re.sub("^( *)#", r"\1 ", row), schema)
            yield line, [tidy(heading[0]) for heading in header] or [tidy(row)]
        elif (cells := _spaced_cells(_COMMENT.sub("", row), header, schema)) is not None:
            yield line, [tidy(cell) for cell in cells]
        else:
            raise InputError(
                f"{name}, row {line}: cannot tell which column each part of {quote(tidy(row))} belongs to. "
                "Put two spaces between the cells, and a dash in an empty one."
            )


def _spaced_header(row: str, schema: Schema) -> list[re.Match[str]]:
    """The headings, if the row is a header. With single spaces, most must be known, or it is a title."""
    wide = list(_WIDE_CELL.finditer(row))
    narrow: list[re.Match[str]] = []
    words = list(re.finditer(r"[^ ]+(?: [(\[][^()\[\]]*[)\]])?", row))
    while 0 < len(words) <= _MOST_WORDS_IN_A_HEADER:
        lengths = range(min(len(words), 4), 1, -1)
        taken = next((n for n in lengths if schema.knows(row[words[0].start() : words[n - 1].end()])), 1)
        if len(wide) == 1 and words[0][0].casefold() == schema.first:  # 'ion charge' is two columns here
            taken = 1
        narrow += re.compile(".+").finditer(row, words[0].start(), words[taken - 1].end())
        del words[:taken]
    in_wide, in_narrow = (sum(schema.knows(h[0]) or is_remark(h[0]) for h in hs) for hs in (wide, narrow))
    if in_narrow > max(in_wide, 1) and in_narrow > len(narrow) / 2:
        return narrow
    return wide if len(wide) > 1 and any(schema.knows(heading[0]) for heading in wide) else []


def _spaced_cells(row: str, header: list[re.Match[str]], schema: Schema) -> list[str] | None:
    parts = list(_WIDE_CELL.finditer(row))
    if len(parts) == len(header) or not re.search(r"\w", row):
        return [part[0] for part in parts if re.search(r"\w", row)]
    under = [[i for i, h in enumerate(header) if h.start() < p.end() and p.start() < h.end()] for p in parts]
    if all(len(found) == 1 for found in under) and len({found[0] for found in under}) == len(parts):
        placed = {found[0]: part[0] for found, part in zip(under, parts, strict=True)}
        if len(parts) > 1 or not re.search(r" [-+−]?\d*[.,]\d", parts[0][0]):
            return [placed.get(column, "") for column in range(len(header))]
    return _single_spaced(tidy(row), [schema.read(heading[0])[0] for heading in header], schema)


def _single_spaced(row: str, keys: list[str], schema: Schema) -> list[str] | None:
    """As a PDF gives a table. Words to spare belong to the first cell, up to a number, or to closing text."""
    row = _INSIDE_A_NUMBER.sub("", row)
    if len(row.split()) > len(keys):
        row = _GROUPED_DECIMALS.sub(lambda digits: digits[0].replace(" ", ""), row)
    words, ends_in_text = row.split(), keys[-1] in ("", *schema.texts)
    first = 1
    if keys[0] in schema.naming - {"z"} and keys[1] in schema.numbers:
        numbers = (
            i for i, word in enumerate(words) if i and re.match(r"[-+−]?\d*(?:[.,]\d|\de-|\d\()", word)
        )
        first = next(numbers, 1)
    words = [" ".join(words[:first]), *words[first:]]
    if ends_in_text and len(words) >= len(keys) - 1:
        return [*words[: len(keys) - 1], " ".join(words[len(keys) - 1 :])]
    return words if len(words) in (1, len(keys)) else None
