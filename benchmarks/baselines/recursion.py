"""Recursion operators of u_t = F in plain SymPy, with the ansatz of the library.

Rank by rank: every local term, and G D_x⁻¹ γ for the symmetries G and cosymmetries γ of fitting
ranks, each space found once. An operator is a dictionary from the power of D_x to its coefficient.
"""

from functools import cache
from itertools import count

import sympy as sp

U = sp.symbols("u0:32")
ORDER = {symbol: k for k, symbol in enumerate(U)}


def along(value, image):
    """The derivation that sends the k-th derivative of u to image(k)."""
    jets = value.free_symbols & ORDER.keys()
    return sp.expand(sp.Add(*(value.diff(jet) * image(ORDER[jet]) for jet in jets)))


class Search:
    """``weighted`` maps the weighted parameters to their weights."""

    def __init__(self, flow, weight, weighted):
        self.flow, self.weight, self.weighted = flow, weight, weighted
        self.dx, self.space = cache(self._dx), cache(self._space)
        self.frechet = {ORDER[jet]: flow.diff(jet) for jet in flow.free_symbols & ORDER.keys()}

    def _dx(self, value, times):
        return along(self.dx(value, times - 1), lambda k: U[k + 1]) if times else value

    def dt(self, value):
        return along(value, lambda k: self.dx(self.flow, k))

    def monomials(self, rank, factors=None):
        if factors is None:
            factors = [*self.weighted.items(), *((U[k], self.weight + k) for k in range(rank))]
        if rank <= 0 or not factors:
            return [sp.S.One] if rank == 0 else []
        (factor, weight), *rest = factors
        multiples = [factor * m for m in self.monomials(rank - weight, factors)]
        return multiples + self.monomials(rank, rest)

    def solutions(self, residuals, unknowns):
        """A basis of the values of the unknowns at which the residuals vanish identically."""
        rows = {}
        for k, residual in enumerate(residuals):
            for term in sp.Add.make_args(sp.expand(residual)):
                coefficient, monomial = term.as_independent(*U, *self.weighted, as_Add=False)
                rows.setdefault((k, monomial), []).append(coefficient)
        (general,) = sp.linsolve([sp.Add(*row) for row in rows.values()], unknowns)
        free = [c for c in unknowns if general.has(c)]
        return [dict(zip(unknowns, (v.diff(c) for v in general), strict=True)) for c in free]

    def _space(self, rank, adjoint):
        """The symmetries of a rank, or the cosymmetries."""
        if not (basis := self.monomials(rank)):
            return []
        unknowns = sp.symbols(f"c:{len(basis)}")
        g = sp.Add(*(c * m for c, m in zip(unknowns, basis, strict=True)))
        if adjoint:
            image = sum(-((-1) ** k) * self.dx(f * g, k) for k, f in self.frechet.items())
        else:
            image = sum(f * self.dx(g, k) for k, f in self.frechet.items())
        return [g.xreplace(values) for values in self.solutions([self.dt(g) - image], unknowns)]

    def compose(self, left, right, total, sign):
        for i, a in left.items():
            for j, b in right.items():
                for k in range(i + 1):
                    term = sign * sp.binomial(i, k) * a * self.dx(b, k)
                    total[i + j - k] = total.get(i + j - k, 0) + term

    def defect(self, local, tails):
        """The local part of R_t + [R, F′]; the non-local part vanishes by construction."""
        total = {k: self.dt(c) for k, c in local.items()}
        self.compose(local, self.frechet, total, 1)
        self.compose(self.frechet, local, total, -1)
        for c, a, b in tails:
            for n, f in self.frechet.items():
                for k in range(n):
                    term = (-1) ** k * c * a * self.dx(b * f, k)
                    total[n - 1 - k] = total.get(n - 1 - k, 0) + term
                    quotient = {n - 1 - k: sp.binomial(n, k) * c * f * self.dx(a, k)}
                    self.compose(quotient, {0: b}, total, -1)
        return total.values()

    def lowest_operator(self):
        """The rank and the local coefficients of the first operator that differentiates."""
        for rank in count(1):
            fresh = sp.numbered_symbols("r")
            terms = [(next(fresh), k, m) for k in range(rank + 1) for m in self.monomials(rank - k)]
            local = {
                k: sum((c * m for c, j, m in terms if j == k), sp.S.Zero) for k in range(rank + 1)
            }
            tails = [
                (next(fresh), a, b)
                for low in range(rank + 2)
                for a in self.space(low, False)
                for b in self.space(rank + 1 - low, True)
            ]
            unknowns = [item[0] for item in (*terms, *tails)]
            # The coefficient of the highest power of D_x comes last, so that it stays free.
            unknowns.append(unknowns.pop(len(terms) - 1))
            for values in self.solutions(self.defect(local, tails), unknowns):
                if values[unknowns[-1]]:
                    return rank, [c.xreplace(values) for c in local.values()]
        return None
