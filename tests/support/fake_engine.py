"""An instant stand-in for the physics, for tests of what lies above it. Its numbers mean nothing."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pytest

from boundqed.cli import main
from boundqed.effects import EFFECTS
from boundqed.effects.contract import Effect, Estimate, Outcome
from boundqed.effects.names import ACROSS, GAP, ONE_PHOTON, ZEROTH_ORDER, ErrorSource, TermId
from boundqed.errors import AccuracyError, InputError
from boundqed.physics.constants import ELECTRON_MASS_U
from boundqed.physics.parameters import Parameter

SHARES = {"direct": (1.5, -0.125), "exchange": (0.25, -0.125), "three_electron": (-0.75, 0.25)}


def outcome(terms, slopes=None, convergence=None):
    """From terms and slopes by the radius, both by their keys."""
    slopes = {
        TermId(key): {Parameter.RADIUS: Estimate(s, 1e-3 * abs(s))} for key, s in (slopes or {}).items()
    }
    return Outcome({TermId.parse(key): term for key, term in terms.items()}, slopes, convergence or {})


def outcome_of(problem, approach):
    z, extended = problem.nucleus.z, problem.nucleus.model != "point"
    radius = problem.nucleus.rms_radius_fm if extended else 0.0
    slopes = {"zeroth_order": 8e-10, "one_photon": -2e-10}
    terms = {
        "zeroth_order": Estimate(2 - 8.9e-6 * z**2 + 8e-10 * radius, 1.234e-14),
        "one_photon": Estimate(2.3e-5 * z - 2e-10 * radius, 2.345e-12),
    }
    if not problem.configuration.core or not approach.reaches(1):
        return outcome({"zeroth_order": terms["zeroth_order"]}, {"zeroth_order": 8e-10} if extended else {})
    two_photon = -6.82e-6 - 3e-10 * z**2
    if approach.reaches(2):
        terms["two_photon"], slopes["two_photon"] = Estimate(two_photon, 6.789e-11), 1e-12
    if approach.reaches(2):
        for name, shares in SHARES.items():
            terms[f"two_photon.{name}"] = Estimate(sum(shares) * two_photon, 3.456e-11)
            for part, share in zip(("irreducible", "reducible"), shares, strict=True):
                terms[f"two_photon.{name}.{part}"] = Estimate(share * two_photon, 1.789e-11)
    if problem.potential != "coulomb":
        terms |= {f"{order}.counterterm": Estimate(1e-6, 1.1e-12) for order in ("one_photon", "two_photon")}
    orders = ["zeroth_order", "one_photon", "two_photon"]
    terms = dict(sorted(terms.items(), key=lambda item: orders.index(item[0].partition(".")[0])))
    convergence = {
        "splines": [30, 40, 50],
        "max_multipole": 4,
        "partial_waves": {key: [term.value / 2 ** (j + 1) for j in range(5)] for key, term in terms.items()},
        "by_basis": {key: [term.value * (1 - n**-3) for n in (30, 40, 50)] for key, term in terms.items()},
        "error_budget": {key: {"basis": term.uncertainty} for key, term in terms.items()},
    }
    return outcome(terms, slopes if extended else {}, convergence)


# How far each start moves a sum, in units of the stand-in's own scale.
START = {"coulomb": 0.0, "kohn-sham": 1.0, "core-hartree": 1.25}
OF_THE_OPERATOR = -4e-9  # of one loop's first order


def other_terms(name, problem, approach):
    start, shell = START.get(problem.potential, 2.0), 1 + problem.configuration.valence.kappa**2 / 100
    if name == "recoil":
        unit = 1e-3 * ELECTRON_MASS_U / problem.isotope.mass
        terms = {
            "low_order": (unit, 1e-15),
            "higher_order": (0.0, 0.0),
            "radiative": (-unit / 1000, 0),
            "second_order": (-unit / 1e4, 0),
        }
        if problem.configuration.core and approach.reaches(1):
            terms["interelectronic"] = terms["interelectronic.first"] = (-unit * (1 + start / 20) / 8, 1e-14)
            terms["interelectronic.zeroth"] = (0.0, 0.0)
        return {key: Estimate(*numbers) for key, numbers in terms.items()}
    if name == "recoil_correlation":
        return {"correlation": Estimate(1e-5 * ELECTRON_MASS_U / problem.isotope.mass, 1e-14)}
    two_loop = {ErrorSource("two loops", ("s states",)): 2e-10}
    return {
        "higher_orders": {"higher_orders": Estimate(8e-8 + 4e-9 * start, 5e-10)},
        "self_energy": {"self_energy": Estimate(2.324e-3 - 2e-7 * (start > 0), 1e-10)},
        "screened_self_energy": {"screened_self_energy": Estimate(-1e-8 * shell * start or -2.5e-7, 1e-10)},
        "one_loop_higher_orders": {"one_loop_higher_orders": Estimate(2e-10 * start, 2e-11)},
        "two_loop": {"two_loop": Estimate(-2e-9, 2e-10, "series", "A series", two_loop)}
        | ({"two_loop_screening": Estimate(3e-10, 1e-10, "series", "A series")} if start else {}),
        "heavy_vacuum_polarization": {"muonic": Estimate(-3e-13, 1e-15), "hadronic": Estimate(-2e-13, 1e-14)},
        "nuclear_structure": {
            key: Estimate(0.0, 1e-12, "estimate", "A guess") for key in ("polarization", "model")
        },
    }.get(name, {})


class Instant(NamedTuple):
    outcome: Outcome
    tasks = ()

    def assemble(self, results):
        return self.outcome


def stand_in(effect, plan):
    """Its declaration with another plan, and with no need of others."""
    kind = type(
        "StandIn", (Effect,), {"plan": lambda self, problem, approach, rough: plan(problem, approach)}
    )
    declared = {name: getattr(effect, name) for name in ("observables", "relative", "order", "last_order")}
    return kind(effect.name, effect.group, "", effect.rows, **declared)


def instant(effect):
    def plan(problem, approach):
        hidden = {}
        if effect.name == "recoil_correlation":
            hidden[ZEROTH_ORDER] = Estimate(
                0.99 * other_terms("recoil", problem, approach)["low_order"].value, 0
            )
        if effect.name == "one_loop_higher_orders":
            hidden[ONE_PHOTON] = Estimate(OF_THE_OPERATOR, 0)
        return Instant(replace(outcome(other_terms(effect.name, problem, approach)), hidden=hidden))

    return stand_in(effect, plan)


@dataclass
class FakeEngine:
    """Stands for photon exchange. Refuses to plan the Z in `refused`, and fails on those in `failing`."""

    refused: set = field(default_factory=set)
    failing: set = field(default_factory=set)
    answer: object = outcome_of
    planned: list = field(default_factory=list)
    computed: list = field(default_factory=list)

    def plan(self, problem, approach):
        if problem.nucleus.z in self.refused:
            raise InputError("this nucleus cannot serve")
        self.planned.append((problem, approach))
        return FakePlan(self, problem, approach)


@dataclass
class FakePlan:
    engine: FakeEngine
    problem: object
    approach: object
    tasks = ()

    def assemble(self, results):
        self.engine.computed.append(self.problem)
        if self.problem.nucleus.z in self.engine.failing:
            raise AccuracyError("the series did not converge")
        found = self.engine.answer(self.problem, self.approach)
        if not self.problem.configuration.mixed:
            return found
        return replace(found, hidden={ONE_PHOTON.part(ACROSS): Estimate(0, 0), GAP: Estimate(1, 0)})


def engine_fixture():
    """A test module writes `engine = engine_fixture()`, and all its tests run on the stand-in."""

    @pytest.fixture(autouse=True)
    def engine():
        fake = FakeEngine()
        real = exchange, *others = list(EFFECTS)
        EFFECTS[:] = [stand_in(exchange, lambda *question: fake.plan(*question))]
        EFFECTS.extend(
            instant(e) for e in others if e.name == "heavy_vacuum_polarization" or "vacuum" not in e.name
        )
        yield fake
        EFFECTS[:] = real

    return engine


def run_command(capsys, *arguments):
    """The exit status, standard output and standard error of `boundqed ARGUMENTS`, run in this process."""
    with pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return stop.value.code, *capsys.readouterr()
