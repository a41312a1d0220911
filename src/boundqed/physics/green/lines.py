"""Radial Green functions at many complex energies at once, the nodes of a contour.

    G(r, r') = regular(r<) irregular(r>) exp(-integral of rate d ln r, from r< to r>)

With rate = sqrt(K^2 + (1 - E^2) r^2) and K near |kappa|, the two amplitudes are smooth for every kappa and E.
Energies leave out the rest mass.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.green.grid import PanelGrid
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


class Line(ABC):
    """A Green function with one or two components. Nothing is computed until it is used."""

    components: int

    def __init__(self, decay: Decay) -> None:
        self.decay = decay

    @abstractmethod
    def fill(self, block: int, out: Array) -> None:
        """Write one block of nodes into out[4, point]: regular from row 0 on, and irregular from row 2."""

    @cached_property
    def _amplitudes(self) -> Array:
        packed = aligned(len(self.decay.packed), 4, len(self.decay.grid.r))
        for block, out in enumerate(packed):
            self.fill(block, out)
        return unpack(packed, self.decay.nodes)

    @property
    def regular(self) -> Array:
        """[node, component, point]."""
        return self._amplitudes[:, : self.components]

    @property
    def irregular(self) -> Array:
        """[node, component, point], divided by the Wronskian."""
        return self._amplitudes[:, 2 : 2 + self.components]

    def apply(self, source: Array) -> Array:
        """The integral of G(r, r') source(r') dr', from [component, point] to [node, component, point]."""
        grid, rate = self.decay.grid, self.decay.rate
        inside = damped_integral(grid, rate, np.sum(self.regular * source, axis=1))
        outside = damped_integral(grid, rate, np.sum(self.irregular * source, axis=1), inward=True)
        return np.asarray(self.irregular * inside[:, None] + self.regular * outside[:, None])


class _Solved(Line):
    """From dP/dr = -kappa P / r + (b - V) Q and dQ/dr = kappa Q / r - (c - V) P."""

    def __init__(self, decay: Decay, kappa: int, b: Array, c: Array, potential: Array | None) -> None:
        super().__init__(decay)
        self.kappa, self._coefficients = kappa, (b, c)
        self._potential = np.zeros_like(decay.grid.r) if potential is None else potential

    def _start(self, end: int, sign: int) -> list[Array]:
        """The solution that grows away from one end of the grid, as if the coefficients were constant."""
        b, c = (sign * self.decay.grid.r[end] * (e - self._potential[end]) for e in self._coefficients)
        kappa = sign * self.kappa
        growth = np.sqrt(kappa**2 - b * c + 0j) + abs(kappa)
        return [b / growth, np.ones_like(b)] if kappa > 0 else [np.ones_like(b), -c / growth]

    @cached_property
    def _equation(self) -> tuple[Callable[..., None], Array]:
        """The kernel that solves it; and for each block, the starts at both ends and the coefficients."""
        grid, rows = self.decay.grid, np.array([self._start(0, 1), self._start(-1, -1), self._coefficients])
        own = np.array([self.kappa], float), self._potential, aligned(grid.order + 5, grid.order + 1)
        solve = kernels.bound(_PACKAGE, "solve_line", *grid.rule, grid.widths, grid.r, *own)
        return solve, pack(rows.transpose(2, 0, 1))

    def fill(self, block: int, out: Array) -> None:
        solve, values = self._equation
        solve(values[block], self.decay.packed[block], out)


class DiracLine(_Solved):
    """1 / (E - H) for (P, Q) in a `potential` [point], or for a free electron."""

    components = 2

    def __init__(self, decay: Decay, kappa: int, energies: Array, potential: Array | None = None) -> None:
        super().__init__(decay, kappa, energies + 2, energies, potential)


class HelmholtzLine(_Solved):
    """1 / (-d^2/dr^2 + l (l + 1) / r^2 + squares)."""

    components = 1

    def __init__(self, decay: Decay, l: int, squares: Array) -> None:  # noqa: E741
        super().__init__(decay, -l - 1, -np.ones_like(squares), squares, None)

    def _start(self, end: int, sign: int) -> list[Array]:
        """At the box, the exact Hankel function: an undamped wave would carry a reflection all the way in.

        Q / P = c k_(l+1) / k_l at c r, by the upward recurrence, which forgets a rough start.
        """
        if sign > 0:
            return super()._start(end, sign)
        c, order = np.sqrt(self._coefficients[1] + 0j), -self.kappa - 1
        over_z, first = 1 / (c * self.decay.grid.edges[-1]), max(order - 30, 0)
        ratio = np.ones_like(c) if not first else first * over_z + np.sqrt(1 + (first * over_z) ** 2)
        for n in range(first, order + 1):
            ratio = 1 / ratio + (2 * n + 1) * over_z
        return [np.ones_like(c), c * ratio]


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


def damped_integral(grid: PanelGrid, rate: Array, source: Array, inward: bool = False) -> Array:
    """The integral of exp(-|integral of rate d ln r|) source dr from 0 to r, or from r to the box.

    `rate` is [node, point]. `source` and the result are [node, point] or [node, any, point].
    """
    direction = -1 if inward else 1
    sources = source.reshape(len(source), -1, len(grid.r))[..., ::direction]
    count = sources.shape[1]
    tape = Tape(1 + count)
    for n in range(count):
        tape.emit(n, tape.integral(1 + n, 0))
    run = Runner(grid, tape.program(), np.ones((1, len(grid.r))), np.ones(1), direction)
    inputs = pack(np.concatenate([np.ones_like(sources[:, :1]), sources], axis=1))
    out = aligned(len(inputs), count, len(grid.r))
    for block in zip(inputs, pack(rate[:, None, ::direction]), out, strict=True):
        run(*block)
    return unpack(out, len(rate))[..., ::direction].reshape(source.shape)
