"""The contours against the integral along the real axis that they stand for."""

import numpy as np
import pytest
from engine import exchange_problem, nucleus
from scipy.integrate import quad

from boundqed.effects.exchange.contour.paths import CONTOURS, Quadrature
from boundqed.effects.exchange.contour.segment import ElectronPoles
from boundqed.effects.exchange.cross_check import static_photon
from boundqed.effects.exchange.diagrams.contraction import PACKAGE, Contraction
from boundqed.effects.exchange.diagrams.products import SLOPE_OF_FIRST, SLOPE_OF_SECOND, VALUE
from boundqed.effects.exchange.diagrams.topology import DIAGRAMS
from boundqed.effects.exchange.setting import ExchangeSystem
from boundqed.effects.exchange.sizes import LEVELS as SIZES
from boundqed.effects.exchange.sizes import quadrature, target_uncertainty
from boundqed.effects.exchange.tasks import partial_waves
from boundqed.errors import CalculationError
from boundqed.physics.levels import LEVELS
from boundqed.physics.native.kernels import bound, reference_kernels
from boundqed.physics.native.packing import LANES
from boundqed.physics.system import Grids

DELTA = 0.2


def photon(z):
    """Entire in the upper half plane, with an odd part, and of the symmetry I(-z*) = I(z)*."""
    return 1 / (1 - 0.7j * z) ** 3


def line(position, sign):
    gap = np.array([sign * position * DELTA])
    return ElectronPoles(gap, sign, np.array([position * sign < -5]), np.zeros(1, dtype=bool))


def on_the_real_axis(exchange, first, second):
    """The original contour, bent round each pole on the side that its i0 demands."""
    poles = {pole.position.item(): pole.side.item() for pole in (first, second)}
    points = sorted({0.0, DELTA, *poles})
    radius = min(np.diff(points)) / 3

    def integrand(omega, left_of):
        """Each |omega - branch point| is continued from the stretch of the axis that `left_of` lies in."""
        z1, z2 = (np.sign(left_of - point) * (omega - point) for point in (0.0, DELTA * exchange))
        value = photon(z1) * photon(z2) / np.prod([pole.sign * omega - pole.gap for pole in (first, second)])
        return 1j / (2 * np.pi) * value

    def straight(low, high):
        return quad(lambda x: integrand(x, x).real, low, high, epsabs=1e-12, epsrel=1e-12, limit=400)[0]

    def arc(centre):
        def along(angle):
            step = radius * np.exp(1j * poles[centre] * angle)
            return (integrand(centre - step, centre) * -1j * poles[centre] * step).real

        return quad(along, 0, np.pi, epsabs=1e-12, epsrel=1e-12)[0]

    edges = [-np.inf, *(x + side * radius * (x in poles) for x in points for side in (-1, 1)), np.inf]
    return sum(straight(*edges[i : i + 2]) for i in range(0, len(edges), 2)) + sum(map(arc, poles))


def on_a_contour(name, exchange, first, second):
    """The value, and its slopes by the energies of the two states."""
    whole = [(0, 1)]
    readings = [(whole, weight, 0) for weight in (VALUE, SLOPE_OF_FIRST, SLOPE_OF_SECOND)]
    contraction = Contraction((1, 1), (slice(None), slice(None)), whole, readings)
    for segment in CONTOURS[name](DELTA, Quadrature(50, 14, 3000.0), [first, second]):
        tables = np.zeros((2 * len(segment.z) + 1, LANES))
        tables[:-1, 0] = photon(segment.z).view(float)
        for weights in segment.weights(exchange, first, second):
            contraction.add(tables.ravel(), weights)
    return [total.item() for total in contraction.totals()]


# Positions in units of Delta, each with the sign of omega in its propagator.
POLES = [
    ((-0.4, -1), (1.7, +1)),  # both far
    ((0.05, -1), (0.93, +1)),  # on the two cuts
    ((0.02, -1), (0.02, -1)),  # a double pole on a cut
    ((0.1, -1), (0.105, -1)),  # two close poles
    ((0.9, -1), (-0.05, -1)),  # one on the wrong side of the line
    ((0.2, +1), (-0.7, -1)),
    ((4.5, -1), (0.1, -1)),  # a deeper shell, beyond the cuts
    ((3.8, -1), (4.8, -1)),  # on both lines
    ((-3.8, +1), (-3.8, +1)),  # and as a double pole on the left
    ((0.01, -1), (9.0, -1)),  # with a state of negative energy
]


@pytest.mark.parametrize("name", CONTOURS)
@pytest.mark.parametrize("exchange", [False, True])
@pytest.mark.parametrize(("one", "two"), POLES)
def test_a_contour_is_the_real_axis(name, exchange, one, two):
    first, second = line(*one), line(*two)
    value, *slopes = on_a_contour(name, exchange, first, second)
    assert value == pytest.approx(on_the_real_axis(exchange, first, second), rel=1e-7, abs=1e-8)

    def moved(by_first, by_second):
        lines = (line(p + sign * by / DELTA, sign) for (p, sign), by in ((one, by_first), (two, by_second)))
        return on_a_contour(name, exchange, *lines)[0]

    step = 1e-6
    differences = [moved(step, 0) - moved(-step, 0), moved(0, step) - moved(0, -step)]
    assert slopes == pytest.approx(np.array(differences) / (2 * step), rel=1e-5, abs=1e-8)


@pytest.mark.parametrize(("contour", "shell"), [("cx", "1s"), ("wick", "2s")])
def test_the_tuned_kernels_equal_the_reference(contour, shell):
    """A B-like ion has every kind of segment, and reference pairs in the middle of its tables."""
    problem = exchange_problem(nucleus(83), "g", "2p1/2", "kohn-sham", electrons=5)
    waves = partial_waves(ExchangeSystem(problem, Grids(42)), LEVELS[shell], [0, 1], 17, DIAGRAMS)
    segments = CONTOURS[contour](waves.delta, Quadrature(4, 4, 20.0), waves.all_poles())
    tuned = waves.integrate(segments)
    with reference_kernels():
        plain = waves.integrate(segments)
    for key, (_, value, size) in plain.items():
        assert abs(tuned[key][1] - value) <= 1e-12 * size
    assert min(abs(value) for (rank, _), (_, value, _) in plain.items() if rank == 1) > 1e-8


@pytest.mark.parametrize("observable", ["g", "energy"])
def test_no_kernel_reads_memory_that_was_never_written(observable, monkeypatch):
    system = ExchangeSystem(exchange_problem(nucleus(83), observable), Grids(42))
    waves = partial_waves(system, LEVELS["1s"], [0, 1], 17, DIAGRAMS)
    segments = CONTOURS["cx"](waves.delta, Quadrature(4, 4, 20.0), waves.all_poles())
    usual, empty = waves.integrate(segments), np.empty
    monkeypatch.setattr(
        np, "empty", lambda *shape, **kw: empty(*shape, **kw) if kw or shape[1:] else np.full(*shape, np.nan)
    )
    for key, values in waves.integrate(segments).items():
        assert values.tolist() == usual[key].tolist()


@pytest.mark.parametrize("observable", ["g", "energy"])
def test_real_tables_have_the_basis_error_of_complex_ones(observable):
    system = ExchangeSystem(exchange_problem(nucleus(50), observable), Grids(42))

    def value(splines, real):
        waves = partial_waves(system, LEVELS["1s"], [9], splines, DIAGRAMS)
        parts = waves.integrate(
            CONTOURS["cx"](waves.delta, Quadrature(9, 0, 40.0, real=real), waves.all_poles())
        )
        return system.problem.observed(parts[9, "direct"][:2] + parts[9, "exchange"][:2])

    (small, large), (real_small, real_large) = ([value(n, real) for n in (20, 26)] for real in (False, True))
    assert real_large - real_small == pytest.approx(large - small, rel=0.02, abs=0)
    assert real_small != pytest.approx(small, rel=1e-4, abs=0)
    with reference_kernels():
        assert value(20, True) == pytest.approx(real_small, rel=1e-9, abs=0)


@pytest.mark.parametrize(("rows", "lefts", "rights"), [(6, 1, 4), (7, 4, 1), (23, 4, 4)])
def test_the_tuned_product_writes_its_own_rows_and_no_others(rows, lefts, rights):
    draw = np.random.default_rng(rows)
    left, right = draw.normal(size=(lefts, 9, rows)), draw.normal(size=(rights, 9, 16))
    out, expected = np.ones((2, 4, rows + 3, 16))
    bound(PACKAGE, "multiply")(np.array([[2, 7, 1, rows]]), left, right, out)
    expected[:, 1:-2] = np.einsum("...ki,...kj->...ij", left[:, 2:7], right[:, 2:7])
    assert out == pytest.approx(expected, rel=0, abs=1e-14)


def test_a_pole_on_the_line_is_an_error():
    with pytest.raises(CalculationError, match="on the contour"):
        CONTOURS["cx"](DELTA, Quadrature(10, 8, 10.0), [line(0.52, -1)])


@pytest.mark.parametrize(
    ("z", "state", "contour", "rank"),
    [(83, "2s", "cx", 0), (14, "2s", "cx", 1), (83, "2p1/2", "wick", 1), (14, "2s", "cx", 4)],
)
def test_a_static_photon_on_positive_energies_gives_mbpt(z, state, contour, rank):
    numerical, cauchy = static_photon(exchange_problem(nucleus(z), state=state, contour=contour), rank)
    assert abs(cauchy) > 1e-8
    assert numerical == pytest.approx(cauchy, abs=1e-12)


@pytest.mark.parametrize(("z", "observable"), [(6, "g"), (92, "g"), (50, "energy")])
def test_the_fastest_states_are_left_out_only_where_they_hardly_count(z, observable):
    problem, sizes, shell = exchange_problem(nucleus(z), observable), SIZES["standard"], LEVELS["1s"]
    system, rule = ExchangeSystem(problem, Grids(42)), quadrature(problem, sizes, shell, 1)
    every = partial_waves(system, shell, [1], 33, DIAGRAMS)
    sums = []
    for waves in (every, every.up_to(rule.fastest)):
        parts = waves.integrate(CONTOURS["cx"](waves.delta, rule, waves.all_poles()))
        sums.append(float(system.problem.observed(parts[1, "direct"] + parts[1, "exchange"])))
    assert 0 < abs(sums[1] - sums[0]) < 0.01 * target_uncertainty(problem, 1.0, 0.0)
