"""What is known of one level, and what is not."""

from collections.abc import Mapping
from typing import NamedTuple

from boundqed.coefficients import coefficients
from boundqed.effects.names import ErrorSource


class Expansion(NamedTuple):
    """value     the sum of the known terms
    unknowns  how far one standard uncertainty of each unknown term moves the value
    source    of the known terms; empty if there are none
    """

    value: float
    unknowns: Mapping[ErrorSource, float]
    source: str


def free_anomaly(loop: float) -> float:
    """That of the free electron from two and more loops, with `loop` = alpha / pi."""
    return sum(c * loop**order for order, c in coefficients("anomaly").items())


def unknown(loops: str, observable: str, states: str) -> ErrorSource:
    return ErrorSource(f"unknown {loops}-loop terms", (observable, states))
