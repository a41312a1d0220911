"""Handing jobs to the engine: all are planned, and so checked, before any is run."""

import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from boundqed.api.jobs import Job, Product, Question
from boundqed.errors import BoundQEDError, BoundQEDWarning
from boundqed.inputs.text import located
from boundqed.options import read_run_options
from boundqed.report.wording import merge_notes
from boundqed.work import Outcome, Plan

_PACKAGE = str(Path(__file__).parent.parent)


def run_jobs(
    jobs: Sequence[Job[Product]], options: Mapping[str, Any], places: Sequence[str] | None = None
) -> list[Product | BoundQEDError]:
    """Each job's product, or the error that stopped it. `places` name the jobs in an InputError."""
    run_options = read_run_options(options)
    # Only now, so that bad input is refused before NumPy is loaded.
    from boundqed import convergence, execution

    plans: dict[Question, Plan] = {}  # a question that several jobs share is computed once
    for job, place in zip(jobs, places or [""] * len(jobs), strict=True):
        with about(place):
            plans.update({q: convergence.plan(*q) for q in job.questions if q not in plans})
    warn(merge_notes([(job.ion.label, job.warnings) for job in jobs]))
    answers = dict(zip(plans, execution.run_plans(list(plans.values()), **run_options), strict=True))
    return [_finish(job, [answers[question] for question in job.questions]) for job in jobs]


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


def _finish(job: Job[Product], answers: Sequence[Outcome | BoundQEDError]) -> Product | BoundQEDError:
    errors = [answer for answer in answers if isinstance(answer, BoundQEDError)]
    return errors[0] if errors else job.finish([answer for answer in answers if isinstance(answer, Outcome)])
