"""Budgets as columns, in every format, and the options that choose the view."""

import csv
import io
import pickle
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
import sample_results as sample
from fake_engine import engine_fixture, run_command

import boundqed
from boundqed import InputError, Row, Scan

engine = engine_fixture()
RELEASED = Path(__file__).parent.parent / "released"


def cells(table, start):
    line = next(line.strip() for line in table.splitlines() if line.strip().startswith(start))
    return re.split(r"\s{2,}", line)


def budgets(count):
    return Scan([sample.budget(z, n) for n in (3, 5) for z in sample.NUCLIDES][:count])


def test_table_iv_has_rows_down_ions_across_and_comparisons_below():
    scan = boundqed.scan(["C-12", "O-16", "Si-28", "Ca-40"], "budget", source="published")
    table = scan.render()
    assert cells(table, "contribution") == ["contribution", "12C3+", "16O5+", "28Si11+", "40Ca17+", "source"]
    assert cells(table, "1/Z^3+")[1:5] == ["0.1478(6)", "0.1377(8)", "0.0942(15)", "0.0695(25)"]
    assert cells(table, "experiment")[1:] == ["2000889.88845(14)", "1999202.0406(11)"]
    silicon, calcium = cells(table.partition("\nexperiment")[2], "source")[1:]
    assert "Glazov" in cells(table, silicon)[0] and "Köhler" in cells(table, calcium)[0]
    places = [table.index(f"\n{name}") for name in ("recoil", "total", "other theory", "experiment")]
    assert places == sorted(places)
    assert re.search(r"\.88845\(14\)\$\$\^\{\\mathrm\{[a-z]\}\}\$", scan.render("latex"))


@pytest.mark.parametrize("format", ["table", "latex", "html", "markdown"])
def test_up_to_six_stand_side_by_side_unless_told_otherwise(format):
    def side_by_side(count, **view):
        return "sum of binding terms" in budgets(count).render(format, **view)

    assert [side_by_side(count) for count in (1, 2, 6, 7)] == [False, True, True, False]
    assert side_by_side(7, layout="columns") and not side_by_side(2, layout="lines")


def test_a_notebook_shows_the_view_that_was_asked_for():
    assert "<sup>28</sup>Si<sup>11+</sup>" in budgets(2)._repr_html_()
    assert "<sup>" not in boundqed.scan(["Si", "Ca"], "budget", layout="lines")._repr_html_()


def test_a_view_is_no_part_of_the_data():
    scan = budgets(2)
    viewed = scan.view(layout="columns", parts=True)
    assert viewed == scan == pickle.loads(pickle.dumps(viewed))
    assert viewed.to_json() == scan.to_json()


@pytest.mark.parametrize("width", [50, 80, 100])
def test_a_cut_table_repeats_names_and_sources_and_keeps_every_total(width):
    scan = budgets(6)
    table = scan.render(width=width)
    assert max(map(len, table.splitlines())) <= width
    headers = [line for line in table.splitlines() if line.startswith("contribution")]
    assert len(headers) > 1 and all(line.endswith("source") for line in headers)
    totals = [cell for line in table.splitlines() if line.startswith("total") for cell in line.split()[1:]]
    assert totals == cells(scan.render(), "total")[1:]


def test_columns_of_one_ion_are_told_apart():
    one = sample.budget()
    other = replace(one, settings=replace(one.settings, potential="core-hartree"))
    assert cells(Scan([one, other]).render(), "contrib")[1:3] == ["28Si11+ kohn-sham", "28Si11+ core-hartree"]
    assert cells(Scan([one, one]).render(), "contrib")[1:3] == ["28Si11+ no. 1", "28Si11+ no. 2"]


def test_a_missing_row_and_its_total_say_so():
    table = boundqed.scan(["Si-28", "Sn-118"], "budget", source="published").render()
    assert cells(table, "1/Z^3+")[1:3] == ["0.0942(15)", "missing"]
    assert cells(table, "total")[2] == "incomplete"


def test_csv_stays_long_unless_columns_are_asked_for():
    scan = budgets(2)
    assert scan.render("csv") == scan.render("csv", layout="lines")
    assert scan.render("csv").startswith("ion,z,a,state,kind,row,value")
    rows = {row["row"]: row for row in csv.DictReader(io.StringIO(scan.render("csv", layout="columns")))}
    for name, row in scan[1].terms.items():
        assert (float(rows[name]["28Si11+"]), float(rows[name]["28Si11+ uncertainty"])) == (
            row.value,
            row.uncertainty,
        )


def test_a_workbook_gets_a_second_sheet(tmp_path):
    scan = Scan([sample.budget(z, extra={"=1+1": Row(1e-9, 0.0, "user", "")}) for z in (6, 14)])
    scan.save(tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert (book.sheetnames, book.active["A1"].value) == (["boundqed", "side by side"], "ion")
    header, *rows = book["side by side"].values
    total = dict(zip(header, next(row for row in rows if row[0] == "total"), strict=True))
    assert total["12C3+"] == pytest.approx(scan[0].total.value, rel=1e-15)
    assert all(cell.data_type != "f" for row in book["side by side"] for cell in row)


def test_an_h_like_table_names_the_dirac_value_and_keeps_the_keys():
    for result in (boundqed.budget("Sn49+"), boundqed.scan(["C5+", "Sn49+"], "budget")):
        table = result.render()
        assert cells(table, "Dirac value") and "1/Z^" not in table and "electronic structure" not in table
        assert "left out of the Dirac value and of the loops" in table
        assert "electronic structure 1/Z^0" in result.render("csv") and "Dirac value" not in result.to_json()
    lone = sample.orders(last=2, ratio=0.0)
    zeros = dict.fromkeys(("one_photon", "two_photon"), boundqed.Term(0.0, 0.0))
    lone = replace(lone, ion=sample.ion(electrons=1), terms={**lone.terms, **zeros})
    assert cells(lone.render(), "Dirac value") and "-photon" not in lone.render()
    assert "one_photon" in lone.render("csv")


def test_a_budget_of_an_earlier_release_says_that_it_cannot_be_opened(capsys):
    status, out, _ = run_command(capsys, "show", RELEASED / "budget.json", "--parts")
    assert status == 0 and "These rows have no parts" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["budget", "Si", "--layout", "colums"], "did you mean 'columns'"),
        (["budget", "Si", "--panel", "a"], "--panel belongs to a figure: add --plot FILE"),
        (["budget", "Si", "Ca", "--columns", "2"], "give --layout columns"),
        (["g", "Si", "--plot", "a.png", "--columns", "3"], "1 or 2"),
        (["show", RELEASED / "hfs.json", "--parts"], "belong to budgets"),
    ],
)
def test_a_wrong_choice_is_refused_before_any_work(arguments, message, capsys, engine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, error = run_command(capsys, *arguments)
    assert (status, out, engine.planned) == (2, "", [])
    assert message in error


def test_parts_is_true_or_false():
    with pytest.raises(InputError, match="True or False"):
        boundqed.budget("Si", parts="no")


def test_the_choice_of_a_figure_reaches_the_drawing(monkeypatch, capsys, tmp_path):
    from boundqed.results.views import plots

    asked = []
    monkeypatch.setattr(plots, "draw", lambda records, **choice: asked.append(choice))
    monkeypatch.setattr(plots, "save_figure", lambda *_: None)
    run_command(capsys, "budget", "Si", "--plot", tmp_path / "a.png", "--panel", "b", "--columns", "1")
    boundqed.g_factor("Si", plot=tmp_path / "a.png", panel="b", columns=1)
    assert asked == [{"panel": "b", "columns": 1, "ax": None}] * 2


def test_a_pickle_of_a_view_names_no_private_class():
    budget = boundqed.load(Path(__file__).parents[1] / "released_0.2.0" / "budget_ca40.json")
    assert b"boundqed.results" not in pickle.dumps(budget.view(layout="columns", parts=True))
