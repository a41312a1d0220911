"""One ion's calculation as the effects are asked for it, and the result made of their answers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

from boundqed.api.magnetism import hyperfine_interval
from boundqed.budgets.correlations import alpha_of, named_terms
from boundqed.budgets.subject import Outcomes, Subject
from boundqed.effects import questions_of
from boundqed.effects.contract import RADIATIVE, STRUCTURE, Question
from boundqed.effects.names import TOTAL, TermId
from boundqed.inputs.commands import Command
from boundqed.physics.constants import HARTREE_EV, HARTREE_MHZ
from boundqed.results import Result
from boundqed.results.records import Term
from boundqed.results.terms import sum_of
from boundqed.version import VERSION

Product = TypeVar("Product", covariant=True)


class Job(Protocol[Product]):
    """What one line of a scan asks of the effects, and what it makes of the answers."""

    @property
    def subject(self) -> Subject: ...
    @property
    def warnings(self) -> Sequence[str]: ...
    @property
    def questions(self) -> Sequence[Question]: ...
    def finish(self, outcomes: Outcomes) -> Product: ...


@dataclass(frozen=True)
class ResultJob:
    """The terms of one group of effects."""

    command: Command
    subject: Subject

    @property
    def warnings(self) -> Sequence[str]:
        return self.subject.warnings

    @property
    def questions(self) -> Sequence[Question]:
        return questions_of(self.command.group, self.subject.problem, self.subject.approach)

    def finish(self, outcomes: Outcomes) -> Result:
        subject, questions = self.subject, self.questions
        ion, terms = subject.ion, dict[TermId, Term]()
        for question in questions:
            terms |= named_terms(question, outcomes[question], subject)
        terms[TOTAL] = _total([number for term, number in terms.items() if not term.whole])
        notes = [self._omissions(), *(note for question in questions for note in outcomes[question].notes)]
        splitting = None
        if ion.spin is not None:
            interval, interval_notes = hyperfine_interval(ion, ion.spin, subject.settings)
            splitting = _times(terms, interval * HARTREE_EV * 1e3 / HARTREE_MHZ)
            notes += interval_notes
        return Result(
            quantity=self.command.name,
            unit=subject.unit,
            ion=ion,
            settings=subject.settings,
            terms={term.key: number for term, number in terms.items()},
            convergence=subject.convergence([outcomes[question] for question in questions]),
            notes=tuple(dict.fromkeys((*notes, *self.warnings))),
            version=VERSION,
            constants=subject.constants,
            splitting_mev=splitting,
            scaled=self._as_f(terms),
        )

    def _as_f(self, terms: Mapping[TermId, Term]) -> dict[str, Term] | None:
        """A one-loop energy is (alpha / pi) (Z alpha)^4 F / n^3 in units of the electron's mass."""
        problem = self.subject.problem
        if self.command.group is not RADIATIVE or problem.observable.field:
            return None
        in_hartree = alpha_of(self.subject) ** 3 * (problem.nucleus.z**4 / (math.pi * problem.valence.n**3))
        return _times(terms, 1 / (in_hartree * self.subject.factor))

    def _omissions(self) -> str:
        name, group, subject = self.command.name, self.command.group, self.subject
        whole = "'boundqed budget --of energy'" if subject.settings.of == "energy" else "'boundqed budget'"
        if group is not STRUCTURE:
            anomaly = group is RADIATIVE and subject.problem.observable.uniform
            free = "The self-energy includes the free electron's anomaly of first order. " if anomaly else ""
            return f"{free}This is one effect alone: {whole} has them all."
        lone, last = subject.ion.electrons == 1, subject.approach.max_order
        rest = " and recoil" if lone or last == "all" else ", recoil and higher orders"
        what = {
            "g": "This is the electronic structure. ",
            "energy": "The valence electron's energy without its rest mass. ",
        }
        loops = "also the free electron's anomaly" if name == "g" else "self-energy and vacuum polarisation"
        advice = "." if name == "hfs" else f": {whole} adds them."
        return f"{what.get(name, '')}Radiative corrections ({loops}){rest} are not included{advice}"


def _total(parts: Sequence[Term]) -> Term:
    """A term that has no slope by the radius does not depend on it."""
    sloped = [term.radius_slope for term in parts if term.radius_slope is not None]
    return replace(sum_of(parts), radius_slope=sum(sloped) if sloped else None, origin=None, source=None)


def _times(terms: Mapping[TermId, Term], factor: float | Term) -> dict[str, Term]:
    return {term.key: number * factor for term, number in terms.items() if not term.whole}
