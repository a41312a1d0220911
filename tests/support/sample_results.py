"""Results of every kind, made by hand for tests of tables and plots. Their numbers mean nothing."""

from boundqed import Budget, Ion, Result, Row, Settings, Term
from boundqed.results.codec import CONSTANTS
from boundqed.results.records import deviation

NUCLIDES = {6: ("C", 12), 14: ("Si", 28), 20: ("Ca", 40), 50: ("Sn", 118), 92: ("U", 238)}
GROUND_STATES = {1: "1s", 3: "2s", 5: "2p1/2"}
ABOUT = {"notes": (), "version": "0.1.0", "constants": CONSTANTS}


def ion(z=14, electrons=3, a=None, state=None):
    symbol, a = NUCLIDES[z][0], a or NUCLIDES[z][1]
    state = state or GROUND_STATES[electrons]
    return Ion(z, a, symbol, state, "fermi", round(a ** (1 / 3), 4), 0.0024, "a table", electrons=electrons)


def result(quantity, terms, unit="1", ion_=None, convergence=None, scaled=None, **settings):
    settings = {"potential": "coulomb", "accuracy": "quick", **settings}
    total = sum(term for key, term in terms.items() if "." not in key)
    return Result(
        quantity=quantity,
        unit=unit,
        ion=ion_ or ion(),
        settings=Settings(None, None, None, **settings),
        terms={**terms, "total": Term(total.value, total.uncertainty)},
        convergence=convergence or {},
        scaled=scaled,
        **ABOUT,
    )


def radiative(z=14, electrons=3, unit="hartree"):
    size = z**4 * 1.5456e-8
    f = {
        "self_energy": Term(10.123456 / z**0.4, 1.234e-5),
        "uehling": Term(-0.2345678 - 1e-5 * z**2, 3.456e-7),
        "wichmann_kroll": Term(1.234e-6 * z**2, 4.567e-6, origin="series", source="Somebody's series"),
    }
    terms = {key: term * size for key, term in f.items()}
    if electrons > 1:
        terms["screened_self_energy"] = terms["self_energy"] * (-1.5 / z)
        terms["screened_vacuum_polarization"] = Term(
            0.0, 1.234e-2 * size, origin="estimate", source="A guess"
        )
    convergence = {
        "partial_waves": {"self_energy": [size / n**3 for n in (1, 2, 3, 5, 8)]},
        "computed_waves": {"self_energy": [1, 2, 3, 5, 8]},
    }
    scaled = {key: term / size for key, term in terms.items()} if unit != "1" else None
    return result("radiative", terms, unit, ion(z, electrons), convergence, scaled, max_order=1)


def orders(potential="coulomb", ratio=-0.1, last="all"):
    """A geometric series that sums to 1.9985 from every start."""
    steps = [Term(3e-4 * ratio**n, 1.234e-12) for n in range(6)]
    terms = {"zeroth_order": Term(1.9985 - 3e-4 / (1 - ratio), 1.234e-14)}
    terms |= dict(
        list(zip(("one_photon", "two_photon"), steps, strict=False))[: 2 if last == "all" else last]
    )
    if last == "all":
        terms["higher_orders"] = Term(3e-4 * ratio**2 / (1 - ratio), 3.456e-10)
        terms |= {f"higher_orders.{n}": step for n, step in enumerate(steps[2:], 3)}
    return result("g", terms, potential=potential, max_order=last)


def budget(z=14, electrons=3, measured=True, extra=None, **others):
    rows = {
        "free electron": Row(2.00231930436118, 2.7e-13, "published", "A measurement"),
        "electronic structure 1/Z^0": Row(-8.876543e-6 * z**2, 1.234e-18, "computed", "boundqed"),
        "electronic structure 1/Z^1": Row(2.298765e-5 * z, 2.345e-12, "computed", "boundqed"),
        "one-loop QED 1/Z^0": Row(6.234567e-9 * z**2, 3.456e-11, "computed", "boundqed"),
        "one-loop QED 1/Z^1+": Row(-1.765432e-8 * z, 1.234e-13 * z**3.5, "computed", "boundqed"),
        "two-loop QED 1/Z^0": Row(-8.7654e-12 * z**2, 4.567e-11, "series", "Somebody's series"),
        "nuclear polarisation": Row(0.0, 1.234e-12, "estimate", "A guess"),
        **(extra or {}),
    }
    whole = sum(rows.values())
    total = Row(whole.value, whole.uncertainty, "computed", "The sum")
    experiment = Row(round(total.value + total.uncertainty, 11), 1.4e-10, "published", "A trap")
    fields = {"quantity": "budget", "unit": "1", "ion": ion(z, electrons), "missing": (), **others}
    return Budget(
        settings=Settings(None, None, None, "kohn-sham", "quick", source="computed"),
        terms={**rows, "total": total},
        other_theory={"Another group": Row(round(total.value, 9), 3e-9, "published", "A paper")}
        if measured
        else {},
        other_experiments={},
        convergence={},
        experiment=experiment if measured else None,
        deviation_sigma=deviation(total, experiment) if measured else None,
        limited_by=("one-loop QED 1/Z^1+", "two-loop QED 1/Z^0"),
        **fields,
        **ABOUT,
    )


def difference(weight=1.0, unit="1"):
    return budget(20, quantity="difference", unit=unit, subtracted=ion(20, a=48), weight=weight)


def row_names(electrons, of="g", source="computed"):
    """The rows of a budget as the manual lists them, written out apart from the package."""
    orders = {
        "electronic structure": {1: "0", 3: "0 1 2 3+", 5: "0 1+"},
        "one-loop QED": {1: "0", 3: "0 1 2+", 5: "0 1+"},
        "recoil": {1: "0", 3: "0 1 2+", 5: "0 1+"},
        "two-loop QED": {1: "0", 3: "0 1", 5: "0 1"},
        "finite nuclear size": {1: "0", 3: "0 1", 5: "0"},
        "radiative recoil": {1: "0", 3: "0", 5: "0"},
    }
    names = [f"{family} 1/Z^{order}" for family, own in orders.items() for order in own[electrons].split()]
    small = ["second-order recoil", "muonic vacuum polarisation", "hadronic vacuum polarisation"]
    small += ["nuclear polarisation", "nuclear model"]
    return ["free electron"] * (of == "g") + names + small * (source == "computed")
