"""The terms of a scan against Z, against the radius, or setting by setting."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from boundqed.results.records import ResultRecord, Term
from boundqed.results.views import wording
from boundqed.results.views.grouping import all_keys, parts_of
from boundqed.results.views.plots import canvas


class Abscissa:
    """What changes along a scan, and the curves into which the other differences divide it."""

    def __init__(self, records: Sequence[wording.AnyRecord]) -> None:
        ions, labels = [record.ion for record in records], canvas.curve_labels(records)
        self._ticks: list[str] = []
        self.places: Sequence[float]
        if len({ion.z for ion in ions}) > 1:
            self._name, self.places = "$Z$", [ion.z for ion in ions]
        elif len({ion.rms_radius_fm for ion in ions}) > 1:
            self._name, self.places = "rms radius / fm", [ion.rms_radius_fm for ion in ions]
        else:
            self._name, self.places = "", range(len(ions))
            self._ticks = [canvas.plain(label or f"no. {n}", 14) for n, label in enumerate(labels, 1)]
            labels = [""] * len(labels)
        self.line_style = "none" if self._ticks else "-"
        self.curves: dict[str, list[int]] = {label: [] for label in labels}
        for n in sorted(range(len(ions)), key=self.places.__getitem__):
            self.curves[labels[n]].append(n)

    def finish(self, axes: Axes, legend: bool = True) -> None:
        axes.set_xlabel(self._name)
        if self._ticks:
            axes.set_xticks(self.places, self._ticks, fontsize="small", rotation=30, ha="right")
        canvas.finish(axes, integers=self._name == "$Z$", legend=legend)


def terms_of_scan(records: Sequence[ResultRecord]) -> Figure:
    first, abscissa = records[0], Abscissa(records)
    keys = parts_of("", all_keys([record.terms for record in records]))
    if "zeroth_order" in keys:  # it would dwarf the rest of the total
        nonzero = {key for record in records for key, term in record.terms.items() if term != 0}
        keys = [key for key in keys if key in nonzero - {"zeroth_order", "total"}] or ["total"]
    columns = len(keys) if len(keys) <= 3 else 2 if len(keys) == 4 else 3
    rows = -(-len(keys) // columns)
    shared = "" if any(canvas.curve_labels(records)) else f"{first.ion.state}; {wording.method_text(first)}"
    figure = canvas.new_figure(max(4.5 * columns, 7), 0.8 + 3.3 * rows, wording.title(records), shared)
    for place, key in enumerate(keys, 1):
        _term(figure.add_subplot(rows, columns, place), records, key, abscissa, legend=place == 1)
    return figure


def _term(axes: Axes, records: Sequence[ResultRecord], key: str, abscissa: Abscissa, legend: bool) -> None:
    terms, label = _ordinates(records, key)
    for n, (name, members) in enumerate(abscissa.curves.items()):
        points = [(abscissa.places[i], terms[i].value, terms[i].uncertainty) for i in members if i in terms]
        x, y, error = zip(*points, strict=True) if points else ((), (), ())
        axes.errorbar(
            x,
            y,
            error,
            marker=canvas.marker(n),
            markersize=4,
            linewidth=1,
            linestyle=abscissa.line_style,
            label=canvas.plain(name),
        )
    axes.set_ylabel(label)
    axes.set_title(canvas.plain(wording.term_name(key, wording.naming(records))), fontsize="medium")
    abscissa.finish(axes, legend)


def _ordinates(records: Sequence[ResultRecord], key: str) -> tuple[dict[int, Term], str]:
    """By its place in the scan, each record's term in the form that is smooth in Z; and that form's name."""
    first = records[0]
    having = {n: record for n, record in enumerate(records) if key in record.terms}
    scaled = {n: record.scaled[key] for n, record in having.items() if record.scaled and key in record.scaled}
    if len(scaled) == len(having):
        return scaled, "$" + wording.scaled_name(first).replace(" alpha", r"\alpha") + "$"
    if first.quantity == "hfs" and key != "total":  # A jumps with the moment from one nucleus to the next
        ratios = {n: record.terms[key] / record.terms["zeroth_order"].value for n, record in having.items()}
        return ratios, "term / zeroth order"
    terms = {n: record.terms[key] * canvas.scale(first) for n, record in having.items()}
    return terms, f"${canvas.symbol(first)}$ / {canvas.unit(first)}"
