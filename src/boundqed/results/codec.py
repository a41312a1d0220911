"""Records to and from JSON data. The dataclasses' own annotations are the schema."""

import json
import math
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from boundqed.errors import InputError
from boundqed.inputs.choices import shorten
from boundqed.physics import constants
from boundqed.results.terms import Term, Uncertain

SCHEMA = 1

# Saved with every result, so that it can be told which values it was computed with.
CONSTANTS = {
    "codata_year": constants.CODATA_YEAR,
    "inverse_alpha": constants.INVERSE_ALPHA,
    "inverse_alpha_uncertainty": constants.INVERSE_ALPHA_UNCERTAINTY,
    "compton_fm": constants.COMPTON_FM,
    "hartree_ev": constants.HARTREE_EV,
    "hartree_mhz": constants.HARTREE_MHZ,
    "proton_electron_mass_ratio": constants.PROTON_ELECTRON_MASS_RATIO,
    "fermi_skin_fm": constants.FERMI_SKIN_FM,
}


class DamagedError(InputError):
    def __init__(self, where: str, problem: str) -> None:
        super().__init__(f"The saved result is damaged: {where} {problem}.")


def encode(value: Any) -> Any:
    """Plain dictionaries and lists. An optional field that is not set is left out."""
    if is_dataclass(value):
        implied = value.implied() if isinstance(value, Uncertain) else ()
        return {
            field.name: encode(getattr(value, field.name))
            for field in fields(value)
            if not (field.default in (None, ()) and getattr(value, field.name) == field.default)
            and field.name not in implied
        }
    if isinstance(value, Mapping):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [encode(item) for item in value]
    return value


def decode(kind: Any, data: Any, where: str) -> Any:
    """`data` as an instance of `kind`. Unknown keys pass: a later release may add some to schema 1."""
    origin, arguments = get_origin(kind), get_args(kind)
    if kind is Any:
        return data
    if origin in (Union, UnionType):
        words = (word for each in arguments if get_origin(each) is Literal for word in get_args(each))
        return data if data is None or data in words else decode(arguments[0], data, where)
    if origin is Literal:
        _require(data in arguments, data, where, " or ".join(map(repr, arguments)))
        return data
    if origin is tuple:
        _require(isinstance(data, list), data, where, "a list")
        return tuple(decode(arguments[0], item, f"{where}[{n}]") for n, item in enumerate(data))
    if origin is Mapping:
        _require(isinstance(data, dict), data, where, "an object")
        return {key: decode(arguments[1], item, f"{where}.{key}") for key, item in data.items()}
    if isinstance(kind, type) and is_dataclass(kind):
        return _record(kind, data, where)
    if kind is float:
        _require(type(data) in (int, float) and abs(data) < 1e100, data, where, "a finite number")
        return data
    _require(
        type(data) is kind, data, where, {int: "a whole number", str: "text", bool: "true or false"}[kind]
    )
    return data


def parse_document(text: str | bytes) -> dict[str, Any]:
    """The JSON object in `text`, once it is known to be boundqed's and of a schema that can be read."""
    try:
        document = json.loads(text, parse_float=_finite, parse_constant=_finite)
    except (ValueError, RecursionError, TypeError) as error:
        raise InputError(
            f"This is not a saved result: it is cut short, damaged or not JSON ({error}). "
            "Only the format json can be loaded again."
        ) from None
    if not isinstance(document, dict) or "schema" not in document or "results" not in document:
        raise InputError("This JSON is not a saved result of boundqed: it lacks 'schema' or 'results'.")
    schema = decode(int, document["schema"], "schema")
    if schema > SCHEMA:
        raise InputError(
            f"The result was saved with schema {schema} by boundqed {shorten(document.get('version'))}, "
            f"and this release reads schema {SCHEMA}. Upgrade boundqed."
        )
    _require(schema == SCHEMA, schema, "schema", str(SCHEMA))
    return document


@cache
def _hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind, localns={"Term": Term})


def _record(kind: type, data: Any, where: str) -> Any:
    _require(isinstance(data, dict), data, where, "an object")
    hints, values = _hints(kind), {}
    for field in fields(kind):
        if field.name in data:
            place = f"{where}.{field.name}"
            value = values[field.name] = decode(hints[field.name], data[field.name], place)
            _require("uncertainty" not in field.name or (value or 0) >= 0, value, place, "zero or more")
        elif field.default is MISSING and field.default_factory is MISSING:
            raise DamagedError(where, f"lacks '{field.name}'")
    return kind(**values)


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text} is not a finite number")
    return number


def _require(condition: bool, data: Any, where: str, expected: str) -> None:
    if not condition:
        raise DamagedError(where, f"should be {expected}, not {shorten(data)}")
