"""Gauge transformations ψ → exp(∫ρ dx) ψ, by a conserved density ρ."""

from __future__ import annotations

from collections.abc import Sequence

from cas_core import (
    DiffPoly,
    combine,
    integrate_by_parts,
    linear_relations,
    reduced_echelon_form,
)
from cas_core.operators import Operator
from cas_core.polynomial import common_ring

from ..evolution import Evolution


def shifted(operator: Operator, density: DiffPoly) -> Operator:
    """The operator with D + ρ in place of D, which is its conjugate by exp(∫ρ dx)."""
    step = Operator([density, density.ring.one], variable=operator.variable)
    result = Operator([], variable=operator.variable)
    for coefficient in reversed(operator.local):
        result = result * step + coefficient
    return result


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
        count = len(self.laws)
        self.free = tuple(
            [ring.fresh_name("epsilon")] if count == 1 else ring.fresh_names("epsilon", count)
        )
        self._ring = ring

    def transform(self, L: Operator, M: Operator) -> tuple[Operator, Operator]:
        """L(D + ρ) and M(D + ρ) + flux, which are a Lax pair when L and M are."""
        ring = self._ring.extend(parameters=self.free)
        density, flux = combine(dict(enumerate(map(ring, self.free))), self.laws)
        ring = common_ring([density, flux, *L.local, *M.local])
        L, M = L.map_coefficients(ring), M.map_coefficients(ring)
        return shifted(L, ring(density)), shifted(M, ring(density)) + ring(flux)
