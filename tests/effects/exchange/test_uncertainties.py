"""An uncertainty covers the distance to a much larger calculation."""

import pytest
from engine import assert_covers, exchange_problem, nucleus, solve, table

from boundqed.effects.exchange.sizes import Sizes

pytestmark = pytest.mark.slow

# Beyond `high` in every size, with boxes a quarter larger, every knot moved and other contour nodes.
OTHER_GRIDS = Sizes(82, 74, (80, 100), 58, 1.25, (23, 16), extra_cuts=2, stretch=1.25)
LARGER = Sizes(60, 56, (70, 86), 36, 1.3, (20, 13), extra_cuts=1, stretch=1.2)


@pytest.mark.parametrize("row", table("table_3.csv"), ids=lambda row: row["ion"])
def test_quick_and_standard_cover_high(row):
    problem = exchange_problem(nucleus(int(row["z"]), int(row["ion"].partition("-")[2])))
    for level in ("quick", "standard"):
        assert_covers(solve(problem, level), solve(problem, "high"))


@pytest.mark.parametrize(("z", "a", "fifth_of_the_papers"), [(14, 28, 2e-11), (92, 238, 1.4e-10)])
def test_high_covers_other_grids(z, a, fifth_of_the_papers):
    high = solve(exchange_problem(nucleus(z, a)), "high")
    assert high.terms["two_photon"].uncertainty <= fifth_of_the_papers
    assert_covers(high, solve(exchange_problem(nucleus(z, a)), OTHER_GRIDS))


@pytest.mark.parametrize(
    "problem",
    [
        exchange_problem(nucleus(3), state="2p1/2"),
        exchange_problem(nucleus(14), state="2p3/2"),
        exchange_problem(nucleus(83), state="2p1/2", gauge="coulomb"),
        exchange_problem(nucleus(92), "energy", "2p3/2", "kohn-sham"),
        exchange_problem(nucleus(3), potential="dirac-slater"),
        exchange_problem(nucleus(4), "energy"),
        exchange_problem(nucleus(83), "hfs-ball"),
        exchange_problem(nucleus(6, model="sphere"), "hfs-ball"),
        exchange_problem(nucleus(100, model="point"), "hfs-point"),
        exchange_problem(nucleus(63, model="sphere"), "hfs-point", "2p1/2", "core-hartree", "mbpt"),
        exchange_problem(nucleus(31), method="mbpt-neg"),
        exchange_problem(nucleus(67), "hfs-point", "2p1/2", "dirac-slater", gauge="coulomb"),
        exchange_problem(nucleus(27), "hfs-point", "2p3/2", "dirac-hartree"),
    ],
    ids=lambda p: (
        f"{p.nucleus.z} {p.nucleus.model} {p.observable.name} {p.valence.name} {p.potential} {p.method}"
    ),
)
def test_beyond_the_paper(problem):
    for level in ("quick", "standard"):
        assert_covers(solve(problem, level), solve(problem, LARGER))
