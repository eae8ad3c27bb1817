"""The ingredients of an operator, graded by the scaling: monomials, symmetries and cosymmetries.

A symmetry of level p has components of rank p + W(u_i), and a cosymmetry of rank p − W(u_i).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from math import floor, lcm

from cas_core import DiffPoly, Jet, gcd, nonzero_factors
from cas_core.jets import Monomial
from cas_core.relations import tagged_relations
from cas_core.spans import Vector

from ..arguments import Exact
from ..equation import Equation
from ..evolution import Evolution
from ..scaling import Candidates, ScaledSystem
from ..search.ansatz import TAG, tagged_vector, vector_with
from .invariance import Linearization, Variance


def operator_scaling(evolution: Evolution, equation: Equation) -> ScaledSystem:
    """The weights for `Spaces`, in which the operators' own derivative raises the rank by 1."""
    return ScaledSystem(evolution, equation.weights, unit=evolution.x)


class Spaces:
    """Each space is computed once. ``pivots`` gathers the constants assumed not to vanish.

    A search is many small systems, so all of them share one ``ring``, which has the `TAG`.
    ``linearization`` is that of the system with uniform rank, ``original`` that of the user's.
    """

    def __init__(
        self, scaled: ScaledSystem, degree: Exact | None = None, max_terms: Exact | None = None
    ) -> None:
        evolution = scaled.evolution
        self.scaled, self.ring = scaled, evolution.ring.extend(parameters=[TAG])
        # Room for the usual jets spares conversions each time the ring would grow.
        orders = range(2 * max(value.order() for value in evolution.flow.values()) + 4)
        self.ring.reserve(Jet.of(u, {evolution.x: k}) for u in evolution.fields for k in orders)
        self.linearization = Linearization(evolution.with_flow(evolution.flow, self.ring))
        self.original = Linearization(scaled.original)
        self.fields, self.x = self.linearization.fields, self.linearization.x
        self.weights = [scaled.weights[field] for field in self.fields]
        self.time_weight = scaled.weights[f"D_{scaled.evolution.time}"]
        self.step = Fraction(1, lcm(*(weight.denominator for weight in scaled.weights.values())))
        self.candidates = Candidates(scaled, degree=degree, max_terms=max_terms)
        self.lowest_rank = self.candidates.ranks(None, 0)[0]
        self.denominator = self._separant_factor()
        self.pivots: list[DiffPoly] = list(scaled.evolution.nonzero)
        self._monomials: dict[Fraction, list[Monomial]] = {}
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

    def restore(self, value: DiffPoly) -> DiffPoly:
        """A value of this search as one for the user's equation."""
        ring, roots = self.scaled.evolution.ring, value.ring.roots
        return self.scaled.restore(
            (ring if roots == ring.roots else ring.extend(roots=roots))(value)
        )

    def nonzero(self, shown: list[DiffPoly]) -> tuple[DiffPoly, ...]:
        """The assumptions of the search, and those that keep the ``shown`` values finite."""
        ring = self.scaled.original.ring
        values = [*map(ring, ring.parameters), *map(self.restore, self.pivots)]
        values += (value.denominator for value in shown)
        return tuple(factor for factor in nonzero_factors(values) if factor.is_constant())

    def form(self) -> str:
        """What kind of operator a search covers."""
        used = {g for value in self.linearization.flow for g in value.generators()}
        explicit = "" if used.isdisjoint(self.ring.variables) else ", no explicit variables"
        return f"weakly non-local operators{explicit}{self.candidates.bounds}"

    def monomials(self, rank: Fraction) -> list[Monomial]:
        """The monomials of a rank, weighted parameters included."""
        if (found := self._monomials.get(rank)) is None:
            candidates = self.candidates
            candidates.require_few([rank])
            found = self._monomials[rank] = (
                candidates.listed(rank)
                if candidates.light
                else candidates.of_low_order(rank, floor(rank) + 1)
            )
        return found

    @cached_property
    def _shifts(self) -> dict[Variance, list[Fraction]]:
        """By how much the rank of each component's numerator exceeds the level."""
        below = self.scaled.rank(self.denominator)
        return {
            Variance.SYMMETRY: self.weights,
            Variance.COSYMMETRY: [below - w for w in self.weights],
        }

    def lowest_level(self, variance: Variance) -> Fraction:
        """Below this level, no component has a term."""
        return self.lowest_rank - max(self._shifts[variance])

    def levels(self, low: Fraction, high: Fraction) -> Iterator[Fraction]:
        """The possible levels from ``low`` to ``high``, both included."""
        first = -(-low // self.step)
        return (k * self.step for k in range(first, high // self.step + 1))

    def vectors(self, variance: Variance, level: Fraction) -> list[Vector]:
        """A basis of the symmetries or cosymmetries, with multiples by weighted parameters."""
        if (found := self._vectors.get((variance, level))) is None:
            found = self._vectors[variance, level] = self._solve(variance, level)
        return found

    def _solve(self, variance: Variance, level: Fraction) -> list[Vector]:
        ring, shifts = self.ring, self._shifts[variance]
        columns = [(i, m) for i, shift in enumerate(shifts) for m in self.monomials(level + shift)]
        if not columns:
            return []
        is_divided = variance is Variance.COSYMMETRY and self.denominator != 1

        def divided(vector: Vector) -> Vector:
            return tuple(value / self.denominator for value in vector) if is_divided else vector

        general = divided(tagged_vector(ring, columns, len(shifts)))
        basis = self.solutions(self.linearization.residual(general, variance), len(columns))
        return [divided(vector_with(ring, columns, len(shifts), found)) for found in basis]

    def solutions(self, residuals: Iterable[DiffPoly], count: int) -> list[dict[int, DiffPoly]]:
        """A basis of the values of ``count`` tagged unknowns at which the residuals vanish."""
        solved = tagged_relations(
            [self.ring.zero, *residuals], TAG, count, split=self.scaled.weighted
        )
        self.pivots += solved.pivots
        return solved.basis
