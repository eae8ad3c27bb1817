"""The fast path: solving a defining equation order by order, on whole polynomials.

Take u^i_t = a_i u^i_n + lower orders, with constant a_i and n ≥ 2. If G has order m, then in the
defect of G^i the jet u^j_{m+n} has the coefficient (a_j − σ a_i) ∂G^i/∂u^j_m. Where that factor
is zero (a resonance), u^j_{m+n−1} has the coefficient −σ n a_i D_x ∂G^i/∂u^j_m. The sign σ is 1
for symmetries and (−1)^(n+1) for cosymmetries.

So the defect of what is known so far dictates the terms of the next lower order, up to a
constant multiple of u^j_m at each resonance: a seed. Every solution is a combination of the
partial solutions grown from the seeds, plus terms of the orders not yet reached. Whatever those
terms could no longer cancel is an obstruction, and a small linear solve keeps the combinations
without one. That makes the method complete, with no matrix larger than the number of seeds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from cas_core import (
    DiffPoly,
    Jet,
    combine,
    integrate_by_parts,
    leading_coefficient,
    linear_relations,
)
from cas_core.jets import Monomial
from cas_core.spans import Vector
from cas_core.variational import is_reduced

from ..scaling import Candidates
from .ansatz import Basis
from .defects import cosymmetry_defect, symmetry_defect


class _Partial(NamedTuple):
    """A partial solution and its defect. Its pieces are added once, which keeps that linear."""

    pieces: list[Vector]
    defect: Vector

    def value(self) -> Vector:
        return tuple(parts[0].ring.sum(parts) for parts in zip(*self.pieces, strict=True))


def _without(value: DiffPoly, jets: Iterable[Jet]) -> DiffPoly:
    """The terms in which none of these jets occurs."""
    zeros = dict.fromkeys(jets, 0)
    return value.substitute(zeros) if zeros else value


class Peeling:
    """The fast path for one system. Each search returns None where it does not apply."""

    def __init__(self, candidates: Candidates) -> None:
        self.candidates, self.scaled = candidates, candidates.scaled
        self.system = self.scaled.evolution
        self.ring, self.fields, self.x = self.system.ring, self.system.fields, self.system.space[0]
        self.flow = list(self.system.flow.values())
        self.n = max(value.order() for value in self.flow)
        self.pivots: list[DiffPoly] = []
        self.applies = self._is_semilinear() and not candidates.light and not candidates.explicit
        if self.applies:
            self.speeds = [self._entry(i, i, self.n) for i in range(len(self.fields))]

    def _jet(self, j: int, order: int) -> Jet:
        return Jet(self.fields[j], ((self.x, order),) if order else ())

    def _entry(self, i: int, j: int, order: int) -> DiffPoly:
        """The coefficient of D_x^order in row i and column j of F′."""
        return self.flow[i].partial(self._jet(j, order))

    def _is_semilinear(self) -> bool:
        used = {generator for value in self.flow for generator in value.generators()}
        if len(self.system.space) > 1 or self.n < 2 or not used.isdisjoint(self.ring.variables):
            return False
        indices = range(len(self.fields))
        top = {(i, j): self._entry(i, j, self.n) for i in indices for j in indices}
        return all(
            bool(entry) == (i == j)
            and entry.is_constant()
            and set(entry.generators()).isdisjoint(self.scaled.weighted)
            for (i, j), entry in top.items()
        )

    def symmetries(self, ranks: Sequence[Fraction]) -> Basis | None:
        """All symmetries with components of these ranks."""
        return self._vectors(ranks, symmetry_defect, 1, 1) if self.applies else None

    def cosymmetries(self, ranks: Sequence[Fraction]) -> Basis | None:
        """All cosymmetries with components of these ranks."""
        if not self.applies:
            return None
        return self._vectors(ranks, cosymmetry_defect, -((-1) ** self.n), self._lowest_adjoint())

    def _lowest_adjoint(self) -> int:
        """The lowest order m at which the coefficients of F′* stay below u_{m+n−1}."""
        orders = [
            entry.order() + jet.order
            for value in self.flow
            for jet in value.jets()
            if not (entry := value.partial(jet)).is_constant()
        ]
        return max(1, max(orders, default=0) - self.n + 2)

    def _resonances(self, sign: int, adjoint: bool) -> list[list[int]] | None:
        """For each component, its resonant fields; None if terms of order n − 1 interfere."""
        a, indices = self.speeds, range(len(self.fields))
        resonant = [[j for j in indices if a[j] == sign * a[i]] for i in indices]
        for i in indices:
            own = self._entry(i, i, self.n - 1)
            # The terms of order n − 1 must act on both sides as the same multiple of the identity.
            wanted = own * (-1) ** self.n if adjoint else own
            alike = [k for k in indices if a[k] == a[i] and k != i]
            if resonant[i] and (
                any(self._entry(i, k, self.n - 1) for k in alike)
                or any(self._entry(j, j, self.n - 1) != wanted for j in resonant[i])
            ):
                return None
        return resonant

    def _vectors(
        self, ranks: Sequence[Fraction], defect_of: Callable[..., Vector], sign: int, lowest: int
    ) -> Basis | None:
        resonant = self._resonances(sign, defect_of is cosymmetry_defect)
        if resonant is None:
            return None
        ring, n, a, weights = self.ring, self.n, self.speeds, self.scaled.weights
        indices = range(len(self.fields))
        self.pivots = [*a, *(gap for i in indices for b in a if (gap := b - sign * a[i]))]
        top = int(max(ranks) - min(weights[field] for field in self.fields))
        orders = range(max(top, lowest, 0 if defect_of is symmetry_defect else n) + n + 1)
        ring.reserve(self._jet(j, k) for j in indices for k in orders)

        def start(i: int, monomial: Monomial) -> _Partial:
            vector = tuple(ring.monomial(monomial) if k == i else ring.zero for k in indices)
            return _Partial([vector], defect_of(self.system, vector))

        def corrected(partial: _Partial, m: int, slopes: list[dict[int, DiffPoly]]) -> _Partial:
            correction = tuple(self._with_slopes(row, m) for row in slopes)
            if not any(correction):
                return partial
            pairs = zip(partial.defect, defect_of(self.system, correction), strict=True)
            return _Partial([*partial.pieces, correction], tuple(a + b for a, b in pairs))

        def lower(partial: _Partial, m: int) -> _Partial:
            if any(len(row) < len(indices) for row in resonant):
                slopes = [
                    {
                        j: defect.partial(self._jet(j, m + n)) / (sign * a[i] - a[j])
                        for j in indices
                        if j not in resonant[i]
                    }
                    for i, defect in enumerate(partial.defect)
                ]
                partial = corrected(partial, m, slopes)
            slopes = [
                {
                    j: self._integral(defect.partial(self._jet(j, m + n - 1))) / (sign * n * a[i])
                    for j in resonant[i]
                }
                for i, defect in enumerate(partial.defect)
            ]
            return corrected(partial, m, slopes)

        partials: list[_Partial] = []
        for m in range(top, lowest - 1, -1):
            partials = [lower(partial, m) for partial in partials]
            banned = [
                [self._jet(j, m + n) for j in indices] + [self._jet(j, m + n - 1) for j in row]
                for row in resonant
            ]
            partials = self._unobstructed(partials, banned)
            partials += [
                start(i, ((self._jet(j, m), 1), *constant))
                for i in indices
                for j in resonant[i]
                for constant in self._constants(ranks[i] - weights[self.fields[j]] - m)
            ]
        for i in indices:
            partials += [start(i, m) for m in self.candidates.of_low_order(ranks[i], lowest)]
        return self._finish(partials)

    def densities(self, rank: Fraction) -> Basis | None:
        """All densities of a scalar equation, in normal form modulo D_x, each with its flux.

        If ρ has order m, then D_t ρ has order p = m + (n − 1)/2 modulo D_x, and its second
        derivative in u_p is (−1)^((n+1)/2) n a D_x ∂²ρ/∂u_m². The seeds are u_m².
        """
        if not self.applies or len(self.fields) > 1:
            return None
        ring, n, weight = self.ring, self.n, self.scaled.weights[self.fields[0]]
        lowest = (self._lowest_adjoint() + 1) // 2
        # With even n, or a term in u_{n−1}, that equation gets a term that no polynomial cancels.
        second = self._entry(0, 0, n - 1)
        top = int(rank / 2 - weight) if n % 2 and not second else 0
        self.pivots = [*self.speeds, *([leading_coefficient(second)] if n % 2 and second else [])]
        ring.reserve(self._jet(0, k) for k in range(max(top, lowest) + n + 1))

        def extended(partial: _Partial, step: DiffPoly, down_to: int) -> _Partial:
            total = partial.defect[0] + self.system.time_derivative(step)
            integral, defect = integrate_by_parts(total, self.x, down_to=down_to)
            return _Partial([*partial.pieces, (step, -integral)], (defect,))

        nothing = _Partial([], (ring.zero,))
        partials: list[_Partial] = []
        factor = 1 / ((-1) ** ((n - 1) // 2) * n * self.speeds[0])
        for m in range(top, lowest - 1, -1):
            p = m + (n - 1) // 2
            u_m, u_p = self._jet(0, m), self._jet(0, p)
            for k, partial in enumerate(partials):
                curvature = self._integral(partial.defect[0].partial(u_p).partial(u_p))
                step = self._up_to(curvature, m).antiderivative(u_m).antiderivative(u_m) * factor
                partials[k] = extended(partial, step, max(p - 2, 0))
            partials = self._unobstructed(partials, [[u_p]])
            for constant in self._constants(rank - 2 * (weight + m)):
                seed = ring.monomial(((u_m, 2), *constant))
                partials.append(extended(nothing, seed, max(p - 2, 0)))
        partials = [extended(partial, ring.zero, 0) for partial in partials]
        for monomial in self.candidates.of_low_order(rank, lowest):
            if is_reduced(monomial, ring, self.x):
                partials.append(extended(nothing, ring.monomial(monomial), 0))
        # A source term leaves a constant, which is D_x of a flux that holds x.
        found = self._finish(
            [
                _Partial(pieces, (rest - _without(rest, rest.jets()),))
                for pieces, (rest,) in partials
            ]
        )
        # Denominators in the flux would change how the canonical density is scaled.
        if self.flow[0].denominator != 1:
            return found._replace(vectors=[vector[:1] for vector in found.vectors])
        return found

    def _constants(self, rank: Fraction) -> list[Monomial]:
        """The monomials in the weighted parameters that have this rank."""
        if not self.scaled.weighted:
            return [] if rank else [()]
        return self.candidates.of_low_order(rank, 0)

    def _integral(self, value: DiffPoly) -> DiffPoly:
        """D_x⁻¹. A part that has no integral stays in the defect, and obstructs there."""
        return integrate_by_parts(value, self.x)[0]

    def _up_to(self, value: DiffPoly, order: int) -> DiffPoly:
        return _without(value, (jet for jet in value.jets() if jet.order > order))

    def _with_slopes(self, slopes: dict[int, DiffPoly], m: int) -> DiffPoly:
        """The function of order m with these derivatives in the jets u^j_m, if there is one."""
        total = self.ring.zero
        done: list[Jet] = []
        for j, slope in slopes.items():
            total += _without(self._up_to(slope, m), done).antiderivative(self._jet(j, m))
            done.append(self._jet(j, m))
        return total

    def _unobstructed(self, partials: list[_Partial], banned: list[list[Jet]]) -> list[_Partial]:
        """The combinations whose i-th defect is free of the jets ``banned[i]``."""
        obstructions = [
            [
                defect - _without(defect, jets) if any(map(defect.partial, jets)) else zero
                for defect, jets in zip(partial.defect, banned, strict=True)
            ]
            for zero in [self.ring.zero]
            for partial in partials
        ]
        return self._combinations(partials, obstructions)

    def _combinations(
        self, partials: list[_Partial], obstructions: Sequence[Sequence[DiffPoly]]
    ) -> list[_Partial]:
        clear = [p for p, found in zip(partials, obstructions, strict=True) if not any(found)]
        blocked = [p for p, found in zip(partials, obstructions, strict=True) if any(found)]
        if not blocked:
            return clear
        relations = linear_relations(
            [found for found in obstructions if any(found)], split=self.scaled.weighted
        )
        self.pivots += relations.pivots
        values, defects = [p.value() for p in blocked], [p.defect for p in blocked]
        return clear + [
            _Partial([combine(c, values)], combine(c, defects)) for c in relations.basis
        ]

    def _finish(self, partials: list[_Partial]) -> Basis:
        solved = self._combinations(partials, [partial.defect for partial in partials])
        return Basis([partial.value() for partial in solved], tuple(self.pivots))
