"""What a budget asks of the effects, and how their terms become its rows.

Three series run in the electrons' interaction: electronic structure, one-loop QED and recoil. Their first
rows are the orders in 1/Z from the Coulomb start. The sum of each comes from a screened start, and its last
row is that sum less the rows before it. Where only the total matters, the first rows end with 1/Z^0.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from boundqed.budgets.accuracies import as_needed
from boundqed.budgets.correlations import alpha_of, with_slopes
from boundqed.budgets.pages import computed_by
from boundqed.budgets.parts import HIGHER_ORDERS, SELF_ENERGY, part_of
from boundqed.budgets.subject import Subject
from boundqed.coefficients import factor
from boundqed.effects import EFFECTS, effect_named, questions_of, series_of
from boundqed.effects.contract import RADIATIVE, SERIES, STRUCTURE, TWO_LOOP_ROW, Effect, Group, Question
from boundqed.effects.left_out import MAIN_START, compared_starts, orders_left_out
from boundqed.effects.names import ACROSS, GAP, NUCLEAR_SIZE, ErrorSource, RowId, TermId
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import PotentialName, Problem, TabulatedPotential
from boundqed.results.records import Term
from boundqed.results.terms import sum_of

Answers = Mapping[Question, Mapping[TermId, Term]]
Start = PotentialName | TabulatedPotential
Addend = tuple[int, Question, TermId]  # with its sign

_QUICK_COMPARES_BEYOND = 20  # up to this Z, a quick g's numerical error hides every other start


@dataclass(frozen=True)
class Recipe:
    """The subject's potential is the start of the total. Unless `whole`, there is only photon exchange.

    A `brief` one has the same total without the series from the Coulomb start.
    """

    subject: Subject
    whole: bool = True
    brief: bool = False

    cancelled: ClassVar[str] = "the two totals' derivatives by the nuclear radius"

    @property
    def problem(self) -> Problem:
        return self.subject.problem

    @property
    def series(self) -> Sequence[Group]:
        return series_of(self.problem.observable, EFFECTS) if self.whole else (STRUCTURE,)

    def starts(self, series: Group) -> Sequence[Start]:
        """The screened starts, that of the total first."""
        problem, quick = self.problem, self.subject.approach.accuracy == "quick"
        if not self.whole or not problem.configuration.core:
            return ()
        starts = compared_starts(problem)
        if series.complete != 1:  # the others hardly depend on their start
            return starts[:1]
        if quick and problem.observable.uniform and not problem.valence.ell and starts[0] == MAIN_START:
            # There core-Hartree is half as far as Dirac-Slater, and lost in the total's numerical error.
            return starts[::2] if problem.nucleus.z > _QUICK_COMPARES_BEYOND else starts[:1]
        return starts[:3]

    @property
    def questions(self) -> list[Question]:
        """Photon exchange from the Coulomb start comes first."""
        asked = []
        for series in self.series:
            asked += [*self._coulomb(series), *self._screened(series)]
            asked += [question for own in self._compared(series) for question in own]
        return [*asked, *self._point_nucleus(), *self._others()]

    def layout(self) -> dict[RowId, list[Addend]]:
        """Every row but the free electron's, and the terms that it is the sum of."""
        rows: dict[RowId, list[Addend]] = {}
        for series in self.series:
            last = self._coulomb_order(series)
            first = by_row(self._coulomb(series), last)
            rows |= first
            if whole := _addends(self._screened(series)):
                rows[series.row(last + 1, rest=True)] = whole + negated(sum(first.values(), []))
        for row, point in by_row(self._point_nucleus(), self._last_of_a_point).items():
            rows[replace(NUCLEAR_SIZE, order=row.order)], rows[row] = rows[row] + negated(point), point
        return rows | by_row(self._others(), 1 if self.problem.configuration.core else 0)

    def rows(self, answers: Answers) -> dict[RowId, Term]:
        layout = self.layout()
        rows = {row: sum_of(_terms(addends, answers)) for row, addends in layout.items() if addends}
        for series in filter(self.starts, self.series):
            rest = series.row(self._coulomb_order(series) + 1, rest=True)
            if series.complete is not None:
                rows[rest] += self._left_out(series, answers)
            elif self.problem.configuration.mixed:
                rows[rest] += self._further_mixing(layout, answers)
            rows[rest] = replace(rows[rest], origin=None, source=None)
        if TWO_LOOP_ROW in rows and not rows[TWO_LOOP_ROW].origin:  # the published term is its largest
            (quoted,) = (term for term in _terms(layout[TWO_LOOP_ROW], answers) if term.origin)
            source = f"{computed_by(TWO_LOOP_ROW)}, for the closed loops; {quoted.source}"
            rows[TWO_LOOP_ROW] = replace(rows[TWO_LOOP_ROW], origin=quoted.origin, source=source)
        for question in self._others():
            if (effect := effect_named(question.effect)).relative:
                rows |= {
                    row: self._times(rows[row], row, effect.relative, answers)
                    for row in effect.rows.values()
                    if row in rows
                }
        if self.problem.observable.uniform:  # the free electron has a row of its own
            rows[STRUCTURE.row(0)] -= self.problem.valence.lande(2.0)
            if RADIATIVE.row(0) in rows:
                rows[RADIATIVE.row(0)] -= self._free_loop
        return rows

    def parts(self, answers: Answers, rows: Mapping[RowId, Term]) -> dict[RowId, dict[str, Term]]:
        """Of those `rows` that open. A row of one part is that part."""
        found: dict[RowId, dict[str, Term]] = {}
        for row, addends in self.layout().items():
            terms: dict[str, list[Term]] = {}
            for addend in addends:
                if (part := part_of(row, addend[2])) and (own := _terms([addend], answers)):
                    terms.setdefault(part, []).extend(own)
            if row == RADIATIVE.row(0) and self.problem.observable.uniform:
                terms.setdefault(SELF_ENERGY, []).append(-self._free_loop)
            if row.family == RADIATIVE.series and row.rest and self.starts(RADIATIVE):
                terms.setdefault(HIGHER_ORDERS, []).append(self._left_out(RADIATIVE, answers))
            if terms:
                found[row] = {
                    part: sum_of(own) if len(terms) > 1 else rows[row] for part, own in terms.items()
                }
        return found

    @property
    def _free_loop(self) -> Term:
        """Schwinger's term, as far as this level has the electron's spin."""
        return self.problem.valence.spin_share / math.pi * alpha_of(self.subject)

    def to_cancel(self, rows: Mapping[RowId, Term]) -> Term:
        """The slope that the weight 'auto' takes out of a difference."""
        return sum_of([row.slopes[Parameter.RADIUS.value] for row in rows.values()])

    def sums(self, series: Group, answers: Answers) -> list[float]:
        """The sum of the series from each of `starts`."""
        return self._by_start(series, answers, lambda effect: dict.fromkeys(effect.rows, 1))

    def _by_start(
        self, series: Group, answers: Answers, signs: Callable[[Effect], Mapping[TermId, int]]
    ) -> list[float]:
        """A sum of terms from each of `starts`: the main one's, and the change between two rough runs."""

        def total(questions: Iterable[Question]) -> float:
            addends = ((s, q, term) for q in questions for term, s in signs(effect_named(q.effect)).items())
            return sum(term.value for term in _terms(addends, answers))

        main, rough = total(self._screened(series)), list(map(total, self._compared(series))) or [0.0]
        return [main + (own - rough[0]) for own in rough][: len(self.starts(series))]

    def _times(self, relative: Term, row: RowId, kind: str, answers: Answers) -> Term:
        """A row that an effect gave relative to the series."""
        alone = [
            addend for series in self.series for addend in by_row(self._coulomb(series), 0)[series.row(0)]
        ]
        whole = [addend for series in self.series for addend in _addends(self._screened(series))]
        addends = alone if row.order == 0 or not whole else whole + negated(alone * bool(row.order))
        base = sum_of(_terms(addends, answers))
        product = relative * (base if kind == "value" else base.slopes[Parameter.RADIUS.value].value)
        return replace(product, origin=relative.origin, source=relative.source)

    def _further_mixing(self, layout: Mapping[RowId, Sequence[Addend]], answers: Answers) -> float:
        """All effects together still join this level to the other of its model space, which repels it."""
        across = sum_of(
            _terms(((s, q, t.part(ACROSS)) for row in layout.values() for s, q, t in row), answers)
        )
        return across.value**2 / answers[self._screened(STRUCTURE)[0]][GAP].value

    def _left_out(self, series: Group, answers: Answers) -> Term:
        """Zero, with the uncertainty of the orders that a sum lacks."""
        problem, starts = self.problem, self.starts(series)
        assert series.complete is not None
        labels = [replace(problem, potential=start).start_name for start in starts]
        by_start = self.sums(series, answers), self._by_start(series, answers, lambda own: own.last_order)
        sums, last = (dict(zip(labels, own, strict=True)) for own in by_start)
        errors = orders_left_out(_source(series, problem), problem, series.complete, sums, last)
        unknown = Term.from_errors(0.0, {part.name: shift for part, shift in errors.items()})
        size = unknown.uncertainty * factor("slopes", "omitted_power") * problem.alpha
        own = _source(series, problem).within(f"Z = {problem.nucleus.z}", problem.valence.name, "slope")
        slope = Term.from_errors(0.0, {own.name: size})
        return with_slopes(unknown, {Parameter.INVERSE_ALPHA: slope}, self.subject)

    def _coulomb_order(self, series: Group) -> int:
        """A 2s core is degenerate with the valence electron in a Coulomb field, so it has no such series."""
        configuration, usual = self.problem.configuration, series.orders[0]
        assert usual != "all"
        return usual if configuration.core and not (configuration.shares_shell or self.brief) else 0

    @property
    def _last_of_a_point(self) -> int:
        """The first two orders of the electronic structure are those of a point nucleus."""
        return min(self._coulomb_order(STRUCTURE), 1)

    def _point_nucleus(self) -> list[Question]:
        nucleus, observable = replace(self.problem.nucleus, model="point"), self.problem.observable.family
        point = replace(self.problem, nucleus=nucleus, observable=observable)
        return self._coulomb(STRUCTURE, point, self._last_of_a_point)

    def _coulomb(
        self, series: Group, problem: Problem | None = None, last: int | None = None
    ) -> list[Question]:
        problem = replace(problem or self.problem, potential="coulomb")
        order = self._coulomb_order(series) if last is None else last
        approach = replace(self.subject.approach, max_order=order)
        asked = questions_of(series, problem if order else problem.alone(), approach)
        return list(map(as_needed, asked)) if self.starts(series) else asked

    def _screened(self, series: Group) -> list[Question]:
        """From the start of the total, if there is one."""
        asked = questions_of(series, self.problem, replace(self.subject.approach, max_order="all"))
        return list(map(as_needed, asked)) if self.starts(series) else []

    def _compared(self, series: Group) -> list[list[Question]]:
        """The same roughly, from each of several `starts`."""
        starts, main = self.starts(series), self._screened(series)
        return [
            [own._replace(problem=replace(own.problem, potential=start), rough=True) for own in main]
            for start in starts
            if len(starts) > 1
        ]

    def _others(self) -> list[Question]:
        """Of the effects outside the series, those that support the problem's observable."""
        groups = dict.fromkeys(
            effect.group for effect in EFFECTS if self.whole and effect.group not in SERIES
        )
        return [
            question
            for group in groups
            for question in questions_of(
                group, self.problem, replace(self.subject.approach, max_order=group.orders[0] if group else 1)
            )
            if effect_named(question.effect).supports(self.problem.observable)
        ]


def _source(series: Group, problem: Problem) -> ErrorSource:
    case = problem.observable.family.name, f"{problem.configuration.electrons} electrons"
    return ErrorSource(f"the orders left out of {series.series}", case)


def _addends(questions: Iterable[Question]) -> list[Addend]:
    return [(1, question, term) for question in questions for term in effect_named(question.effect).rows]


def negated(addends: Iterable[Addend]) -> list[Addend]:
    return [(-sign, question, term) for sign, question, term in addends]


def by_row(questions: Iterable[Question], last: int) -> dict[RowId, list[Addend]]:
    rows: dict[RowId, list[Addend]] = {}
    for addend in _addends(questions):
        row = effect_named(addend[1].effect).rows[addend[2]]
        if (row.order or 0) <= last:
            rows.setdefault(row, []).append(addend)
    return rows


def _terms(addends: Iterable[Addend], answers: Answers) -> list[Term]:
    """An effect need not have each of its terms: the magnetic loop, say, has no part in an energy."""
    found = [(sign, answers[question].get(term)) for sign, question, term in addends]
    return [term if sign > 0 else -term for sign, term in found if term is not None]
