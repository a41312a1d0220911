"""What a budget asks of the effects, and how their terms become its rows.

Three series run in the electrons' interaction: electronic structure, one-loop QED and recoil. Their first
rows are the orders in 1/Z from the Coulomb start. The sum of each comes from a screened start, and its last
row is that sum less the rows before it.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from boundqed.budgets.rows import LANDE, ROW_OF_TERM
from boundqed.effects import EFFECTS, effect_named, questions_of
from boundqed.effects.contract import RADIATIVE, RECOIL, STRUCTURE, Approach, Group, Order, Question
from boundqed.physics.constants import ALPHA
from boundqed.physics.problem import PotentialName, Problem, TabulatedPotential
from boundqed.results.records import Term

Answers = Mapping[Question, Mapping[str, Term]]
Start = PotentialName | TabulatedPotential

MAIN_START: PotentialName = "kohn-sham"
# Without exchange and with the most of it: the starts least like the main one.
_STARTS: tuple[PotentialName, ...] = (MAIN_START, "core-hartree", "dirac-slater")

# Beyond this Z, unknown two-loop terms in g far exceed the numerical error of a quick electronic structure.
_TWO_LOOPS_DOMINATE = 40
_ORDER_OF_TERM = {"one_photon": 1, "two_photon": 2, "interelectronic": 1}  # else that of its effect


class Series(NamedTuple):
    """The last order that is taken from the Coulomb start, and from a screened one."""

    name: str
    group: Group
    coulomb_order: int
    screened_order: Order


ELECTRONIC_STRUCTURE = Series("electronic structure", STRUCTURE, 2, "all")
SERIES = (ELECTRONIC_STRUCTURE, Series("one-loop QED", RADIATIVE, 1, 1), Series("recoil", RECOIL, 1, 1))


@dataclass(frozen=True)
class Recipe:
    """`problem` names the start of the total. Without `whole`, only the first rows of photon exchange."""

    problem: Problem
    approach: Approach
    whole: bool = True

    @property
    def series(self) -> Sequence[Series]:
        return SERIES if self.whole else (ELECTRONIC_STRUCTURE,)

    def starts(self, series: Series) -> Sequence[Start]:
        """The screened starts, that of the total first."""
        if not self.whole or not self.problem.configuration.core:
            return ()
        starts = list(dict.fromkeys((self.problem.potential, *_STARTS)))
        quick = self.approach.accuracy == "quick"
        if series.screened_order == "all":
            # A sum to all orders hardly depends on its start, and a quick one cannot resolve that at all.
            return starts[: 1 if quick else 2]
        ground_state_g = self.problem.observable == "g" and self.problem.state == "2s"
        if quick and ground_state_g and starts[0] == MAIN_START:
            # There core-Hartree is half as far as Dirac-Slater, and lost in the total's numerical error.
            return starts[::2]
        return starts[:3]

    @property
    def questions(self) -> list[Question]:
        """Photon exchange from the Coulomb start comes first."""
        asked = []
        for series in self.series:
            asked += self._coulomb(series)
            asked += [question for start in self.starts(series) for question in self._screened(series, start)]
        return [*asked, *self._coulomb(ELECTRONIC_STRUCTURE, point=True), *self._others()]

    def rows(self, answers: Answers) -> dict[str, Term]:
        """Every row but the free electron's. Each keeps its slope by the radius."""
        rows: dict[str, Term] = {}
        for series in self.series:
            first = _by_row(series, self._coulomb(series), answers, self._coulomb_order(series))
            rows |= first
            if self.starts(series):
                rest = self.sums(series, answers)[0] - _sum(first.values()) + self._left_out(series, answers)
                name = f"{series.name} 1/Z^{self._coulomb_order(series) + 1}+"
                rows[name] = replace(rest, origin=None, source=None)
        self._split_off_the_nuclear_size(rows, answers)
        if self.problem.observable == "g":
            self._take_off_the_free_electron(rows)
        for question in self._others():
            rows |= {ROW_OF_TERM.get(key, key.replace("_", " ")): t for key, t in _whole(answers[question])}
        return rows

    def sums(self, series: Series, answers: Answers) -> list[Term]:
        """The sum of the series from each of `starts`."""
        return [
            _sum(
                [term for question in self._screened(series, start) for _, term in _whole(answers[question])]
            )
            for start in self.starts(series)
        ]

    def _left_out(self, series: Series, answers: Answers) -> Term:
        """Zero, with the uncertainty of the orders that a sum lacks.

        That is the distance to each other start and, unless all orders are summed, the last order (its root
        mean square over the starts) times 1 / Z for each core shell, in quadrature. Each keeps its sign, and
        its name holds neither isotope nor state: in a difference, the rule applies to that difference.
        """
        configuration, z, starts = self.problem.configuration, self.problem.nucleus.z, self.starts(series)
        case = f"{self.problem.observable}, Z = {z}, {configuration.electrons} electrons"
        name = f"the orders left out of {series.name} [{case}"
        labels = [start if isinstance(start, str) else f"own {hash(start):x}" for start in starts]
        main, *others = self.sums(series, answers)
        errors = {
            f"{name}, {label} less {labels[0]}]": other.value - main.value
            for label, other in zip(labels[1:], others, strict=True)
        }
        if series.screened_order != "all":
            ratio = len(configuration.core) / z / math.sqrt(len(starts))
            for start, label in zip(starts, labels, strict=True):
                errors[f"{name}, last from {label}]"] = ratio * _last_order(
                    self._screened(series, start), answers
                )
        return Term.from_errors(0.0, errors, radius_slope=0.0)

    def _split_off_the_nuclear_size(self, rows: dict[str, Term], answers: Answers) -> None:
        """The first two orders of the electronic structure are those of a point nucleus."""
        series = ELECTRONIC_STRUCTURE
        last = min(self._coulomb_order(series), 1)
        for name, point in _by_row(series, self._coulomb(series, point=True), answers, last).items():
            rows[name.replace(series.name, "finite nuclear size")] = rows[name] - point
            rows[name] = point

    def _take_off_the_free_electron(self, rows: dict[str, Term]) -> None:
        orbit, spin = LANDE[self.problem.state]
        rows["electronic structure 1/Z^0"] -= orbit + 2 * spin
        if "one-loop QED 1/Z^0" in rows:
            rows["one-loop QED 1/Z^0"] -= spin * ALPHA / math.pi

    def _coulomb_order(self, series: Series) -> int:
        """A 2s core is degenerate with the valence electron in a Coulomb field, so it has no such series."""
        configuration = self.problem.configuration
        below = configuration.core and all(shell.n < configuration.valence.n for shell in configuration.core)
        return series.coulomb_order if below else 0

    def _coulomb(self, series: Series, point: bool = False) -> list[Question]:
        problem, order = replace(self.problem, potential="coulomb"), self._coulomb_order(series)
        if not order:
            problem = replace(problem, configuration=replace(problem.configuration, core=()))
        if point:
            problem, order = replace(problem, nucleus=replace(problem.nucleus, model="point")), min(order, 1)
        return questions_of(series.group, problem, replace(self.approach, max_order=order))

    def _screened(self, series: Series, start: Start) -> list[Question]:
        problem = replace(self.problem, potential=start)
        compared = start != self.problem.potential
        approach = replace(self.approach, max_order=series.screened_order, value_only=compared)
        heavy = problem.observable == "g" and problem.nucleus.z > _TWO_LOOPS_DOMINATE
        if heavy and series is ELECTRONIC_STRUCTURE and approach.accuracy == "standard":
            approach = replace(approach, accuracy="quick")
        return questions_of(series.group, problem, approach)

    def _others(self) -> list[Question]:
        """The effects outside the three series."""
        groups = dict.fromkeys(effect.group for effect in EFFECTS if self.whole)
        outside = [group for group in groups if all(group is not series.group for series in SERIES)]
        return [
            question
            for group in outside
            for question in questions_of(
                group, self.problem, replace(self.approach, max_order=group.orders[0] if group else 1)
            )
        ]


def _whole(terms: Mapping[str, Term]) -> list[tuple[str, Term]]:
    """The terms that add up to their effect. One without a slope does not depend on the radius."""
    return [
        (key, replace(term, radius_slope=term.radius_slope or 0.0))
        for key, term in terms.items()
        if "." not in key
    ]


def _sum(terms: Iterable[Term]) -> Term:
    first, *others = terms
    return sum(others, first)


def _order(question: Question, key: str) -> int:
    return _ORDER_OF_TERM.get(key, effect_named(question.effect).order)


def _by_row(series: Series, questions: Sequence[Question], answers: Answers, last: int) -> dict[str, Term]:
    rows: dict[str, list[Term]] = {}
    for question in questions:
        for key, term in _whole(answers[question]):
            if (order := _order(question, key)) <= last:
                rows.setdefault(ROW_OF_TERM.get(key, f"{series.name} 1/Z^{order}"), []).append(term)
    return {name: _sum(terms) for name, terms in rows.items()}


def _last_order(questions: Sequence[Question], answers: Answers) -> float:
    """The first order in the interaction. Where a term also holds a zeroth, its part `first` is that."""
    return sum(
        answers[question].get(f"{key}.first", term).value
        for question in questions
        for key, term in _whole(answers[question])
        if _order(question, key) == 1
    )
