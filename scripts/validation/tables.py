"""The tables of the validation page. Each function takes the options of the run, and gives Markdown."""

import math
import tempfile
import tomllib
from pathlib import Path

import boundqed
from boundqed.physics.constants import ELECTRON_MASS_U, INVERSE_ALPHA
from boundqed.physics.levels import LEVELS
from boundqed.reproduce import reproduce_paper
from boundqed.reproduce.comparison import paper
from validation.cells import HEADINGS, Reference, compared, distance, markdown, shown

REFERENCES = tomllib.loads((Path(__file__).parent / "references.toml").read_text(encoding="utf-8"))
SEQUENCES = {1: "H-like", 2: "He-like", 3: "Li-like", 5: "B-like"}
PER_MICRO = 1e6


def g_factors(run):
    ions = [("He-3", 1), ("Ne-20", 1), ("Si-28", 1), ("Sn-118", 1)]
    ions += [("Si-28", 3), ("Ca-40", 3), ("Ar-40", 5), ("Sn-118", 5)]
    budgets = [boundqed.budget(ion, electrons=electrons, **run) for ion, electrons in ions]
    rows = [[_name(budget), *_measured(budget)] for budget in budgets]
    for one, other, electrons in [("Ne-20", "Ne-22", 1), ("Ca-40", "Ca-48", 3)]:
        shift = boundqed.difference(one, other, electrons=electrons, **run)
        rows.append([f"{_name(shift)}−{other}, 10⁻⁹", *_measured(shift, 1e9)])
    return markdown(["ion", *HEADINGS], rows)


def table_iv(run):
    columns = {ion: _table_iv_column(ion, run) for ion in ("Si-28", "Ca-40")}
    headings = ["row", *(heading for ion in columns for heading in (ion, "published", "σ"))]
    names = next(iter(columns.values()))
    return markdown(headings, [[n, *(c for own in columns.values() for c in own[n])] for n in names])


def _table_iv_column(ion, run):
    quoting, computed = (boundqed.budget(ion, source=source, **run) for source in ("published", "computed"))
    own_rows = iter(paper()["table4"][ion])
    column = {}
    for name, row in quoting.terms.items():
        if name == "free electron":
            continue
        if row.origin == "computed":
            text, ours = next(own_rows), row
        else:
            units = round(row.uncertainty * PER_MICRO * 1e4)
            text, ours = f"{row.value * PER_MICRO:.4f}" + f"({units})" * bool(units), computed.terms[name]
        label = "total, quoting" if name == "total" else name
        column[label] = _beside(ours, Reference.printed(text))
        if "left blank" in row.source:
            column[label][1:] = ["blank", ""]
    column["total, computed"] = _beside(computed.total, Reference.printed(paper()["table4"][ion][-1]))
    later = Reference.of_row(computed.other_theory["Kosheleva et al. 2022"], PER_MICRO)
    column["against Kosheleva"] = _beside(computed.total, later)
    return column


def _beside(ours, reference):
    return [shown(ours, PER_MICRO), str(reference), distance(ours, reference, PER_MICRO)]


def photon_exchange(run):
    parts = {"table1": "I, basis limit", "table2": "II, two gauges", "table3": "III, against Z"}
    chosen = ["Si-28", "Ca-40", "Bi-209", "U-238"]
    with tempfile.TemporaryDirectory() as folder:
        report = reproduce_paper(list(parts), chosen, folder, None, run)
    rows = []
    for section in report.sections:
        if section.errors:
            raise boundqed.CalculationError("; ".join(section.errors))
        items = section.comparisons
        ions = ", ".join(dict.fromkeys(item.ion.partition("-")[0] for item in items))
        agreeing = sum(item.verdict(report.accuracy) == "agrees" for item in items)
        largest = max(abs(item.difference) for item in items) * PER_MICRO
        rows.append([parts[section.name], ions, str(len(items)), str(agreeing), f"{largest:.5f}"])
    return markdown(["table", "ions", "comparisons", "agreeing", "largest difference, 10⁻⁶"], rows)


def self_energies(run):
    rows = []
    for entry in REFERENCES["self_energy"]:
        for case, text in entry["values"].items():
            ion, state = case.split()
            options = {"of": entry["of"], "nucleus": entry["nucleus"], "electrons": 1, "state": state}
            result = boundqed.radiative(ion, **options, **run)
            is_g = entry["of"] == "g"
            ours, scale = (
                (result.terms["self_energy"], PER_MICRO) if is_g else (result.scaled["self_energy"], 1)
            )
            nucleus = f"Z={result.ion.z}" if entry["nucleus"] == "point" else ion
            name = f"{'g' if is_g else 'F'}({state}), {nucleus}"
            rows.append([name, *compared(ours, _listed(text, entry), scale)])
    return markdown(["quantity", *HEADINGS], rows)


def lamb_shifts(run):
    entry, rows = REFERENCES["lamb_shift"], []
    for case, text in entry["values"].items():
        ion, state = case.split()
        options = {"electrons": 1, "state": state, "rms_radius": entry["radii"][ion]}
        budget = boundqed.budget(ion, of="energy", unit="hartree", **options, **run)
        rows.append([case, *compared(_lamb_shift(budget), _listed(text, entry))])
    return markdown(["level", *HEADINGS], rows)


def _lamb_shift(budget):
    """In rydberg: the energy less the Dirac value of a point charge and its reduced-mass terms."""
    z, (n, kappa), ratio = budget.ion.z, LEVELS[budget.ion.state], ELECTRON_MASS_U / budget.ion.mass
    square = (z / INVERSE_ALPHA) ** 2
    apparent = (n - abs(kappa) + math.sqrt(kappa**2 - square)) ** 2 + square
    dirac = -2 * z**2 / (apparent * (1 + math.sqrt(1 - square / apparent)))
    return 2 * budget.total - dirac - z**2 * (ratio / apparent - ratio**2 / (n**2 * (1 + ratio)))


def transitions(run):
    rows = []
    for ion, electrons, name in [
        ("U-238", 1, "2p3/2-1s"),
        ("Bi-209", 3, "2p3/2-2s"),
        ("U-238", 3, "2p1/2-2s"),
    ]:
        (line,) = boundqed.lines(ion, electrons=electrons, line=name, unit="eV", **run)
        rows.append([f"{_name(line)} {name.replace('-', '−')}", *_measured(line)])
    return markdown(["line", *HEADINGS], rows)


def line_w(run):
    entry, rows = REFERENCES["line_w"], []
    for ion, texts in entry["values"].items():
        line, in_cm = (boundqed.lines(ion, line="w", unit=unit, **run)[0] for unit in ("eV", "cm-1"))
        level, limit = (Reference.printed(texts[key]) for key in ("level", "limit"))
        to_ev = line.total.value / in_cm.total.value
        theory = boundqed.Term(level.value, math.hypot(level.uncertainty, limit.uncertainty)) * to_ev
        database = Reference(theory.value, theory.uncertainty, shown(theory), entry["source"], False)
        measured = [row for row in (line.experiment, *line.other_experiments.values()) if row is not None]
        for reference in (database, *map(Reference.of_row, measured)):
            rows.append([ion, *compared(line.total, reference)])
    return markdown(["ion", *HEADINGS], rows)


def hyperfine(run):
    options = {"of": "splitting", **run}
    budgets = {
        "H-like, nm": boundqed.budget("209Bi82+", unit="nm", **options),
        "Li-like, meV": boundqed.budget("209Bi80+", unit="meV", **options),
        "specific difference, meV": boundqed.difference(
            "209Bi80+", "209Bi82+", weight=0.16886, unit="meV", **options
        ),
    }
    return markdown(["Bi-209", *HEADINGS], [[name, *_measured(own)] for name, own in budgets.items()])


def _name(budget):
    return f"{SEQUENCES[budget.ion.electrons]} {budget.ion.label}"


def _measured(budget, scale=1):
    return compared(budget.total, Reference.of_row(budget.experiment, scale), scale)


def _listed(text, entry):
    return Reference.printed(text, entry["source"], "read" not in entry)


TABLES = {
    table.__name__.replace("_", "-"): table
    for table in (
        table_iv,
        self_energies,
        lamb_shifts,
        g_factors,
        line_w,
        transitions,
        hyperfine,
        photon_exchange,
    )
}
