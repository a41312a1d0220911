"""What the manual and the folder examples/ show must run, and print what is shown."""

import subprocess
import sys

import pytest

from manual.blocks import ROOT, pages
from manual.running import compile_kernels, run_page

pytestmark = pytest.mark.docs

PRINTED = {
    "01_g_factor": "two_photon, Feynman minus",
    "02_scan": "U-238",
    "03_budget": "Theory less",
    "04_own_potential": "screened: 32",
    "05_lines": "3.731099",
}


@pytest.mark.parametrize("page", pages(), ids=lambda page: page.name)
def test_a_page_prints_what_it_shows(page):
    wrong = [
        f"{page.name}:{block.line}\n{outcome.example.typed}"
        f"--- shown\n{outcome.example.shown}--- printed\n{outcome.printed}"
        for block, outcomes in run_page(page.read_text(encoding="utf-8"))
        for outcome in outcomes
        if not outcome.as_shown
    ]
    if wrong:
        advice = f"If the new output is right: python scripts/refresh_examples.py {page.relative_to(ROOT)}"
        pytest.fail("\n".join([*wrong, advice]), pytrace=False)


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda script: script.stem)
def test_an_example_runs(script, tmp_path):
    compile_kernels()
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout and PRINTED.get(script.stem, "") in done.stdout
