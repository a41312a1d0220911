"""The reproduction on the real engine."""

import csv
import shutil
import subprocess

import pytest
from fake_engine import run_command


def verdicts(capsys, folder, *arguments):
    status, out, _ = run_command(capsys, "reproduce", *arguments, "--output", folder, "--format", "csv")
    return status, [row["verdict"] for row in csv.DictReader(out.splitlines())]


@pytest.mark.slow
def test_a_quick_run_for_silicon_contradicts_nothing(capsys, tmp_path):
    status, found = verdicts(capsys, tmp_path, "--ion", "Si", "--accuracy", "quick")
    assert (status, len(found)) == (0, 1 + 15 + 6 + 8 + 11 + 2)
    assert "agrees" in found
    for table in tmp_path.glob("*.tex") if shutil.which("pdflatex") else ():
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", table.name]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


@pytest.mark.slow
def test_the_whole_paper_is_reproduced(capsys, tmp_path):
    status, found = verdicts(capsys, tmp_path)
    assert (status, set(found)) == (0, {"agrees", "moved"})
