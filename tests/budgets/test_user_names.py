import pytest
from sample_results import row_names

from boundqed.budgets.published import comparisons
from boundqed.budgets.scale import Scale
from boundqed.budgets.user_names import meaning
from boundqed.budgets.user_rows import additions_for, check_owners
from boundqed.effects.names import RowId
from boundqed.errors import InputError
from boundqed.inputs.budget_rows import budget_rows_from
from boundqed.inputs.ions import parse_ions
from boundqed.physics.constants import HARTREE_EV
from boundqed.results.records import Ion

COMPUTED, PUBLISHED = row_names(3), row_names(3, source="published")


def ion(text):
    (named,) = parse_ions(text)
    (electrons, state), n = named.resolved(), named.nuclide
    return Ion(n.z, n.a, n.symbol, state, "fermi", n.rms_radius_fm, None, "", electrons=electrons)


def scale(unit):
    return Scale("g" if unit == "1" else "energy", unit)


def added(text, rows, unit="1"):
    names = row_names(ion(text).electrons, scale(unit).of)
    return additions_for(ion(text), budget_rows_from(rows), names, scale(unit), {})


@pytest.mark.parametrize("electrons", [1, 3, 5])
@pytest.mark.parametrize("of", ["g", "energy"])
def test_every_row_is_replaced_by_its_name_and_refused_by_a_variation(electrons, of):
    names = row_names(electrons, of)
    for name in names:
        for typed in (name, name.upper(), name.replace("isa", "iza").replace("one-", "1-").replace(" ", "_")):
            assert meaning(typed, names) == (name, (name,), False)
        for typed in (f"my {name} term", name[:2] + name[3:]):
            with pytest.raises(InputError, match="counted twice"):
                meaning(typed, names)


@pytest.mark.parametrize(
    ("row", "everyday"),
    [
        ("electronic structure 1/Z^2", ["two-photon exchange", "2-photon", "Two photon exchange (QED)"]),
        ("electronic structure 1/Z^1", ["one-photon exchange", "interelectronic interaction", "Breit"]),
        ("electronic structure 1/Z^3+", ["three-photon exchange", "higher orders", "electron correlation"]),
        ("electronic structure 1/Z^0", ["Dirac", "Dirac value (point nucleus)"]),
        ("one-loop QED 1/Z^0", ["QED", "self-energy", "SE", "vacuum polarization", "Uehling", "Lamb shift"]),
        (
            "one-loop QED 1/Z^1",
            ["screened QED", "screened self-energy", "radiative corrections", "total QED"],
        ),
        ("two-loop QED 1/Z^0", ["two-loop", "2-loop self-energy", "three-loop QED", "Källén-Sabry"]),
        ("recoil 1/Z^0", ["nuclear recoil", "mass shift", "recoill 1/Z^0", "recoil 1/Z^3", "SMS"]),
        (
            "finite nuclear size 1/Z^0",
            ["nuclear size", "FNS", "finite size", "field shift", "nuclear effects"],
        ),
        ("free electron", ["g_e", "anomalous magnetic moment", "free-electron QED"]),
    ],
)
@pytest.mark.parametrize("names", [COMPUTED, PUBLISHED])
def test_an_everyday_name_is_refused_naming_the_row(row, everyday, names):
    for typed in everyday:
        with pytest.raises(InputError, match="counted twice") as refusal:
            meaning(typed, names)
        assert repr(row) in str(refusal.value) and f"'new: {typed}'" in str(refusal.value)


def test_a_name_is_new_only_where_the_budget_lacks_it():
    for name in ("nuclear polarisation", "muonic vacuum polarisation"):
        assert meaning(name, PUBLISHED) == (name, (), False)
        assert meaning(name, COMPUTED).replaces == (name,)
    for name in ("nuclear deformation", "weak interaction", "nuclear magnetic susceptibility"):
        assert meaning(name, COMPUTED) == (name, (), False)
    assert meaning("my idea", COMPUTED).doubtful


def test_a_marked_row_is_added_unless_its_name_is_taken():
    assert meaning("New: three-loop binding", COMPUTED) == ("three-loop binding", (), False)
    for typed in ("new: recoil", "new: Recoil 1/Z", "new: total", "new: experiment"):
        with pytest.raises(InputError):
            meaning(typed, COMPUTED)


def test_a_whole_effect_covers_the_rows_that_this_ion_has():
    assert added("Ar13+", {"recoil": 1e-8}).covered == [RowId("recoil", 0), RowId("recoil", 1, True)]


@pytest.mark.parametrize("typed", ["Total theory", "theory", "g factor", "Sum", "Experiment 2019"])
def test_a_total_or_a_measurement_is_never_added(typed):
    with pytest.raises(InputError, match="sum of the rows|call a measurement 'experiment'"):
        meaning(typed, COMPUTED)


@pytest.mark.parametrize(
    ("value", "unit", "hint"),
    [
        (0.00088988845, "1", "g - 2; give g"),
        (0.00044494, "1", "g - 2"),
        (1.00044494, "1", "g/2"),
        (-2.00088988845, "1", "positive"),
        (2000889.88845, "1", "units of 1e-6"),
        (2.00088988845e-6, "1", "g itself"),
        (1.9953489587, "1", "another ion"),  # that of H-like silicon
        (523.4, "eV", "minus the ionisation"),
        (-523.4, "hartree", "in eV"),
    ],
)
def test_an_implausible_experiment_is_refused(value, unit, hint):
    with pytest.raises(InputError, match=hint):
        added("Si-28", {"Expt.": value}, unit)


@pytest.mark.parametrize(
    "text", ["He-3", "Si13+", "118Sn49+", "Si-28", "Ca-40", "118Sn47+", "Ar13+", "118Sn45+"]
)
def test_every_published_measurement_is_plausible(text):
    measured = {unit: comparisons("experiments", scale(unit), ion(text)) for unit in ("1", "eV", "hartree")}
    values = [(unit, row.value) for unit, rows in measured.items() for row in rows.values()]
    assert values
    for unit, value in values:
        assert added(text, {"experiment": value}, unit).experiment.value == value


def test_an_energy_is_converted_to_the_unit_of_the_run():
    rows = [{"name": "recoil", "value": "5.0(2)", "unit": "meV"}]
    row = added("Si", rows, "hartree").rows[RowId("recoil")]
    assert (row.value, row.uncertainty) == pytest.approx((5e-3 / HARTREE_EV, 2e-4 / HARTREE_EV))
    assert added("Si", rows, "eV").rows[RowId("recoil")].value == 5e-3
    assert "read in eV" in added("Si", {"recoil": 5e-3}, "eV").warnings[0]
    with pytest.raises(InputError, match="that of an energy, but this is a budget of g"):
        added("Si", rows)


def test_a_row_belongs_to_the_charge_and_state_that_it_names():
    rows = [
        {"ion": "28Si13+", "name": "recoil", "value": 2e-7},
        {"ion": "Si:2s", "name": "recoil", "value": 4e-8},
    ]
    check_owners(budget_rows_from(rows), [ion("Si13+"), ion("Si11+")])
    assert [added(text, rows).rows[RowId("recoil")].value for text in ("Si13+", "Si11+")] == [2e-7, 4e-8]
    with pytest.raises(InputError, match="which number of electrons"):
        check_owners(budget_rows_from([{"ion": "Si", "name": "a", "value": 0}]), [ion("Si13+"), ion("Si11+")])
