"""A LaTeX table speaks of the physics alone."""

import re

import pytest
import sample_results as sample
from fake_engine import engine_fixture

import boundqed
from boundqed.results.views.captions import without_advice

engine = engine_fixture()
pytestmark = pytest.mark.filterwarnings("ignore::boundqed.BoundQEDWarning")

RESULTS = {
    "budget": lambda: boundqed.budget("Bi80+", accuracy="quick", rms_radius=5.5, rows={"recoil": 1e-7}),
    "incomplete": lambda: boundqed.budget("Sn-118", source="published", parts=True),
    "columns": lambda: boundqed.scan(["C", "Si", "Ca"], "budget", accuracy="quick"),
    "lines of budgets": lambda: boundqed.scan("6..14", "budget", accuracy="quick"),
    "difference": lambda: boundqed.difference("Ca-40", "Ca-48"),
    "g": lambda: boundqed.g_factor("Si", max_order="all"),
    "scan": lambda: boundqed.scan(["Bi", "Pb-207"], "hfs"),
    "lines": lambda: boundqed.lines("Ca17+"),
    "traps": lambda: boundqed.scan(["12C5+", "28Si13+"], "trap", field=3.0),
}


def captions(result):
    return re.findall(r"\\caption\{(.*)\}", result.render("latex"))


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_no_option_or_advice_reaches_a_paper(make):
    result = make()
    body = result.render("latex").partition(r"\begin{table")[2]
    assert not re.findall(r"-\{\}-|boundqed [a-z]|\b[Yy]our|quick|csv|Settings|Accuracy", body)
    assert all("-like" in caption and caption.endswith(".") for caption in captions(result))


def test_a_caption_names_the_ion_the_unit_and_the_nucleus():
    (caption,) = captions(sample.difference(0.25))
    assert r"Li-like $^{40}$Ca$^{17+}$ less 0.25 times that of" in caption
    assert r"$^{48}$Ca$^{17+}$, in units of $10^{-6}$." in caption
    assert "3.4200(24) fm for $^{40}$Ca and 3.6342(24) fm for $^{48}$Ca, from a table" in caption


@pytest.mark.parametrize(
    ("note", "kept"),
    [
        ("Recoil is not included: 'boundqed budget' adds it.", "Recoil is not included."),
        ("The sign is not known. To choose, give --moment.", "The sign is not known."),
        ("C-12, O-16, Si-28, Ca-40: Your row replaces the series 'recoil'.", ""),
        ("Phys. Rev. A 4, 59--62 (1971)", "Phys. Rev. A 4, 59--62 (1971)"),
    ],
)
def test_a_note_keeps_its_facts(note, kept):
    assert without_advice(note) == kept
