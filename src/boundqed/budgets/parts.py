"""The parts into which a row can be opened, and the terms that make each."""

from boundqed.effects.contract import RADIATIVE, TWO_LOOP_ROW
from boundqed.effects.names import RowId, TermId

SELF_ENERGY, VACUUM_POLARIZATION, HIGHER_ORDERS = "self-energy", "vacuum polarisation", "higher orders"
CLOSED_LOOPS, PUBLISHED = "closed loops", "published terms"

_OF_ONE_LOOP = {
    "self_energy": SELF_ENERGY,
    "screened_self_energy": SELF_ENERGY,
    "uehling": VACUUM_POLARIZATION,
    "wichmann_kroll": VACUUM_POLARIZATION,
    "magnetic_loop": VACUUM_POLARIZATION,
    "screened_vacuum_polarization": VACUUM_POLARIZATION,
    "one_loop_higher_orders": HIGHER_ORDERS,
}


def part_of(row: RowId, term: TermId) -> str | None:
    """None if the row does not open. A term that is not listed is a part of its own."""
    if row.family == RADIATIVE.series:
        return _OF_ONE_LOOP.get(term.key, term.words)
    if row == TWO_LOOP_ROW:
        return PUBLISHED if term.key == "two_loop" else CLOSED_LOOPS
    return None
