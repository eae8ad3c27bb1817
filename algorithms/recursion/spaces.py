"""The ingredients of an operator, graded by the scaling: monomials, symmetries and cosymmetries.

A symmetry of level p has components of rank p + W(u_i), and a cosymmetry of rank p − W(u_i).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import lcm

from cas_core import DiffPoly, Jet, combine, gcd, linear_relations, nonzero_factors

from ..arguments import Exact
from ..conservation import cosymmetry_basis
from ..evolution import Evolution
from ..scaling import Candidates, ScaledSystem
from ..symmetry import symmetry_basis
from .invariance import Linearization, Variance, Vector


class Spaces:
    """Each space is computed once. ``pivots`` gathers the constants assumed not to vanish.

    ``linearization`` is that of the system with uniform rank, ``original`` that of the user's.
    """

    def __init__(
        self,
        evolution: Evolution,
        weights: Mapping[str, Fraction],
        degree: Exact | None = None,
        max_terms: Exact | None = None,
    ) -> None:
        scaled = ScaledSystem(evolution, weights)
        self.scaled, self.ring = scaled, scaled.evolution.ring
        self.linearization = Linearization.of(scaled.evolution)
        self.original = (
            Linearization.of(scaled.original) if scaled.scaling.auxiliary else self.linearization
        )
        self.fields, self.x = self.linearization.fields, self.linearization.x
        self.weights = [scaled.weights[field] for field in self.fields]
        self.time_weight = scaled.weights[f"D_{scaled.evolution.time}"]
        self.step = Fraction(1, lcm(*(weight.denominator for weight in scaled.weights.values())))
        self.candidates = Candidates(scaled, degree=degree, max_terms=max_terms)
        self.lowest_rank = self.candidates.ranks(None, 0)[0]
        self.denominator = self._separant_factor()
        self.pivots: list[DiffPoly] = list(scaled.evolution.nonzero)
        self._monomials: dict[Fraction, list[DiffPoly]] = {}
        self._vectors: dict[tuple[Variance, Fraction], list[Vector]] = {}

    def _separant_factor(self) -> DiffPoly:
        """The product of fields that divides all coefficients of the highest derivatives.

        Where it is not 1, the simplest conserved densities have it in their denominators.
        """
        flow = self.linearization.flow
        order = max(value.order() for value in flow)
        common = self.ring.zero
        for value in flow if order > 1 else ():
            for jet in value.jets():
                common = gcd(common, value.partial(jet)) if jet.order == order else common
        monomials = [dict(monomial) for monomial, _ in common.terms()]
        powers = (
            (u, min((m.get(u, 0) for m in monomials), default=0)) for u in map(Jet, self.fields)
        )
        return self.ring.monomial(tuple(item for item in powers if item[1]))

    def nonzero(self, shown: list[DiffPoly]) -> tuple[DiffPoly, ...]:
        """The assumptions of the search, and those that keep the ``shown`` values finite."""
        values = [*map(self.scaled.restore, self.pivots), *(value.denominator for value in shown)]
        return tuple(factor for factor in nonzero_factors(values) if factor.is_constant())

    def form(self) -> str:
        """What kind of operator a search covers."""
        used = {g for value in self.linearization.flow for g in value.generators()}
        explicit = "" if used.isdisjoint(self.ring.variables) else ", no explicit variables"
        return f"weakly non-local operators{explicit}{self.candidates.bounds}"

    def monomials(self, rank: Fraction) -> list[DiffPoly]:
        if rank not in self._monomials:
            self._monomials[rank] = self.candidates.of_rank(rank)
        return self._monomials[rank]

    def lowest_level(self, variance: Variance) -> Fraction:
        """Below this level, no component has a term."""
        if variance is Variance.SYMMETRY:
            return self.lowest_rank - max(self.weights)
        return self.lowest_rank + min(self.weights) - self.scaled.rank(self.denominator)

    def levels(self, low: Fraction, high: Fraction) -> Iterator[Fraction]:
        """The possible levels from ``low`` to ``high``, both included."""
        first = -(-low // self.step)
        return (k * self.step for k in range(first, high // self.step + 1))

    def vectors(self, variance: Variance, level: Fraction) -> list[Vector]:
        """A basis of the symmetries or cosymmetries, with multiples by weighted parameters."""
        if (variance, level) not in self._vectors:
            self._vectors[variance, level] = self._solve(variance, level)
        return self._vectors[variance, level]

    def _solve(self, variance: Variance, level: Fraction) -> list[Vector]:
        if variance is Variance.COSYMMETRY and self.denominator != 1:
            return self._rational_cosymmetries(level)
        if not any(self.candidates.count(level + variance * weight) for weight in self.weights):
            return []
        if variance is Variance.SYMMETRY:
            basis = symmetry_basis(self.candidates, level + self.weights[0])
        else:
            basis = cosymmetry_basis(self.candidates, level)
        self.pivots += basis.nonzero
        return list(basis.vectors)

    def _rational_cosymmetries(self, level: Fraction) -> list[Vector]:
        zero, size = self.ring.zero, len(self.fields)
        candidates = [
            tuple(monomial / self.denominator if j == i else zero for j in range(size))
            for i, weight in enumerate(self.weights)
            for monomial in self.monomials(level - weight + self.scaled.rank(self.denominator))
        ]
        residuals = [self.linearization.residual(c, Variance.COSYMMETRY) for c in candidates]
        solved = linear_relations(residuals, split=self.scaled.weighted)
        self.pivots += solved.pivots
        return [combine(multipliers, candidates) for multipliers in solved.basis]
