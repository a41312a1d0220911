"""The numbers of other libraries in the cells of a table."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from uncertainties import ufloat

from boundqed.api.requests import read_entries
from boundqed.errors import InputError
from boundqed.inputs.budget_rows import budget_rows_from
from boundqed.inputs.numbers import value_and_uncertainty


class GVar:
    """What a number of the package gvar shows of itself."""

    mean, sdev = 3.1224, 0.0024

    def __call__(self):
        raise AssertionError("this would draw a random number")


def listed(data):
    return [(entry.isotope.label, entry.settings) for entry in read_entries(data)]


@pytest.mark.parametrize(
    "data",
    [
        {"z": np.int64(14), "radius": np.float32(3.1224)},
        {"z": np.array(14), "radius": np.array(3.1224)},
        {"z": np.array([14.0]), "radius": np.array([3.1224], np.longdouble), "spin": np.ma.masked_all(1)},
        {np.uint8(14): {"radius": np.float64(3.1224), "spin": np.float32("nan")}},
        {"ion": np.array([b"Si"]), "radius": 3.1224},
        {np.str_("Si"): {np.str_("radius"): 3.1224}},
        pd.DataFrame({"z": [14], "radius": np.array([3.1224], np.float32)}),
        pd.DataFrame({"z": [14], "radius": [3.1224], "splines": [None]}).convert_dtypes(),
        np.array([("Si", 3.1224)], dtype=[("ion", "U5"), ("radius", "f4")]),
    ],
)
def test_numpy_scalars(data):
    assert listed(data) == [("Si-28", {"rms_radius": 3.1224})]


@pytest.mark.parametrize(
    "cell",
    [
        ufloat(3.1224, 0.0024),
        GVar(),
        (np.float32(3.1224), np.float32(0.0024)),
        (np.float64(3.1224), Decimal("0.0024")),
    ],
)
def test_a_number_keeps_its_uncertainty(cell):
    radius = [("Si-28", {"rms_radius": 3.1224, "rms_radius_uncertainty": 0.0024})]
    assert listed({"Si": {"radius": cell}}) == listed({"ion": "Si", "radius": cell}) == radius
    assert listed(pd.DataFrame({"ion": ["Si"], "radius": [cell]})) == radius
    for rows in ({"mine": cell}, [{"name": "mine", "value": cell}]):
        assert [(row.value, row.uncertainty) for row in budget_rows_from(rows)] == [(3.1224, 0.0024)]


@pytest.mark.parametrize("other", [3.1, "3.1(2)", (3.1, 0.2), np.float64(3.1), np.ones(2), None])
def test_a_plain_number_has_no_uncertainty_of_its_own(other):
    assert value_and_uncertainty(other) is None


@pytest.mark.parametrize("cell", [10**5000, (10**400, 1), np.ones(3)], ids=["digits", "pair", "array"])
def test_a_cell_that_is_no_number_is_refused(cell):
    with pytest.raises(InputError, match="row 1.*(too large|not a number)"):
        listed({"Si": {"radius": cell}})
