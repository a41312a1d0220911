import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boundqed.errors import BoundQEDWarning, InputError
from boundqed.inputs.budget_rows import read_budget_rows
from boundqed.inputs.ion_list import read_ion_list
from boundqed.inputs.limits import MAX_FILE_BYTES, MAX_LINES, MAX_ROWS

IONS = [
    ["ion", "gauge", "rms_radius", "splines", "moment", "spin"],
    ["Si-28", "coulomb", "3.1224(24)", "", "", ""],
    ["17O5+", "", "2.693", "40", "-1.8935", "5/2"],
]
IONS_READ = [
    (["Si-28"], {"gauge": "coulomb", "rms_radius": 3.1224, "rms_radius_uncertainty": 0.0024}),
    (["O-17"], {"rms_radius": 2.693, "splines": 40, "moment": -1.8935, "spin": 2.5}),
]
ROWS = [
    ["ion", "name", "value", "uncertainty", "unit", "source"],
    ["Ca-48", "recoil", "-0.0552(3)", "", "1e-6", "Müller, unpublished"],
    ["Ca-48", "Experiment", "1.9992020283", "1.1e-9", "", ""],
]
ROWS_READ = [
    ("Ca-48", "recoil", -5.52e-8, 3e-10, "Müller, unpublished"),
    ("Ca-48", "experiment", 1.9992020283, 1.1e-9, "file.csv"),
]


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")

    def write(content, name="file.csv"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    return write


def ions(path):
    return [([ion.nuclide.label for ion in row.ions], row.settings) for row in read_ion_list(path)]


def rows(path):
    return [(r.ion and r.ion.label, r.name, r.value, r.uncertainty, r.source) for r in read_budget_rows(path)]


@st.composite
def as_people_save(draw, table):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    delimiter, mark, pad = pick(",", ";", "\t"), pick(".", ","), pick("", " ")
    minus = pick("-", "–" if encoding == "cp1252" else "−")
    order = draw(st.permutations(range(len(table[0]))))
    case = pick(str.lower, str.upper, lambda heading: heading.replace("_", " ").title())
    body = [[cell.replace(".", mark).replace("-", minus) for cell in row] for row in table[1:]]
    lines = [
        delimiter.join(f'"{row[i]}"' if delimiter in row[i] else pad + row[i] + pad for i in order)
        for row in [[case(heading) for heading in table[0]], *body]
    ]
    lines.insert(pick(0, 1, 2, 3), pick("", delimiter * 5, "# a remark, with a comma"))
    title = pick([], ["Run of March, second try", ""], [f"sep={delimiter}"])
    end = pick("\n", "\r\n", "\r")
    return (end.join(title + lines) + pick("", end)).encode(encoding)


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@given(as_people_save(IONS))
def test_an_ion_list_reads_the_same_however_it_was_saved(save, content):
    assert ions(save(content)) == IONS_READ


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@given(as_people_save(ROWS))
def test_budget_rows_read_the_same_however_they_were_saved(save, content):
    assert rows(save(content)) == ROWS_READ


def test_a_guessed_code_page_is_announced(save):
    with pytest.warns(BoundQEDWarning, match="Windows-1252"):
        assert rows(save("name,value\nKöhler,0\n".encode("cp1252")))[0][1] == "Köhler"


def test_a_plain_list_needs_no_header(save):
    assert ions(save("Si XII\n#Ca-40\n6..7\n")) == [(["Si-28"], {}), (["C-12", "N-14"], {})]


def test_z_and_a_may_have_columns_of_their_own(save):
    assert ions(save("Z;A;Radius (fm)\n20;48;3,477\n")) == [(["Ca-48"], {"rms_radius": 3.477})]


def test_a_row_knows_its_line(save):
    assert read_ion_list(save("Title\n\nion\n\nSi\n"))[0].where.endswith("file.csv, row 5")


def test_toml(save):
    text = """
        ion = "Ca-48"
        [[row]]
        name = "recoil"
        value = "−0.0552(3)"
        unit = 1e-6
        source = "Müller, unpublished"
        [experiment]
        value = 1.999_202_028_3
        uncertainty = 1.1e-9
    """
    assert rows(save(text.encode("utf-16"))) == ROWS_READ


def test_other_numbers_settle_a_doubtful_mark(save):
    assert rows(save("name;value;unit\na;1,745;1e-6\nb;0,5;1e-6\n"))[0][2] == 1.745e-6


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("ion,guage\nSi,coulomb\n", "row 1: unknown column 'guage'. The nearest is 'gauge'"),
        ("ion,radius,rms_radius\nSi,3,3\n", "'rms_radius' is given twice"),
        ("ion\nSi\n\nSi11\n", r"row 4: .*Si11\+"),
        ("ion,rms_radius\nSi,3,1224\n", "row 2: '1224' is in a column with no name"),
        ("ion,radius,radius_uncertainty\nSi,3,1224\n", "row 2, rms_radius: .*decimal comma"),
        ("ion,radius,radius_uncertainty\nSi,3.12(2),0.5\n", "two different uncertainties"),
        ("ion,spin\nBi,2-Sep\n", "row 2, spin: '2-Sep' is not a number"),
        ("ion,gauge\n,coulomb\n", "row 2: no ion"),
        ("ion,z\nSi,15\n", "does not have Z"),
        ("ion,a\nSi-28,29\n", "does not have A"),
        ('ion,gauge\nSi,"coulomb\nCa,feynman\n', "row 2: a double quote is opened"),
        ("C-12\nion\nSi-28\n", "row 1: this ion stands above the header"),
        ("14,28\n", "row 1: '28' is in a column with no name"),
        ("ion\n#REF!\n", "row 2: Cannot read"),
        ("ion\n", "lists no ion"),
        ("", "lists no ion"),
        ("3..100\n" * 60, "row 52: One run takes at most"),
        (b"PK\x03\x04sheet", "save the sheet as .xlsx or CSV"),
        (b"%PDF-1.7", "paste its table"),
        ("#\n" * MAX_LINES + "Si", "lines"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x81", "not text"),
        (b"\n" * (MAX_FILE_BYTES + 1), "limit of 5 MB"),
    ],
    ids=lambda value: repr(value[:25]),
)
def test_a_bad_ion_list_names_the_row_and_the_cause(save, content, message):
    with pytest.raises(InputError, match=message):
        read_ion_list(save(content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("recoil,1e-8\n", "no header"),
        ("name,value\nотдача,0\n".encode("cp1251"), "row 2 is not text.*save it as UTF-8"),
        ("name,value\nKöhler,0\n".encode() + b"\xe9,0\n", "row 3 is not text"),
        ("name,value\nrecoil,\n", "row 2: the value is missing"),
        ("name,value,uncertainty\nrecoil,1e-8,-1e-9\n", "negative"),
        ("name,value,unit\nrecoil,1,tesla\n", "unknown unit 'tesla'"),
        ('name,value,unit\nrecoil,"1,745",1e-6\n', "row 2: '1,745' could mean"),
        ("name;value;unit\na;1.745;1e-6\nb;0,5;1e-6\n", "row 2: '1.745' could mean"),
        ("name,value\nrecoil,1e-8\nRecoil,2e-8\n", "row 3: 'Recoil' is already given in .*row 2"),
        ("name,value,ion\nrecoil,1e-8,6..8\n", "one ion"),
        ("recoil,1e-8\nname,value\nother,0\n", "row 1: this row stands above the header"),
        ('[[row]]\nname = "a"\nvalu = 0\n', "row 1: unknown key 'valu'. The nearest is 'value'"),
        ('colour = "red"\n[[row]]\nname = "a"\nvalue = 0\n', "unknown key 'colour'"),
        ('[[row]]\nname = "a"\nvalue = 1.2(3)e-9\n', "line 3.*double quotes"),
        ('[[row]]\nname = "a"\nvalue = true\n', "'value' must be a number"),
        ('[[row]]\nname = "a"\nvalue = nan\n', "not a number"),
        ("name,value\n" + "a,0\n" * (MAX_ROWS + 1), "the limit is"),
    ],
    ids=lambda value: repr(value[:25]),
)
def test_bad_budget_rows_name_the_row_and_the_cause(save, content, message):
    with pytest.raises(InputError, match=message):
        read_budget_rows(save(content))


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="cannot read the file"):
            read_ion_list(path)


WORDS = ["ion", "name", "value", "radius", "[[row]]", "=", "Si", "1", ".5", ",", ";", "\n", '"', "#", "\x1b"]


@given(st.binary() | st.lists(st.sampled_from(WORDS), max_size=30).map("".join))
def test_any_file_gives_rows_or_a_message_that_names_it(save, content):
    for read in (read_ion_list, read_budget_rows):
        try:
            with warnings.catch_warnings(action="ignore", category=BoundQEDWarning):
                assert read(save(content))
        except InputError as error:
            assert "file.csv" in str(error) and str(error).isprintable()
