"""Sheets as LaTeX tables that need no package, in a file that compiles alone and can also be \\input."""

import re
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from boundqed.results.views.captions import without_advice
from boundqed.results.views.fitting import fitted, header_rows, table_width
from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import Cell, Line, Sheet, printable, split_at_point

# A float cannot break across pages, so long tables are cut, and long notes run on in another float.
_LINES_PER_TABLE = 42
# The lines of a page and the letters of a line of notes: in Physical Review, and in the class `article`.
_JOURNAL_PAGE, _SMALL_PAGE = (57, 120), (46, 85)
_USUAL_CAPTION, _CAPTION_LETTERS = 2, 75  # the lines that those pages leave for it, and the letters of one
# In characters: the text and one column of a Physical Review page.
_PAGE_WIDTH, _COLUMN_WIDTH = 115, 52
_SCRIPT_GAIN = 1.35  # so many more letters fit in \scriptsize
_SMALL_PRINT = r"\footnotesize\raggedright\frenchspacing"
_BREAK_ON_SMALL_PAGE = rf"\ifdim\textheight<640pt \end{{table*}}\begin{{table*}}[htp]{_SMALL_PRINT}\fi"

# LaTeX sets \@nodocument to \relax at \begin{document}: that tells whether another document has begun.
_OPENING = r"""% Written by boundqed. Compile this file, \input it, or copy a table from it.
\expandafter\ifx\csname @nodocument\endcsname\relax \def\boundqedend{}\else
  \documentclass{article}
  \usepackage[margin=2cm]{geometry}
  \def\boundqedend{\end{document}}
  \begin{document}
\fi
"""

_SYMBOLS = {
    **{letter: "\\" + letter for letter in "#$%&_"},
    **{letter: "{" + letter + "}" for letter in "[]*`"},  # could be read as an argument or a ligature
    **{letter: f"${letter}$" for letter in "<>|"},
    "{": r"$\{$",
    "}": r"$\}$",
    "\\": r"$\backslash$",
    "^": r"\^{}",
    "~": r"\~{}",
    '"': "''",
    "−": "$-$",
    "–": "--",
    "—": "---",
    "±": r"$\pm$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "‘": "{`}",
    "’": "'",
    "“": "``",
    "”": "''",
    "µ": r"$\mu$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    **dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", (f"$^{{{mark}}}$" for mark in "0123456789+-"), strict=True)),
    **{
        letter: "$\\" + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda") + "$"
        for letter in "αβγδεζηθικλμνξπρστυφχψω"
    },
    **{
        letter: "$\\" + unicodedata.name(letter).split()[-1].title().replace("Lamda", "Lambda") + "$"
        for letter in "ΓΔΘΛΞΠΣΦΨΩ"
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)

# The few pieces of notation that are typeset. Nothing that LaTeX would obey can pass through them.
_NOTATION = [
    (r"1/Z\^(\d\+?)", r"$1/Z^{\1}$"),
    (r"(?<![\w.])1e(-?)\+?0*(\d+)\b", r"$10^{\1\2}$"),
    (r"(?<![\w.])(\d(?:\.\d+)?(?:\(\d+\))?)e(?:(-)|\+)0*(\d+)\b", r"$\1\\times10^{\2\3}$"),
    (r"\b1s\^2 2s\^2 (\d[sp])([13]/2|)", r"$1s^2\\,2s^2\\,\1_{\2}$"),
    (r"\b1s\^2 (\d[sp])([13]/2|)", r"$1s^2\\,\1_{\2}$"),
    (r"\b1s(\^2|2[sp]) ([13])([SP])([012])\b", r"$1s\1\\,{}^\2\3_\4$"),
    (r"\b2\^([13])([SP])([012])\b", r"$2\\,{}^\1\2_\3$"),
    (r"\b[Ll]yman-(alpha|beta|gamma|delta)([12])", r"Lyman-$\\\1_\2$"),
    (r"\bfm\^2", r"fm$^2$"),
    (r"\b1S0\b", r"${}^1S_0$"),
    (r"\b([1-5][sp]|[3-5]d)([135]/2|)\b", r"$\1_{\2}$"),
    (r"\b(\d{1,3})([A-Z][a-z]?)(\d*\+)", r"$^{\1}$\2$^{\3}$"),
    (r"\b([A-Z][a-z]?)-(\d{1,3}) \(\1(\d*\+|), Z = \d+\)", r"$^{\2}$\1$^{\3}$"),
    (r"\b([A-Z][a-z]?)-(\d{1,3})\b", r"$^{\2}$\1"),
    (r"\(Z alpha\)\^(\d)", r"$(Z\\alpha)^\1$"),
    (r"\b([DF])\(Z alpha\)", r"$\1(Z\\alpha)$"),
    (r"\bcm-1\b", r"cm$^{-1}$"),
    (r"(?:(?<=/ )|(?<=, in ))angstrom\b", r"\\AA{}"),
    (r"\bu(?=(m|eV)\b)", r"$\\mu$"),
    (r"\bZ alpha\b", r"$Z\\alpha$"),
    (r"\balpha/pi\b", r"$\\alpha/\\pi$"),
    (r"\bmu_([NB])\b", r"$\\mu_\1$"),
    (r"\b([gmy])_([FIjen])\b", r"$\1_\2$"),
    (r"\b(alpha|lambda|mu|sigma)\b(?!\^)", r"$\\\1$"),
    (r"\b(alpha)\^(\d)", r"$\\\1^\2$"),
    (r"\b(n|mc)\^(\d)", r"$\1^\2$"),
    (r"(?<![\w'-])([gEAZIJF])(?= factor| /| \(theory| \(experiment|$)", r"$\1$"),
    (r"--(?=[a-z])", "-{}-"),
    (r"(?<![^ (])-(?=\d)(?!0\d)", "$-$"),
    (r"(?<=constant )A\b", "$A$"),
    (r"(?<=\))\^(\d)", r"$^\1$"),
    (r"(?<=[A-Za-z])(\d*\+)(?=, Z = )", r"$^{\1}$"),
    (r"A\^\(1/3\)", r"$A^{1/3}$"),
    (r"(?<!\S)'(?=\w)", "{`}"),
]
_MARK = re.compile(r"\[(\d+)\]")
_ORIGINS = {"computed here": "computed", "yours": "this work"}
_PATTERNS = [(re.compile(pattern, re.ASCII), formula) for pattern, formula in _NOTATION]


def to_latex(sheets: Sequence[Sheet]) -> str:
    tables = [table for sheet in sheets for table in _tables(sheet)]
    # LaTeX holds only so many floats at a time.
    spaced = [table + ("\\clearpage\n" if n % 10 == 0 else "") for n, table in enumerate(tables, 1)]
    return "\n".join([_OPENING, *spaced, "\\boundqedend\n"])


def escape(text: str) -> str:
    """ASCII source that prints `text`. A letter that pdfLaTeX lacks is shown by its code point."""
    text = unicodedata.normalize("NFC", printable(text))
    pieces, position = [], 0
    while position < len(text):
        for pattern, formula in _PATTERNS:
            if match := pattern.match(text, position):
                pieces.append(match.expand(formula))
                position = match.end()
                break
        else:
            pieces.append(_letter(text[position]))
            position += 1
    return "".join(pieces)


def _letter(letter: str) -> str:
    if letter in _SYMBOLS or letter.isascii():
        return _SYMBOLS.get(letter, letter)
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(letter):04X}{{]}}"


def _tables(sheet: Sheet) -> list[str]:
    """The floats of one sheet. A small one takes one column of a page, and the others take both."""
    sheet = replace(sheet, notes=list(filter(None, map(_for_a_journal, sheet.notes))))
    above = min(len(sheet.caption) // _CAPTION_LETTERS + 1, _LINES_PER_TABLE // 2)
    parts = [
        replace(part, lines=lines)
        for part in fitted(sheet, _PAGE_WIDTH)
        for lines in _pages(part.lines, above)
    ]
    answers = [f"{escape(name)} = ${_digits(str(n))}$ {escape(unit)}" for name, n, unit in sheet.answers]
    bodies = [_tabular(part) for part in parts] or [[]]
    bodies[-1] += [answer + r"\par" for answer in answers]
    taken = len(answers) + (sum(not line.marks for line in parts[-1].lines) if parts else 0)
    taken += max(above - _USUAL_CAPTION, 0) * (len(parts) < 2)
    room, small_room = _room(_JOURNAL_PAGE, taken), _room(_SMALL_PAGE, taken)
    small = len(parts) == 1 and table_width(parts[0]) <= _COLUMN_WIDTH
    letters = sum(map(len, sheet.notes))
    small &= letters < small_room / 3
    if room < letters + len(sheet.notes) <= _SCRIPT_GAIN * room:  # each note may gain a full stop
        bodies[-1].append(r"\scriptsize")  # rather than a float for the last few notes
        room = int(_SCRIPT_GAIN * room)
    sentences = (note if note.endswith(".") else note + "." for note in sheet.notes)
    for note in (piece for text in sentences for piece in textwrap.wrap(text, 10 * _SMALL_PAGE[1])):
        if len(note) > room:
            bodies.append([])
            room, small_room = _room(_JOURNAL_PAGE, 0), _room(_SMALL_PAGE, 0)
        elif len(note) > small_room:
            bodies[-1].append(_BREAK_ON_SMALL_PAGE)
            small_room = _room(_SMALL_PAGE, 0)
        mark = _MARK.match(note)
        bodies[-1].append(
            f"$^{{{_lettered(mark)}}}$" + "~" + escape(note[mark.end() + 1 :]) if mark else escape(note)
        )
        room, small_room = room - len(note), small_room - len(note)
    title, kind = (
        escape(sheet.caption.partition(". ")[0].rstrip(".") or sheet.title),
        "table" if small else "table*",
    )
    facts = "".join(f" {escape(name.capitalize())}: {escape(text)}." for name, text in sheet.facts)
    captions = [escape(sheet.caption) or f"{title}.{facts}", *[f"{title} (continued)."] * (len(bodies) - 1)]
    return [
        "\n".join([rf"\begin{{{kind}}}[htp]", rf"\caption{{{caption}}}", _SMALL_PRINT, *body])
        + f"\n\\end{{{kind}}}\n"
        for caption, body in zip(captions, bodies, strict=True)
    ]


def _for_a_journal(note: str) -> str:
    """A footnote keeps its mark, whatever is left of it."""
    mark = _MARK.match(note)
    return (
        f"{mark[0]} {without_advice(note[mark.end() + 1 :]) or note[mark.end() + 1 :]}"
        if mark
        else without_advice(note)
    )


def _lettered(mark: re.Match[str]) -> str:
    """Footnotes are a to z, aa, bb, ...: a number in brackets would be read as a paper's reference."""
    rounds, letter = divmod(int(mark[1]) - 1, 26)
    return rf"\mathrm{{{chr(ord('a') + letter) * (rounds + 1)}}}" if rounds < 3 else mark[1]


def _pages(lines: Sequence[Line], caption: int) -> list[list[Line]]:
    """Below that many lines of caption. A page ends at a rule if one is near, and never on a heading."""
    most = min(_LINES_PER_TABLE, _SMALL_PAGE[0] - caption - 1)
    starts = [n for n, line in enumerate(lines) if not line.marks]
    if len(starts) <= most:
        return [list(lines)] if lines else []
    near = [n for n in starts[most - most // 4 : most + 1] if not lines[n - 1].heading] or [starts[most]]
    cut = max(near, key=lambda n: (lines[n].rule_above, n))
    return [list(lines[:cut]), *_pages(lines[cut:], caption)]


def _room(page: tuple[int, int], taken: int) -> int:
    """The letters of notes that fit below that many lines."""
    lines, letters = page
    return (lines - taken) * letters


def _tabular(sheet: Sheet) -> list[str]:
    """Between double rules and as wide as the text, which is the style of Physical Review."""
    numeric = [sheet.is_numeric(i) for i in range(len(sheet.columns))]
    stretch = r"@{\extracolsep{\fill}\hspace{8pt}}"
    layout = stretch.join(r"r@{\extracolsep{0pt}}l" if wide else "l" for wide in numeric)
    return [
        r"\renewcommand{\arraystretch}{1.1}\smallskip\noindent",
        rf"\begin{{tabular*}}{{\linewidth}}{{@{{}}{layout}@{{}}}}",
        r"\hline\hline",
        *(_line(Line(row), numeric) for row in header_rows(sheet)),
        r"\hline",
        *(
            _line(line, numeric, below.cells if below and below.marks else ())
            for line, below in zip_longest(sheet.lines, sheet.lines[1:])
            if not line.marks
        ),
        r"\hline\hline",
        r"\end{tabular*}\par\smallskip",
    ]


def _line(line: Line, numeric: Sequence[bool], marks: Sequence[Cell] = ()) -> str:
    cells = [
        " & ".join(f"${_digits(part)}$" if part else "" for part in split_at_point(cell))
        if isinstance(cell, Number)
        else _span(cell, wide)
        for cell, wide in zip(line.cells, numeric, strict=True)
    ]
    for index, cell in enumerate(marks):
        if numeric[index] and (mark := _MARK.fullmatch(str(cell))):
            cells[index] += f"$^{{{_lettered(mark)}}}$"
    if line.heading:
        cells[0] = rf"\textit{{{cells[0]}}}"
    return ("\\hline\n" if line.rule_above else "") + r"\quad " * line.indent + " & ".join(cells) + r" \\"


def _digits(number: str) -> str:
    return number.replace(" ", r"\,")


def _span(text: str, wide: bool) -> str:
    words, _, last = text.rpartition(" ")
    if mark := _MARK.fullmatch(last):
        text = f"{escape(words)}$^{{{_lettered(mark)}}}$" if words else f"${_lettered(mark)}$"
    else:
        text = escape(_ORIGINS.get(text, text))
    return rf"\multicolumn{{2}}{{c}}{{{text}}}" if wide else text
