"""Plain NumPy versions of the kernels in `compiled`, with the same arguments. They test the tuned ones."""

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.green.tape import ADD, EMIT, INTEGRATE, MIX
from boundqed.physics.native.packing import LANES, pack, unpack


def _complex(block: Array) -> Array:
    return unpack(block[None], LANES)


def _diagonal(values: Array) -> Array:
    return np.asarray(values[..., None] * np.eye(values.shape[-1]))


def solve_lines(
    step: Array,
    inflow: Array,
    outflow: Array,
    widths: Array,
    r: Array,
    kappas: Array,
    rows: Array,
    potential: Array,
    work: Array,
    values: Array,
    rate: Array,
    out: Array,
) -> None:
    """Solve for both components at once, with pivoting, and for each kappa anew."""
    order, rates, given = len(inflow), _complex(rate)[:, 0], _complex(values)
    b, c = (r * (given[:, 0, n, None] - potential) for n in (0, 1))
    panels = np.arange(len(r)).reshape(-1, order)
    for n, (kappa, row) in enumerate(zip(kappas, rows, strict=True)):
        solutions = np.zeros((LANES, 2, 2, len(r)), complex)
        for side, sign in enumerate((1, -1)):
            incoming = given[:, 2 * n + 1 + side]
            for at, width in zip(panels[::sign, ::sign], widths[::sign], strict=True):
                upper, lower = (step + width * _diagonal(rates[:, at] + k * sign * kappa) for k in (1, -1))
                from_q, from_p = (sign * width * _diagonal(part[:, at]) for part in (-b, c))
                known = (incoming[..., None] * inflow).reshape(LANES, -1, 1)
                solved = np.linalg.solve(np.block([[upper, from_q], [from_p, lower]]), known)
                solutions[:, side][..., at] = solved = solved.reshape(LANES, 2, order)
                incoming = solved @ outflow
        regular, irregular = solutions[:, 0], solutions[:, 1]
        irregular /= (regular[:, 0] * irregular[:, 1] - regular[:, 1] * irregular[:, 0])[:, None]
        out[row : row + 4] = pack(solutions.reshape(LANES, 4, -1))[0]


def run_tape(
    step: Array,
    inflow: Array,
    outflow: Array,
    widths: Array,
    r: Array,
    radials: Array,
    operations: Array,
    operands: Array,
    factors: Array,
    solvers: Array,
    slots: Array,
    carried: Array,
    inputs: Array,
    rates: Array,
    out: Array,
) -> None:
    """Run each operation on the whole grid."""
    shape = (LANES, len(widths), len(inflow))
    values = dict(enumerate(np.moveaxis(_complex(inputs), 1, 0)))
    inverses = [
        np.linalg.inv(step + _diagonal(widths[:, None] * rate.reshape(shape)))
        for rate in np.moveaxis(_complex(rates), 1, 0)
    ]
    results = _complex(out)
    for code, target, number, start, stop in operations:
        own = operands[start:stop]
        if code == MIX:
            values[target] = sum(factors[factor] * radials[radial] * values[a] for a, radial, factor in own)
        elif code == INTEGRATE:
            source = widths[:, None] * (r * values[own[0, 0]]).reshape(shape)
            y, response = (inverses[number] @ source[..., None])[..., 0], inverses[number] @ inflow
            for panel in range(1, len(widths)):
                y[:, panel] += response[:, panel] * (y[:, panel - 1] @ outflow)[:, None]
            values[target] = y.reshape(LANES, -1)
        else:
            total = factors[number] * sum(values[a] * values[b] for a, b, _ in own)
            if code == EMIT:
                results[:, target] += total
            else:
                values[target] = values[target] + total if code == ADD else total
    out[:] = pack(results)[0]
