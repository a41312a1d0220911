"""The tuned kernels. Each works on one block of contour nodes, and has a twin in `reference`.

On a panel, y' = f becomes `step` y - `inflow` y_in = width f at the Gauss nodes (`grid.PanelRule`), and
`outflow` y is handed to the next panel. The small systems are solved without pivoting, which lanes could not
share: with Re rate >= 0 their symmetric part is positive.
"""

from numpy import uint64  # an index of this type is not tested for being negative

from boundqed.physics.arrays import Array
from boundqed.physics.green.tape import EMIT, INTEGRATE, MIX, SET
from boundqed.physics.native.build import inlined, kernel
from boundqed.physics.native.lanes import add_product, get, inverse, put, spread

_RULE = "f2 f1 f1 f1 f1"  # step, inflow, outflow, widths, r


@inlined
def _solve(work: Array, order: int, result: int) -> None:
    """Gauss's elimination of the first `order` rows, two columns at a time. Their last column is known."""
    for k in range(0, order, 2):
        first = inverse(get(work, k, k))
        factor = -1.0 * (get(work, k + 1, k) * first)
        for j in range(k + 1, order + 1):
            put(add_product(get(work, k + 1, j), factor, get(work, k, j)), work, k + 1, j)
        second = inverse(get(work, k + 1, k + 1))
        put(first, work, k, k)
        put(second, work, k + 1, k + 1)
        for i in range(k + 2, order):
            one = -1.0 * (get(work, i, k) * first)
            two = -1.0 * (add_product(get(work, i, k + 1), one, get(work, k, k + 1)) * second)
            for j in range(k + 2, order + 1):
                partial = add_product(get(work, i, j), one, get(work, k, j))
                put(add_product(partial, two, get(work, k + 1, j)), work, i, j)
    for k in range(order - 1, -1, -1):
        value = get(work, k, order) * get(work, k, k)
        put(value, work, result, k)
        value = -1.0 * value
        for i in range(k):
            put(add_product(get(work, i, order), value, get(work, i, k)), work, i, order)


@inlined
def _sandwich(step: Array, inflow: Array, work: Array, over_b: int, spare: int, top: int) -> None:
    """step (1 / b) step into the rows from `top` on, and step (1 / b) inflow into their last column."""
    order = len(inflow)
    for i in range(order):
        known = spread(0.0)
        for k in range(order):
            put(step[i, k] * get(work, over_b, k), work, spare, k)
            known = add_product(known, inflow[k], get(work, spare, k))
        put(known, work, top + i, order)
        for j in range(0, order, 2):
            even, odd = spread(0.0), spread(0.0)
            for k in range(order):
                even = add_product(even, step[k, j], get(work, spare, k))
                odd = add_product(odd, step[k, j + 1], get(work, spare, k))
            put(even, work, top + i, j)
            put(odd, work, top + i, j + 1)


@kernel(f"{_RULE} f1 i1 f1 f3 f3 f3 f3")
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
    """For each kappa, from its row of `out` on: the regular solution, and the irregular over the Wronskian.

        dp/dx = -(kappa + rate) p + b q,    dq/dx = (kappa - rate) q - c p,    x = ln r,

    with b, c = r (values[0] - potential). Line n starts outwards from values[2 n + 1] and inwards from
    values[2 n + 2]; inwards, kappa, b and c change sign. With upper, lower = step + rate +- kappa, the first
    equation gives q = (upper p - inflow p_in) / b, and the second becomes

        (lower (1 / b) upper + c) p = inflow q_in + lower (1 / b) inflow p_in.

    The costly part of that matrix, step (1 / b) step, is the same for every kappa.
    """
    order, points = len(inflow), len(r)
    shared, over_b = order, 2 * order  # rows of `work`, as are the next
    c, upper, right, p, ends = over_b + 1, over_b + 2, over_b + 3, over_b + 4, over_b + 5
    for side in range(2):
        sign, first, stride = (1.0, 0, 1) if side == 0 else (-1.0, points - 1, -1)
        for n in range(len(kappas)):
            for part in range(2):
                put(get(values, 2 * n + 1 + side, part), work, ends + n, part)
        for panel in range(len(widths)):
            origin = first + stride * panel * order
            width = widths[origin // order]
            for i in range(order):
                at = origin + stride * i
                scale, own = sign * width * r[at], spread(potential[at])
                put(inverse(scale * (get(values, 0, 0) - own)), work, over_b, i)
                put(scale * (get(values, 0, 1) - own), work, c, i)
            _sandwich(step, inflow, work, over_b, p, shared)

            for n in range(len(kappas)):
                kappa, p_in, q_in = spread(sign * kappas[n]), get(work, ends + n, 0), get(work, ends + n, 1)
                for i in range(order):
                    put(width * (get(rate, 0, origin + stride * i) + kappa), work, upper, i)
                    put(get(work, over_b, i) * get(work, upper, i), work, right, i)
                for i in range(order):
                    left = (width * (get(rate, 0, origin + stride * i) - kappa)) * get(work, over_b, i)
                    for j in range(order):
                        put(
                            add_product(get(work, shared + i, j), step[i, j], left + get(work, right, j)),
                            work,
                            i,
                            j,
                        )
                    put(add_product(get(work, i, i) + get(work, c, i), left, get(work, upper, i)), work, i, i)
                    known = add_product(get(work, shared + i, order), inflow[i], left)
                    put(add_product(inflow[i] * q_in, known, p_in), work, i, order)
                _solve(work, order, p)

                p_out, q_out = spread(0.0), spread(0.0)
                for i in range(order):
                    q = add_product(-inflow[i] * p_in, get(work, upper, i), get(work, p, i))
                    for k in range(order):
                        q = add_product(q, step[i, k], get(work, p, k))
                    q = q * get(work, over_b, i)
                    put(get(work, p, i), out, rows[n] + 2 * side, origin + stride * i)
                    put(q, out, rows[n] + 2 * side + 1, origin + stride * i)
                    p_out = add_product(p_out, outflow[i], get(work, p, i))
                    q_out = add_product(q_out, outflow[i], q)
                put(p_out, work, ends + n, 0)
                put(q_out, work, ends + n, 1)

    for n in range(len(kappas)):
        top = rows[n]
        for at in range(points):
            wronskian = get(out, top, at) * get(out, top + 3, at) - get(out, top + 1, at) * get(
                out, top + 2, at
            )
            normal = inverse(wronskian)
            put(normal * get(out, top + 2, at), out, top + 2, at)
            put(normal * get(out, top + 3, at), out, top + 3, at)


@kernel(f"{_RULE} f2 i2 i2 f1 f3 f3 f3 f3 f3 f3")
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
    """Run a `tape.Tape` on every panel in turn, outwards. Between panels only `carried` is remembered.

    Each rate's matrix is inverted once a panel, into `solvers`, whose last column answers the inflow. An
    integral takes its points in pairs, so that one sum need not wait for the other.
    """
    order = len(inflow)
    for panel in range(len(widths)):
        origin, width = panel * order, widths[panel]
        for n in range(len(rates)):
            top = n * order
            for i in range(order):
                for j in range(order):
                    put(spread(step[i, j]), solvers, top + i, j)
                put(add_product(spread(step[i, i]), width, get(rates, n, origin + i)), solvers, top + i, i)
                put(spread(inflow[i]), solvers, top + i, order)
            for k in range(order):
                pivot = inverse(get(solvers, top + k, k))
                put(spread(1.0), solvers, top + k, k)
                for j in range(order + 1):
                    put(pivot * get(solvers, top + k, j), solvers, top + k, j)
                for i in range(top, top + order):
                    if i != top + k:
                        factor = -1.0 * get(solvers, i, k)
                        put(spread(0.0), solvers, i, k)
                        for j in range(order + 1):
                            put(
                                add_product(get(solvers, i, j), factor, get(solvers, top + k, j)),
                                solvers,
                                i,
                                j,
                            )
            for i in range(top, top + order):
                for j in range(order):
                    put((width * r[origin + j]) * get(solvers, i, j), solvers, i, j)

        for n in range(len(inputs)):
            for i in range(order):
                put(get(inputs, n, origin + i), slots, n, i)

        integral = 0
        for n in range(len(operations)):
            code, target, number = operations[n, 0], operations[n, 1], operations[n, 2]
            start, stop = uint64(operations[n, 3]), uint64(operations[n, 4])
            a, b = operands[start, 0], operands[start, 1]
            if code == MIX:
                scale = factors[uint64(operands[start, 2])]
                for i in range(order):
                    put((scale * radials[uint64(b), uint64(origin + i)]) * get(slots, a, i), slots, target, i)
                for k in range(start + uint64(1), stop):
                    a, b, scale = operands[k, 0], operands[k, 1], factors[uint64(operands[k, 2])]
                    for i in range(order):
                        weight = scale * radials[uint64(b), uint64(origin + i)]
                        put(add_product(get(slots, target, i), weight, get(slots, a, i)), slots, target, i)
            elif code == INTEGRATE:
                y_in, y_out = get(carried, 0, integral), spread(0.0)
                for i in range(0, order, 2):
                    top = number * order + i
                    even, odd = get(solvers, top, order) * y_in, get(solvers, top + 1, order) * y_in
                    for j in range(order):
                        even = add_product(even, get(solvers, top, j), get(slots, a, j))
                        odd = add_product(odd, get(solvers, top + 1, j), get(slots, a, j))
                    put(even, slots, target, i)
                    put(odd, slots, target, i + 1)
                    y_out = add_product(add_product(y_out, outflow[i], even), outflow[i + 1], odd)
                put(y_out, carried, 0, integral)
                integral += 1
            elif code == EMIT:
                for i in range(order):
                    total = add_product(get(out, target, origin + i), get(slots, a, i), get(slots, b, i))
                    put(total, out, target, origin + i)
            else:
                scale = factors[number]
                if code == SET:
                    for i in range(order):
                        put(scale * (get(slots, a, i) * get(slots, b, i)), slots, target, i)
                    start += uint64(1)
                for k in range(start, stop):
                    a, b = operands[k, 0], operands[k, 1]
                    for i in range(order):
                        put(
                            add_product(get(slots, target, i), scale * get(slots, a, i), get(slots, b, i)),
                            slots,
                            target,
                            i,
                        )
