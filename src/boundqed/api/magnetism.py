"""The spin and the moment of a hyperfine calculation, and the splitting that follows from A."""

from dataclasses import replace
from fractions import Fraction

from boundqed.errors import InputError
from boundqed.inputs.options import Choices
from boundqed.nuclides.table import Nuclide, mass_numbers, nuclide
from boundqed.physics.problem import LEVELS
from boundqed.results.records import Ion, Settings


def with_magnetism(ion: Ion, isotope: Nuclide, choices: Choices) -> Ion:
    spin = choices.spin or isotope.spin
    if spin == 0 or (isotope.spin == 0 and choices.moment is None):
        raise InputError(
            f"{isotope.label} has nuclear spin 0, and so no hyperfine splitting. "
            f"{magnetic_isotopes(isotope)}For an excited nucleus, give both --spin and --moment."
        )
    if spin is None:
        raise InputError(
            f"The nuclear spin of {isotope.label} is not in the table: give --spin and --moment."
        )
    if choices.moment:
        return replace(
            ion,
            spin=spin,
            moment=choices.moment[0],
            moment_uncertainty=choices.moment[1],
            moment_source="your input",
            moment_sign_known=True,
        )
    if isotope.moment is None:
        raise InputError(
            f"The magnetic moment of {isotope.label} is not in the table. {magnetic_isotopes(isotope)}"
            "To use your own, give --moment in nuclear magnetons."
        )
    if isotope.spin is not None and spin != isotope.spin:
        raise InputError(
            f"The tabulated moment of {isotope.label} belongs to spin {Fraction(isotope.spin)}; "
            f"for spin {Fraction(spin)}, give --moment too."
        )
    return replace(
        ion,
        spin=spin,
        moment=isotope.moment,
        moment_uncertainty=isotope.moment_uncertainty,
        moment_source=isotope.moment_source,
        moment_sign_known=isotope.moment_sign_known,
    )


def magnetic_isotopes(isotope: Nuclide) -> str:
    others = [nuclide(isotope.z, a) for a in mass_numbers(isotope.z)]
    closest = sorted((n for n in others if n.moment and n.spin), key=lambda n: (abs(n.a - isotope.a), -n.a))[
        :2
    ]
    return f"Nearest with a known moment: {', '.join(n.label for n in closest)}. " if closest else ""


def hyperfine_interval(ion: Ion, spin: float, settings: Settings) -> tuple[float, list[str]]:
    """E(F = I + j) - E(F = |I - j|) in units of A, from E(F) = A F (F + 1) / 2 + constant; and its notes."""
    j = abs(LEVELS[ion.state].kappa) - 0.5
    upper, lower = Fraction(spin + j), Fraction(abs(spin - j))
    notes = [f"The splitting is E(F = {upper}) - E(F = {lower})."]
    if j > 0.5 and spin > 0.5:
        notes.append("Only the magnetic dipole is included, not the electric quadrupole.")
    if settings.magnetization == "point":
        notes.append("A point dipole leaves out the Bohr-Weisskopf effect: see the magnetization 'ball'.")
    if ion.moment and ion.moment_uncertainty:
        relative = ion.moment_uncertainty / abs(ion.moment)
        notes.append(f"The moment's own relative uncertainty, {relative:.1e}, is not in that of the orders.")
    return float(upper * (upper + 1) - lower * (lower + 1)) / 2, notes
