"""The conserved densities of an evolution system, at one rank."""

from __future__ import annotations

from fractions import Fraction

from cas_core import (
    DiffPoly,
    Jet,
    combine,
    integrate_by_parts,
    linear_relations,
    reduced_echelon_form,
    scaling_integral,
)
from cas_core.jets import Monomial
from cas_core.spans import Vector, echelon_basis
from cas_core.variational import is_reduced, partial_euler

from ..evolution import Evolution
from ..scaling import Candidates
from ..search.ansatz import Ansatz, Basis
from ..search.defects import density_defect, over_any_ring
from ..search.peeling import Peeling
from ..search.ranked import Problem


def density_problem(candidates: Candidates) -> Problem:
    """The search for densities. Its rank is that of the density that goes with t.

    A solution is the density, followed by its flux where the search met that on its way.
    """
    scaled, peeling = candidates.scaled, Peeling(candidates)
    system, weights = scaled.evolution, scaled.weights
    time_weight = weights[f"D_{system.time}"]

    def ansatz(rank: Fraction) -> Ansatz:
        defect = over_any_ring(density_defect, system)
        room = _euler_room(candidates, rank + time_weight)
        return Ansatz(system.ring, [_independent(candidates, rank)], defect, scaled.weighted, room)

    def peel(rank: Fraction) -> Basis | None:
        if len(system.fields) == 1:
            return peeling.densities(rank)
        cosymmetries = peeling.cosymmetries([rank - weights[field] for field in system.fields])
        return cosymmetries and _from_cosymmetries(cosymmetries, system, scaled.weighted)

    return Problem(
        [Fraction(0)],
        time_weight - weights.get("D_t", time_weight),
        lambda rank: candidates.require_few([rank], modulo_divergence=True),
        ansatz,
        peel,
    )


def _independent(candidates: Candidates, rank: Fraction) -> list[Monomial]:
    """The candidates of lowest order that form a basis modulo divergences."""
    system = candidates.scaled.evolution
    ring, space = system.ring, system.space
    monomials = [m for m in candidates.listed(rank) if is_reduced(m, ring, space[0])]
    if len(space) == 1:
        return monomials
    monomials.sort(key=_orders, reverse=True)
    divergences = Ansatz(
        ring,
        [monomials],
        lambda *_: lambda vector: partial_euler(vector[0], space).values(),
        candidates.scaled.weighted,
        _euler_room(candidates, rank),
    ).relations()
    dependent = {min(row) for row in reduced_echelon_form(divergences.basis)}
    return [monomial for j, monomial in enumerate(monomials) if j not in dependent]


def _euler_room(candidates: Candidates, rank: Fraction) -> list[Jet]:
    """The jets in the Euler derivatives of a rank, which only several space variables need."""
    scaled = candidates.scaled
    if len(scaled.evolution.space) == 1:
        return []
    return candidates.jets(rank - min(scaled.weights[field] for field in scaled.evolution.fields))


def _orders(monomial: Monomial) -> list[int]:
    return sorted((g.order for g, k in monomial if isinstance(g, Jet) for _ in range(k)))[::-1]


def _from_cosymmetries(cosymmetries: Basis, system: Evolution, weighted: tuple[str, ...]) -> Basis:
    """The densities among ∫₀¹ Σ u γ[λu] dλ, which inverts γ = δρ/δu wherever a ρ exists."""

    def homotopy_density(cosymmetry: Vector) -> DiffPoly:
        pairs = zip(system.fields, cosymmetry, strict=True)
        pairing = system.ring.sum(system.ring(field) * value for field, value in pairs)
        return scaling_integral(integrate_by_parts(pairing, system.x)[1])

    trials = echelon_basis(([homotopy_density(v)] for v in cosymmetries.vectors), split=weighted)
    relations = linear_relations([density_defect(system, v) for v in trials], split=weighted)
    vectors = [combine(multipliers, trials) for multipliers in relations.basis]
    return Basis(vectors, (*cosymmetries.nonzero, *relations.pivots))
