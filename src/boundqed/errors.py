"""The one family of exceptions that boundqed raises, and its warning."""


class BoundQEDError(Exception):
    """Base of every error that boundqed raises on purpose."""


class InputError(BoundQEDError, ValueError):
    """The request is impossible, unsupported or beyond a stated limit. Exit status 2."""


class CalculationError(BoundQEDError, RuntimeError):
    """A valid request could not be computed. Exit status 1."""


class AccuracyError(CalculationError):
    """The calculation finished with a larger uncertainty than its accuracy level promises."""


class BoundQEDWarning(UserWarning):
    """Something to know about a result that is nevertheless delivered."""
