"""The public function for lines."""

from collections.abc import Sequence

from boundqed.api.calls import delivered_scan, given, listed
from boundqed.api.keywords import Measured, NameOrFunction, PathName, Progress, Text, Whole, documented
from boundqed.api.requests import Ions, answer
from boundqed.inputs.commands import commands
from boundqed.results import Line, Scan


@documented
def lines(
    ions: Ions,
    *,
    line: str | Sequence[str] | None = None,
    electrons: Whole = None,
    unit: Text = None,
    air: bool | None = None,
    measured: Measured = None,
    nucleus: Text = None,
    rms_radius: Measured = None,
    nuclear_mass: Measured = None,
    inverse_alpha: Measured = None,
    potential: NameOrFunction = None,
    accuracy: Text = None,
    rows: object = None,
    layout: Text = None,
    parts: bool | None = None,
    format: Text = None,
    output: PathName = None,
    plot: PathName = None,
    panel: Text = None,
    columns: Whole = None,
    workers: Whole = None,
    scheduler: PathName = None,
    executor: object = None,
    cache_dir: PathName = None,
    cache: bool | None = None,
    no_cache: bool | None = None,
    progress: Progress = None,
) -> Scan[Line]:
    """The lines of one ion or of many: `lines("18..26", line="w", unit="angstrom")`.

    `ions` is written as for `scan`. The result is a sequence, also of one line. Each is the budget of its
    upper level less that of its lower one, with `factors` for a King plot and for a change of alpha. A line
    that fails does not stop the others: it warns, and stands in `failures`.
    """
    options = given(locals(), "ions")
    return delivered_scan(answer(commands()["lines"], listed(ions), options), options)
