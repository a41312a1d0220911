"""What a journal prints above and below a table: sentences about the physics, none about the program."""

import re
from collections.abc import Sequence

from boundqed.inputs.units import WAVELENGTHS
from boundqed.results.records import Ion, LineRecord
from boundqed.results.views import wording
from boundqed.results.views.notation import spin_text
from boundqed.results.views.wording import AnyRecord

_MOST_LISTED = 6  # nuclei
_CHARGES = {"fermi": "a Fermi distribution", "sphere": "a uniform sphere", "point": "a point"}
_METHODS = {
    "mbpt": "many-body perturbation theory",
    "mbpt-neg": "many-body perturbation theory with negative-energy states",
}
# Saved results bring their notes with them, so advice is known by its words.
_ADVICE = re.compile(
    r"(?<!\S)--[a-z]|'boundqed |formats csv and json|raise the accuracy|confirm that by|Is its unit right"
    r"|At quick accuracy|Your (rows? |['\"])|None of your|These rows have no parts"
)
_CLAUSE = re.compile(r" [a-z]+ [a-z]+ ")  # and not the list of ions that a note concerns
_IMPERSONAL = {
    "from your input": "as adopted here",
    "your input": "this work",
    "your profile": "the profile adopted here",
    "Your frequency ratio": "The frequency ratio",
}


def caption(opening: str, records: Sequence[AnyRecord], unit: str = "", inputs: bool = True) -> str:
    """`opening` has {} for what was computed. With `inputs` the nuclei and the method follow."""
    first = opening.format(_subject(records), ions=_whose(records))
    first += f", in {'units of ' * unit[0].isdigit()}{unit}" if unit else ""
    sentences = [first, *([*_nuclei(records), *_method(records)] if inputs else [])]
    return impersonal(" ".join(f"{sentence}." for sentence in sentences))


def impersonal(text: str) -> str:
    for personal, plain in _IMPERSONAL.items():
        text = text.replace(personal, plain)
    return text


def without_advice(note: str) -> str:
    """A sentence with advice goes, but for what it states before a colon."""
    kept = []
    for sentence in re.split(r"(?<=[.?]) (?=[A-Z'])", note):
        if advice := _ADVICE.search(sentence):
            stated = sentence[: advice.start()].rpartition(": ")[0]
            kept += [f"{stated}."] * bool(_CLAUSE.search(stated))
        else:
            kept.append(sentence)
    return impersonal(" ".join(kept))


def _subject(records: Sequence[AnyRecord]) -> str:
    first = records[0]
    name = "wavelength" if first.unit in WAVELENGTHS else "energy"
    if isinstance(first, LineRecord):
        lines = {wording.line_title(record) for record in records if isinstance(record, LineRecord)}
        which = f"the line {lines.pop()}" if len(lines) == 1 else "lines"
        return f"the {name} of {which} in {_whose(records)}"
    name = "wavelength of the " * (first.unit in WAVELENGTHS) + wording.observable_name(records)
    if not (other := wording.subtracted(first)):
        return f"the {name} of {_whose(records)}"
    if len(records) > 1:
        return f"differences in the {name} of {_whose(records, states=False)}"
    return f"the {name} of {_whose(records)} less {wording.weight_text(first)}that of {_ion(other)}"


def _ion(ion: Ion, state: bool = True) -> str:
    return (
        f"the {wording.state_title(ion)} state of " * state
        + f"{wording.sequence(ion)} {wording.charged(ion)}"
    )


def _whose(records: Sequence[AnyRecord], states: bool = True) -> str:
    ions = [record.ion for record in records]
    states = (
        states
        and not isinstance(records[0], LineRecord)
        and len({wording.state_title(ion) for ion in ions}) == 1
    )
    if len(set(map(wording.charged, ions))) == 1:
        return _ion(ions[0], states)
    return f"the {wording.state_title(ions[0])} state of " * states + wording.sequences(records)


def _nuclei(records: Sequence[AnyRecord]) -> list[str]:
    ions = [ion for record in records for ion in wording.ions_of(record)]
    several = len({ion.label for ion in ions}) > 1

    def each(values: Sequence[tuple[Ion, str]]) -> list[str]:
        return list(dict.fromkeys(text + f" for {ion.label}" * several for ion, text in values))

    models = dict.fromkeys(_CHARGES.get(ion.nucleus, ion.nucleus) for ion in ions)
    sentences = [f"The nuclear charge is taken as {' or '.join(models)}"]
    radii = each([(ion, f"{wording.radius(ion)} fm") for ion in ions if ion.rms_radius_fm])
    if 0 < len(radii) <= _MOST_LISTED:
        sources = "; ".join(dict.fromkeys(ion.radius_source for ion in ions if ion.rms_radius_fm))
        sentences[0] += f" with an rms radius of {wording.listed(radii)}, from {sources}"
    magnetic = [ion for ion in ions if ion.moment is not None]
    moments = each(
        [(i, f"{wording.magnetic_moment(i)} mu_N (spin {spin_text(i.spin or 0)})") for i in magnetic]
    )
    if 0 < len(moments) <= _MOST_LISTED:
        sources = "; ".join(dict.fromkeys(str(ion.moment_source) for ion in magnetic))
        sentences.append(f"The nuclear magnetic moment is {wording.listed(moments)}, from {sources}")
        fractions = each([(ion, str(wording.fraction(ion))) for ion in ions if ion.bohr_weisskopf])
        if fractions:
            sentences.append(f"The Bohr-Weisskopf correction of the 1s state is {wording.listed(fractions)}")
        elif {record.settings.magnetization for record in records} == {"point"}:
            sentences.append("It is taken as a point dipole")
    return sentences


def _method(records: Sequence[AnyRecord]) -> list[str]:
    """What all share. One electron has neither a screening potential nor photon exchange."""
    settings = [r.settings for r in records if any(ion.electrons > 1 for ion in wording.ions_of(r))]
    sentences = []
    if len(potentials := {own.potential for own in settings}) == 1:
        name = potentials.pop()
        start = "a model screening" if name == "custom" else f"the {name.title()}"
        sentences.append(f"The electrons' interaction is expanded about {start} potential")
    if len(methods := {(own.method, own.gauge) for own in settings}) == 1:
        method, gauge = methods.pop()
        if method and gauge:
            sentences.append(
                f"Photon exchange is treated in {_METHODS.get(method, 'QED')}, in the {gauge.title()} gauge"
            )
    if len(alphas := set(map(wording.own_alpha, records))) == 1 and (alpha := alphas.pop()):
        sentences.append(f"The inverse fine-structure constant is taken as {alpha}")
    return sentences
