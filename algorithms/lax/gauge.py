"""Gauge transformations ψ → exp(∫ρ dx) ψ, by a conserved density ρ."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from cas_core import (
    DiffPoly,
    combine,
    integrate_by_parts,
    linear_relations,
    reduced_echelon_form,
    total_derivative,
)
from cas_core.operators import Operator

from ..evolution import Evolution


def shifted(operator: Operator, density: DiffPoly) -> Operator:
    """The operator with D + ρ in place of D, which is its conjugate by exp(∫ρ dx)."""
    ring, x, local = density.ring, operator.variable, operator.local
    # (D + ρ)^k = Σ_j C(k, j) b_(k−j) D^j, where b_i = (D + ρ)^i 1.
    b = [ring.one]
    while len(b) < len(local):
        b.append(total_derivative(b[-1], x) + density * b[-1])
    coefficients = (
        ring.sum(c * comb(k, j) * b[k - j] for k, c in enumerate(local) if k >= j and c)
        for j in range(len(local))
    )
    return Operator(coefficients, variable=x)


class Gauge:
    """The general conserved density ρ among ``monomials``, with ρ_t + D_x flux = 0.

    Its ``free`` constants are new names. Total derivatives are left out.
    """

    def __init__(self, evolution: Evolution, monomials: Sequence[DiffPoly]) -> None:
        ring, x, time_derivative = evolution.ring, evolution.x, evolution.time_derivative
        normal = [m for m in monomials if not m.is_constant() and not integrate_by_parts(m, x)[0]]
        rates = [integrate_by_parts(time_derivative(m), x) for m in normal]
        relations = linear_relations([[remainder] for _, remainder in rates])
        parts = [(m, -integral) for m, (integral, _) in zip(normal, rates, strict=True)]
        self.laws = [combine(row, parts) for row in reduced_echelon_form(relations.basis)]
        self.assumed = relations.pivots
        count = len(self.laws)
        self.free = tuple(
            [ring.fresh_name("epsilon")] if count == 1 else ring.fresh_names("epsilon", count)
        )

    def transform(self, L: Operator, M: Operator) -> tuple[Operator, Operator]:
        """L(D + ρ) and M(D + ρ) + flux, which are a Lax pair when L and M are.

        The ring of L must have the ``free`` constants.
        """
        ring = L.local[0].ring
        laws = [tuple(map(ring, law)) for law in self.laws]
        density, flux = combine(dict(enumerate(map(ring, self.free))), laws)
        return shifted(L, density), shifted(M, density) + flux
