"""What the public functions share: from their arguments to a result, with its files written."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from boundqed.api.requests import Computed, Entry, Ions, answer, deliver, read_entries
from boundqed.api.running import warn
from boundqed.errors import InputError
from boundqed.inputs.commands import command_named
from boundqed.results import Budget, Result, Scan


def listed(ions: Ions) -> list[Entry]:
    if isinstance(ions, str) and Path(ions).suffix[1:].isalpha() and ".." not in os.path.basename(ions):
        ions = Path(ions)  # no ion ends like a file name
    return read_entries(ions)


def delivered_scan(computed: Computed, options: Mapping[str, Any]) -> Scan[Any]:
    result = deliver(computed.scan(), options)
    warn(f"{failure.ion.label} could not be computed: {failure.error}" for failure in result.failures)
    return result


def given(arguments: Mapping[str, Any], *positional: str) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if value is not None and name not in positional}


def one_result(name: str, arguments: Mapping[str, Any]) -> Result | Budget:
    command = command_named(name)
    places = ("a", "b") if command.pair == "always" else ("ion",)
    options, entries = given(arguments, *places), []
    for place in places:
        entries += (named := read_entries(arguments[place]))
        if len(named) > 1:
            advice = (
                "name one on each side"
                if place != "ion"
                else f"for several, call boundqed.scan(ions, {name!r})"
            )
            raise InputError(f"That is {len(named)} ions; {advice}.")
    return deliver(answer(command, entries, options).only(), options)
