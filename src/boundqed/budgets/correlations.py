"""From an effect's estimates to terms whose errors have names, so that what two results share can cancel."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import replace

from boundqed.budgets.subject import Subject
from boundqed.coefficients import factor
from boundqed.effects import effect_named
from boundqed.effects.contract import Estimate, Outcome, Question
from boundqed.effects.names import MOMENT, ErrorSource, TermId
from boundqed.physics.configuration import Configuration
from boundqed.physics.constants import INVERSE_ALPHA
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Problem, with_shared_radius
from boundqed.results.records import Ion, Term

_FLAT = Term(0.0, 0.0)  # the slope of what does not depend on a parameter


def named_terms(question: Question, outcome: Outcome, subject: Subject) -> dict[TermId, Term]:
    """The outcome's terms, in the subject's unit."""
    terms, unit = {}, 1.0 if effect_named(question.effect).relative else subject.factor
    for term, estimate in outcome.terms.items():
        origin = None if estimate.origin == "computed" else estimate.origin
        known = Term(
            estimate.value * unit,
            estimate.uncertainty * abs(unit),
            origin=origin,
            source=estimate.source or None,
        )
        if not term.whole:
            computed = _of_the_neighbour(question) if term in outcome.from_neighbour else question
            errors = {own.name: shift * unit for own, shift in _errors(computed, term, estimate).items()}
            slopes = {}
            for parameter, slope in outcome.slopes.get(term, {}).items():
                case = _tag(question, term, parameter.value), question.problem.nucleus.rms_radius_fm
                source = ErrorSource(f"the slope of the {term.words} term", case)
                slopes[parameter] = Term.from_errors(
                    slope.value * unit, {source.name: slope.uncertainty * unit}
                )
            known = with_slopes(replace(known, errors=errors), slopes, subject)
        terms[term] = known
    return terms


def with_slopes(term: Term, slopes: Mapping[Parameter, Term], subject: Subject) -> Term:
    """The term with these slopes, with no others, and with what the parameters' uncertainties do to it."""
    named, shifts = dict.fromkeys(subject.parameters, _FLAT), {}
    for parameter, slope in slopes.items():
        source, uncertainty = subject.input(parameter)
        if slope.value or slope.uncertainty:
            named[parameter] = replace(slope, source=source)
        shifts[parameter] = {} if uncertainty is None else {source: slope.value * uncertainty}
    from_radius = shifts.pop(Parameter.RADIUS, {})
    return replace(
        term,
        radius_slope=slopes[Parameter.RADIUS].value if Parameter.RADIUS in slopes else None,
        radius_uncertainty=math.hypot(*from_radius.values()) if from_radius else None,
        radius_errors=from_radius,
        parameter_errors={source: shift for own in shifts.values() for source, shift in own.items()},
        slopes={parameter.value: slope for parameter, slope in named.items()},
    )


def of_the_moment(value: float, ion: Ion) -> dict[str, float]:
    """What the uncertainty of the nuclear moment does to a value that is proportional to it."""
    if not ion.moment or not ion.moment_uncertainty:
        return {}
    source = ErrorSource(f"{MOMENT} {ion.label}", (f"{ion.moment!r} nuclear magnetons",))
    return {source.name: value * ion.moment_uncertainty / ion.moment}


def alpha_of(subject: Subject) -> Term:
    """The fine-structure constant, as a number that has its slope and its uncertainty."""
    alpha = subject.problem.alpha
    term = with_slopes(Term(alpha, 0.0), {Parameter.INVERSE_ALPHA: Term(-(alpha**2), 0.0)}, subject)
    return replace(term, radius_slope=0.0)


def _of_the_neighbour(question: Question) -> Question:
    """A term that was taken from there has the very same numerical errors."""
    assert question.approach.near
    return question._replace(problem=replace(question.problem, nucleus=question.approach.near))


def _errors(question: Question, term: TermId, estimate: Estimate) -> dict[ErrorSource, float]:
    own = estimate.unshared
    if own < 1e-6 * estimate.uncertainty:
        return dict(estimate.shared)
    return {**estimate.shared, **_own_errors(question, term, estimate.origin, own)}


def _own_errors(question: Question, term: TermId, kind: str, size: float) -> dict[ErrorSource, float]:
    """An error of this calculation. In some energies it is nearly that of the level with the other j."""
    words = f"the {'numerics' if kind == 'computed' else kind} of the {term.words} term"
    problem, level, errors = question.problem, question.problem.valence, {}
    # Beyond the first order the solver's effects give all isotopes the very same tasks.
    grids = with_shared_radius(problem) if effect_named(question.effect).order > 1 else problem
    doublet = level.ell and not problem.configuration.vacancies
    if doublet and not problem.observable.field and term in effect_named(question.effect).blind_to_j:
        share, growth = (factor("fine_structure", name) for name in ("own_share", "growth"))
        own = min(share + growth * problem.nucleus.coupling**2, 1.0)
        configuration = replace(problem.configuration, valence=level._replace(kappa=level.ell))
        both = question._replace(problem=replace(problem, configuration=configuration))
        errors = _over_isotopes(
            problem, grids, words, _tag(both, term, "either j"), size * math.sqrt(1 - own**2)
        )
        size *= own
    return errors | _over_isotopes(problem, grids, words, _tag(question, term, kind), size)


def _over_isotopes(
    problem: Problem, grids: Problem, words: str, tag: str, size: float
) -> dict[ErrorSource, float]:
    """Another isotope or alpha is computed on nearly the same grids, and so makes nearly the same error."""
    nucleus = problem.nucleus
    alpha = () if nucleus.inverse_alpha == INVERSE_ALPHA else (nucleus.inverse_alpha,)
    if not problem.has_radius:
        return {ErrorSource(words, (tag, *alpha)): size}
    own, turn = factor("isotopes", "own_share"), factor("isotopes", "turn")
    common = size * math.sqrt(1 - own**2)
    angle = turn * math.log(nucleus.rms_radius_fm * (INVERSE_ALPHA / nucleus.inverse_alpha))
    return {
        ErrorSource(words, (f"{tag} a",)): common * math.cos(angle),
        ErrorSource(words, (f"{tag} b",)): common * math.sin(angle),
        ErrorSource(words, (f"{tag} {grids.nucleus.rms_radius_fm!r}", *alpha)): size * own,
    }


def _spelt_out(own: Configuration) -> str:
    coupling = f", state={own.name!r}" if own.vacancies else ""
    return f"Configuration(core={own.core}, valence={own.valence}, tm={own.tm}{coupling})"


def _tag(question: Question, term: TermId, kind: str) -> str:
    """What calculations have in common that differ only in their parameters.

    Saved results hold these tags. The text is spelt out so that their errors go on cancelling against ours.
    """
    effect, problem, approach, _ = question
    # Only a sum over the higher orders depends on where it ends.
    last = approach.max_order if effect_named(effect).order > 2 else 0
    text = (
        f"({term.key!r}, {kind!r}, (Problem(nucleus=Nucleus(z={problem.nucleus.z}, "
        f"model={problem.nucleus.model!r}, rms_radius_fm=0.0), observable={problem.observable.name!r}, "
        f"configuration={_spelt_out(problem.configuration)}, potential={problem.potential!r}), "
        f"Approach(accuracy={approach.accuracy!r}, splines={approach.splines}, "
        f"max_multipole={approach.max_multipole}, max_order={last!r}, method={approach.method!r}, "
        f"gauge={approach.gauge!r}, contour={approach.contour!r}, nuclear_mass=None, mass_number=None)))"
    )
    return hashlib.sha256((text + " lean" * approach.lean).encode()).hexdigest()[:10]
