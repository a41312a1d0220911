"""The public functions. Their keywords are the options of the command."""

from collections.abc import Sequence
from typing import Any, cast

from boundqed.api.calls import delivered_scan, given, listed, one_result
from boundqed.api.keywords import Measured, NameOrFunction, PathName, Progress, Spin, Text, Whole, documented
from boundqed.api.requests import IonName, Ions, answer
from boundqed.errors import InputError
from boundqed.inputs.commands import command_named
from boundqed.results import Budget, Result, Scan


@documented
def budget(
    ion: IonName,
    *,
    of: Text = None,
    electrons: Whole = None,
    state: Text = None,
    nucleus: Text = None,
    rms_radius: Measured = None,
    nuclear_mass: Measured = None,
    inverse_alpha: Measured = None,
    potential: NameOrFunction = None,
    accuracy: Text = None,
    source: Text = None,
    rows: object = None,
    ratio: Measured = None,
    ion_mass: Measured = None,
    unit: Text = None,
    air: bool | None = None,
    magnetization: NameOrFunction = None,
    magnetic_radius: Measured = None,
    bohr_weisskopf: Measured = None,
    moment: Measured = None,
    spin: Spin = None,
    method: Text = None,
    gauge: Text = None,
    contour: Text = None,
    splines: Whole = None,
    max_multipole: Whole = None,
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
) -> Budget:
    """The whole g factor, binding energy or hyperfine splitting, row by row and beside experiment.

    `ion` is written like "Si-28", "28Si11+", "Si XII", "H-like Sn-118", "U-238:2p1/2", "silicon" or 14.
    """
    return cast(Budget, one_result("budget", locals()))


@documented
def difference(
    a: IonName,
    b: IonName,
    *,
    of: Text = None,
    electrons: Whole = None,
    state: Text = None,
    nucleus: Text = None,
    rms_radius: Measured | Sequence[Measured] = None,
    nuclear_mass: Measured | Sequence[Measured] = None,
    inverse_alpha: Measured = None,
    potential: NameOrFunction = None,
    accuracy: Text = None,
    weight: float | str | None = None,
    rows: object = None,
    unit: Text = None,
    air: bool | None = None,
    magnetization: NameOrFunction = None,
    magnetic_radius: Measured | Sequence[Measured] = None,
    bohr_weisskopf: Measured | Sequence[Measured] = None,
    moment: Measured | Sequence[Measured] = None,
    spin: Spin | Sequence[Spin] = None,
    method: Text = None,
    gauge: Text = None,
    contour: Text = None,
    splines: Whole = None,
    max_multipole: Whole = None,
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
) -> Budget:
    """The budget of `a` less `weight` times that of `b`: an isotope shift, an interval, or two charge states.

    What the two share cancels in the uncertainty too. For two nuclides, what describes a nucleus, such as
    `rms_radius`, is a list of two, in which None keeps the tabulated value.
    """
    return cast(Budget, one_result("difference", locals()))


@documented
def g_factor(
    ion: IonName,
    *,
    electrons: Whole = None,
    state: Text = None,
    nucleus: Text = None,
    rms_radius: Measured = None,
    nuclear_mass: Measured = None,
    inverse_alpha: Measured = None,
    potential: NameOrFunction = None,
    accuracy: Text = None,
    max_order: int | str | None = None,
    method: Text = None,
    gauge: Text = None,
    contour: Text = None,
    splines: Whole = None,
    max_multipole: Whole = None,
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
) -> Result:
    """The g factor without radiative corrections and recoil: the Dirac value and the electrons' interaction.

    `max_order` is 2, for two-photon exchange; or 0 to 8, or "all". `ion` is written as for `budget`.
    """
    return cast(Result, one_result("g", locals()))


@documented
def energy(
    ion: IonName,
    *,
    electrons: Whole = None,
    state: Text = None,
    nucleus: Text = None,
    rms_radius: Measured = None,
    nuclear_mass: Measured = None,
    inverse_alpha: Measured = None,
    potential: NameOrFunction = None,
    accuracy: Text = None,
    max_order: int | str | None = None,
    unit: Text = None,
    method: Text = None,
    gauge: Text = None,
    contour: Text = None,
    splines: Whole = None,
    max_multipole: Whole = None,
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
) -> Result:
    """The valence electron's energy without its rest mass, in the orders of `g_factor`.

    For a He-like ion, that of the ion less the H-like ground state. Radiative corrections and recoil are not
    included: `budget(ion, of="energy")` has them.
    """
    return cast(Result, one_result("energy", locals()))


@documented
def hyperfine(
    ion: IonName,
    *,
    of: Text = None,
    electrons: Whole = None,
    state: Text = None,
    nucleus: Text = None,
    rms_radius: Measured = None,
    nuclear_mass: Measured = None,
    inverse_alpha: Measured = None,
    potential: NameOrFunction = None,
    accuracy: Text = None,
    max_order: int | str | None = None,
    unit: Text = None,
    air: bool | None = None,
    magnetization: NameOrFunction = None,
    magnetic_radius: Measured = None,
    bohr_weisskopf: Measured = None,
    moment: Measured = None,
    spin: Spin = None,
    method: Text = None,
    gauge: Text = None,
    contour: Text = None,
    splines: Whole = None,
    max_multipole: Whole = None,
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
) -> Result:
    """The magnetic-dipole hyperfine constant A in MHz, and the splitting in meV as `splitting_mev`.

    It has the orders of `g_factor`. Radiative corrections and recoil are not included:
    `budget(ion, of="splitting")` has them.
    """
    return cast(Result, one_result("hfs", locals()))


@documented
def radiative(
    ion: IonName,
    *,
    of: Text = None,
    electrons: Whole = None,
    state: Text = None,
    nucleus: Text = None,
    rms_radius: Measured = None,
    nuclear_mass: Measured = None,
    inverse_alpha: Measured = None,
    potential: NameOrFunction = None,
    accuracy: Text = None,
    max_order: int | str | None = None,
    unit: Text = None,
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
) -> Result:
    """One-loop QED, to all orders in Z alpha: the self-energy and the vacuum polarisation.

    `max_order` is 1, with their screening by the other electrons; 0; or for g and the energy "all".
    """
    return cast(Result, one_result("radiative", locals()))


@documented
def recoil(
    ion: IonName,
    *,
    of: Text = None,
    electrons: Whole = None,
    state: Text = None,
    nucleus: Text = None,
    rms_radius: Measured = None,
    nuclear_mass: Measured = None,
    inverse_alpha: Measured = None,
    potential: NameOrFunction = None,
    accuracy: Text = None,
    max_order: int | str | None = None,
    unit: Text = None,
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
) -> Result:
    """Nuclear recoil, to all orders in Z alpha.

    `max_order` is 1, with the first order in the electrons' interaction; 0; or "all".
    """
    return cast(Result, one_result("recoil", locals()))


@documented
def scan(
    ions: Ions,
    quantity: str = "g",
    *,
    of: Text = None,
    electrons: Whole = None,
    state: Text = None,
    nucleus: Text = None,
    rms_radius: Measured = None,
    nuclear_mass: Measured = None,
    inverse_alpha: Measured = None,
    potential: NameOrFunction = None,
    accuracy: Text = None,
    max_order: int | str | None = None,
    field: Measured = None,
    hyperfine_constant: Measured = None,
    source: Text = None,
    rows: object = None,
    ratio: Measured = None,
    ion_mass: Measured = None,
    unit: Text = None,
    air: bool | None = None,
    magnetization: NameOrFunction = None,
    magnetic_radius: Measured = None,
    bohr_weisskopf: Measured = None,
    moment: Measured = None,
    spin: Spin = None,
    method: Text = None,
    gauge: Text = None,
    contour: Text = None,
    splines: Whole = None,
    max_multipole: Whole = None,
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
) -> Scan[Any]:
    """Many ions in one run: `scan("6..20").to_pandas()`.

    `ions` is a range, a list of ions, a dict or DataFrame of them, or the path of a file that lists them.
    `quantity` is "g", "energy", "hfs", "radiative", "recoil", "two-loop", "budget" or "trap", and takes the
    keywords of its command. All ions are checked before any is computed. One that then fails does not stop
    the others: it warns, and stands in `failures`.
    """
    options = given(locals(), "ions", "quantity")
    command = command_named(quantity)
    if command.not_in_scan:
        raise InputError(command.not_in_scan)
    return delivered_scan(answer(command, listed(ions), options), options)
