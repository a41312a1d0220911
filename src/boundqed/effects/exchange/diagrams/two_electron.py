"""The ladder and crossed diagrams (Secs. II A to II D), by partial waves.

    Delta E = (i / 2 pi) integral d omega sum_{n1 n2} F(omega, n1 n2) g(n1) g(n2),

and its first order in the probe: delta F from perturbed vertices, delta_1 F and delta_2 F from shifted poles.

The ladder is computed with the core poles moved to the side of the holes. That adds to it the Pauli-blocking
term of `three_electron`, which cancels its residues at those poles exactly. No contour is pinched then, not
even by the reference pair, and the large terms of nearly degenerate pairs never arise.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from functools import cache
from itertools import groupby, product
from math import hypot
from typing import NamedTuple

import numpy as np

from boundqed.effects.exchange.contour.segment import ElectronPoles, Segment
from boundqed.effects.exchange.diagrams.blocks import Shell, partial_wave_blocks
from boundqed.effects.exchange.diagrams.contraction import Contraction
from boundqed.effects.exchange.diagrams.products import End, Lines, Product, Reading, products_by_kappas
from boundqed.effects.exchange.diagrams.tables import Layout, Packed, Tables
from boundqed.effects.exchange.diagrams.topology import Diagram, Line, Role, to_another_level
from boundqed.effects.exchange.diagrams.vertices import WaveVertices
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.atom import Atom, External
from boundqed.physics.levels import Level
from boundqed.physics.native.packing import LANES, on_cache_line, whole_lanes
from boundqed.physics.pairs import Projections
from boundqed.physics.photon.propagator import Photon, Propagator

PARTS = ("direct", "direct.reducible", "exchange", "exchange.reducible")  # the share of the reference pairs
_ALL = (slice(None), slice(None))
# Where the probe mixes two kappas, terms go as 1 / (fine structure) and reach 1e9 times their sum in screened
# lithium. They cancel in pairs made of the same states, so the states' own errors cancel too. What is left is
# the last digit, 1e-16 of their size, where other terms lose up to 3e-15.
_PAIRED_ROUNDING = 0.1


class _Sums(NamedTuple):
    """What the nodes add up to for one product, over all pairs (n1, n2) or over one reference pair."""

    lines: Lines
    states: tuple[slice, slice]
    readings: Sequence[Reading]
    contraction: Contraction


class _Pair(NamedTuple):
    """The sums over the states of two kappas. Those that share their weights stand next to each other."""

    kappas: tuple[int, int]
    shape: tuple[int, int]  # of its tables at one node, with their padding
    layout: Layout
    sums: list[_Sums]


class PartialWaves:
    """The diagrams between a core level and the valence electron whose larger multipole is among `ranks`.

    Neighbouring waves share many of their tables, and all of their weights. An "other" level among the
    `externals` has the energy of the valence one.
    """

    def __init__(
        self,
        atom: Atom,
        photon: Photon,
        externals: Mapping[Role, External],
        blocked: Sequence[Level],
        pairs: tuple[Projections, ...],
        ranks: Sequence[int],
        diagrams: Sequence[Diagram],
    ) -> None:
        self.atom, self.photon, self.externals, self.blocked = atom, photon, externals, blocked
        self.delta = externals["valence"].energy - externals["core"].energy
        # Either insertion of a diagram gives its energy; the probe needs both.
        insertions = tuple(insertion for pair in diagrams for insertion in pair[: 2 if atom.probe else 1])
        if "other" in externals:
            insertions = tuple(map(to_another_level, insertions))
        core, valence, other = (
            Shell(external.level.kappa, tuple(external.perturbed))
            for external in (
                externals["core"],
                externals["valence"],
                externals.get("other", externals["valence"]),
            )
        )
        self.ranks = ranks
        self.blocks = tuple(
            b for rank in ranks for b in partial_wave_blocks(rank, insertions, core, valence, other, pairs)
        )
        self._retardation = atom.probe is not None and not photon.static
        self._vertices = WaveVertices(atom, photon, externals)
        self._poles: dict[tuple[Role, int, int, bool], ElectronPoles] = {}
        self._kept: Callable[[int], slice] = lambda kappa: slice(0, len(atom.spectrum(kappa).energies))

    def up_to(self, momentum: float) -> "PartialWaves":
        """The same with no faster intermediate states, of either sign of the energy."""
        limited, energy = copy(self), hypot(1.0, momentum)
        limited._poles = {}
        limited._kept = cache(
            lambda kappa: slice(
                *np.searchsorted(self.atom.spectrum(kappa).energies + 1, [-energy, energy]).tolist()
            )
        )
        return limited

    def poles(self, line: Line, kappa: int, crossed: bool) -> ElectronPoles:
        levels = () if crossed else tuple(level for level in self.blocked if level.kappa == kappa)
        key = (line.at_a, line.sign, kappa, bool(levels))
        if key not in self._poles:
            spectrum = self.atom.spectrum(kappa)
            blocked = np.zeros(len(spectrum.energies), dtype=bool)
            blocked[[spectrum.index(level.n) for level in levels]] = True
            gap = spectrum.energies - self.externals[line.at_a].energy
            every = ElectronPoles(gap, line.sign, spectrum.negative, blocked, self.atom.probe is not None)
            self._poles[key] = every[self._kept(kappa)]
        return self._poles[key]

    def all_poles(self) -> list[ElectronPoles]:
        for block in self.blocks:
            self.poles(block.insertion.first, block.kappa1, block.insertion.crossed)
            self.poles(block.insertion.second, block.kappa2, block.insertion.crossed)
        return list(self._poles.values())

    def _reference_pairs(self, lines: Lines, kappas: tuple[int, int]) -> Iterator[tuple[slice, slice]]:
        """The pairs that Secs. II C and II D count as reducible."""
        core, valence = self.externals["core"].level, self.externals["valence"].level
        if not lines.crossed:
            pairs = [(core, valence), (valence, core)]
        elif lines.exchange:
            pairs = [(core, core), (valence, valence)]
        else:
            pairs = [(self.externals[lines.first.at_a].level, self.externals[lines.second.at_a].level)]
        for one, two in dict.fromkeys(pairs):
            if (one.kappa, two.kappa) == kappas:
                n1, n2 = (self.atom.spectrum(k).index(n) - self._kept(k).start for n, k in (one, two))
                yield slice(n1, n1 + 1), slice(n2, n2 + 1)

    def _pair(self, products: Sequence[Product]) -> _Pair:
        kappas = products[0].table_a.first.kappa, products[0].table_a.second.kappa
        rows, columns = (self._kept(kappa).stop - self._kept(kappa).start for kappa in kappas)
        layout, sums = Layout(products, self._vertices.components), []
        for lines, alike in groupby(products, key=lambda one: one.lines):
            for states, (_, table_a, readings) in product(
                (_ALL, *self._reference_pairs(lines, kappas)), alike
            ):
                tables_b = [(layout.sum_for(r.table, lines.crossed), r.weight, r.side) for r in readings]
                contraction = Contraction(
                    (rows, columns), states, layout.sum_for(table_a, lines.crossed), tables_b
                )
                sums.append(_Sums(lines, states, readings, contraction))
        return _Pair(kappas, (rows, whole_lanes(columns)), layout, sums)

    def integrate(self, contour: Sequence[Segment]) -> dict[tuple[int, str], Array]:
        """(energy, perturbation, the size of its addends for rounding), by rank and by one of `PARTS`."""
        pairs = [self._pair(products) for products in products_by_kappas(self.blocks, self._retardation)]
        widest = max(len(pair.layout.pieces) * pair.shape[0] * pair.shape[1] for pair in pairs)
        room = on_cache_line(2 * widest * max(len(segment.z) for segment in contour) + LANES)
        packed = Packed(self._moments, self._vertices.components)
        for segment in contour:
            propagator = Propagator(self.photon, segment.z, int(self._retardation), segment.real)
            tables = Tables(propagator, packed)
            for number, pair in enumerate(pairs, start=1):
                self._add_nodes(segment, tables, pair, room)
                tables.keep_only({kappa for later in pairs[number:] for kappa in later.kappas})
        totals = {(rank, part): np.zeros(3) for rank in self.ranks for part in PARTS}
        for sums in (sums for pair in pairs for sums in pair.sums):
            part = PARTS[2 * sums.lines.exchange + (sums.states is not _ALL)]
            for reading, by_state in zip(sums.readings, sums.contraction.totals(), strict=True):
                totals[reading.block.rank, part] += self._terms(reading, sums.states[reading.side], by_state)
        return totals

    def _moments(self, end: End, rank: int) -> Array:
        return self._vertices.moments(end, rank)[self._kept(end.kappa)]

    def _add_nodes(self, segment: Segment, tables: Tables, pair: _Pair, room: Array) -> None:
        shape = (1 if segment.real else 2) * len(segment.z), *pair.shape
        computed = cache(lambda: tables.of(pair.layout, shape, room))
        for (lines, (rows, columns)), group in groupby(pair.sums, key=lambda sums: sums[:2]):
            first = self.poles(lines.first, pair.kappas[0], lines.crossed)[rows]
            second = self.poles(lines.second, pair.kappas[1], lines.crossed)[columns]
            for sums, weights in product(group, segment.weights(lines.exchange, first, second)):
                sums.contraction.add(computed(), weights)

    def _terms(self, reading: Reading, states: slice, by_state: Array) -> tuple[float, float, float]:
        """(energy, perturbation, size of the addends).

        Where the probe shifts an energy, that adds (V_vv - V_cc) retarded + (V_n1n1 - V_anchor) slope.
        """
        block, kappa, by_state = reading.block, reading.block.kappa1, reading.factor * by_state
        if reading.term == "energy":
            return by_state.sum(), 0.0, 0.0
        if reading.term == "vertex":
            end: End = reading.table.second if reading.side else reading.table.first
            paired = self._vertices.share_of_other_kappas(end, block.rank_b)[self._kept(kappa)][states]
            return 0.0, by_state.sum(), float(np.abs(by_state) @ (1 - (1 - _PAIRED_ROUNDING) * paired))
        shift = {role: block.shifted.get(role, 0.0) * state.shift for role, state in self.externals.items()}
        if reading.term == "retarded":
            total = (shift["valence"] - shift["core"]) * by_state.sum()
            return 0.0, total, abs(total)
        own = (
            block.mixed.get(kappa, 0.0)
            * self.atom.probe_matrix(kappa, kappa).diagonal()[self._kept(kappa)][states]
        )
        anchor = shift[block.insertion.anchor]
        return 0.0, float((own - anchor) @ by_state), float((np.abs(own) + abs(anchor)) @ np.abs(by_state))
