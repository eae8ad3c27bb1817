"""The fractional powers of a monic operator, and the flows they generate.

Let L = D^n + a_{n-2} D^{n-2} + … + a_0. The differential operators M for which [L, M] has order
below n − 1 are the constant combinations of the (L^{k/n})_+ (Gelfand and Dickey, 1976). A Lax
pair of an equation is therefore a substitution a_i = a_i(u) into one of their flows.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import comb
from typing import TypeAlias, cast

from flint import fmpq

from cas_core import DiffPoly, Jet, Prolongation, Ring, integrate_by_parts
from cas_core.jets import Monomial
from cas_core.operators import Operator
from cas_core.operators.composition import derivatives

Terms: TypeAlias = Sequence[tuple[Monomial, fmpq]]


def reserve_derivatives(ring: Ring, x: str, order: int) -> None:
    """Make room for all jets up to an order, so that nothing is converted as a ring grows."""
    ring.reserve(Jet(u, ((x, k),) if k else ()) for u in ring.fields for k in range(order + 1))


def monic(lower: Sequence[DiffPoly], x: str) -> Operator:
    """D^n + Σ lower[i] D^i, where i runs up to n − 2."""
    ring = lower[0].ring
    return Operator([*lower, ring.zero, ring.one], variable=x)


def fractional_power(L: Operator, k: int) -> tuple[list[DiffPoly], list[DiffPoly]]:
    """The coefficients of P = (L^{k/n})_+ and of [P, L], where those of L are fields.

    A term p D^j of P adds −n p_x to the coefficient of D^(n+j−1) in [P, L], and nothing to higher
    ones. So each p follows by integration from the terms above it.
    """
    n, x, ring = L.order, L.variable, L.local[0].ring
    slopes = [derivatives(a, x, k)[1:] for a in L.local]
    power, bracket = [ring.zero] * (k + 1), [ring.zero] * (n + k)
    for j in (k, *range(k - 2, -1, -1)):
        p = power[j] = ring.one if j == k else integrate_by_parts(bracket[n + j - 1], x)[0] / n
        derived = derivatives(p, x, n)[1:]
        multiples = [p * comb(j, m) for m in range(1, j + 1)]
        for i, a in enumerate(L.local):
            for multiple, (m, slope) in zip(multiples, enumerate(slopes[i], 1), strict=False):
                bracket[i + j - m] += multiple * slope
            for m, slope in enumerate(derived[:i] if a else (), 1):
                bracket[i + j - m] -= (slope if i == n else a * slope) * comb(i, m)
    return power, bracket[: n - 1]


class Hierarchy:
    """The flows L_t = [(L^{k/n})_+, L] for each k in ``powers``, with L of order n = ``order``.

    They are computed once, with the coefficients of L as fields.
    """

    def __init__(self, order: int, powers: Iterable[int], x: str) -> None:
        self.order, self.powers, self.x = order, tuple(powers), x
        self._names = [f"{x}{i}" for i in range(order - 1)]
        ring = Ring(self._names, [x])
        reserve_derivatives(ring, x, order + max(self.powers))
        L = monic(list(map(ring, self._names)), x)
        parts = [fractional_power(L, k) for k in self.powers]
        self._powers = [[list(c.terms()) for c in power] for power, _ in parts]
        self._flows = [[list(c.terms()) for c in bracket] for _, bracket in parts]

    def flow(self, speeds: Sequence[DiffPoly], lower: Sequence[DiffPoly]) -> list[DiffPoly]:
        """The coefficients of [M, L], for the L of `monic` and the M of `partner`."""
        return self._evaluated(self._flows, len(lower), speeds, lower)

    def partner(self, speeds: Sequence[DiffPoly], lower: Sequence[DiffPoly]) -> Operator:
        """M = Σ c_k (L^{k/n})_+, where the c_k are the ``speeds``."""
        length = max(self.powers) + 1
        return Operator(self._evaluated(self._powers, length, speeds, lower), variable=self.x)

    def _evaluated(
        self,
        operators: Sequence[Sequence[Terms]],
        length: int,
        speeds: Sequence[DiffPoly],
        lower: Sequence[DiffPoly],
    ) -> list[DiffPoly]:
        """The coefficients of Σ speeds[k] operators[k], where L has the coefficients ``lower``."""
        ring, images = lower[0].ring, Prolongation(dict(zip(self._names, lower, strict=True)))
        products: dict[Monomial, DiffPoly] = {(): ring.one}

        def product(monomial: Monomial) -> DiffPoly:
            if monomial not in products:
                (jet, exponent), rest = monomial[0], monomial[1:]
                power = images[cast(Jet, jet)]
                power = power**exponent if exponent > 1 else power
                products[monomial] = power * product(rest) if rest else power
            return products[monomial]

        def value(terms: Terms) -> DiffPoly:
            return ring.sum(part * number for m, number in terms if (part := product(m)))

        used = [(c, operator) for c, operator in zip(speeds, operators, strict=True) if c]
        return [
            ring.sum(c * value(operator[i]) for c, operator in used if i < len(operator))
            for i in range(length)
        ]
