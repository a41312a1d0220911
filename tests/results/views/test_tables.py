import csv
import io
import re
from dataclasses import replace
from pathlib import Path

import pytest
import sample_results as sample

import boundqed
from boundqed import Row, Scan, Term

RELEASED = Path(__file__).parent.parent / "released"
NUMBER = r"-?\d[\d.]*\(\d+\)"

RESULTS = {
    "radiative": sample.radiative(),
    "mixed scan": Scan([sample.radiative(z, electrons) for z in (6, 92) for electrons in (1, 3)]),
    "one order": sample.orders(last=0),
    "mixed orders": Scan([sample.orders(last=1), sample.orders("kohn-sham")]),
    "budget": sample.budget(extra={"a long name " * 9: Row(1e-9, 1e-10, "user", "x" * 200)}),
    "budgets": Scan([sample.budget(6), sample.budget(50, 5, measured=False)]),
    "difference": sample.difference(0.25, "eV"),
    "hfs": boundqed.load(RELEASED / "hfs.json"),
}


def line_of(result, start):
    return next(line for line in result.render().splitlines() if line.strip().startswith(start))


@pytest.mark.parametrize("result", RESULTS.values(), ids=RESULTS)
def test_every_kind_of_result_comes_back_from_json_and_has_every_format(result):
    assert type(result).from_json(result.to_json()) == result
    assert all("total" in result.render(format) for format in ("table", "csv", "latex", "html", "markdown"))


@pytest.mark.parametrize("width", [50, 64, 80])
@pytest.mark.parametrize("result", RESULTS.values(), ids=RESULTS)
def test_a_table_fits_the_terminal_and_loses_no_number(result, width, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    assert max(map(len, str(result).splitlines())) <= width
    assert sorted(re.findall(NUMBER, str(result))) == sorted(re.findall(NUMBER, result.render()))


@pytest.mark.parametrize(
    ("result", "title"),
    [
        (sample.radiative(14, 1), "One-loop QED in the energy of Si-28 (Si13+, Z = 14), 1s"),
        (sample.budget(50, 5), "g factor budget of Sn-118 (Sn45+, Z = 50), 1s^2 2s^2 2p1/2"),
        (RESULTS["mixed scan"], "One-loop QED in the valence energy of H-like and Li-like ions, in units of"),
        (
            RESULTS["difference"],
            "Valence energy difference: Ca-40 (Ca17+, Z = 20), 1s^2 2s, less 0.25 times Ca-48",
        ),
    ],
)
def test_titles(result, title):
    assert result.render().startswith(title)


def test_an_unknown_effect_is_shown_like_any_other():
    result = sample.result(
        "weak_force", {"z_exchange": Term(1.5e-9, 2e-11), "z_exchange.axial": Term(1e-9, 2e-11)}
    )
    assert result.render().startswith("Weak force in the g factor of Si-28")
    assert line_of(result, "axial").split() == ["axial", "0.00100(2)"]
    assert result.z_exchange is result.terms["z_exchange"]
    assert "z_exchange" in dir(result)
    with pytest.raises(AttributeError, match="'two_photon'. Its terms are z_exchange, total"):
        _ = result.two_photon


def test_f_and_the_source_of_a_series_stand_beside_the_energy():
    result = sample.radiative()
    assert line_of(result, "Wichmann-Kroll").split()[2:] == ["0.000242(5)", "series", "[1]"]
    assert line_of(result, "[1]") == "[1] Somebody's series"
    (row,) = csv.DictReader(io.StringIO(result.render("csv")))
    assert (float(row["scaled.uehling"]), row["wichmann_kroll_origin"]) == (
        result.scaled["uehling"].value,
        "series",
    )
    assert "Li-like: The term 'screened vacuum polarisation' is an estimate" in RESULTS["mixed scan"].render()


def test_a_total_g_is_shown_as_in_papers():
    budget = boundqed.load(RELEASED / "budget.json")
    assert line_of(budget, "g (theory)").endswith("= 2.000 889 893 6(29)")
    assert r"2.000\,889\,888\,45(14)" in budget.render("latex")
    assert line_of(boundqed.load(RELEASED / "scan.json"), "C-12").endswith("1.999 810 883 4(24)")


def test_rows_stand_under_their_effect_and_a_missing_one_in_its_place():
    lines = sample.budget(missing=("electronic structure 1/Z^2",)).render().splitlines()
    start = lines.index("electronic structure")
    assert [line[:8] for line in lines[start + 1 : start + 5]] == [
        "  1/Z^0 ",
        "  1/Z^1 ",
        "  1/Z^2 ",
        "one-loop",
    ]
    assert lines[start + 3].endswith("missing")


def test_a_scan_of_budgets_has_one_line_an_ion():
    carbon, tin = (line_of(RESULTS["budgets"].view(layout="lines"), label) for label in ("C-12", "Sn-118"))
    assert "2.002 137 792 916(87)   2.002 137 793 00(14)" in carbon
    assert tin.endswith("one-loop QED 1/Z^1+")


def test_a_scan_of_budgets_gathers_the_effects_that_never_matter():
    extra = {"tiny": Row(3e-10, 0.0, "user", ""), "minute": Row(4e-10, 0.0, "user", "")}
    table = Scan([sample.budget(z, extra=extra) for z in (14, 20)]).render(layout="lines")
    header, _, silicon = table.partition("Each effect")[2].splitlines()[2:5]
    assert (header.endswith("two-loop QED   the rest"), silicon.split()[-1]) == (True, "0.0007")


@pytest.mark.parametrize(("uncertainty", "total"), [(0.002, "38349000(19000)"), (None, "38348700(4700)")])
def test_an_hfs_total_is_no_more_precise_than_its_moment(uncertainty, total):
    hfs = RESULTS["hfs"]
    hfs = replace(hfs, ion=replace(hfs.ion, moment_uncertainty=uncertainty))
    assert line_of(hfs, "total").split()[1] == line_of(Scan([hfs, hfs]), "1 ").split()[-1] == total


def test_a_moment_of_unknown_sign_says_so():
    hfs = replace(RESULTS["hfs"], ion=replace(RESULTS["hfs"].ion, moment_sign_known=False))
    assert all("sign is not known" in " ".join(each.render().split()) for each in (hfs, Scan([hfs, hfs])))
