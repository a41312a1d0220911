"""Handing jobs to the engine: all are planned, and so checked, before any is run."""

import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from boundqed.api.jobs import Job, Product
from boundqed.effects import effect_named
from boundqed.effects.contract import Outcome, Plan, Question
from boundqed.errors import BoundQEDError, BoundQEDWarning
from boundqed.inputs.options import read_run_options
from boundqed.inputs.text import located
from boundqed.physics.errstate import default_errstate
from boundqed.results.views.notebook import notebook_progress
from boundqed.results.views.wording import merge_notes

_PACKAGE = str(Path(__file__).parent.parent)


def run_jobs(
    jobs: Sequence[Job[Product]], options: Mapping[str, Any], places: Sequence[str] | None = None
) -> list[Product | BoundQEDError]:
    """Each job's product, or the error that stopped it. `places` name the jobs in an InputError."""
    run_options = read_run_options(options)
    # Only now, so that bad input is refused before NumPy is loaded.
    from boundqed import execution

    plans: dict[Question, Plan] = {}  # a question that several jobs share is computed once

    def make_plans() -> list[Plan]:
        for job, place in zip(jobs, places or [""] * len(jobs), strict=True):
            with about(place):
                for question in (each for own in job.questions for each in (own, *_needs(own))):
                    if question not in plans:
                        plans[question] = effect_named(question.effect).plan(*question[1:])
        warn(merge_notes([(job.subject.ion.label, job.warnings) for job in jobs]))
        _compile(plans, run_options)
        return list(plans.values())

    with default_errstate():
        with notebook_progress(jobs[0].subject.ion.label if len(jobs) == 1 else f"{len(jobs)} ions") as bar:
            outcomes = execution.run_plans(make_plans, **{"progress": bar, **run_options})
            answers = dict(zip(plans, outcomes, strict=True))
        return [_finish(job, answers) for job in jobs]


def about(place: str) -> AbstractContextManager[None]:
    """Says which ion or which line of a list an InputError is about, where that needs saying."""
    return located(place) if place else nullcontext()


def warn(messages: Iterable[str]) -> None:
    """Each message once, pointing at the user's line that called boundqed."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    for message in dict.fromkeys(messages):
        warnings.warn(message, BoundQEDWarning, stacklevel=level)


def _compile(plans: Mapping[Question, Plan], run_options: Mapping[str, Any]) -> None:
    """Once for all local workers, who would otherwise each do it. A cluster's workers compile their own."""
    if {"scheduler", "executor"} & run_options.keys():
        return
    from boundqed.physics.native import kernels

    message = "boundqed: compiling its kernels, which is needed only once."
    effects = (effect_named(question.effect) for question, plan in plans.items() if plan.tasks)
    packages = [package for effect in effects for package in effect.kernels]
    kernels.prepare(packages, lambda: print(message, file=sys.stderr, flush=True))


def _needs(question: Question) -> Sequence[Question]:
    return effect_named(question.effect).needs(question.problem, question.approach)


def _finish(
    job: Job[Product], answers: Mapping[Question, Outcome | BoundQEDError]
) -> Product | BoundQEDError:
    def outcome(question: Question) -> Outcome:
        if isinstance(answer := answers[question], BoundQEDError):
            raise answer
        return answer

    def refined(question: Question) -> Outcome:
        needed = [outcome(other) for other in _needs(question)]
        return effect_named(question.effect).refine(question, outcome(question), needed)

    try:
        return job.finish({question: refined(question) for question in job.questions})
    except BoundQEDError as error:
        return error
