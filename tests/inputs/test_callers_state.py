"""Settings of the caller's program reach neither what is read nor what is printed."""

import subprocess
import sys

import pytest

PROGRAM = """
import decimal, sys
import numpy as np

if sys.argv[1] != "plain":
    for context in (decimal.getcontext(), decimal.DefaultContext):
        context.prec, context.rounding = int(sys.argv[1]), decimal.ROUND_UP
        context.Emin, context.Emax, context.capitals, context.clamp = -3, 3, 0, 1
        context.traps = dict.fromkeys(context.traps, sys.argv[2] == "traps")
    np.set_printoptions(legacy="1.13", precision=2)

from boundqed.inputs.budget_rows import budget_rows_from
from boundqed.inputs.numbers import parse_number
from boundqed.results.views.notation import Number, formatted, last_digit, upper_bound

print(*map(parse_number, ["2.00088988845(14)", "-1.234(3)(5)e-12", "1/3", "(1.23456 ± 0.00123)e7"]))
rows = {
    "experiment": np.float64(2.000889888451234),
    "pair": (1.23456789012e-9, np.float32(1.234567e-12)),
    "parts": {"value": "1.23456789012", "stat": 0.0123, "sys": 0.0456, "unit": "ppb"},
}
print([(row.value, row.uncertainty) for row in budget_rows_from(rows)])
print(Number(2.00088988845, 1.4e-10, -6), Number(1.2345678e-3, 4.99e-11, -6, finest=-10))
print(Number(4.4e7, 1234.5))
print(formatted(-6.87871234e-26, 1.234e-31, ".2u"), upper_bound(4.71e-13), last_digit(1.25e-7))
print(any(decimal.getcontext().flags.values()))
"""


def run(*arguments):
    return subprocess.check_output([sys.executable, "-c", PROGRAM, *arguments], text=True)


@pytest.fixture(scope="module")
def plain():
    return run("plain")


@pytest.mark.parametrize("settings", [("8", "quiet"), ("1", "quiet"), ("2", "traps")])
def test_the_decimal_context_and_numpys_print_options_change_nothing(plain, settings):
    assert plain.startswith("(2.00088988845, 1.4e-10)") and plain.endswith("False\n")
    assert run(*settings) == plain
