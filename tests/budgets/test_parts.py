"""Rows that open, and the pages that computed rows name. The effects are instant stand-ins."""

import csv
import io
import math
import re
from pathlib import Path

import fake_engine
import pytest
from engine import ALPHA

import boundqed
from boundqed.effects import EFFECTS, effect_named
from boundqed.effects.contract import Estimate

LOOPS = [effect_named(name) for name in ("vacuum_polarization", "screened_vacuum_polarization")]
CLOSED = effect_named("two_loop_vacuum_polarization")
ROOT = Path(__file__).parents[2]
UEHLING, SCREENED, KALLEN_SABRY = -3e-7, 4e-8, -5e-10

engine = fake_engine.engine_fixture()
pytestmark = pytest.mark.filterwarnings("ignore::boundqed.BoundQEDWarning")


@pytest.fixture(autouse=True)
def electron_loops(engine, monkeypatch):
    """The usual stand-ins have none. The published two loops cite one work for s levels, another for p."""
    others = fake_engine.other_terms

    def terms(name, problem, approach):
        size = problem.nucleus.z / 50 / (1 + problem.valence.ell) * (1 + (problem.potential != "coulomb") / 9)
        return {
            "vacuum_polarization": {"uehling": Estimate(UEHLING * size, 1e-12)},
            "screened_vacuum_polarization": {
                "screened_vacuum_polarization": Estimate(SCREENED * size, 1e-12)
            },
            CLOSED.name: {"kallen_sabry": Estimate(KALLEN_SABRY * size, 1e-13)},
            "two_loop": others("two_loop", problem, approach)
            | {"two_loop": Estimate(-2e-9, 2e-10, "series", f"On l = {problem.valence.ell}")},
        }.get(name) or others(name, problem, approach)

    monkeypatch.setattr(fake_engine, "other_terms", terms)
    EFFECTS.extend(map(fake_engine.instant, [*LOOPS, CLOSED]))


BUDGETS = {
    "H-like": lambda: boundqed.budget("Sn49+"),
    "Li-like": lambda: boundqed.budget("Sn47+"),
    "B-like": lambda: boundqed.budget("Sn45+"),
    "energy": lambda: boundqed.budget("Sn47+", of="energy", unit="eV"),
    "wavelength": lambda: boundqed.lines("Sn49+", line="2p3/2-1s", unit="nm")[0],
    "difference": lambda: boundqed.difference("Sn47+", "Sn49+", weight=0.25),
    "line": lambda: boundqed.lines("Sn47+", line="2p3/2-2s")[0],
}


@pytest.mark.parametrize("make", BUDGETS.values(), ids=BUDGETS)
def test_parts_add_up_to_their_row_with_its_uncertainty_and_are_saved(make):
    budget = make()
    assert list(budget.parts["one-loop QED 1/Z^0"]) == ["self-energy", "vacuum polarisation"]
    for name, parts in budget.parts.items():
        whole, row = sum(parts.values()), budget.terms[name]
        rounding = 1e-15 * max(2.4e-3, *(abs(part.value) for part in parts.values()))
        assert whole.value == pytest.approx(row.value, rel=1e-10, abs=10 * rounding), name
        assert whole.uncertainty == pytest.approx(row.uncertainty, rel=1e-3, abs=0), name
    assert type(budget).from_json(budget.to_json()).parts == budget.parts


def test_the_self_energy_is_without_the_free_electrons_part():
    parts = boundqed.budget("Sn47+").parts
    first, second, rest = (parts[f"one-loop QED 1/Z^{order}"] for order in ("0", "1", "2+"))
    assert first["self-energy"].value == pytest.approx(2.324e-3 - ALPHA / math.pi, rel=1e-9)
    assert (first["vacuum polarisation"].value, second["vacuum polarisation"].value) == (UEHLING, SCREENED)
    assert set(rest) == {"self-energy", "vacuum polarisation", "higher orders"}


def test_two_loops_part_the_computed_from_the_published_and_cite_each_once():
    line = BUDGETS["line"]()
    parts = line.parts["two-loop QED 1/Z^0"]
    assert {name: part.origin for name, part in parts.items()} == {
        "closed loops": "computed",
        "published terms": "series",
    }
    clauses = line.terms["two-loop QED 1/Z^0"].source.split("; ")
    assert "docs/two-loops.md" in clauses[0] and sorted(clauses[1:]) == ["On l = 0", "On l = 1"]


def test_a_users_row_has_no_parts():
    budget = boundqed.budget("Sn47+", rows={"one-loop QED 1/Z^0": 2.4e-5})
    assert "one-loop QED 1/Z^0" not in budget.parts and "one-loop QED 1/Z^1" in budget.parts


def test_parts_are_shown_only_on_request(capsys):
    def kinds(text):
        return {row["kind"] for row in csv.DictReader(io.StringIO(text))}

    plain, opened = boundqed.budget("Sn47+"), boundqed.budget("Sn47+", parts=True)
    assert "\n    self-energy" in str(opened) and "\n    self-energy" not in str(plain)
    assert kinds(opened.render("csv")) - kinds(plain.render("csv")) == {"part"}
    for layout, tables in (("columns", 1), ("lines", 2)):
        _, out, _ = fake_engine.run_command(capsys, "budget", "C5+", "Sn49+", "--parts", "--layout", layout)
        assert out.count("\n  vacuum polarisation") == tables


@pytest.mark.parametrize("make", [*BUDGETS.values(), lambda: boundqed.budget("Ar16+", of="energy")])
def test_each_computed_row_names_a_page_that_exists(make):
    budget = make()
    parts = [part for own in budget.parts.values() for part in own.values()]
    for row in [*(row for name, row in budget.terms.items() if name != "total"), *parts]:
        if row.origin == "computed":
            pages = re.findall(r"docs/[\w-]+\.md", row.source)
            assert row.source.startswith(f"boundqed {boundqed.__version__}, docs/")
            assert all((ROOT / page).is_file() for page in pages), row.source
