"""Functions held by panel, against the same functions with all their zeros."""

import numpy as np
import pytest

from boundqed.physics.dirac.operators import UNIFORM_FIELD, Position, Scalar
from boundqed.physics.dirac.panels import Panels
from boundqed.physics.dirac.spectrum import DualBalance, Spectrum
from boundqed.physics.dirac.splines import Splines


def drawn(seed, count, alive):
    """On five panels of three points. The first and the last panel hold functions that do not exist."""
    index = np.linspace(-1, count - alive + 1, 5).round().astype(int)[:, None] + np.arange(alive)
    values, dense = np.random.default_rng(seed).normal(size=(5, 3, alive)), np.zeros((count, 5, 3))
    for (panel, place), function in np.ndenumerate(index):
        if 0 <= function < count:
            dense[function, panel] = values[panel, :, place]
    return Panels(index, count), values, dense.reshape(count, -1)


@pytest.mark.parametrize("seed", range(3))
def test_sums_and_products_are_those_of_the_dense_functions(seed):
    (one, values, dense), (two, others, more) = drawn(seed, 7, 4), drawn(seed + 9, 9, 3)
    coefficients = np.random.default_rng(seed).normal(size=(2, 7)) * [[1], [1j]]
    assert np.array_equal(one.dense(values), dense)
    assert one.sums(values) == pytest.approx(dense.sum(axis=1))
    assert one.combined(coefficients, values) == pytest.approx(coefficients @ dense)
    both = one.products(np.array([values, -2 * values]), two, others)
    assert both == pytest.approx(np.array([dense @ more.T, -2 * dense @ more.T]))


@pytest.mark.parametrize("charge", [0.0, 0.4])
def test_an_operator_between_spectra_is_that_between_their_states(charge):
    splines = Splines(np.r_[0, np.geomspace(0.05, 60, 16)], 6, singular=bool(charge))
    s, p, d = (Spectrum(DualBalance(splines, k, charge), -0.4 / splines.r) for k in (-1, 1, 2))
    for operator, bra in ((Scalar(np.exp(-splines.r)), s), (Position(), p), (UNIFORM_FIELD, d)):
        expected = operator.matrix(splines, bra.states, s.states)
        assert np.abs(expected).max() > 0.1
        assert operator.between(bra, s) == pytest.approx(expected, abs=1e-12 * np.abs(expected).max())
    assert s.amplitudes(s.states[25]) == pytest.approx(np.eye(len(s.energies))[25], abs=1e-10)
