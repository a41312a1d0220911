"""An uncertainty covers the distance to a much larger calculation."""

import pytest
from engine import assert_covers, nucleus, solve, table

from boundqed.convergence.sizes import Sizes
from boundqed.problem import Problem

pytestmark = pytest.mark.slow

# Beyond `high` in every size, with boxes a quarter larger, every knot moved and other contour nodes.
OTHER_GRIDS = Sizes(82, 74, (80, 100), 58, 1.25, (23, 16), extra_cuts=2, stretch=1.25)
LARGER = Sizes(60, 56, (70, 86), 36, 1.3, (20, 13), extra_cuts=1, stretch=1.2)


@pytest.mark.parametrize("row", table("table_3.csv"), ids=lambda row: row["ion"])
def test_quick_and_standard_cover_high(row):
    problem = Problem(nucleus(int(row["z"]), int(row["ion"].partition("-")[2])))
    for level in ("quick", "standard"):
        assert_covers(solve(problem, level), solve(problem, "high"))


@pytest.mark.parametrize(("z", "a", "fifth_of_the_papers"), [(14, 28, 2e-11), (92, 238, 1.4e-10)])
def test_high_covers_other_grids(z, a, fifth_of_the_papers):
    high = solve(Problem(nucleus(z, a)), "high")
    assert high.terms["two_photon"].uncertainty <= fifth_of_the_papers
    assert_covers(high, solve(Problem(nucleus(z, a)), OTHER_GRIDS))


@pytest.mark.parametrize(
    "problem",
    [
        Problem(nucleus(3), state="2p1/2"),
        Problem(nucleus(14), state="2p3/2"),
        Problem(nucleus(83), state="2p1/2", gauge="coulomb"),
        Problem(nucleus(92), "energy", "2p3/2", "kohn-sham"),
        Problem(nucleus(3), potential="dirac-slater"),
        Problem(nucleus(4), "energy"),
        Problem(nucleus(83), "hfs-ball"),
        Problem(nucleus(6, model="sphere"), "hfs-ball"),
        Problem(nucleus(100, model="point"), "hfs-point"),
        Problem(nucleus(63, model="sphere"), "hfs-point", "2p1/2", "core-hartree", "mbpt"),
        Problem(nucleus(31), method="mbpt-neg"),
        Problem(nucleus(67), "hfs-point", "2p1/2", "dirac-slater", gauge="coulomb"),
        Problem(nucleus(27), "hfs-point", "2p3/2", "dirac-hartree"),
    ],
    ids=lambda p: f"{p.nucleus.z} {p.nucleus.model} {p.observable} {p.state} {p.potential} {p.method}",
)
def test_beyond_the_paper(problem):
    for level in ("quick", "standard"):
        assert_covers(solve(problem, level), solve(problem, LARGER))
