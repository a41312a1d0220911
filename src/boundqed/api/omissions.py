"""What a result of one group of effects says about the others."""

from math import hypot, log, pi

from boundqed.budgets.subject import Subject
from boundqed.effects.contract import RADIATIVE, STRUCTURE
from boundqed.inputs.commands import Command
from boundqed.nuclides.table import nuclide
from boundqed.physics.fields import MagnetizedBall

_WHAT = {
    "g": "This is the electronic structure. Radiative corrections (also the free electron's anomaly)",
    "energy": "The valence electron's energy without its rest mass. Radiative corrections (self-energy and "
    "vacuum polarisation)",
    "hfs": "Radiative corrections (self-energy and vacuum polarisation)",
}
_MAGNETIC_LOOP = (
    "'Wichmann-Kroll' is the electric loop beyond Uehling's, and 'magnetic loop' the magnetic one, less the "
    "moment that it adds to the nucleus's."
)


def omissions(command: Command, subject: Subject) -> list[str]:
    observable, of = subject.problem.observable, subject.scale.of
    whole = "'boundqed budget'" if of == "g" else f"'boundqed budget --of {of}'"
    if command.group is not STRUCTURE:
        anomaly = command.group is RADIATIVE and observable.field
        free = "The self-energy includes the free electron's anomaly of first order. " if anomaly else ""
        loops = [_MAGNETIC_LOOP] * (command.group is RADIATIVE and observable.nuclear)
        return [f"{free}This is one effect alone: {whole} has them all.", *loops]
    complete = subject.ion.electrons == 1 or subject.approach.max_order == "all"
    rest = " and recoil" if complete else ", recoil and higher orders"
    notes = [f"{_WHAT[command.name]}{rest} are not included: {whole} adds them."]
    return notes + _of_hyperfine(subject, complete) if observable.nuclear else notes


def _of_hyperfine(subject: Subject, complete: bool) -> list[str]:
    """One loop is (alpha / pi) [1/2 + pi Z alpha (ln 2 - 5/2)] of an s state's value, at leading orders."""
    from boundqed.physics.magnetization import bohr_weisskopf  # it loads NumPy

    ion, nucleus = subject.ion, subject.problem.nucleus
    sizes = {
        "radiative corrections": nucleus.alpha / pi * hypot(0.5, pi * nucleus.coupling * (log(2) - 2.5)),
        "recoil": 3 / nuclide(ion.z, ion.a).mass,
    }
    if not subject.problem.magnetic_radius:
        sizes["the Bohr-Weisskopf effect, which a point dipole lacks,"] = bohr_weisskopf(
            nucleus, MagnetizedBall()
        )
    if not complete:
        assert subject.approach.max_order != "all"
        sizes["higher orders"] = min((ion.electrons / ion.z) ** (subject.approach.max_order + 1), 1.0)
    listed = "; ".join(
        f"{name} {size:.0e}".replace("e-0", "e-").replace("e+00", "") for name, size in sizes.items()
    )
    notes = [f"As fractions of the total, those are up to about: {listed}. No parenthesis here covers them."]
    if ion.moment and ion.moment_uncertainty:
        relative = ion.moment_uncertainty / abs(ion.moment)
        notes.append(f"The moment's own relative uncertainty, {relative:.1e}, is not in that of the orders.")
    return notes
