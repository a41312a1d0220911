"""One partial wave of the two-electron diagrams, cut into blocks of fixed kappas and photon multipoles."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from boundqed.angular import coupled_kappas, is_electric, twice_j
from boundqed.diagrams import topology
from boundqed.diagrams.topology import Insertion, Momenta, Role
from boundqed.dirac.atom import External
from boundqed.probes import mixed_kappas


@dataclass(frozen=True, eq=False)
class Block:
    """An insertion with intermediate kappa_1, kappa_2 and multipoles J_A, J_B, and its angular factors.

    energy      multiplies the unperturbed radial sum
    mixed       kappa' -> factor of the term in which the probe turns kappa_1 into kappa'
    external    kappa' -> factor of the term with that part of the perturbed external state
    anchor      factor, with the radial shift, of the anchor's energy perturbation
    retarded    the same for V_vv - V_cc, which multiplies the derivative of photon B
    """

    insertion: Insertion
    kappa1: int
    kappa2: int
    rank_a: int
    rank_b: int
    energy: float
    mixed: dict[int, float]
    external: dict[int, float]
    anchor: float
    retarded: float


def _couples(kappa_a: int, kappa_n: int, rank: int) -> bool:
    in_triangle = abs(twice_j(kappa_a) - twice_j(kappa_n)) <= 2 * rank <= twice_j(kappa_a) + twice_j(kappa_n)
    return in_triangle and (rank > 0 or is_electric(kappa_a, kappa_n, rank))


def partial_wave_blocks(
    rank: int, insertions: Sequence[Insertion], externals: Mapping[Role, External], tm: int
) -> Iterator[Block]:
    """Every block whose larger photon multipole is `rank`.

    With this label the large terms of nearly degenerate states n and n' cancel within one partial wave.
    """
    kappa = {role: external.level.kappa for role, external in externals.items()}
    spread = twice_j(kappa["core"]) + twice_j(kappa["valence"])
    lower = range(max(0, rank - spread), rank)
    ranks = [(rank, rank), *((rank, other) for other in lower), *((other, rank) for other in lower)]
    for insertion, (rank_a, rank_b) in product(insertions, ranks):
        first, second = insertion.first, insertion.second
        momenta = Momenta(twice_j(kappa["core"]), twice_j(kappa["valence"]), tm, rank_a, rank_b)
        for kappa1, kappa2 in product(
            *(coupled_kappas(kappa[line.at_a], rank_a) for line in (first, second))
        ):
            if (
                _couples(kappa[first.at_a], kappa1, rank_a)
                and _couples(kappa[second.at_b], kappa2, rank_b)
                and is_electric(kappa[first.at_a], kappa1, rank_a)
                == is_electric(kappa[second.at_a], kappa2, rank_a)
            ):
                block = _block(insertion, kappa1, kappa2, momenta, externals)
                if block.energy or block.mixed or block.external or block.anchor or block.retarded:
                    yield block


def _block(
    insertion: Insertion, kappa1: int, kappa2: int, momenta: Momenta, externals: Mapping[Role, External]
) -> Block:
    at_b = externals[insertion.first.at_b]
    place = (momenta, insertion, twice_j(kappa1), twice_j(kappa2))
    closes = _couples(at_b.level.kappa, kappa1, momenta.rank_b)

    def shift(role: Role) -> float:
        return (
            topology.plain_factor(*place, role) * externals[role].shift if closes and at_b.perturbed else 0.0
        )

    mixed = {
        other: topology.propagator_factor(*place, twice_j(other))
        for other in (mixed_kappas(kappa1) if at_b.perturbed else [])
        if _couples(at_b.level.kappa, other, momenta.rank_b)
    }
    external = {
        other: topology.external_factor(*place, twice_j(other))
        for other in at_b.perturbed
        if _couples(other, kappa1, momenta.rank_b)
    }
    return Block(
        insertion,
        kappa1,
        kappa2,
        momenta.rank_a,
        momenta.rank_b,
        energy=topology.plain_factor(*place, None) if closes else 0.0,
        mixed={other: factor for other, factor in mixed.items() if factor},
        external={other: factor for other, factor in external.items() if factor},
        anchor=shift(insertion.anchor),
        retarded=shift("valence") - shift("core") if insertion.retarded else 0.0,
    )
