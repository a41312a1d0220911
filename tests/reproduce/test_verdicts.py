"""The judging, tested on an engine that answers with the paper's numbers plus a chosen error."""

import csv
import json
from dataclasses import replace

import pytest
from fake_engine import engine_fixture, outcome_of, run_command

import boundqed
from boundqed.effects.contract import Estimate
from boundqed.effects.names import TermId
from boundqed.inputs.ions import parse_ions
from boundqed.reproduce.checks import DIAGRAMS, SIX_PARTS
from boundqed.reproduce.comparison import paper, printed
from boundqed.reproduce.table4 import compare_budgets

engine = engine_fixture()

LABELS = {parse_ions(label)[0].nuclide.z: label for label in paper()["table3"]}


def like_the_paper(shift=0.0, uncertainty=0.00003, only=lambda approach, key: True):
    def answer(problem, approach):
        ion = LABELS[problem.nucleus.z]
        *diagrams, qed, mbpt_neg, mbpt = paper()["table3"][ion]
        texts = dict(zip(DIAGRAMS, diagrams, strict=True))
        if ion in paper()["table2"]:
            texts |= zip(SIX_PARTS, paper()["table2"][ion][approach.gauge], strict=False)
        texts = {f"two_photon.{key}": text for key, text in texts.items()}
        texts["two_photon"] = {"qed": qed, "mbpt-neg": mbpt_neg, "mbpt": mbpt}[approach.method]
        terms = {
            TermId.parse(key): Estimate(
                printed(text).value + shift * 1e-6 * only(approach, key), uncertainty * 1e-6
            )
            for key, text in texts.items()
        }
        outcome = outcome_of(problem, approach)
        return replace(outcome, terms={**outcome.terms, **terms})

    return answer


@pytest.fixture
def reproduce(capsys, tmp_path):
    def run(arguments):
        status, out, _ = run_command(
            capsys, "reproduce", *arguments.split(), "-o", tmp_path, "--format", "json"
        )
        return status, json.loads(out)["comparisons"]

    return run


def test_the_folder_of_an_agreeing_run(engine, reproduce, tmp_path):
    engine.answer = like_the_paper()
    status, rows = reproduce("table1 II 3 nrqed figure")
    assert (status, {row["verdict"] for row in rows}, len(rows)) == (0, {"agrees"}, 1 + 30 + 96 + 2)
    assert len(engine.computed) == 16 * 3 + 2  # each case once
    tables = {f"{name}.{kind}" for name in ("table1", "table2", "table3", "nrqed") for kind in ("csv", "tex")}
    assert {path.name for path in tmp_path.iterdir()} == {"report.md", "figure.png", "figure.pdf", *tables}
    assert "| Si-28 | QED | -6.87870(3) | -6.8787(1) |" in (tmp_path / "report.md").read_text()
    with (tmp_path / "table3.csv").open() as file:
        assert float(list(csv.DictReader(file))[-1]["published"]) == -23.837e-6


@pytest.mark.parametrize(
    ("arguments", "method", "key", "inside", "outside"),
    [
        ("table3 --ion Si", "qed", "two_photon", 0.00017, 0.00019),  # 0.0001 + 0.00003 + 0.00005
        ("table3 --ion U", "mbpt-neg", "two_photon", -0.00099, -0.00101),
        ("table3 --ion U", "mbpt", "two_photon", 0.00199, 0.00201),
        ("table2 --ion Si", "qed", "two_photon.exchange.reducible", 0.00019, 0.00021),
        ("table2 --ion Si", "qed", "two_photon", 0.00009, 0.00011),  # the gauges part first
        ("table1", "qed", "two_photon.direct.irreducible", 0.00018, 0.00020),
        ("nrqed", "qed", "two_photon", 0.0006, 0.0008),
    ],
)
def test_each_bar_is_where_it_is_stated(engine, reproduce, arguments, method, key, inside, outside):
    def only(approach, name):
        return (approach.method, name) == (method, key) and (method != "qed" or approach.gauge == "feynman")

    engine.answer = like_the_paper(inside, only=only)
    assert reproduce(arguments)[0] == 0
    engine.answer = like_the_paper(outside, only=only)
    status, rows = reproduce(arguments)
    assert (status, [row["verdict"] for row in rows].count("DISAGREES")) == (1, 1)


def test_a_large_uncertainty_buys_no_agreement(engine, reproduce):
    def verdict_on_qed(accuracy):
        status, rows = reproduce(f"figure --ion Si --accuracy {accuracy}")
        return status, rows[0]["verdict"]

    engine.answer = like_the_paper(uncertainty=0.003)
    assert verdict_on_qed("standard") == (1, "TOO UNCERTAIN")
    assert verdict_on_qed("quick") == (0, "too coarse")
    engine.answer = like_the_paper(shift=0.01, uncertainty=0.003)
    assert verdict_on_qed("quick") == (1, "DISAGREES")


def test_wrong_rows_of_table_iv_disagree(reproduce):
    status, rows = reproduce("table4 --ion Si")
    verdicts = {row["quantity"]: row["verdict"] for row in rows}
    assert status == 1
    assert verdicts["electronic structure 1/Z^1"] == verdicts["total"] == "DISAGREES"
    assert verdicts["uncertainty of the total"] == "agrees"
    assert verdicts["one-loop QED 1/Z^0"] == verdicts["recoil 1/Z^0"] == "DISAGREES"
    assert verdicts["one-loop QED 1/Z^2+"] == verdicts["total, every row computed"] == "DISAGREES"


@pytest.mark.parametrize(
    ("value", "verdict"),
    [
        (-0.0108, "moved"),
        (-0.0110, "DISAGREES"),
        (-0.0220, "DISAGREES"),
        (-0.0055, "DISAGREES"),
        (0.0110, "agrees"),  # with the paper's 0.0100(11)
    ],
)
def test_a_row_has_moved_only_to_its_recorded_value(value, verdict):
    quoting, computed = (boundqed.budget("Ca-40", source=source) for source in ("published", "computed"))
    row = boundqed.Row(value * 1e-6, 2.3e-9, "computed", "")
    computed = replace(computed, terms={**computed.terms, "one-loop QED 1/Z^2+": row})
    found = {item.item: item.verdict("standard") for item in compare_budgets(quoting, computed)}
    assert found["one-loop QED 1/Z^2+"] == verdict


def test_a_failed_ion_is_reported_and_the_rest_is_judged(engine, reproduce, tmp_path):
    engine.answer, engine.failing = like_the_paper(), {8}
    status, rows = reproduce("table3 --ion 6..9")
    assert (status, {row["verdict"] for row in rows}) == (1, {"agrees", "FAILED"})
    assert "FAILED: O-16" in (tmp_path / "report.md").read_text()


def test_table_iv_has_its_ions_side_by_side(capsys, tmp_path):
    _, out, _ = run_command(capsys, "reproduce", "table4", "-o", tmp_path)
    headers = [line.split()[1:-1] for line in out.splitlines() if line.startswith("contribution")]
    assert headers == [["12C3+", "16O5+", "28Si11+", "40Ca17+"]] * 2
    assert "| 12C3+ | 16O5+ | 28Si11+ | 40Ca17+ |" in (tmp_path / "report.md").read_text()
    assert "{c}{$^{28}$Si$^{11+}$}" in (tmp_path / "table4.tex").read_text()
