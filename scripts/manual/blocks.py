"""The fenced code blocks of a Markdown page."""

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]

_FENCED = re.compile(r"^(?P<indent> *)```(?P<language>\S*)[^\n]*\n(?P<body>.*?)^ *```$", re.M | re.S)


@dataclass(frozen=True)
class Block:
    """`span` is the place of the body in the page, and `lead` the paragraph before it."""

    language: str
    body: str
    line: int
    span: tuple[int, int]
    indent: str
    lead: str

    @property
    def file_name(self):
        """A csv block after the words "save this as `ions.csv`" is that file; and so for any format."""
        ending = {"text": "txt", "python": "py"}.get(self.language, self.language)
        names = re.findall(rf"`([\w-]+\.{re.escape(ending)})`", self.lead)
        return names[-1] if names else None


def pages():
    return [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(text):
    return [
        Block(
            found["language"],
            textwrap.dedent(found["body"]),
            text.count("\n", 0, found.start()) + 1,
            found.span("body"),
            found["indent"],
            text[: found.start()].rstrip().rpartition("\n\n")[2],
        )
        for found in _FENCED.finditer(text)
    ]


def with_body(text, block, body):
    start, end = block.span
    return text[:start] + textwrap.indent(body, block.indent) + text[end:]
