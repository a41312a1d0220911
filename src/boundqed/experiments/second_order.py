"""The nucleus's shielding and the nonlinear Zeeman effect, from their effects and the fine structure."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import hypot, pi

from boundqed.budgets.correlations import named_terms
from boundqed.budgets.subject import Outcomes, Subject
from boundqed.coefficients import coefficient, factor, source
from boundqed.effects.contract import Question
from boundqed.effects.left_out import next_order
from boundqed.effects.names import ZEROTH_ORDER, ErrorSource, TermId
from boundqed.effects.second_order import ANISOTROPY, CROSSED, CUBIC, DIRAC, INTERACTION, PARTNER, power
from boundqed.effects.unknowns import over_z
from boundqed.physics.constants import ELECTRON_MASS_U, PROTON_ELECTRON_MASS_RATIO
from boundqed.physics.observables import ENERGY
from boundqed.physics.problem import Problem
from boundqed.results.records import Row

_IN_THE_POTENTIAL = "second order in the two fields, for every electron"


def _rows(question: Question, outcomes: Outcomes, subject: Subject) -> dict[TermId, Row]:
    return {
        term: Row.from_term(own) for term, own in named_terms(question, outcomes[question], subject).items()
    }


def unknown(words: str, problem: Problem, size: float) -> Row:
    """Zero, with an uncertainty."""
    case = f"{problem.configuration.electrons} electrons", problem.valence.name
    errors = over_z(ErrorSource(words, case), problem.nucleus.z, size)
    return Row.from_errors(0.0, {part.name: shift for part, shift in errors.items()}, "estimate")


def _across(problem: Problem) -> Row:
    """What the anomalous moment and the electrons' interaction make of the field's element to the partner."""
    square, configuration = problem.nucleus.coupling**2, problem.configuration
    split = min(1.0, factor("after_first_order", "splitting") * square) * configuration.shares_shell
    doubt = hypot(
        square * factor("nonlinear_zeeman", "interaction") * len(configuration.core) / problem.nucleus.z,
        square * problem.alpha / pi,
        factor("nonlinear_zeeman", "mixing") * split**2,
        ELECTRON_MASS_U / problem.isotope.mass if problem.isotope else 0.0,
    )
    return 1 + problem.alpha / pi + unknown("the coupling of the fine structure", problem, doubt)


def _after_zeroth(problem: Problem) -> float:
    return hypot(*next_order(problem, "after_zeroth_order")) if problem.configuration.core else 0.0


@dataclass(frozen=True)
class Shielding:
    """The `subject` is that of the hyperfine constant."""

    subject: Subject

    @property
    def questions(self) -> list[Question]:
        problem, approach = self.subject.problem, self.subject.approach
        with_core = Question("diamagnetism", replace(problem, observable=ENERGY), approach)
        return [Question("shielding", problem, approach), *[with_core] * bool(problem.configuration.core)]

    def terms(self, outcomes: Outcomes, distance: Row | None) -> dict[str, Row]:
        """`distance` is the level less its partner, in m c^2."""
        problem, (own, *with_core) = self.subject.problem, self.questions
        found = _rows(own, outcomes, self.subject)
        parts = {"dirac": replace(found[DIRAC], source=_IN_THE_POTENTIAL)}
        diamagnetic, anisotropy = found[DIRAC].value, found.get(ANISOTROPY)
        for question in with_core:
            added, plain = (
                _rows(question, outcomes, self.subject)[INTERACTION],
                outcomes[question].hidden[ZEROTH_ORDER].value,
            )
            left_out = _after_zeroth(problem) * (found[DIRAC].value - plain)
            parts["interaction"] = added + unknown("the orders left out of the shielding", problem, left_out)
            diamagnetic = plain + added.value
        if anisotropy:
            anisotropy += unknown(
                "the shielding's anisotropy", problem, _after_zeroth(problem) * anisotropy.value
            )
        if distance is not None:
            polarised = factor("shielding", "partner") / problem.nucleus.z * bool(with_core)
            doubt = unknown(
                "the hyperfine element between the 2p levels", problem, hypot(polarised, 3 * problem.alpha)
            )
            # Only m = 1/2 has a partner, and is one of two sizes of m if j = 3/2.
            parts["partner"] = (
                found[PARTNER] / distance * _across(problem) * (1 + doubt) / abs(problem.valence.kappa)
            )
            anisotropy = anisotropy and anisotropy - parts["partner"]
        parts |= {"recoil": self._recoil(diamagnetic), "qed": self._loops()}
        terms = {
            "shielding": replace(
                sum(parts.values(), Row(0.0, 0.0, "computed", "")), origin="computed", source=""
            )
        }
        terms |= {f"shielding.{name}": part for name, part in parts.items()}
        return terms | ({"shielding_anisotropy": anisotropy} if anisotropy else {})

    def _recoil(self, diamagnetic: float) -> Row:
        """(1 / g_N - 2) (m / M) sigma without relativity, for one electron in an s state."""
        problem, isotope = self.subject.problem, self.subject.problem.isotope
        assert isotope
        ratio = ELECTRON_MASS_U / isotope.mass
        inverse_g = problem.nucleus.z * ratio * PROTON_ELECTRON_MASS_RATIO / isotope.g_factor
        doubt = hypot(
            factor("shielding", "next_mass_order") * ratio,
            factor("recoil_series", "next_loop_order") * problem.nucleus.coupling**2,
            _after_zeroth(problem) / 10,  # the mass polarisation is a tenth of an interaction
            problem.valence.ell,
        )
        size, constant = ratio * diamagnetic, coefficient("shielding_recoil")
        row = size * (inverse_g + constant) + unknown(
            "the shielding's recoil", problem, size * doubt * hypot(inverse_g, constant)
        )
        return replace(row, origin="series", source=source("shielding_recoil"))

    def _loops(self) -> Row:
        problem, x = self.subject.problem, self.subject.problem.nucleus.coupling
        levels = (*problem.configuration.core * 2, problem.valence)
        size = factor("shielding", "loops") * problem.alpha**2 * x**3 * sum(level.n**-3 for level in levels)
        row = unknown(
            "QED in the shielding", problem, size * (1 + factor("shielding", "loops_growth") * x * x)
        )
        return replace(row, source="the size of its leading order, alpha^2 (Z alpha)^3")


@dataclass(frozen=True)
class Nonlinear:
    """The `subject` is that of g, in a 2p state."""

    subject: Subject

    @property
    def questions(self) -> list[Question]:
        return [Question("nonlinear_zeeman", self.subject.problem, self.subject.approach)]

    def terms(self, outcomes: Outcomes, distance: Row) -> Mapping[str, Row]:
        problem, found = self.subject.problem, _rows(self.questions[0], outcomes, self.subject)
        doubt = hypot(
            _after_zeroth(problem), problem.alpha / pi, 3 * ELECTRON_MASS_U / (self.subject.ion.mass or 1.0)
        )
        rough, across = (
            1 + unknown("the orders left out of the nonlinear Zeeman effect", problem, doubt),
            _across(problem),
        )
        powers = [power(order, tm) for tm in (1, 3) for order in (2, 3)]
        terms = {term: found[term] * rough for term in powers if term in found}
        terms[power(2, 1)] += found[PARTNER] * across**2 / distance
        terms[power(3, 1)] += (found[CUBIC] * across**3 / distance + found[CROSSED] * rough) / distance
        return {term.key: replace(own, origin="computed", source="") for term, own in terms.items()}
