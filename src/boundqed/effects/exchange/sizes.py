"""How large a calculation each accuracy level makes, and the uncertainty that it has to reach."""

from dataclasses import dataclass, replace
from math import inf, log, sqrt
from typing import NamedTuple

from boundqed.effects.contract import Accuracy, Approach
from boundqed.effects.exchange.contour.paths import Quadrature
from boundqed.effects.exchange.setting import (
    HIGH_ORDER,
    LOW_ORDER,
    ExchangeProblem,
    contour_name,
    is_faint_hyperfine,
    is_narrow,
    last_low_multipole,
)
from boundqed.errors import InputError
from boundqed.physics.extrapolation import sampled_multipoles
from boundqed.physics.levels import Level

SPLINE_RANGE = (24, 150)
MULTIPOLE_RANGE = (4, 60)
_SEQUENCE = (0.68, 0.84, 1.0)  # knot intervals of the three bases, relative to the largest
_NEXT_SHELL = 0.06  # eps_3 - eps_2 is at least this, in (Z alpha)^2 of the screened charge
_NEXT_SHELL_OF_1S = 0.3  # likewise eps_2 - eps_1
_LAST_NEAR_POLES = 6  # the last multipole that the bound states' poles shape
_NODES_TO_SPARE = 8  # a line with so many does with fewer, once they are fitted to the multipole
_SLOWER_IN_ONE_SHELL = 0.3  # the momenta where 2s meets 2p, over those where 1s does
_WORTH_A_RUN = 30  # splines. With fewer, real tables save less than their run in the smallest basis costs
_USUAL_SPAN = 9.0  # the logarithm of the range of photon energies that the line covers for the 1s shell


@dataclass(frozen=True)
class Sizes:
    """splines, high_splines   the largest basis of the low and of the high multipoles
    orbital_splines         the smallest and the largest basis of the few-electron terms
    multipole_ratio         the widest step between the multipoles that are computed
    line_nodes              on the vertical line, with and without cuts
    extra_cuts              added to the nodes between the branch points, and to the multipoles that use them
    stretch                 scales the boxes, the knots and the reach of the contour
    """

    splines: int
    high_splines: int
    orbital_splines: tuple[int, int]
    max_multipole: int
    multipole_ratio: float
    line_nodes: tuple[int, int]
    extra_cuts: int = 0
    stretch: float = 1.0

    @property
    def orbital_sequence(self) -> list[int]:
        """Errors swing in sign as the knots move, so one basis in 25 would match the largest by accident."""
        coarse, fine = self.orbital_splines
        return [coarse, coarse + 2, fine]

    @property
    def multipoles(self) -> tuple[int, ...]:
        return tuple(sampled_multipoles(self.max_multipole, self.multipole_ratio))


class Rung(NamedTuple):
    """A part of the calculation that `Sizes` describe: the few-electron terms in one basis, and some partial
    waves. These are `extrapolated` from three bases and two contours, or else those of one `basis`."""

    orbital_splines: int
    multipoles: tuple[int, ...] = ()
    extrapolated: bool = False
    basis: int = 0


LEVELS: dict[Accuracy, Sizes] = {
    "quick": Sizes(34, 24, (42, 50), 9, 1.5, (12, 6), -1),
    "standard": Sizes(45, 38, (54, 64), 24, 1.3, (15, 9)),
    "high": Sizes(64, 60, (68, 84), 44, 1.26, (19, 13), 1),
}
_LEAN = Sizes(42, 35, (54, 64), 20, 1.36, (14, 8))
# With 2s in the core, the higher orders leave the total far more uncertain than in a Li-like ion.
B_LIKE_LEVELS: dict[Accuracy, Sizes] = {
    "quick": Sizes(28, 22, (42, 50), 9, 1.5, (12, 6), -1),
    "standard": Sizes(34, 28, (54, 64), 16, 1.4, (14, 8), -1),
    "high": Sizes(48, 42, (68, 84), 28, 1.3, (17, 11)),
}
# A core of one electron has half the error of a full one, but for a singlet's cusp.
OPEN_SHELL_LEVELS: dict[Accuracy, Sizes] = {
    "quick": Sizes(30, 23, (42, 50), 9, 1.5, (12, 6), -1),
    "standard": Sizes(38, 32, (54, 64), 18, 1.4, (14, 8), -1),
    "high": Sizes(70, 66, (68, 84), 44, 1.26, (19, 13), 1),
}
# Two electrons of one shell meet far more often, and their diagrams are cheap.
EQUIVALENT_LEVELS: dict[Accuracy, Sizes] = {
    "quick": Sizes(36, 28, (42, 50), 12, 1.5, (12, 7), -1),
    "standard": Sizes(60, 54, (54, 64), 32, 1.3, (19, 11)),
    "high": Sizes(96, 92, (68, 84), 52, 1.26, (26, 16), 1),
}
_B_LIKE_ALLOWANCE = 10


def choose_sizes(problem: ExchangeProblem, approach: Approach) -> Sizes:
    own = problem.configuration
    levels = B_LIKE_LEVELS if own.shares_shell else LEVELS
    if own.vacancies:
        levels = EQUIVALENT_LEVELS if own.equivalent else OPEN_SHELL_LEVELS
    sizes = levels[approach.accuracy]
    if approach.lean and approach.accuracy == "quick":  # the first two orders hold the nucleus's size
        sizes = replace(sizes, orbital_splines=levels["standard"].orbital_splines)
    elif approach.lean and problem.self_consistent:
        sizes = _LEAN
    if problem.observable.nuclear and not problem.has_radius:
        # A point dipole on a point charge probes ever smaller radii as Z grows.
        more = round(18 * problem.nucleus.unstepped.coupling)
        coarse, fine = sizes.orbital_splines
        sizes = replace(
            sizes, splines=sizes.splines + more // 2, orbital_splines=(coarse + more, fine + more)
        )
    if is_faint_hyperfine(problem):
        further = min(round(1.4 * sizes.max_multipole), 48)
        sizes = replace(sizes, high_splines=round(1.1 * sizes.high_splines), max_multipole=further)
    if (splines := approach.splines) is not None:
        _require(
            splines,
            SPLINE_RANGE,
            f"A basis of {splines} splines",
            "is too small to mean anything",
            "needs too much memory",
        )
        coarse, fine = sizes.orbital_splines
        orbital = max(coarse, splines), max(fine, splines + 16)
        sizes = replace(sizes, splines=splines, high_splines=round(0.9 * splines), orbital_splines=orbital)
    if (last := approach.max_multipole) is not None:
        _require(
            last,
            MULTIPOLE_RANGE,
            f"A last multipole of {last}",
            "leaves no tail to fit",
            "is beyond any basis",
        )
        sizes = replace(sizes, max_multipole=last)
    return sizes


def _require(value: int, bounds: tuple[int, int], what: str, too_small: str, too_large: str) -> None:
    low, high = bounds
    if not low <= value <= high:
        cause, nearest = (too_small, low) if value < low else (too_large, high)
        raise InputError(f"{what} {cause}. The nearest valid choice is {nearest} ({low} to {high}).")


def basis_sequence(problem: ExchangeProblem, sizes: Sizes, rank: int) -> tuple[list[int], list[int]]:
    """The three bases of a partial wave, as numbers of splines and of knot intervals."""
    largest, order = sizes.splines, LOW_ORDER
    if rank > last_low_multipole(problem.configuration):
        growth = 1 + max(0, rank - 6) / 55  # the cusp narrows like 1 / J, and the last waves carry the tail
        largest, order = min(round(sizes.high_splines * growth), SPLINE_RANGE[1]), HIGH_ORDER
    intervals = [round(share * (largest - order + 1)) for share in _SEQUENCE]
    return [count + order - 1 for count in intervals], intervals


def quadrature(
    problem: ExchangeProblem, sizes: Sizes, shell: Level, rank: int, finer: bool = False
) -> Quadrature | None:
    """The nodes of a partial wave with one core shell; `finer` gives the rule that checks them."""
    if problem.method != "qed":
        return None
    z, extra = problem.nucleus.z, sizes.extra_cuts + finer
    wick, narrow = contour_name(problem, shell, rank) == "wick", is_narrow(problem.configuration, shell)
    beyond_low = rank - last_low_multipole(problem.configuration)
    # The jump across a cut is of order (Delta r)^(2 L + 1), so it dies out quickly with the multipole.
    with_cuts = wick or beyond_low <= (0 if narrow else max(0, (z > 25) + extra))
    line = _line_nodes(sizes, with_cuts, wick, finer) + _nodes_against_cancellation(problem, with_cuts)
    clearance = 0.0
    if narrow:
        # The nodes are even in log omega, and start at the distance of the nearest pole: the narrow gap, some
        # 6 Z times less than that of 1s; or the next shell, once not even the field leads to an n = 2 level.
        if beyond_low > 1 and not wick:
            clearance = round(_NEXT_SHELL * (problem.alpha * (z - 4)) ** 2, 9)
        line = round((line + 3) * (1 + log(6 if clearance else 6 * z) / _USUAL_SPAN))
    if shell == problem.valence:
        clearance = round(_NEXT_SHELL_OF_1S * (problem.alpha * z) ** 2, 12)
    cut_nodes = _cut_nodes(problem, extra, narrow) if with_cuts else 0
    top, straight = (10 + z * z / 90) * max(1.0, rank / 12), 0.7
    if rank > _LAST_NEAR_POLES and not with_cuts and sizes.line_nodes[1] >= _NODES_TO_SPARE:
        top, near = _reach(problem, rank, narrow)
        # The weaker the coupling, the further the two lie apart.
        spare = min(2 + (rank > 10), max(0, round(5.2 + log(problem.nucleus.unstepped.coupling))))
        line, clearance, straight = line - spare - finer, max(clearance, _rounded(near)), 0.9
    top *= sizes.stretch * sizes.line_nodes[0] / 15 * (1 + finer)
    fastest = _fastest(problem, sizes, rank) * (1 + finer)
    return Quadrature(line, cut_nodes, _rounded(top), clearance, round(fastest, 3), straight)


def _reach(problem: ExchangeProblem, rank: int, narrow: bool) -> tuple[float, float]:
    """Where a high multipole's integrand has reached its final power of omega, and up to where it is flat.

    It excites momenta of about J Z alpha. The first is a multiple of that, the second a share of the energy.
    """
    momentum = (rank + 0.5) * problem.nucleus.unstepped.coupling * (_SLOWER_IN_ONE_SHELL if narrow else 1)
    flat = 0.011 * momentum**2 / (1 + sqrt(1 + 0.017 * momentum**2))
    return (20 if problem.observable.nuclear else 13) * momentum, flat


def _rounded(size: float) -> float:
    """It is part of a task's key, which the last bit of a platform's mathematics must not change."""
    return float(f"{size:.4g}")


def for_the_bases(problem: ExchangeProblem, sizes: Sizes, shell: Level, rank: int) -> Quadrature | None:
    """A cheaper rule with the same error of the basis: what it lacks is the same in all of them."""
    rule = quadrature(problem, sizes, shell, rank)
    if rule is None or rule.cut_nodes or shell == problem.valence or sizes.high_splines < _WORTH_A_RUN:
        return rule
    if rank <= last_low_multipole(problem.configuration) + (problem.valence.ell > 0):
        return rule
    pairs = (rule.line_nodes + (rank <= _LAST_NEAR_POLES)) // 2
    return replace(rule, line_nodes=2 * max(pairs, 3), real=True)


def _line_nodes(sizes: Sizes, with_cuts: bool, wick: bool, finer: bool) -> int:
    usual, more_if_finer = (sizes.line_nodes[0], 5) if with_cuts else (sizes.line_nodes[1], 3)
    return usual + (4 if wick else 0) + (more_if_finer if finer else 0)


def _cut_nodes(problem: ExchangeProblem, extra: int, narrow: bool) -> int:
    """They interpolate the photon between the branch points, where it varies with Delta r ~ Z alpha."""
    if narrow:
        return 6 + extra
    nucleus = problem.nucleus.unstepped
    # A field makes the poles double, and a second shell brings more of them.
    least = 8 if problem.configuration.shares_shell else 7 if problem.observable.field else 6
    if nucleus.z > 25:
        return least + round(1 + 5 * nucleus.coupling) + 2 * max(extra, 0)
    return max(least + 2 * extra, 6)


def _fastest(problem: ExchangeProblem, sizes: Sizes, rank: int) -> float:
    """The momentum beyond which intermediate states add about a thousandth of the target uncertainty.

    The low multipoles have many such states, from their knots at the nucleus. Only A reaches them.
    """
    if problem.observable.nuclear or rank > last_low_multipole(problem.configuration):
        return inf
    coupling = problem.nucleus.coupling
    return coupling * (1 + 10 * coupling**2) * 36 * max(1.0, sizes.line_nodes[0] / 15) ** 2


def _nodes_against_cancellation(problem: ExchangeProblem, with_cuts: bool) -> int:
    """In a light ion's g factor the Zeeman energies of spin and orbit cancel only in the integral, by a
    factor (Z alpha)^2. An s electron has no orbital part, and its spin flips stay in the low multipoles. Spin
    flips alone matter to A."""
    if not problem.observable.field:
        return 0
    per_factor_e = 4.0 if problem.orbital_moment else 2.2 if with_cuts else 0.6
    return round(per_factor_e * max(0.0, log(30 / problem.nucleus.z)))


def target_uncertainty(problem: ExchangeProblem, zeroth_order: float, two_photon: float) -> float:
    """The most that the two-photon term may be uncertain by, at standard accuracy."""
    z, valence = problem.nucleus.z, problem.valence
    growth = max(1.0, z / 14)
    if problem.observable.nuclear:
        # The A of j = 3/2 is a fifth of that of 2p1/2, but the core that it polarises is the same.
        target = 1e-4 * growth * abs(zeroth_order) / z**2 * (5 if abs(valence.kappa) > 1 else 1)
    elif problem.observable.uniform:
        target = growth * max(2e-10, 2e-5 * abs(two_photon)) * (5 if valence.ell else 1)
    else:
        target = 4e-6 * growth**2
    return target * (_B_LIKE_ALLOWANCE if problem.configuration.shares_shell else 1)
