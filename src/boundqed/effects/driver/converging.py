"""From an effect's scheme to its outcome: tails, coarser runs, slopes, and the check of the accuracy."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from math import isfinite
from typing import Any

import numpy as np

from boundqed.effects.contract import Estimate, Outcome, Task, TaskResult
from boundqed.effects.driver.scheme import Check, Reading, Readings, Scheme, Waves, added
from boundqed.effects.driver.slopes import step_in, stepped
from boundqed.effects.names import ErrorSource, TermId
from boundqed.effects.unknowns import over_z
from boundqed.errors import AccuracyError, CalculationError
from boundqed.physics.arrays import Array
from boundqed.physics.parameters import Parameter

_Run = tuple[Parameter | None, Any]  # the parameter that is stepped, and the size


class Comparison:
    """The `Plan` of a rough question."""

    def __init__(self, scheme: Scheme[Any]) -> None:
        scheme.check()
        ladder = scheme.ladder()
        self._scheme, self._size = scheme, ladder.size if ladder.compared is None else ladder.compared
        self.tasks = scheme.tasks(self._size)

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        _check_finite(results)
        found = self._scheme.read(self._size, results)
        terms = {term: Estimate(own.value, 0.0) for term, own in found.terms.items()}
        return Outcome(terms, hidden=found.hidden)


class Calculation:
    """A `Plan`, with slopes by `parameters`."""

    def __init__(self, scheme: Scheme[Any], parameters: Iterable[Parameter]) -> None:
        scheme.check()
        ladder, problem = scheme.ladder(), scheme.problem
        self.scheme, self._size = scheme, ladder.size
        self._checks: Mapping[str, Check[Any]] = ladder.checks
        wanted = [parameter for parameter in parameters if parameter.of(problem)]
        self._steps = {parameter: step_in(parameter, problem, scheme.scaling()) for parameter in wanted}
        self._rough = {parameter: size for parameter, size in ladder.rough.items() if parameter in wanted}
        self._schemes: dict[Parameter | None, Scheme[Any]] = {None: scheme}
        for parameter, step in self._steps.items():
            self._schemes[parameter] = replace(scheme, problem=stepped(parameter, problem, step.end))
        runs: list[_Run] = [(None, size) for check in self._checks.values() for size in check.sizes]
        runs += [(None, self._size), *((None, size) for size in self._rough.values()), *self._rough.items()]
        self._tasks = {run: self._schemes[run[0]].tasks(run[1]) for run in runs}
        self.tasks: Sequence[Task] = list({task: task for own in self._tasks.values() for task in own})

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        _check_finite(results)
        known = dict(zip(self.tasks, results, strict=True))

        @cache
        def read(size: Any, moved: Parameter | None = None) -> Readings:
            return self._schemes[moved].read(size, [known[task] for task in self._tasks[moved, size]])

        fine = read(self._size)
        computed = {term: own for term, own in fine.terms.items() if isinstance(own, Reading)}
        errors = {term: self._errors(term, own, read) for term, own in computed.items()}
        self._hold_to_targets({t: own.value for t, own in {**fine.hidden, **fine.terms}.items()}, errors)
        budgets = {term: added(errors[term], own.omitted) for term, own in computed.items()}
        terms = {
            term: self._estimate(term, own, budgets[term]) if isinstance(own, Reading) else own
            for term, own in fine.terms.items()
        }
        convergence = dict(fine.convergence)
        if budgets:
            convergence["error_budget"] = {term.key: budget for term, budget in budgets.items()}
        if check := self._checks.get("basis"):
            bases = [read(size).terms for size in (*check.sizes, self._size)]
            convergence["by_basis"] = {term.key: [own[term].value for own in bases] for term in computed}
        by = {parameter: self._slopes(parameter, terms, read) for parameter in self._steps}
        slopes = {term: {p: own[term] for p, own in by.items()} for term in terms if not term.whole}
        return Outcome(terms, slopes, convergence, fine.notes, fine.hidden)

    def _estimate(self, term: TermId, own: Reading, budget: Mapping[str, float]) -> Estimate:
        problem, shared = self.scheme.problem, dict(own.shared)
        problem = problem.hydrogenic() if self.scheme.hydrogenic else problem
        state = f"{problem.configuration.electrons} electrons", problem.configuration.name, problem.start_name
        for name, size in own.omitted.items():
            words = f"the {name.replace('_', ' ')} of the {term.words} term"
            shared |= over_z(ErrorSource(words, (problem.observable.name, *state)), problem.nucleus.z, size)
        return Estimate(own.value, sum(budget.values()), source=own.source, shared=shared)

    def _slopes(
        self, parameter: Parameter, terms: Mapping[TermId, Estimate], read: Callable[..., Readings]
    ) -> dict[TermId, Estimate]:
        nothing: Mapping[TermId, Reading | Estimate] = dict.fromkeys(terms, Reading(0.0))
        before = after = nothing
        rerun, step = False, self._steps[parameter]
        if parameter in self._rough:
            size = self._rough[parameter]
            before, after = read(size).terms, read(size, parameter).terms
            rerun = self._tasks[None, size] != self._tasks[parameter, size]
        return {t: step.slope(own, before[t], after[t], rerun) for t, own in terms.items() if not t.whole}

    def _errors(self, term: TermId, fine: Reading, read: Callable[[Any], Readings]) -> dict[str, float]:
        checked = {
            name: check.factor * max(_distance(fine, read(s).terms[term], check.apart) for s in check.sizes)
            for name, check in self._checks.items()
        }
        return added(checked, fine.errors, *(series.errors(terms) for series, terms in fine.waves))

    def _hold_to_targets(
        self, values: Mapping[TermId, float], errors: Mapping[TermId, Mapping[str, float]]
    ) -> None:
        scheme = self.scheme
        for term, target in scheme.targets(values).items():
            allowed, budget = max(target.standard * scheme.allowance(), target.floor), errors[term]
            if not (reached := sum(budget.values())) <= allowed:
                cause = max(budget, key=budget.__getitem__).replace("_", " ")
                raise AccuracyError(
                    f"The {target.title}, {values[term]:.6g}, is uncertain by {reached:.2e}, mostly from the "
                    f"{cause}, and {scheme.approach.accuracy} accuracy allows {allowed:.2e}. "
                    f"{scheme.advice()}."
                )


def _check_finite(results: Sequence[TaskResult]) -> None:
    for name, values in (item for result in results for item in result.items()):
        if not all(map(isfinite, values)):
            raise CalculationError(f"The calculation broke down: {name} is not finite.")


def _distance(fine: Reading, coarse: Reading | Estimate, apart: bool) -> float:
    """A coarser reading without waves checks the rest alone."""
    assert isinstance(coarse, Reading)
    pairs = zip(fine.waves, coarse.waves, strict=bool(coarse.waves))
    changes = np.concatenate([[coarse.rest - fine.rest], *(_changes(*pair) for pair in pairs)])
    return float(np.abs(changes).sum() if apart else abs(changes.sum()))


def _changes(fine: Waves, coarse: Waves) -> Array:
    """What each wave adds to the change. One that is not checked errs as its worse neighbour that is."""
    series, changes = fine.series, coarse.terms - fine.terms
    falling, checked = (series.waves + 0.5) ** -series.fit.power, np.flatnonzero(~np.isnan(changes))
    for index in np.flatnonzero(np.isnan(changes)):
        near = checked[np.searchsorted(checked, index) - 1 :][:2]
        changes[index] = falling[index] * max(changes[near] / falling[near], key=abs)
    return np.asarray(series.weights * changes)
