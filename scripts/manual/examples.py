"""The examples in a console or pycon block: what is typed, and the output that the page shows."""

import codeop
from dataclasses import dataclass

PROMPTS = {"console": "$ ", "pycon": ">>> "}


@dataclass
class Example:
    """`typed` is `source` with its prompts."""

    typed: str
    source: str
    shown: str = ""


def examples(block):
    prompt, found = PROMPTS[block.language], []
    for line in block.body.splitlines(keepends=True):
        if line.startswith(prompt):
            found.append(Example(line, line.removeprefix(prompt)))
        elif not found:
            raise ValueError(f"The {block.language} block at line {block.line} must open with '{prompt}'.")
        elif not found[-1].shown and _continues(found[-1].source, line, block.language):
            found[-1].typed += line
            found[-1].source += line if block.language == "console" else line[len("... ") :] or "\n"
        else:
            found[-1].shown += line
    return found


def _continues(source, line, language):
    if language == "console":
        return source.endswith("\\\n")
    return line.startswith("...") and codeop.compile_command(source.removesuffix("\n")) is None
