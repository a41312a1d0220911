"""The terms of a scan against Z, against the radius, or setting by setting."""

from collections.abc import Sequence
from functools import partial
from typing import Any, get_args

from matplotlib.axes import Axes

from boundqed.results.records import Quantity, ResultRecord, Term
from boundqed.results.views import wording
from boundqed.results.views.grouping import all_keys, parts_of
from boundqed.results.views.plots import labels, marks
from boundqed.results.views.plots.panels import Panel, name_of


class Abscissa:
    """What changes along a scan, and the curves into which the other differences divide it."""

    def __init__(self, records: Sequence[wording.AnyRecord]) -> None:
        ions, names = [record.ion for record in records], labels.curve_labels(records)
        self._ticks: list[str] = []
        self.places: Sequence[float]
        if len({ion.z for ion in ions}) > 1:
            self._name, self.places = "$Z$", [ion.z for ion in ions]
        elif len({ion.rms_radius_fm for ion in ions}) > 1:
            self._name, self.places = "Nuclear rms radius (fm)", [ion.rms_radius_fm for ion in ions]
        else:
            self._name, self.places = "", range(len(ions))
            self._ticks = [labels.plain(name or f"no. {n}", 14) for n, name in enumerate(names, 1)]
            if len(ions) == 1:
                self._ticks = [labels.ion(ions[0])]
            names = [""] * len(names)
        self.curves: dict[str, list[int]] = {name: [] for name in names}
        for n in sorted(range(len(ions)), key=self.places.__getitem__):
            self.curves[names[n]].append(n)
        self.shared = ""  # what all the ions have in common
        if len({(ion.electrons, ion.state) for ion in ions}) == 1:
            one_nuclide = len({ion.label for ion in ions}) == 1
            whose = labels.ion(ions[0]) if one_nuclide else wording.sequence(ions[0])
            self.shared = f"{whose}, {labels.plain(ions[0].state)}"

    def style(self, index: int) -> dict[str, Any]:
        """Settings have no order, so their points are not joined."""
        return marks.curve(index) | ({"linestyle": "none"} if self._ticks else {})

    def finish(self, axes: Axes) -> None:
        axes.set_xlabel(self._name)
        if self._ticks:
            axes.set_xticks(self.places, self._ticks, rotation=30, ha="right", rotation_mode="anchor")
            axes.set_xlim(-0.5, len(self._ticks) - 0.5)
        elif self._name == "$Z$":
            marks.whole_numbers(axes)


def terms_of_scan(records: Sequence[ResultRecord]) -> list[Panel]:
    abscissa = Abscissa(records)
    nonzero = {key for r in records for key, term in r.terms.items() if term.value or term.uncertainty}
    keys = [key for key in parts_of("", all_keys([record.terms for record in records])) if key in nonzero]
    if "zeroth_order" in keys:  # it would dwarf the rest of the total
        keys = [key for key in keys if key not in ("zeroth_order", "total")]
    methods = {labels.method(record) for record in records}
    note = "\n".join([abscissa.shared, *(methods if len(methods) == 1 else [])]).strip()
    return [
        Panel(name_of(key), partial(_term, records, key, abscissa), note, 2.2) for key in keys or ["total"]
    ]


def _term(records: Sequence[ResultRecord], key: str, abscissa: Abscissa, axes: Axes) -> None:
    terms, label = _ordinates(records, key)
    for n, (name, members) in enumerate(abscissa.curves.items()):
        points = [(abscissa.places[i], terms[i].value, terms[i].uncertainty) for i in members if i in terms]
        if points:
            x, y, error = zip(*points, strict=True)
            axes.errorbar(x, y, error, label=labels.plain(name, 24), **abscissa.style(n))
    name = labels.axis(labels.plain(wording.term_name(key, wording.naming(records)), 26))
    axes.set_ylabel(name + (",\n" if len(name) > 16 else ", ") + label)
    abscissa.finish(axes)


def _ordinates(records: Sequence[ResultRecord], key: str) -> tuple[dict[int, Term], str]:
    """By its place in the scan, each record's term in the form that is smooth in Z; and that form's name."""
    first = records[0]
    having = {n: record for n, record in enumerate(records) if key in record.terms}
    scaled = {n: record.scaled[key] for n, record in having.items() if record.scaled and key in record.scaled}
    if len(scaled) == len(having):
        return scaled, "$" + wording.scaled_name(first).replace(" alpha", r"\alpha") + "$"
    if first.quantity == "hfs" and key != "total":  # A jumps with the moment from one nucleus to the next
        ratios = {n: record.terms[key] / record.terms["zeroth_order"].value for n, record in having.items()}
        return ratios, "over zeroth order"
    terms = {n: record.terms[key] * labels.scale(first) for n, record in having.items()}
    return terms, labels.axis(
        labels.symbol(first, change=key != "total" or first.quantity not in get_args(Quantity)),
        labels.unit(first),
    )
