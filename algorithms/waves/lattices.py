"""Waves that are even in cn or sn, as polynomials in a Weierstrass function.

With Z = W² − shift, (dZ/dξ)² = s Z³ + G2 Z + G3. Six pairs (K, m) have the same invariants G2
and G3. Where an equation fixes both, relations for K and m are far shorter than formulas.
"""

from __future__ import annotations

from collections.abc import Mapping

from cas_core import DiffPoly, coefficients_in, factor, primitive_part

from .ansatz import Ansatz
from .methods import Rules, scaled_rules

Values = Mapping[str, DiffPoly]


class Lattice:
    """The even part of an elliptic ansatz, with ``plain`` as the coefficients of powers of Z."""

    def __init__(self, ansatz: Ansatz, plain: Values) -> None:
        self.ansatz, self.plain, symbols = ansatz, plain, ansatz.symbols
        self.names = [ansatz.reduction.names.fresh(name) for name in ("G3", "G2")]
        self.ring = next(iter(plain.values())).ring.extend(parameters=self.names)
        self._work = work = self.ring.extend(parameters=[symbols.w, symbols.h])
        w, kk, m = work(symbols.w), work(symbols.kk), work(symbols.m)
        square = coefficients_in(scaled_rules(ansatz.method, w, w, kk, m).square, symbols.w)
        self.size, self.shift = 4 * square[4], -square[2] / (3 * square[4])
        cubic = 4 * work.sum(c * (w + self.shift) ** (n // 2 + 1) for n, c in square.items())
        parts = coefficients_in(cubic, symbols.w)
        self.invariants = {name: self.ring(parts[n]) for n, name in enumerate(self.names)}

    def _polynomial(self, terms: Mapping[tuple[int, int], str], z: DiffPoly) -> DiffPoly:
        return z.ring.sum(
            self.plain[n] * z ** (i // 2) for (i, _), n in terms.items() if i % 2 == 0
        )

    def equations(self) -> list[DiffPoly]:
        """The system for the plain coefficients and the invariants."""
        symbols, work = self.ansatz.symbols, self._work
        z, h, (g3, g2) = work(symbols.w), work(symbols.h), map(work, self.names)
        cubic = self.size * z**3 + g2 * z + g3
        profiles = {u: self._polynomial(terms, z) for u, terms in self.ansatz.terms.items()}
        rules = Rules(h, cubic.partial(symbols.w) / 2, cubic)
        return list(map(self.ring, self.ansatz.residuals(profiles, rules)))

    def discriminant(self) -> DiffPoly:
        """It vanishes where the function is not elliptic."""
        g3, g2 = map(self.ring, self.names)
        return 4 * g2**3 + 27 * self.ring(self.size) * g3**2

    def point(self, solved: Values) -> tuple[dict[str, DiffPoly], dict[str, DiffPoly]]:
        """The values of the ansatz's unknowns on a branch, and relations for m and K."""
        symbols = self.ansatz.symbols
        free = {name: value for name, value in self.invariants.items() if name not in solved}
        solved = {name: value.substitute(free) for name, value in solved.items()}
        values = {name: self.ring(name) for name in self.ansatz.unknowns} | solved
        for terms in self.ansatz.terms.values():
            polynomial = self._polynomial(terms, self._work(symbols.w) ** 2 - self.shift)
            parts = coefficients_in(polynomial, symbols.w)
            values |= {
                n: self.ring(parts.get(i, 0)).substitute(solved) for (i, _), n in terms.items()
            }
        fixed = {name: solved[name] for name in self.names if name in solved}
        relations = {}
        if len(fixed) == 2 and all(fixed.values()):
            (g3, g2), (own3, own2) = fixed.values(), self.invariants.values()
            relations[symbols.m] = (own2**3 * g3**2 - own3**2 * g2**3).substitute({symbols.kk: 1})
            relations[symbols.kk] = (own3 * g2 - own2 * g3) / self.ring(symbols.kk) ** 2
        else:
            for name in sorted(fixed, key=lambda name: bool(fixed[name])):
                relation = self.invariants[name] - fixed[name]
                if fixed[name]:
                    relations[symbols.kk] = relation
                else:
                    relations[symbols.m] = relation.substitute({symbols.kk: 1})
        return values, {name: primitive_part(value) for name, value in relations.items()}

    def is_rigid(self, relations: Values) -> bool:
        """Whether these relations make m a root of degree six, with no unknown left to adjust."""
        m = self.ansatz.symbols.m
        adjustable = {*self.ansatz.unknowns, *map(str, self.plain.values())} - {m}
        return m in relations and any(
            base.degree(m) == 6 and adjustable.isdisjoint(base.generators())
            for base, _ in factor(relations[m])[1]
        )
