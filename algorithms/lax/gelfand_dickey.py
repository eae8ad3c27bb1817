"""The fractional powers of a monic operator, and the flows they generate.

Let L = D^n + a_{n-2} D^{n-2} + … + a_0. The differential operators M for which [L, M] has order
below n − 1 are the constant combinations of the (L^{k/n})_+ (Gelfand and Dickey, 1976). A Lax
pair of an equation is therefore a substitution a_i = a_i(u) into one of their flows.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from cas_core import DiffPoly, Ring, integrate_by_parts, substitute_fields
from cas_core.operators import Operator


def coefficient(operator: Operator, power: int, ring: Ring) -> DiffPoly:
    """The coefficient of D^power."""
    return operator.local[power] if power < len(operator.local) else ring.zero


def monic(lower: Sequence[DiffPoly], x: str) -> Operator:
    """D^n + Σ lower[i] D^i, where i runs up to n − 2."""
    ring = lower[0].ring
    return Operator([*lower, ring.zero, ring.one], variable=x)


def fractional_power(L: Operator, k: int, ring: Ring) -> tuple[Operator, Operator]:
    """P = (L^{k/n})_+ and [L, P], for an L whose lower coefficients are fields of ``ring``."""
    n, x = L.order, L.variable
    power = Operator([*[ring.zero] * k, ring.one], variable=x)
    bracket = L.commutator(power)
    for j in range(k - 2, -1, -1):
        # The term p D^j adds n p_x to this coefficient, and nothing to higher ones.
        integral, _ = integrate_by_parts(coefficient(bracket, n + j - 1, ring), x)
        term = Operator([*[ring.zero] * j, integral / -n], variable=x)
        power, bracket = power + term, bracket + L.commutator(term)
    return power, bracket


class Hierarchy:
    """The flows L_t = [(L^{k/n})_+, L] for each k in ``powers``, with L of order ``order``.

    ``names`` are the coefficients a_0, …, a_{n-2}: fields that ``ring`` does not have.
    """

    def __init__(self, order: int, powers: Iterable[int], ring: Ring, x: str) -> None:
        self.x, self.powers = x, tuple(powers)
        self.names = ring.fresh_names("gd", order - 1)
        own = Ring(self.names, [x])
        L = monic([own(name) for name in self.names], x)
        self._parts = [fractional_power(L, k, own) for k in self.powers]
        self._ring = own

    def flow(self, speeds: Sequence[DiffPoly], lower: Sequence[DiffPoly]) -> list[DiffPoly]:
        """The coefficients of [M, L], for the L of `monic` and the M of `partner`."""
        brackets = [bracket for _, bracket in self._parts]
        return [-value for value in self._combined(brackets, len(lower), speeds, lower)]

    def partner(self, speeds: Sequence[DiffPoly], lower: Sequence[DiffPoly]) -> Operator:
        """M = Σ c_k (L^{k/n})_+, where the c_k are the ``speeds``."""
        powers = [power for power, _ in self._parts]
        length = max((len(power.local) for power in powers), default=0)
        return Operator(self._combined(powers, length, speeds, lower), variable=self.x)

    def _combined(
        self,
        operators: Sequence[Operator],
        length: int,
        speeds: Sequence[DiffPoly],
        lower: Sequence[DiffPoly],
    ) -> list[DiffPoly]:
        ring = lower[0].ring
        both = ring.extend(fields=self.names)
        images: Mapping[str, DiffPoly] = dict(zip(self.names, map(both, lower), strict=True))
        terms = [(both(c), operator) for c, operator in zip(speeds, operators, strict=True) if c]
        sums = (
            both.sum(c * both(coefficient(operator, i, self._ring)) for c, operator in terms)
            for i in range(length)
        )
        return [ring(substitute_fields(value, images)) for value in sums]
