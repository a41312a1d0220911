"""The rows that the nucleus's moment adds to a budget: its distribution, and its own uncertainty."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from boundqed.budgets.correlations import of_the_moment, with_slopes
from boundqed.budgets.recipe import Addend, Answers, Recipe, by_row, negated
from boundqed.coefficients import factor
from boundqed.effects.contract import STRUCTURE, Question
from boundqed.effects.names import MAGNETIZATION, NUCLEAR_MOMENT, NUCLEAR_SIZE, ErrorSource, RowId
from boundqed.physics.fields import MagnetizedBall
from boundqed.physics.parameters import Parameter
from boundqed.results.records import Term
from boundqed.results.terms import sum_of

_FRACTION = Parameter.BOHR_WEISSKOPF


@dataclass(frozen=True)
class HyperfineRecipe(Recipe):
    """The electronic structure and the finite size are those of a point dipole, and one row has all that the
    magnetisation changes in them. One-loop QED is computed with the magnetisation in it."""

    cancelled = "the two magnetisation rows' derivatives by the Bohr-Weisskopf fraction"

    @property
    def questions(self) -> list[Question]:
        return [*super().questions, *self._point_dipole()]

    def layout(self) -> dict[RowId, list[Addend]]:
        rows, spread = super().layout(), by_row(self._coulomb(STRUCTURE), self._last_of_a_point)
        rows[MAGNETIZATION], rows[NUCLEAR_MOMENT] = [], []
        for row, dipole in by_row(self._point_dipole(), self._last_of_a_point).items():
            rows[MAGNETIZATION] += spread[row] + negated(dipole)
            rows[replace(NUCLEAR_SIZE, order=row.order)] = dipole + negated(rows[row])
        return rows

    def rows(self, answers: Answers) -> dict[RowId, Term]:
        rows, fraction = super().rows(answers), self.subject.ion.bohr_weisskopf or 0.0
        for row in [row for row in rows if row.family in (STRUCTURE.series, NUCLEAR_SIZE.family)]:
            # The higher orders give up their share by their slope, which saves computing them twice.
            slope = rows[row].slopes[_FRACTION.value]
            size = fraction * (row.family == STRUCTURE.series)
            share = with_slopes(replace(slope * size, source=None), {_FRACTION: slope}, self.subject)
            rows[row], rows[MAGNETIZATION] = rows[row] - share, rows[MAGNETIZATION] + share
        rows[MAGNETIZATION] += self._own_to_the_state(rows[MAGNETIZATION])
        total = sum_of(list(rows.values())).value
        moment = Term.from_errors(0.0, of_the_moment(total, self.subject.ion), origin="estimate")
        source = f"The uncertainty of the moment, from {self.subject.ion.moment_source}, times the total"
        rows[NUCLEAR_MOMENT] = with_slopes(replace(moment, source=source), {}, self.subject)
        return rows

    def to_cancel(self, rows: Mapping[RowId, Term]) -> Term:
        """Without the loops' share, as in the specific difference of Shabaev et al., PRL 86, 3959 (2001)."""
        return rows[MAGNETIZATION].slopes[_FRACTION.value]

    def _point_dipole(self) -> list[Question]:
        dipole = replace(self.problem, observable=self.problem.observable.family)
        return self._coulomb(STRUCTURE, dipole, self._last_of_a_point)

    def _own_to_the_state(self, row: Term) -> Term:
        """Two profiles with one 1s fraction do not quite have the same effect on another state."""
        from boundqed.physics.magnetization import bohr_weisskopf  # it loads NumPy

        ion = self.subject.ion
        if ion.state == "1s":
            return with_slopes(Term(0.0, 0.0), {}, self.subject)
        s_state = factor("magnetization", "s_state") * self.problem.nucleus.coupling
        share = factor("magnetization", "p_state") if self.problem.valence.ell else s_state
        size = (
            share * row.slopes[_FRACTION.value].value * bohr_weisskopf(self.problem.nucleus, MagnetizedBall())
        )
        case = ion.label, f"{ion.electrons} electrons", ion.state
        source = ErrorSource("the profile of the magnetisation", case)
        return with_slopes(Term.from_errors(0.0, {source.name: size}), {}, self.subject)
