"""Decimal arithmetic that no setting of the caller's program reaches."""

from decimal import ROUND_HALF_EVEN, Context, DivisionByZero, InvalidOperation, Overflow


def own_context(digits: int = 50, rounding: str = ROUND_HALF_EVEN) -> Context:
    """Every field is stated: one left out would come from `decimal.DefaultContext`, which anyone may edit."""
    traps: list[type] = [DivisionByZero, InvalidOperation, Overflow]
    return Context(digits, rounding, Emin=-999_999, Emax=999_999, capitals=1, clamp=0, flags=[], traps=traps)
