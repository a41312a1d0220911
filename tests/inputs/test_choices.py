import pytest

from boundqed.errors import InputError
from boundqed.inputs.choices import choose, suggestion
from boundqed.inputs.units import parse_unit


@pytest.mark.parametrize(
    ("typed", "choices", "meant"),
    [
        ("columb", ["feynman", "coulomb"], "coulomb"),
        ("feyn", ["feynman", "coulomb"], "feynman"),
        ("cvs", ["csv", "json"], "csv"),
        ("standrad", ["quick", "standard", "high"], "standard"),
        ("landau", ["feynman", "coulomb"], None),
        ("low", ["quick", "standard", "high"], None),
        ("meV", ["hartree", "eV"], None),
        ("Ry", ["hartree", "eV"], None),
        ("table9", ["table3", "table4"], None),
        ("dirac", ["dirac-hartree", "dirac-slater"], None),
        ("", ["csv"], None),
    ],
)
def test_only_a_likely_slip_gets_a_suggestion(typed, choices, meant):
    assert suggestion(typed, choices) == (f"; did you mean '{meant}'?" if meant else ".")
    with pytest.raises(InputError, match=f"The choices are {', '.join(choices)}"):
        choose("thing", typed, choices)


def test_spellings_of_the_units():
    assert {parse_unit(text) for text in ("Eh", "E_h", "a.u.", "au", "Ha", "Hartree")} == {"hartree"}
    assert {parse_unit(text) for text in ("eV", "EV", "electron volt")} == {"eV"}
    with pytest.raises(InputError, match=r"Unknown unit 'furlong'\. The choices"):
        parse_unit("furlong")
