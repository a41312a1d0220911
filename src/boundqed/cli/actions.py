"""What the commands do. Those that can partly fail return the exit status."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from boundqed.api.inferences import unknown_named
from boundqed.api.requests import answer, check_delivery, deliver, read_entries, viewed
from boundqed.cli.console import emit, progress_bar, say
from boundqed.errors import BoundQEDError, InputError
from boundqed.inputs.choices import choose
from boundqed.inputs.commands import Command
from boundqed.inputs.ions import join_words
from boundqed.inputs.options import read_choices
from boundqed.inputs.units import parse_unit
from boundqed.results import Budget, Result, Scan, load
from boundqed.results.conversion import check_unit, converted
from boundqed.results.files import (
    as_path,
    check_outputs,
    file_format,
    is_standard_output,
    output_format,
    write_file,
)
from boundqed.results.public import Shown
from boundqed.results.views.formats import render
from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import Line, Sheet
from boundqed.results.views.text import terminal_width
from boundqed.results.views.wording import observable


def calculate(command: Command, ions: Sequence[str], ion_file: str | None, options: Mapping[str, Any]) -> int:
    if command.has_unknown:
        unknown_named(options["what"])  # else its absence would be reported as that of an ion
    files = [] if ion_file is None else [as_path(ion_file)]
    try:
        entries = read_entries([*join_words(ions), *files])
    except InputError:
        for name in ions:
            if Path(name).suffix[1:].isalpha() and Path(name).is_file():
                raise InputError(f"'{name}' is a file; for a list of ions, write --ions {name}.") from None
        raise
    check_delivery(options, keep=files)
    with progress_bar(entries[0].isotope.label if len(entries) == 1 else f"{len(entries)} ions") as progress:
        computed = answer(command, entries, {**options, "progress": progress})
    if not computed.several:
        _present(computed.only(), options)
        return 0
    scan = computed.scan()
    _present(scan, options)
    for failure in scan.failures:
        say("error", f"{failure.ion.label} could not be computed: {failure.error}")
    return 1 if scan.failures else 0


def show(file: str, options: Mapping[str, Any]) -> None:
    check_delivery(options, keep=[file])
    saved, air = load(file), options["air"]
    if options["unit"] or air:
        unit = parse_unit(options["unit"]) if options["unit"] else None

        def convert(one: Result | Budget) -> Result | Budget:
            check_unit(unit, air, one.quantity, observable(one))
            return converted(one, unit or one.unit, air)

        saved = Scan(list(map(convert, saved)), saved.failures) if isinstance(saved, Scan) else convert(saved)
    _present(saved, options)


def reproduce(
    parts: Sequence[str],
    ions: Sequence[str],
    folder: str,
    accuracy: str | None,
    format: str | None,
    run: Mapping[str, Any],
) -> int:
    from boundqed.reproduce import reproduce_paper

    chosen = output_format(format)
    with progress_bar("reproduction") as progress:
        report = reproduce_paper(parts, ions, folder, accuracy, {**run, "progress": progress})
    emit(report.render(chosen, terminal_width()))
    say("reproduce", f"{report.summary()} The report is {Path(folder) / 'report.md'}.")
    return 0 if report.passed else 1


def calibrate(
    ions: Sequence[str], electrons: str | None, format: str | None, output: str | None, run: Mapping[str, Any]
) -> None:
    check_outputs(format, output, None)
    count, chosen = (
        read_choices({"electrons": electrons}).electrons,
        output_format(file_format(format, output)),
    )
    from boundqed import calibration

    with progress_bar("the calibration") as progress:
        report = calibration.calibrate(join_words(ions), count, {**run, "progress": progress})
    if output is None or is_standard_output(output):
        emit(report.render(chosen, terminal_width()))
    else:
        write_file(output, report.render(chosen))


def cache(action: str, folder: str | None, format: str | None) -> None:
    from boundqed.execution import cache_info, clear_cache

    chosen = output_format(format)
    clear = choose("action", action, ("show", "info", "clear")) == "clear"
    held = clear_cache(folder) if clear else cache_info(folder)
    row = {"directory": str(held.directory), "entries": held.entries, "size_bytes": held.size_bytes}
    line = Line([str(held.directory), Number(held.entries), Number(held.size_bytes, exponent=6, decimals=2)])
    title = "Removed from the cache" if clear else "The cache"
    sheet = Sheet(title, ["folder", "calculations", "size / MB"], [line])
    emit(
        json.dumps(row, indent=2) + "\n"
        if chosen == "json"
        else render(chosen, [sheet], [row], terminal_width())
    )


def _present(result: Shown, options: Mapping[str, Any]) -> None:
    result = viewed(result, options)
    output, chosen = options["output"], file_format(options["format"], options["output"])
    if is_standard_output(output):
        emit(result.render(chosen, terminal_width()))
    else:
        try:
            deliver(result, {"output": output, "format": chosen})
        except BoundQEDError as error:
            # The disk failed after the calculation, which should not be lost with it.
            emit(result.render("csv" if chosen == "xlsx" else chosen))
            raise BoundQEDError(f"{error} The result is on standard output instead.") from None
    deliver(result, {name: options[name] for name in ("plot", "panel", "columns")})
