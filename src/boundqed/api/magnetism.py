"""The spin and the moment of a hyperfine calculation."""

from dataclasses import replace
from fractions import Fraction

from boundqed.errors import InputError
from boundqed.inputs.options import Choices
from boundqed.nuclides.table import Nuclide, mass_numbers, nuclide
from boundqed.results.records import Ion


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


def has_odd_nucleon(mass_number: int, spin: float | None) -> bool:
    return mass_number % 2 == 1 and (spin or 0.0) % 1 == 0.5
