"""The public functions that start from a laboratory's numbers."""

from collections.abc import Sequence
from typing import Any, cast

from boundqed.api.calls import delivered_scan, given, listed, one_result
from boundqed.api.keywords import Measured, NameOrFunction, PathName, Progress, Spin, Text, Whole, documented
from boundqed.api.requests import IonName, Ions, answer, deliver, read_entries
from boundqed.errors import InputError
from boundqed.inputs.commands import commands
from boundqed.results import Inference, Scan, Trap


@documented
def trap(
    ion: IonName,
    *,
    field: Measured = None,
    ratio: Measured = None,
    ion_mass: Measured = None,
    hyperfine_constant: Measured = None,
    electrons: Whole = None,
    state: Text = None,
    nucleus: Text = None,
    rms_radius: Measured = None,
    nuclear_mass: Measured = None,
    inverse_alpha: Measured = None,
    potential: NameOrFunction = None,
    accuracy: Text = None,
    rows: object = None,
    magnetization: NameOrFunction = None,
    magnetic_radius: Measured = None,
    bohr_weisskopf: Measured = None,
    moment: Measured = None,
    spin: Spin = None,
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
) -> Trap:
    """What a Penning trap sees of an ion: its mass, g, and the Larmor over the cyclotron frequency.

    A measured `ratio` gives the measured g. A `field` gives the frequencies, and every level and transition.
    A nucleus with spin adds the hyperfine constant, its shielding and g_F. `ion` is written as for `budget`.
    """
    return cast(Trap, one_result("trap", locals()))


@documented
def infer(
    what: str,
    ion: Ions,
    less: IonName | None = None,
    *,
    measured: Measured = None,
    ratio: Measured = None,
    of: Text = None,
    unit: Text = None,
    air: bool | None = None,
    weight: float | str | None = None,
    boson_mass: float | str | None = None,
    ion_mass: Measured = None,
    electrons: Whole = None,
    state: Text = None,
    nucleus: Text = None,
    rms_radius: Measured | Sequence[Measured] = None,
    nuclear_mass: Measured | Sequence[Measured] = None,
    inverse_alpha: Measured = None,
    potential: NameOrFunction = None,
    accuracy: Text = None,
    rows: object = None,
    magnetization: NameOrFunction = None,
    magnetic_radius: Measured | Sequence[Measured] = None,
    bohr_weisskopf: Measured | Sequence[Measured] = None,
    moment: Measured | Sequence[Measured] = None,
    spin: Spin | Sequence[Spin] = None,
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
) -> Inference | Scan[Any]:
    """What a measurement says of "electron-mass", "alpha", "radius", "moment", "magnetic-radius" or "boson".

    Two ions mean the first less `weight` times the second, and a radius or moment is then the second's. A
    table of ions, or more than two, gives a `Scan`. Without `measured` or `ratio` it takes the measurement
    that boundqed ships.
    """
    options, entries = given(locals(), "what", "ion", "less"), listed(ion)
    if less is not None:
        entries += read_entries(less)
        if len(entries) != 2:
            raise InputError(f"A difference is of two ions, and that is {len(entries)}.")
    computed = answer(commands()["infer"], entries, {**options, "what": what})
    if computed.several:
        return delivered_scan(computed, options)
    return cast(Inference, deliver(computed.only(), options))
