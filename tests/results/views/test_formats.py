import csv
import io
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest
import sample_results as sample
from fake_engine import engine_fixture

import boundqed
from boundqed.results.views.latex import escape

engine = engine_fixture()

AWKWARD = [
    r"\input{nowhere} 100% a_b & #1 $x^2$ ~",
    "=SUM(A1:A9)",
    "[red]<script>alert(1)</script>",
    "*Köhler Łukasz (Zα)⁵ 日本",
    "\x1b[2Jcleared",
]


@pytest.fixture
def awkward_budget():
    return sample.budget(extra={text: boundqed.Row(1e-10, 0.0, "user", text) for text in AWKWARD})


def test_the_table_repeats_the_input_and_is_in_units_of_1e_6():
    table = str(boundqed.g_factor("Si", gauge="coulomb"))
    for expected in ("Si-28, the most abundant", "3.1224(24) fm", "Coulomb gauge", "g / 1e-6", "-6.87880(7)"):
        assert expected in table
    numbers = [line for line in table.splitlines() if line.lstrip().startswith(("Dirac", "direct", "total"))]
    assert len(numbers) == 3
    assert len({line.index(".") for line in numbers}) == 1


def test_a_scan_gives_the_settings_that_differ_a_column(tmp_path):
    (tmp_path / "ions.csv").write_text("ion,state\nSi,2s\nCa,2p3/2\n")
    lines = str(boundqed.scan(tmp_path / "ions.csv")).splitlines()
    assert "state" not in lines[1]
    assert next(line for line in lines if line.startswith("Ca-40")).split()[1] == "2p3/2"


def test_csv_keeps_every_digit_unscaled():
    result = boundqed.g_factor("Si-28")
    (row,) = csv.DictReader(io.StringIO(result.render("csv")))
    for key, term in result.terms.items():
        assert (float(row[key]), float(row[f"{key}_uncertainty"])) == (term.value, term.uncertainty)
    assert float(row["total_radius_uncertainty"]) == result.total.radius_uncertainty


def test_a_users_text_is_no_formula_in_csv(awkward_budget):
    rows = [
        row for row in csv.DictReader(io.StringIO(awkward_budget.render("csv"))) if row["origin"] == "user"
    ]
    assert [row["row"] for row in rows[:4]] == [AWKWARD[0], "'=SUM(A1:A9)", *AWKWARD[2:4]]
    assert rows[1]["source"] == "'=SUM(A1:A9)"


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("text", ["x;=1+1", "x,=1+1", "x\t@A1", 'x;"=1+1"', "x; +A1;-A1", "x\n=1+1", " =1"])
def test_no_separator_makes_a_formula_of_a_users_text(text, separator):
    table = sample.budget(extra={text: boundqed.Row(1e-10, 0.0, "user", text)}).render("csv")
    cells = [cell for row in csv.reader(io.StringIO(table), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if re.match(r'[\s"]*[=+@-](?![\d.e-]+$)', cell)]


def test_a_users_text_does_not_steer_the_terminal(awkward_budget):
    table = str(awkward_budget)
    assert "\x1b" not in table
    assert all(text in table for text in AWKWARD[:4])


def test_a_users_text_is_no_markup_in_html(awkward_budget):
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append(tag)
    parser.handle_data = texts.append
    parser.feed(awkward_budget._repr_html_())
    assert "table" in tags
    assert "script" not in tags
    assert AWKWARD[2] in texts


def test_latex_escapes():
    assert escape("50% a_b Köhler 1/Z^3+") == r"50\% a\_b K\"{o}hler $1/Z^{3+}$"
    assert escape("(Si11+, Z = 14), 1s^2 2p1/2") == r"(Si$^{11+}$, Z = 14), $1s^2\,2p_{1/2}$"
    assert escape("1e-6 and 2.1e-7") == r"$10^{-6}$ and $2.1\times10^{-7}$"
    assert escape(r"\input{x}") == r"$\backslash$input$\{$x$\}$"


def pdflatex(folder, name):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", name]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if "revtex4-2.cls' not found" in run.stdout:
        pytest.skip("needs REVTeX")
    assert run.returncode == 0, run.stdout[-2000:]
    assert "Float too large" not in run.stdout
    return run.stdout


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.filterwarnings("ignore::boundqed.BoundQEDWarning")
def test_latex_compiles_alone_and_inside_a_paper(awkward_budget, engine, tmp_path):
    engine.failing = {7}
    long_name = "A very long name for a correction that Somebody has computed " * 3
    results = {
        "budget": awkward_budget,
        "long": sample.budget(extra={long_name: boundqed.Row(1e-9, 0.0, "user", long_name * 30)}),
        "published": boundqed.load(Path(__file__).parent.parent / "released" / "budget.json"),
        "budgets": boundqed.Scan([sample.budget(z, n) for z in sample.NUCLIDES for n in (1, 3, 5)]),
        "difference": sample.difference(0.25),
        "radiative": boundqed.Scan([sample.radiative(z, n) for z in sample.NUCLIDES for n in (1, 3)]),
        "g": boundqed.g_factor("Si", potential="kohn-sham", state="2p3/2"),
        "energy": boundqed.energy("U", unit="eV"),
        "hfs": boundqed.scan(["Bi", "Pb-207"], "hfs"),
        "scan": boundqed.scan("3..100"),
    }
    for name, result in results.items():
        result.save(tmp_path / f"{name}.tex")
    body = r"\begin{document}" + "".join(rf"Text. \input{{{name}}}\clearpage " for name in results)
    (tmp_path / "paper.tex").write_text(rf"\documentclass{{article}}{body}\end{{document}}")
    (tmp_path / "aps.tex").write_text(rf"\documentclass[pra,twocolumn]{{revtex4-2}}{body}\end{{document}}")
    assert "Overfull" not in pdflatex(tmp_path, "budget")
    assert "scan.tex" in pdflatex(tmp_path, "paper")  # no earlier \input ended the document
    assert "Overfull" not in pdflatex(tmp_path, "aps")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_notes_that_just_overrun_the_page_are_set_smaller_and_not_in_another_float(tmp_path):
    def table(words):
        rows = {f"row {n}": boundqed.Row(1e-9, 0.0, "user", f"Source {n} " * words) for n in range(20)}
        return sample.budget(extra=rows).render("latex")

    tables = [table(words) for words in range(4, 24)]
    smaller = [own for own in tables if r"\scriptsize" in own]
    assert smaller and not any("(continued)" in own for own in smaller)
    assert tables[0] not in smaller and "(continued)" in tables[-1]
    (tmp_path / "table.tex").write_text(smaller[-1])
    paper = r"\documentclass[pra,twocolumn]{revtex4-2}\begin{document}Text. \input{table}\end{document}"
    (tmp_path / "aps.tex").write_text(paper)
    assert "Overfull" not in pdflatex(tmp_path, "aps")
