"""The tasks of one calculation."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from math import ceil

from boundqed.effects.contract import Accuracy, Approach, ContourName, Outcome, Task, TaskResult
from boundqed.effects.exchange.assembly import RADIUS_STEP, SLOPE_RANKS, Purpose, Results, assemble
from boundqed.effects.exchange.contour.paths import Quadrature, segment_count
from boundqed.effects.exchange.setting import (
    ExchangeProblem,
    ExchangeSystem,
    contour_name,
    has_narrow_gap,
    last_low_multipole,
)
from boundqed.effects.exchange.sizes import (
    Sizes,
    basis_sequence,
    choose_sizes,
    quadrature,
    target_uncertainty,
)
from boundqed.effects.exchange.tasks import FewElectronTask, PartialWaveTask
from boundqed.errors import AccuracyError, InputError
from boundqed.physics.problem import LEVELS, Level, Problem, TabulatedPotential
from boundqed.physics.system import Grids, check

_TASK_SECONDS = 0.6  # longer tasks are split, so that one ion can keep many workers busy
_LIGHTEST_B_LIKE = 10
_NARROW_GAP = (1e-4, 0.15)  # the range of eps_2p - eps_2s that the contour serves, in eps_2s - eps_1s

_Labelled = tuple[tuple[str, Purpose], Task]


@dataclass(frozen=True)
class Calculation:
    """A `Plan`. `labels` says what each task is for; `target` is the accuracy level that must be met."""

    problem: ExchangeProblem
    sizes: Sizes
    target: Accuracy | None
    labels: tuple[Hashable, ...]
    tasks: tuple[Task, ...]

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        outcome = assemble(self.problem, self.sizes, Results(self.labels, results))
        if self.target and "two_photon" in outcome.terms:
            zeroth, second = (outcome.terms[name] for name in ("zeroth_order", "two_photon"))
            allowed = target_uncertainty(self.problem, self.target, zeroth.value, second.value)
            if not second.uncertainty <= allowed:
                advice = "Use standard accuracy, or fix" if self.target == "quick" else "Fix"
                raise AccuracyError(
                    f"The two-photon term, {second.value:.6g}, is uncertain by {second.uncertainty:.2e}, and "
                    f"{self.target} accuracy allows {allowed:.2e}. {advice} a larger size by hand: "
                    f"more than {self.sizes.splines} splines, and multipoles beyond "
                    f"{self.sizes.max_multipole}."
                )
        return outcome


def plan(problem: Problem, approach: Approach) -> Calculation:
    """Check the request, and list its tasks. A size fixed by hand replaces any target but that of `high`."""
    by_hand = approach.splines is not None or approach.max_multipole is not None
    target = None if by_hand and approach.accuracy != "high" else approach.accuracy
    exchange = ExchangeProblem.of(problem, approach)
    max_order = approach.reaches(1) + approach.reaches(2)
    return plan_with(exchange, choose_sizes(exchange, approach), max_order, target, approach.value_only)


def plan_with(
    problem: ExchangeProblem,
    sizes: Sizes,
    max_order: int = 2,
    target: Accuracy | None = None,
    value_only: bool = False,
) -> Calculation:
    check(problem)
    if not problem.configuration.core:
        max_order = 0
    if max_order:
        _check_gaps(problem)
    if problem.method != "qed":
        problem = replace(problem, gauge="coulomb", contour="cx")
    labelled = list(_few_electron_tasks(problem, sizes, max_order, value_only))
    if max_order == 2:
        for shell in problem.configuration.core:
            for _, ranks in groupby(sizes.multipoles, key=partial(_discretisation, problem, sizes, shell)):
                labelled += _partial_wave_tasks(problem, sizes, shell, tuple(ranks))
    labels, tasks = zip(*(item for item in labelled if not value_only or item[0][1] != "radius"), strict=True)
    return Calculation(problem, sizes, target, labels, tasks)


def _check_gaps(problem: ExchangeProblem) -> None:
    """Perturbation theory for one state needs a start that parts the valence level from every core shell."""
    if not has_narrow_gap(problem.configuration):
        return
    advice = "Start from a screening potential, such as kohn-sham."
    if problem.potential == "coulomb":
        raise InputError(
            "A B-like ion cannot start from the Coulomb potential: 2s and 2p1/2 are degenerate there, so "
            f"1s^2 2s^2 2p mixes with 1s^2 2p^3 however weak the interaction. {advice}"
        )
    if problem.nucleus.z < _LIGHTEST_B_LIKE:
        raise InputError(
            f"Photon exchange in B-like ions is available from Z = {_LIGHTEST_B_LIKE}: in lighter ones the "
            "mixing with 1s^2 2p^3 is too strong for perturbation theory."
        )
    if isinstance(problem.potential, TabulatedPotential):
        atom = ExchangeSystem(problem, Grids(40)).orbitals.atom
        deep, shallow, lowest = (atom.energy(LEVELS[state]) for state in ("1s", "2s", "2p1/2"))
        least, most = (share * (shallow - deep) for share in _NARROW_GAP)
        if not least < lowest - shallow <= atom.energy(problem.configuration.valence) - shallow < most:
            raise InputError(
                "A B-like ion needs a potential that lifts 2p above 2s, by between "
                f"{_NARROW_GAP[0]:.2%} and {_NARROW_GAP[1]:.0%} of the distance from 1s to 2s. {advice}"
            )


def _grids(sizes: Sizes, swollen: bool = False) -> Grids:
    return Grids(sizes.orbital_sequence[-1], sizes.stretch, RADIUS_STEP if swollen else 0.0)


def _has_radius(problem: ExchangeProblem) -> bool:
    return problem.nucleus.model != "point" or problem.observable == "hfs-ball"


def _few_electron_tasks(
    problem: ExchangeProblem, sizes: Sizes, max_order: int, value_only: bool
) -> Iterator[_Labelled]:
    """The largest basis comes last, so that the partial waves find its potential ready."""
    *smaller, largest = sizes.orbital_sequence
    coarse = enumerate([largest] * 2 if value_only else smaller)  # equal tasks are run once
    runs: list[tuple[Purpose, Grids]] = [(index, Grids(count, sizes.stretch)) for index, count in coarse]
    if _has_radius(problem):
        runs.append(("radius", _grids(sizes, swollen=True)))
    for purpose, grids in [*runs, (2, _grids(sizes))]:
        shells = max(len(problem.configuration.core), 1)
        cost = 0.06 * max(max_order, 0.5) * (shells * grids.orbital_splines / 54) ** 2
        yield ("few", purpose), FewElectronTask(problem, grids, max_order, cost=cost)


def _discretisation(problem: ExchangeProblem, sizes: Sizes, shell: Level, rank: int) -> object:
    """Partial waves that agree in this are computed together."""
    rules = [quadrature(problem, sizes, shell, rank, finer) for finer in (False, True)]
    return rank <= last_low_multipole(problem.configuration), basis_sequence(problem, sizes, rank), rules


def _partial_wave_tasks(
    problem: ExchangeProblem, sizes: Sizes, shell: Level, ranks: tuple[int, ...]
) -> Iterator[_Labelled]:
    """Tasks with one label add up: the pieces of a contour, and the core shells."""
    rank = ranks[0]
    bases, nodes = basis_sequence(problem, sizes, rank)[0], quadrature(problem, sizes, shell, rank)
    grids, contour = _grids(sizes), contour_name(problem, shell, rank)
    runs: list[tuple[Purpose, Grids, tuple[int, ...], int, Quadrature | None]] = [
        (index, grids, ranks, bases[index], nodes) for index in (2, 1, 0)
    ]
    # The finer contour and the other radius are tried in the smallest basis, where they are cheap.
    if nodes:
        runs.append(("finer", grids, ranks, bases[0], quadrature(problem, sizes, shell, rank, finer=True)))
    if _has_radius(problem) and rank in SLOPE_RANKS:
        runs.append(("radius", _grids(sizes, swollen=True), SLOPE_RANKS, bases[0], nodes))
    for purpose, where, own, splines, rule in runs:
        cost = sum(_seconds(problem, one, splines, _node_count(contour, rule)) for one in own)
        pieces = min(ceil(cost / _TASK_SECONDS), segment_count(contour, rule) if rule else 1)
        for piece in range(pieces):
            task = PartialWaveTask(
                problem, where, own, splines, rule, piece, pieces, shell, cost=cost / pieces
            )
            yield ("waves", purpose), task


def _node_count(contour: ContourName, rule: Quadrature | None) -> float:
    """Photon energies; one between the branch points costs more than one on the line."""
    if rule is None:
        return 0.0
    return rule.line_nodes * (2 if contour == "wick" else 1) + 1.6 * rule.cut_nodes


def _seconds(problem: ExchangeProblem, rank: int, splines: int, nodes: float) -> float:
    """A rough run time on one core: the number of angular blocks times the set-up and the nodes of each."""
    blocks = (0.15, 0.8, 1.0)[min(rank, 2)] * (last_low_multipole(problem.configuration) - 1)
    blocks *= 0.4 if problem.observable == "energy" else 1
    size = splines / 34
    set_up, per_node = 0.02 * size**2, 0.002 + 0.005 * size**2.8
    return float(blocks * (set_up + nodes * per_node))
