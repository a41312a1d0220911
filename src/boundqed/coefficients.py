"""The numbers of coefficients.toml: published coefficients, and the factors of the uncertainty rules."""

import os
from functools import cache
from typing import Any


def coefficient(name: str, index: object = None) -> float:
    """A published number; `index` picks one of a table, such as that of n."""
    value = entries()["published"][name]["value"]
    return float(value if index is None else value[str(index)])


def coefficients(name: str) -> dict[int, float]:
    """A whole table, by a power, an order or Z."""
    table = entries()["published"][name]["value"]
    return {index: table[str(index)] for index in sorted(map(int, table))}


def source(*names: str) -> str:
    return "; ".join(dict.fromkeys(entries()["published"][name]["source"] for name in names))


def factor(rule: str, name: str) -> float:
    return float(entries()["rules"][rule][name])


@cache
def entries() -> dict[str, Any]:
    import tomllib  # --help needs none of this

    with open(os.path.join(os.path.dirname(__file__), "coefficients.toml"), "rb") as file:
        return tomllib.load(file)
