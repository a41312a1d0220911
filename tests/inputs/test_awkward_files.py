"""Small files that describe something huge."""

import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

from boundqed.errors import InputError
from boundqed.inputs.budget_rows import read_budget_rows
from boundqed.inputs.ion_list import read_ion_list

ROWS = [["ion", "gauge"], ["C-12", "coulomb"], ["O-16"]]


def workbook(folder, cells=(), styled=(), xml=""):
    """`xml` follows the cells. openpyxl could not write a whole merged column in any reasonable time."""
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    for place, value in dict(cells).items():
        book.active[place] = value
    for place in styled:
        book.active[place].font = Font(bold=True)
    book.save(folder / "plain.xlsx")
    with (
        zipfile.ZipFile(folder / "plain.xlsx") as plain,
        zipfile.ZipFile(folder / "book.xlsx", "w") as edited,
    ):
        for name in plain.namelist():
            edited.writestr(name, plain.read(name).replace(b"</sheetData>", f"</sheetData>{xml}".encode()))
    return folder / "book.xlsx"


def merged(*areas):
    return "<mergeCells>" + "".join(f'<mergeCell ref="{area}"/>' for area in areas) + "</mergeCells>"


def gauges(path):
    return [(row.ions[0].nuclide.label, row.settings.get("gauge")) for row in read_ion_list(path)]


@pytest.mark.parametrize(
    "change",
    [
        {"styled": ["IV1"]},
        {"styled": ["XFD1048576"]},
        {"cells": {"IV1": " "}},
        {"xml": merged("C1:H1048576")},
        {"xml": merged("A4:XFD1048576")},
        {"xml": '<hyperlinks><hyperlink ref="C1:H1048576" location="A1"/></hyperlinks>'},
    ],
    ids=str,
)
def test_only_filled_cells_count(tmp_path, change):
    assert gauges(workbook(tmp_path, **change)) == [("C-12", "coulomb"), ("O-16", None)]


def test_a_cell_merged_to_the_last_row_holds_for_the_filled_rows_and_hides_what_lies_under_it(tmp_path):
    path = workbook(tmp_path, {"B3": "feynman", "C3": "hidden"}, xml=merged("B2:D1048576"))
    assert gauges(path) == [("C-12", "coulomb"), ("O-16", "coulomb")]


def test_a_far_row_is_read_and_a_far_column_is_named(tmp_path):
    assert read_ion_list(workbook(tmp_path, {"A1048576": "Si"}))[-1].where.endswith("row 1048576")
    with pytest.raises(InputError, match="row 2 of the sheet 'Sheet' reaches beyond the limit of 200"):
        read_ion_list(workbook(tmp_path, {"IV2": "x"}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n" + "a." * 200_000 + "a = 1", "line 2 holds a key of far too many"),
        ("[" + '"a\\"" . \'b\'.' * 40_000 + "a]", "line 1 holds a key of far too many"),
        ("a" * 400_000 + " = 1", "unknown key"),
        (f"[{'a' * 200_000}]\n" * 2, "twice .at line 2"),
        ("[[row]]\nname = 'a'\nvalue = 0x" + "f" * 400_000, "'value' is too large"),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_endless_toml_gets_a_short_message(tmp_path, text, message):
    (tmp_path / "rows.toml").write_text(text)
    with pytest.raises(InputError, match=message) as refusal:
        read_budget_rows(tmp_path / "rows.toml")
    assert len(str(refusal.value)) < 300 + len(str(tmp_path))
