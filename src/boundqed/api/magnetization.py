"""From the user's choices to a model of the nucleus's magnetisation, and to how well that is known.

Every doubt is expressed as one of epsilon, the fraction that the magnetisation takes off the 1s value.
"""

from dataclasses import replace
from math import hypot
from typing import NamedTuple

from boundqed.api.magnetism import has_odd_nucleon
from boundqed.coefficients import coefficient, factor
from boundqed.errors import InputError
from boundqed.inputs.options import Choices
from boundqed.physics.fields import Dipole, MagnetizedBall, MagnetizedShell, PointDipole
from boundqed.physics.magnetization import (
    SingleParticle,
    bohr_weisskopf,
    odd_nucleon,
    rescaled,
    tabulate_profile,
)
from boundqed.physics.nucleus import Nucleus
from boundqed.results.records import Ion

_ZEMACH = (36 / 35) / (36 / 35 - 3 / 4)  # a light ball's whole size effect, over that of its magnetisation
_ODD_FRACTION = 20  # times a ball's
_STEP = 1e-3


class Magnetization(NamedTuple):
    field: Dipole
    ion: Ion
    warnings: list[str]


def magnetized(name: object, ion: Ion, nucleus: Nucleus, choices: Choices, whole: bool) -> Magnetization:
    """Only a `whole` budget has the uncertainty of the model; any result has that of the user's numbers."""
    (radius, of_radius), warnings = choices.magnetic_radius or (None, None), []
    model, words = _model(name, ion, radius)
    if isinstance(model, PointDipole) and (radius or choices.bohr_weisskopf):
        raise InputError(
            "A point dipole has no radius and no Bohr-Weisskopf effect; choose another magnetization."
        )
    if radius and not isinstance(model, MagnetizedBall):
        raise InputError("Your own profile has its radius in it; leave out the magnetic radius.")
    field, fraction, doubts = model, bohr_weisskopf(nucleus, model), []
    if choices.bohr_weisskopf:
        (fraction, given), usual = choices.bohr_weisskopf, bohr_weisskopf(nucleus, MagnetizedBall())
        field, words, doubts = rescaled(nucleus, model, fraction), "your input", [given or 0.0]
        if abs(fraction) > _ODD_FRACTION * usual:
            warnings.append(f"The Bohr-Weisskopf fraction {fraction:g} is far from a ball's, {usual:.2g}.")
    else:
        if radius and of_radius and isinstance(model, MagnetizedBall):
            more, less = (replace(model, rms_fm=radius * (1 + step)) for step in (_STEP, -_STEP))
            change = bohr_weisskopf(nucleus, more) - bohr_weisskopf(nucleus, less)
            doubts.append(change / (2 * _STEP * radius) * of_radius)
        if whole:
            doubts += [*_of_the_model(ion, nucleus, model, bool(radius)), _of_moving_nucleons(ion, nucleus)]
    described = replace(
        ion,
        magnetic_radius_fm=radius,
        magnetic_radius_uncertainty_fm=of_radius,
        bohr_weisskopf=fraction,
        bohr_weisskopf_uncertainty=hypot(*doubts) or None,
        bohr_weisskopf_source=words,
    )
    return Magnetization(field, described, warnings)


def _model(name: object, ion: Ion, radius: float | None) -> tuple[Dipole, str]:
    if callable(name):
        return tabulate_profile(name), "your profile"
    if name != "single-particle":
        model = {"point": PointDipole(), "ball": MagnetizedBall(radius), "shell": MagnetizedShell(radius)}[
            str(name)
        ]
        return model, "the model"
    if not has_odd_nucleon(ion.a, ion.spin):
        raise InputError(
            f"The single-particle model needs one odd nucleon, so an odd mass number and a half-integer "
            f"spin; for {ion.label} choose the magnetization 'ball' or 'shell'."
        )
    assert ion.spin and ion.moment
    nucleon = odd_nucleon(ion.z, ion.spin, ion.moment)
    return SingleParticle(radius, nucleon.orbital_share), f"an odd {nucleon.kind} with l = {nucleon.ell}"


def _of_the_model(ion: Ion, nucleus: Nucleus, model: Dipole, has_radius: bool) -> list[float]:
    """The best model is good to a share of its own effect, or of a ball's where its parts cancel. Any other
    is off besides by its distance from that one."""
    own, ball = bohr_weisskopf(nucleus, model), bohr_weisskopf(nucleus, MagnetizedBall())
    if has_radius and isinstance(model, MagnetizedBall) and not isinstance(model, SingleParticle):
        one, other = (
            bohr_weisskopf(nucleus, kind(model.rms_fm)) for kind in (MagnetizedBall, MagnetizedShell)
        )
        return [one - other]
    if not has_odd_nucleon(ion.a, ion.spin):
        return [factor("magnetization", "odd_odd") * ball * hypot(1, _cancellation(ion)), own - ball]
    assert ion.moment
    best, mirrored = (
        bohr_weisskopf(nucleus, _model("single-particle", replace(ion, moment=moment), None)[0])
        for moment in (ion.moment, ion.moment if ion.moment_sign_known else -ion.moment)
    )
    distance = 0.0 if isinstance(model, SingleParticle) else own - best
    return [factor("magnetization", "single_particle") * max(abs(best), ball), distance, mirrored - best]


def _of_moving_nucleons(ion: Ion, nucleus: Nucleus) -> float:
    """The electron follows each proton, which no static profile describes (Low, Phys. Rev. 77, 361 (1950)).

    That is of the size of one proton's share of the whole size effect, for each odd nucleon's free moment.
    """
    share = _ZEMACH * bohr_weisskopf(nucleus, MagnetizedBall()) / ion.z * (1 - 1 / ion.a)
    return factor("magnetization", "moving_nucleons") * share * _cancellation(ion)


def _cancellation(ion: Ion) -> float:
    """The sizes of the odd nucleons' free moments, over the nucleus's."""
    kinds = (
        ["proton" if ion.z % 2 else "neutron"] if has_odd_nucleon(ion.a, ion.spin) else ["proton", "neutron"]
    )
    assert ion.moment
    return sum(abs(coefficient("nucleon_moment", kind)) for kind in kinds) / abs(ion.moment)
