"""Running the console and pycon blocks of a page as a reader would: in order, in one empty folder."""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import traceback
from contextlib import chdir, contextmanager, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

from boundqed.effects import EFFECTS
from boundqed.physics.native import kernels
from manual.blocks import ROOT, blocks
from manual.examples import PROMPTS, Example, examples
from manual.matching import matches

COLUMNS = 100  # of the reader's terminal


@dataclass(frozen=True)
class Outcome:
    example: Example
    printed: str
    failed: bool

    @property
    def as_shown(self):
        """A failure must be shown as one: three dots do not hide it."""
        shown = self.example.shown
        return matches(shown, self.printed) and (not self.failed or "error" in shown.lower())


def run_page(text):
    """Yields each block of examples with their outcomes."""
    compile_kernels()
    with readers_folder():
        namespace = {"__name__": "__main__"}
        for block in blocks(text):
            write_named_file(block)
            if block.language == "console":
                yield block, [_in_shell(example) for example in examples(block)]
            elif block.language == "pycon":
                yield block, [in_python(example, namespace) for example in examples(block)]


def compile_kernels():
    """Beforehand, since the first use says on standard error that it compiles."""
    for package in {package for effect in EFFECTS for package in effect.kernels}:
        kernels.load(package)


@contextmanager
def readers_folder():
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    settings = patch.dict(os.environ, COLUMNS=str(COLUMNS), PATH=path)
    with tempfile.TemporaryDirectory() as folder, chdir(folder), settings:
        shutil.copytree(ROOT / "examples", "examples")
        yield


def write_named_file(block):

    if block.language not in PROMPTS and block.file_name:
        Path(block.file_name).write_text(block.body, encoding="utf-8")


def write_listed_file(example):
    """What `cat` shows of a file that is not there yet is an input of the page."""
    listed = re.fullmatch(r"cat ([\w.-]+)\n", example.source)
    if listed and example.shown and not Path(listed[1]).exists():
        Path(listed[1]).write_text(example.shown.rstrip("\n") + "\n", encoding="utf-8")


def _in_shell(example):
    write_listed_file(example)
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run(["bash", "-c", example.source], encoding="utf-8", **streams)
    return Outcome(example, done.stdout, done.returncode != 0)


def in_python(example, namespace):
    with redirect_stdout(io.StringIO()) as output, patch("sys.displayhook", sys.__displayhook__):
        try:
            exec(compile(example.source, "<example>", "single"), namespace)
        except Exception as error:
            message = "".join(traceback.format_exception_only(error))
            return Outcome(example, f"Traceback (most recent call last):\n  ...\n{message}", True)
    return Outcome(example, output.getvalue(), False)
