"""The floating-point operations in one call of each kernel, from its arguments. A panel has p points."""

import numpy as np

from boundqed.physics.green.tape import INTEGRATE, MIX
from boundqed.physics.native.packing import LANES


def _lines(step, inflow, outflow, widths, r, kappas, *rest):
    """In each direction: 4 p^3 for the shared matrix, and for each kappa 8 p^3 / 3 to eliminate."""
    p = len(inflow)
    return 2 * LANES * len(widths) * (4 * p**3 + len(kappas) * (8 * p**3 / 3 + 22 * p**2))


def _tape(step, inflow, outflow, widths, r, radials, operations, operands, factors, *work):
    """8 p^3 for each inverse, 8 p^2 for each integral, 8 p for each product and 4 p for each real term."""
    p, rates = len(inflow), len(work[-2])
    terms = np.bincount(operations[:, 0], operations[:, 4] - operations[:, 3], minlength=5)
    products = 8 * (terms.sum() - terms[INTEGRATE]) - 4 * terms[MIX]
    return LANES * len(widths) * p * (8 * p * (p + 1) * rates + terms[INTEGRATE] * (8 * p + 12) + products)


def _sums(weighting):
    """For each node and pair of states: the weights, and 4 for each piece of a table."""
    return lambda window, a, b, *rest: window[0] * window[5] * window[6] * (weighting + 4 * (len(a) + len(b)))


def _tables(spans, left, right, out):
    """Without the rows that two tiles repeat."""
    return 2 * len(out) * ((spans[:, 1] - spans[:, 0]) @ spans[:, 3]) * out.shape[2]


COUNTS = {
    "multiply": _tables,
    "solve_lines": _lines,
    "run_tape": _tape,
    "add_factorised": _sums(28),
    "add_paired": _sums(26),
    "add_explicit": _sums(36),
}
