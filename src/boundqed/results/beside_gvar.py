"""Keeps gvar from dropping a term's uncertainty: it takes whatever converts to a float as exact."""

import sys
from functools import cache
from typing import Any

_REFUSAL = (
    "A gvar would take this for an exact number. Convert it: gvar.gvar(term.value, term.uncertainty), or "
    "with the correlations gvar.gvar([term.value for term in terms], boundqed.covariance(terms))."
)


def refuse(*others: Any) -> None:
    """Raises if one of `others` is a gvar."""
    if (gvar := sys.modules.get("gvar")) and any(isinstance(x, getattr(gvar, "GVar", ())) for x in others):
        raise TypeError(_REFUSAL)


def announce(kind: type) -> None:
    """A gvar leaves arithmetic with the types on this list to them, and so to `refuse`."""
    if core := sys.modules.get("gvar._gvarcore"):
        deferred = getattr(core, "_ARRAY_TYPES", None)
        if isinstance(deferred, list) and kind not in deferred:
            deferred.append(kind)


def refuse_conversion() -> None:
    """For __float__, in case gvar came after the last `announce`. Only gvar calls that within an operator."""
    if "gvar" in sys.modules and (frame := sys._getframe(1).f_back):
        operation, operand = frame.f_code.co_code[frame.f_lasti : frame.f_lasti + 2]
        if (operation, operand) in _arithmetic():
            raise TypeError(_REFUSAL)


@cache
def _arithmetic() -> set[tuple[int, int | None]]:
    """The instructions for the operators of a gvar, in this version of Python."""
    import dis

    code = "; ".join(f"a {sign} b; a {sign}= b" for sign in ("+", "-", "*", "/", "**"))
    return {(one.opcode, one.arg) for one in dis.Bytecode(code) if one.opname == "BINARY_OP"}
