"""What a Penning trap sees of one ion: its g, its frequencies, and with a field its levels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from boundqed.budgets.assembly import BudgetJob, lasting_notes
from boundqed.budgets.correlations import of_the_moment
from boundqed.budgets.subject import Outcomes, Subject
from boundqed.effects.contract import Question
from boundqed.effects.names import ErrorSource
from boundqed.experiments.cyclotron import Cyclotron
from boundqed.experiments.second_order import Nonlinear, Shielding, unknown
from boundqed.physics.constants import BOHR_MAGNETON_HZ, BOHR_MAGNETON_UNCERTAINTY_HZ
from boundqed.results import Budget, Trap
from boundqed.results.records import Row, Term, deviation

_MAGNETON = ErrorSource("the Bohr magneton")
_CIRCULAR = "CODATA's electron mass comes from this ion's ratio, so agreement with that is no test."
_WITH_SPIN = "g and the Larmor frequency are the electron's; with nuclear spin a weak field shows g_F."
_OF_G_F = (
    "The measured ratio is read as that of g_F for F = {}, in a weak field. The measured g is what is left "
    "after the nucleus's part."
)
_QUADRUPOLE = [
    f"The nucleus's quadrupole moment is left out, and no uncertainty here covers that. {where}"
    for where in (
        "For j = 1/2 it enters only together with the field, and matters in g_F of a heavy ion.",
        "In this state it moves the hyperfine levels at first order, often by as much as A does.",
    )
]


def total_of(budget: Budget) -> Row:
    assert budget.total is not None
    return budget.total


def whole(row: Row) -> Term:
    """As a term whose uncertainty holds that of every input."""
    origin = None if row.origin == "computed" else row.origin
    return Term.from_errors(
        row.value, row.errors, origin=origin, source=row.source or None, slopes=row.slopes
    )


def _computed(row: Row) -> Row:
    return replace(row, origin="computed", source="", slopes={})


@dataclass(frozen=True)
class TrapJob:
    """shielding  with a nuclear spin; `hyperfine` is then the budget of A, or the user's A in MHz
    fine       the energy of a 2p level and that of its partner, if the shielding or a field needs them
    ratio      the measured one
    """

    g: BudgetJob
    cyclotron: Cyclotron
    ratio: Row | None = None
    field: Row | None = None
    shielding: Shielding | None = None
    hyperfine: BudgetJob | Row | None = None
    fine: Sequence[BudgetJob] = ()
    own_warnings: Sequence[str] = ()

    @property
    def subject(self) -> Subject:
        return self.g.subject

    @property
    def _budgets(self) -> list[BudgetJob]:
        return [job for job in (self.g, self.hyperfine, *self.fine) if isinstance(job, BudgetJob)]

    @property
    def warnings(self) -> Sequence[str]:
        of_the_nucleus = self.shielding.subject.warnings if self.shielding else ()
        return list(dict.fromkeys((*self.g.warnings, *of_the_nucleus, *self.own_warnings)))

    @property
    def questions(self) -> Sequence[Question]:
        parts = [*self._budgets, self.shielding, Nonlinear(self.subject) if self.fine else None]
        return [question for part in parts if part for question in part.questions]

    def finish(self, outcomes: Outcomes) -> Trap:
        from boundqed.results import sublevels  # it loads NumPy

        budget, ion = self.g.finish(outcomes), self.cyclotron.ion
        rows = self._frequencies(total_of(budget)) | self._second_order(outcomes, sublevels.ELECTRON_HZ)
        terms, notes = {key: whole(row) for key, row in rows.items()}, self._notes(budget)
        factors = self._hyperfine_factors(sublevels.in_bohr_magnetons(terms, ion))
        terms |= {f"g_F(F={Fraction(f)})": own for f, (own, _) in factors.items()}
        if self.ratio:
            measured, reading = self._measured(terms["g"], factors)
            terms |= {"measured_ratio": whole(self.ratio), "measured_g": measured}
            notes = [*reading, *notes]
        levels, transitions = list[sublevels.Line](), list[sublevels.Line]()
        if self.field is not None:
            parts = self._with_fourth_order(sublevels.strengths(terms, ion, whole(self._energy)), terms)
            levels, transitions = sublevels.levels_and_transitions(ion, parts, terms)
        model = self.shielding.subject.settings.magnetization if self.shielding else None
        return Trap(
            quantity="trap",
            unit="1",
            ion=ion,
            settings=replace(budget.settings, magnetization=model),
            terms=terms,
            convergence={},
            notes=tuple(dict.fromkeys((*notes, *lasting_notes(budget), *self.warnings))),
            version=budget.version,
            constants=budget.constants,
            field_tesla=None if self.field is None else whole(self.field),
            levels=tuple(levels),
            transitions=tuple(transitions),
            deviation_sigma=deviation(terms["g"], terms["measured_g"]) if self.ratio else None,
        )

    @property
    def _energy(self) -> Row:
        """mu_B B, in Hz."""
        assert self.field is not None
        return self.field * Row.from_errors(BOHR_MAGNETON_HZ, {_MAGNETON.name: BOHR_MAGNETON_UNCERTAINTY_HZ})

    def _frequencies(self, g: Row) -> dict[str, Row]:
        rows, charged = {"ion_mass": self.cyclotron.mass, "g": replace(g, source="")}, self.cyclotron.charge
        if charged:
            rows["frequency_ratio"] = _computed(g * self.cyclotron.per_g)
        if self.field is not None:
            rows["larmor"] = _computed(g * self._energy)
        if self.field is not None and charged:
            rows["cyclotron"] = _computed(self._energy / self.cyclotron.per_g)
        return rows

    def _second_order(self, outcomes: Outcomes, electron_hz: float) -> dict[str, Row]:
        """The terms of the nucleus's spin, and of the other level of the fine structure."""
        rows, distance, ion = dict[str, Row](), None, self.cyclotron.ion
        if self.fine:
            own, partner = (total_of(job.finish(outcomes)) for job in self.fine)
            rows["fine_structure"], distance = _computed(abs(own - partner)), (own - partner) / electron_hz
            rows |= Nonlinear(self.subject).terms(outcomes, distance)
        if isinstance(self.hyperfine, BudgetJob):
            rows["hyperfine_constant"] = replace(total_of(self.hyperfine.finish(outcomes)), source="")
        elif self.hyperfine is not None:
            rows["hyperfine_constant"] = self.hyperfine
        if self.shielding:
            assert ion.moment and ion.spin
            rows |= {
                key: replace(row, slopes={}) for key, row in self.shielding.terms(outcomes, distance).items()
            }
            bare = Row.from_errors(ion.moment / ion.spin, of_the_moment(ion.moment / ion.spin, ion))
            rows["nuclear_g"] = _computed(bare * (1 - rows["shielding"]))
        return rows

    def _hyperfine_factors(self, moments: Mapping[str, Term]) -> dict[float, tuple[Term, float]]:
        """For each F, g_F and the share of the electron's g in it."""
        from boundqed.physics.zeeman import ELECTRON, weak_field_shares
        from boundqed.results.sublevels import multiplet_of

        if not self.shielding:
            return {}
        found, multiplet = {}, multiplet_of(self.cyclotron.ion)
        for f, shares in weak_field_shares(multiplet.tj, multiplet.ti).items():
            own = sum((shares[name] * size for name, size in moments.items()), Term(0.0, 0.0))
            found[f] = replace(own, origin=None, source=None), shares[ELECTRON]
        return found

    def _measured(self, g: Term, factors: Mapping[float, tuple[Term, float]]) -> tuple[Term, list[str]]:
        """The electron's g that the measured ratio stands for, and a note if that needs saying."""
        assert self.ratio
        seen, notes = whole(self.ratio / self.cyclotron.per_g), []
        if not self.cyclotron.is_the_electrons(self.ratio):
            usable = [f for f, (_, share) in factors.items() if abs(share) > 1e-9]
            f = min(usable, key=lambda f: abs(abs(factors[f][0].value) - seen.value))
            own, share = factors[f]
            seen, notes = g + (seen * (1 if own > 0 else -1) - own) / share, [_OF_G_F.format(Fraction(f))]
        return replace(seen, origin=None, source=None, slopes={}), notes

    def _with_fourth_order(self, parts: dict[str, Term], terms: Mapping[str, Term]) -> dict[str, Term]:
        """As an uncertainty of the second."""
        from boundqed.physics.zeeman import even

        if not self.fine:
            return parts
        size = parts[even(1)].value * (self._energy.value / terms["fine_structure"].value) ** 2
        fourth = unknown("the fourth order in the field", self.subject.problem, size)
        return parts | {even(1): parts[even(1)] + whole(fourth)}

    def _notes(self, budget: Budget) -> list[str]:
        ion, wide = self.cyclotron.ion, abs(self.subject.problem.valence.kappa) > 1
        notes = {
            f"The uncertainty of g is limited by: {'; '.join(budget.limited_by)}.": True,
            "A neutral atom has no cyclotron frequency.": not self.cyclotron.charge,
            _CIRCULAR: (ion.label, ion.electrons) == ("C-12", 1),
            _WITH_SPIN: bool(ion.spin),
            _QUADRUPOLE[wide]: (ion.spin or 0) > 0.5,
        }
        return [note for note, applies in notes.items() if applies]
