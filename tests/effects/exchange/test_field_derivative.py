"""Each term of the tuned engine is the paper's energy expression, or its derivative by the field."""

import numpy as np
import pytest
from engine import exchange_problem
from plain_diagrams import InField, counterterms

from boundqed.effects.exchange.assembly import Results
from boundqed.effects.exchange.contour.paths import Quadrature, mid_line_rule
from boundqed.effects.exchange.setting import last_low_multipole, prepared
from boundqed.effects.exchange.tasks import FewElectronTask, PartialWaveTask
from boundqed.effects.names import TermId
from boundqed.physics.dirac.atom import Atom
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.system import Grids

BISMUTH = Nucleus(83, "fermi", 5.5211)  # reducible terms are large here, so that no mistake hides
SPLINES, NODES = 20, Quadrature(3, 13, 10.0)


def tuned_terms(problem, splines=SPLINES, nodes=NODES):
    """Every term in one small basis, summed over the multipoles that hold the reducible parts."""
    grids = Grids(41)
    ion = prepared(problem, grids)
    ion.orbitals = ion.low_multipoles(splines)
    ranks = range(last_low_multipole(problem.configuration) + 1)
    tasks = {"few": FewElectronTask(problem, grids, 2, cost=0)}
    tasks[2] = PartialWaveTask(problem, grids, tuple(ranks), splines, nodes, cost=0)
    results = Results(list(tasks), [task.run() for task in tasks.values()])
    terms = {term.key: values.sum() for term, values in results.few_electron().items()}
    for part in ("direct", "exchange"):
        for name in (f"two_photon.{part}.irreducible", f"two_photon.{part}.reducible"):
            terms[name] += results.integrals(TermId.parse(name), ranks, 2)[0].sum()
    terms["reducible"] = sum(value for name, value in terms.items() if name.endswith(".reducible"))
    return ion, terms


def plain_energies(ion, field, nodes=NODES):
    atom, photon = ion.orbitals
    plain = InField(atom, photon, ion.configuration, field, last_low_multipole(ion.problem.configuration))
    delta = atom.energy(plain.valence_level) - atom.energy(plain.core_level)
    y, dy = mid_line_rule(delta, nodes)
    parts = plain.two_electron(delta / 2, y, dy, nodes.cut_nodes) | {"three_electron": plain.three_electron()}
    terms = {"zeroth_order": plain.v.energy, "one_photon": plain.one_photon()}
    for part, (irreducible, reducible, _) in parts.items():
        terms |= {f"two_photon.{part}.irreducible": irreducible, f"two_photon.{part}.reducible": reducible}
    terms["reducible"] = sum(values[2] for values in parts.values())
    return terms


def field_derivative(ion, energies, step):
    above, below = energies(step), energies(-step)
    return {name: ion.problem.observed([0.0, (above[name] - below[name]) / (2 * step)]) for name in above}


@pytest.mark.parametrize(
    ("observable", "state", "gauge", "potential"),
    [
        ("g", "2s", "feynman", "coulomb"),
        pytest.param("g", "2p1/2", "coulomb", "coulomb", marks=pytest.mark.slow),
        pytest.param("hfs-ball", "2s", "coulomb", "kohn-sham", marks=pytest.mark.slow),
        pytest.param("g", "2p3/2", "feynman", "coulomb", marks=pytest.mark.slow),
    ],
)
def test_each_term_is_the_field_derivative_of_its_energy(observable, state, gauge, potential):
    ion, tuned = tuned_terms(exchange_problem(BISMUTH, observable, state, potential, gauge=gauge))
    # Rounding wants a large step. A p state wants a small one, since the field mixes its fine structure.
    plain = field_derivative(ion, lambda field: plain_energies(ion, field), 4e-6 if state == "2s" else 1e-6)
    plain["one_photon"] += tuned.get("one_photon.counterterm", 0.0)
    scale = abs(tuned["two_photon.exchange.irreducible"])
    # Terms in 1 / eta cancel in this one, which leaves rounding divided by the square of the field.
    assert tuned["reducible"] == pytest.approx(plain.pop("reducible"), abs=3e-4 * scale)
    for name, value in plain.items():
        assert tuned[name] == pytest.approx(value, rel=1e-6, abs=2e-5 * scale), name


@pytest.mark.parametrize("state", ["2s", "2p1/2"])
def test_energies_are_the_printed_formulas(state):
    ion, tuned = tuned_terms(exchange_problem(BISMUTH, "energy", state))
    for name, value in plain_energies(ion, 0.0).items():
        assert tuned[name] == pytest.approx(ion.problem.observed([value]), abs=1e-8), name


@pytest.mark.parametrize("state", ["2s", "2p3/2"])
def test_counterterms_are_field_derivatives(state):
    ion, tuned = tuned_terms(
        exchange_problem(BISMUTH, "g", state, "dirac-slater"), nodes=Quadrature(2, 2, 10.0)
    )
    atom, photon = ion.orbitals
    screening = ion.screening(atom.splines.r)

    def slope(function, step):
        """Five points allow steps large enough that one difference inside another survives rounding."""
        return (8 * (function(step) - function(-step)) - function(2 * step) + function(-2 * step)) / (
            12 * step
        )

    def energies(field):
        def with_less_screening(share):
            weaker = Atom(atom.splines, atom.potential - share * screening, 0.0, atom.probe)
            return InField(weaker, photon, ion.configuration, field, 3)

        first, twice = counterterms(with_less_screening(0.0), screening)
        return np.array([first, twice + slope(lambda share: with_less_screening(share).one_photon(), 0.2)])

    ours = [tuned["one_photon.counterterm"], tuned["two_photon.counterterm"]]
    assert ours == pytest.approx(ion.problem.observed([0.0, slope(energies, 4e-6)]), rel=3e-6)
