"""Radial Green functions at many complex energies at once, the nodes of a contour.

    G(r, r') = regular(r<) irregular(r>) exp(-integral of rate d ln r, from r< to r>)

With rate = sqrt(K^2 + (1 - E^2) r^2) and K near |kappa|, the two amplitudes are smooth for every kappa and E.
Energies leave out the rest mass.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.green.grid import PanelGrid
from boundqed.physics.green.orderings import ROWS
from boundqed.physics.green.tape import ONE, Program, Tape
from boundqed.physics.native import kernels
from boundqed.physics.native.packing import LANES, aligned, pack, unpack

_PACKAGE = "boundqed.physics.green"


class Decay:
    """The exponent that lines of one energy and one partial wave share.

    `wave` is K, a number or [node, point], and `squares` [node] is the square of the rate of decay in r far
    from the centre.
    """

    def __init__(self, grid: PanelGrid, wave: float | Array, squares: Array) -> None:
        self.grid, self.nodes = grid, len(squares)
        self.rate = np.sqrt(np.square(wave) + squares[:, None] * grid.r**2)
        self.packed = pack(self.rate[:, None])

    @classmethod
    def of_electron(cls, grid: PanelGrid, wave: float, energies: Array, spread: float = 0.0) -> "Decay":
        """For lines whose |kappa| is at least `wave` - `spread`.

        A stiff panel damps an error about tenfold and no more, so on the wide inner panels no amplitude may
        fall much faster than 1 / r. There K sinks to within 1 of the least |kappa|; low waves are not stiff.
        """
        inner = 1 / (1 + 100 * grid.r / grid.edges[-1])
        return cls(grid, wave - np.clip(spread - 1, 0, wave / 4) * inner, -energies * (2 + energies))


class Line:
    """A Green function with one or two components. Nothing is computed until it is used.

    It solves dP/dr = -kappa P / r + (b - V) Q and dQ/dr = kappa Q / r - (c - V) P, with b and c by node.
    """

    components: int

    def __init__(self, decay: Decay, kappa: int, b: Array, c: Array, potential: Array | None) -> None:
        self.decay, self.kappa, self.potential = decay, kappa, potential
        self.coefficients = np.array([b, c], complex)
        self._amplitudes: Array | None = None

    def starts(self, kappas: Array) -> Array:
        """[kappa, end, component, node]: the solutions that grow away from each end of the grid, as if the
        coefficients were constant."""
        signs, ends = np.array([[1.0], [-1.0]]), [[0], [-1]]
        potential = 0.0 if self.potential is None else self.potential[ends]
        b, c = signs * self.decay.grid.r[ends] * (self.coefficients[:, None] - potential)
        kappa = kappas[:, None, None] * signs
        growth = np.sqrt(kappa**2 - b * c) + np.abs(kappa)
        return np.stack([np.where(kappa > 0, b / growth, 1), np.where(kappa > 0, 1, -c / growth)], axis=2)

    def given(self, block: int) -> Array | None:
        """[point] in lanes, where both solutions of a block of nodes are one known function."""
        return None

    @property
    def amplitudes(self) -> Array:
        if self._amplitudes is None:
            solve([self])
        assert self._amplitudes is not None
        return self._amplitudes

    @property
    def regular(self) -> Array:
        """[node, component, point]."""
        return self.amplitudes[:, : self.components]

    @property
    def irregular(self) -> Array:
        """[node, component, point], divided by the Wronskian."""
        return self.amplitudes[:, 2 : 2 + self.components]

    def apply(self, source: Array) -> Array:
        """The integral of G(r, r') source(r') dr', from [component, point] to [node, component, point]."""
        grid, rate = self.decay.grid, self.decay.rate
        inside = damped_integral(grid, rate, np.sum(self.regular * source, axis=1))
        outside = damped_integral(grid, rate, np.sum(self.irregular * source, axis=1), inward=True)
        return np.asarray(self.irregular * inside[:, None] + self.regular * outside[:, None])


class DiracLine(Line):
    """1 / (E - H) for (P, Q) in a `potential` [point], or for a free electron."""

    components = 2

    def __init__(self, decay: Decay, kappa: int, energies: Array, potential: Array | None = None) -> None:
        super().__init__(decay, kappa, energies + 2, energies, potential)


class HelmholtzLine(Line):
    """1 / (-d^2/dr^2 + l (l + 1) / r^2 + squares)."""

    components = 1

    def __init__(self, decay: Decay, l: int, squares: Array) -> None:  # noqa: E741
        super().__init__(decay, -l - 1, -np.ones_like(squares), squares, None)

    def starts(self, kappas: Array) -> Array:
        """At the box, the exact Hankel function: an undamped wave would carry a reflection all the way in.

        Q / P = c k_(l+1) / k_l at c r, by the upward recurrence, which forgets a rough start.
        """
        starts, c = super().starts(kappas), np.sqrt(self.coefficients[1])
        over_z = 1 / (c * self.decay.grid.edges[-1])
        for start, order in zip(starts, (-kappas - 1).astype(int), strict=True):
            first = max(order - 30, 0)
            ratio = np.ones_like(c) if not first else first * over_z + np.sqrt(1 + (first * over_z) ** 2)
            for n in range(first, order + 1):
                ratio = 1 / ratio + (2 * n + 1) * over_z
            start[1, 0], start[1, 1] = 1, c * ratio
        return starts


class Solver:
    """Computes lines block by block; those that differ only in kappa, together.

    Line n fills the ROWS rows of `out` from `offset` + ROWS n on, which are [point] in lanes.
    """

    def __init__(self, lines: Sequence[Line], offset: int = 0) -> None:
        families: dict[object, dict[int, Line]] = defaultdict(dict)
        for n, line in enumerate(lines):
            kind = type(line), line.decay, id(line.potential), line.coefficients.tobytes()
            families[kind][offset + ROWS * n] = line
        self._families = [(family, *self._equation(family)) for family in families.values()]

    @staticmethod
    def _equation(family: Mapping[int, Line]) -> tuple[Callable[..., None], Array]:
        """The kernel that solves them; and for each block, the coefficients and the starts."""
        first, kappas = next(iter(family.values())), np.array([line.kappa for line in family.values()], float)
        grid, starts = first.decay.grid, first.starts(kappas).reshape(-1, *first.coefficients.shape)
        potential = np.zeros_like(grid.r) if first.potential is None else first.potential
        work = aligned(2 * grid.order + 5 + len(family), grid.order + 1)
        own = kappas, np.array(list(family), np.int64), potential, work
        kernel = kernels.bound(_PACKAGE, "solve_lines", *grid.rule, grid.widths, grid.r, *own)
        return kernel, pack(np.concatenate([first.coefficients[None], starts]).transpose(2, 0, 1))

    def __call__(self, block: int, out: Array) -> None:
        for family, kernel, values in self._families:
            first = next(iter(family.values()))
            if first.given(block) is None:
                kernel(values[block], first.decay.packed[block], out)
            else:
                for row, line in family.items():
                    out[row] = out[row + 2] = line.given(block)


def solve(lines: Sequence[Line]) -> None:
    """Compute the amplitudes of lines on one contour now, which is quicker than one by one."""
    solver, decay = Solver(lines), lines[0].decay
    packed = aligned(len(decay.packed), ROWS * len(lines), len(decay.grid.r))
    for block, out in enumerate(packed):
        solver(block, out)
    for line, own in zip(lines, np.split(unpack(packed, decay.nodes), len(lines), axis=1), strict=True):
        line._amplitudes = own


class Runner:
    """Runs a program, block by block. `direction` -1 turns its integrals inwards."""

    def __init__(
        self, grid: PanelGrid, program: Program, radials: Array, factors: Array, direction: int = 1
    ) -> None:
        geometry = [np.ascontiguousarray(values[::direction]) for values in (grid.widths, grid.r)]
        self._carried = aligned(1, program.integrals)
        solvers = aligned(program.rates * grid.order, grid.order + 1)
        work = solvers, aligned(program.slots, grid.order), self._carried
        tape = radials, program.operations, program.operands, factors
        self._run = kernels.bound(_PACKAGE, "run_tape", *grid.rule, *geometry, *tape, *work)

    def __call__(self, inputs: Array, rates: Array, out: Array) -> None:
        """Add to out[output, point], from inputs[input, point] and rates[rate, point]."""
        inputs[ONE, :, :LANES], self._carried[:] = 1.0, 0.0
        self._run(inputs, rates, out)


@cache
def _integrals(count: int) -> Program:
    tape = Tape(1 + count)
    for n in range(count):
        tape.emit(n, tape.integral(1 + n, 0))
    return tape.program()


def damped_integral(grid: PanelGrid, rate: Array, source: Array, inward: bool = False) -> Array:
    """The integral of exp(-|integral of rate d ln r|) source dr from 0 to r, or from r to the box.

    `rate` is [node, point]. `source` and the result are [node, point] or [node, any, point].
    """
    direction = -1 if inward else 1
    sources = source.reshape(len(source), -1, len(grid.r))[..., ::direction]
    count = sources.shape[1]
    run = Runner(grid, _integrals(count), np.ones((1, len(grid.r))), np.ones(1), direction)
    inputs = pack(np.concatenate([np.ones_like(sources[:, :1]), sources], axis=1))
    out = aligned(len(inputs), count, len(grid.r))
    for block in zip(inputs, pack(rate[:, None, ::direction]), out, strict=True):
        run(*block)
    return unpack(out, len(rate))[..., ::direction].reshape(source.shape)
