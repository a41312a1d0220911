"""An outcome from that of a neighbouring nucleus and its slopes, so that isotopes share their tasks.

Each term is taken to follow a + b x^p from the neighbour's x to the true x', with p = 2 gamma for the radius
and -2 for 1 / alpha:

    f(x') = f(x) + x f'(x) ((x' / x)^p - 1) / p.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import hypot, log

from boundqed.coefficients import factor
from boundqed.effects.contract import Estimate, Outcome, Plan, Task, TaskResult
from boundqed.effects.names import ErrorSource, TermId
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Problem


class FromNeighbour:
    """A `Plan` made of the `plan` of the problem `near`. The terms of `own` are the true problem's."""

    def __init__(self, problem: Problem, near: Problem, plan: Plan, own: Plan | None) -> None:
        self._problem, self._near, self._plans = problem, near, [plan, *filter(None, [own])]
        self.tasks: Sequence[Task] = list(dict.fromkeys(task for one in self._plans for task in one.tasks))

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        known = dict(zip(self.tasks, results, strict=True))
        near, *own = (plan.assemble([known[task] for task in plan.tasks]) for plan in self._plans)
        terms, slopes, moved = dict(near.terms), dict(near.slopes), set(near.slopes)
        for term in near.slopes:
            terms[term], slopes[term] = self._moved(term, terms[term], slopes[term])
        for exact in own:
            terms, slopes, moved = (
                {**terms, **exact.terms},
                {**slopes, **exact.slopes},
                moved - {*exact.terms},
            )
        return replace(near, terms=terms, slopes=slopes, from_neighbour=moved)

    def _moved(
        self, term: TermId, estimate: Estimate, slopes: Mapping[Parameter, Estimate]
    ) -> tuple[Estimate, dict[Parameter, Estimate]]:
        near, moved = self._near, dict(slopes)
        case = near.nucleus.z, near.observable.name, near.configuration.electrons, near.configuration.name
        for parameter, power in ((Parameter.RADIUS, 2 * near.nucleus.gamma), (Parameter.INVERSE_ALPHA, -2.0)):
            start, end = parameter.of(near), parameter.of(self._problem)
            if not start or not end or start == end or parameter not in slopes:
                continue
            slope, ratio = slopes[parameter], end / start
            lever = start * (ratio**power - 1) / power
            bend = factor("neighbour", "power_spread") * abs(slope.value * log(ratio))
            # With its sign, so that two isotopes on one side of the neighbour share most of it.
            error = lever * (slope.uncertainty + bend / 2)
            words = f"the step to this nucleus in the {term.words} term"
            source = ErrorSource(words, (*case, near.start_name, parameter.value))
            estimate = replace(
                estimate,
                value=estimate.value + lever * slope.value,
                uncertainty=hypot(estimate.uncertainty, error),
                shared={**estimate.shared, source: error} if error else estimate.shared,
            )
            moved[parameter] = Estimate(slope.value * ratio ** (power - 1), slope.uncertainty + bend)
        return estimate, moved
