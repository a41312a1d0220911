"""The rows of a budget: their names and order, the free electron's, and their sum."""

import math
from collections.abc import Iterable
from dataclasses import replace

from boundqed.budgets.published import free_electron
from boundqed.results.records import Row

FREE_ELECTRON = "free electron"
# The rows of Table IV of the paper.
ORDERS_OF_EFFECT = {
    "electronic structure": ("0", "1", "2", "3+"),
    "one-loop QED": ("0", "1", "2+"),
    "recoil": ("0", "1", "2+"),
    "two-loop QED": ("0", "1"),
    "finite nuclear size": ("0", "1"),
    "radiative recoil": ("0",),
}
COMPUTED_EFFECTS = ("electronic structure", "finite nuclear size")
# The terms that have a row to themselves. That of any other effect outside the series is named after its key.
ROW_OF_TERM = {
    "two_loop": "two-loop QED 1/Z^0",
    "two_loop_screening": "two-loop QED 1/Z^1",
    "radiative": "radiative recoil 1/Z^0",
    "second_order": "second-order recoil",
    "muonic": "muonic vacuum polarisation",
    "hadronic": "hadronic vacuum polarisation",
    "polarization": "nuclear polarisation",
    "model": "nuclear model",
}

# The g factor of a level without binding is orbit + spin * (the g factor of the electron's spin).
LANDE = {"1s": (0.0, 1.0), "2s": (0.0, 1.0), "2p1/2": (4 / 3, -1 / 3), "2p3/2": (2 / 3, 1 / 3)}


def rows_of(effect: str) -> list[str]:
    return [f"{effect} 1/Z^{order}" for order in ORDERS_OF_EFFECT[effect]]


def effect_of(name: str) -> str:
    return name.partition(" 1/Z")[0]


def row_names(electrons: int, of: str = "g", source: str = "computed") -> list[str]:
    """The rows of a budget, in order. Only Li-like ions have a Coulomb series beyond its first term."""
    names = [FREE_ELECTRON] if of == "g" else []
    for effect, orders in ORDERS_OF_EFFECT.items():
        if electrons == 1 or (electrons == 5 and effect == "finite nuclear size"):
            orders = orders[:1]
        elif electrons == 5 and orders[-1].endswith("+"):
            orders = ("0", "1+")
        names += [f"{effect} 1/Z^{order}" for order in orders]
    return names + [name for name in ROW_OF_TERM.values() if "1/Z" not in name and source == "computed"]


def in_order(names: Iterable[str]) -> list[str]:
    """By effect as in `row_names`, and then by order; rows of any other name come last, as they are."""
    effects = list(dict.fromkeys(map(effect_of, row_names(3))))

    def place(name: str) -> tuple[int, str]:
        return (effects.index(effect_of(name)), name) if effect_of(name) in effects else (len(effects), "")

    return sorted(dict.fromkeys(names), key=place)


def free_electron_row(state: str) -> Row:
    """g_e for an s state, and Landé's formula with g_e for a p state."""
    orbit, spin = LANDE[state]
    g_e = free_electron()
    source = f"Landé's formula with the free electron's g of {g_e.source}" if orbit else g_e.source
    return replace(orbit + spin * g_e, source=source)


def total(rows: Iterable[Row]) -> Row:
    first, *others = rows
    value = math.fsum(row.value for row in (first, *others))
    source = "The sum of the rows; independent errors add in quadrature, and those that rows share cancel"
    return Row.from_errors(value, sum(others, first).errors, "computed", source)
