"""Lax pairs by undetermined coefficients in plain SymPy, as Hereman and Göktaş set them up.

L is monic, and L and M hold every term of their rank. As in the library, the constants that only
shift D_x or L, or add a power of L to M, are left out. Jets are symbols, and an operator is the
list of its coefficients.
"""

from itertools import count

import sympy as sp

JETS = sp.symbols("u u_x u_xx") + tuple(sp.Symbol(f"u_{k}x") for k in range(3, 12))
_ORDER = {jet: k for k, jet in enumerate(JETS)}


def total_derivative(f):
    jets = f.free_symbols.intersection(JETS)
    return sp.expand(sp.Add(*(f.diff(jet) * JETS[_ORDER[jet] + 1] for jet in jets)))


def derivatives(f, highest):
    found = [f]
    for _ in range(highest):
        found.append(total_derivative(found[-1]))
    return found


def compose(left, right):
    product = [0] * (len(left) + len(right) - 1)
    for j, b in enumerate(right):
        derived = derivatives(b, len(left) - 1)
        for i, a in enumerate(left):
            for k in range(i + 1):
                product[i + j - k] += sp.binomial(i, k) * a * derived[k]
    return product


def monomials(rank, factors):
    """The products of ``factors``, given with their weights, that have this rank."""
    if rank == 0:
        return [sp.S.One]
    return [
        factor * rest
        for i, (factor, weight) in enumerate(factors)
        if weight <= rank
        for rest in monomials(rank - weight, factors[i:])
    ]


def eliminated(equations, unknowns):
    """The equations left after solving for unknowns with a numeric coefficient, and those.

    `sympy.solve` alone is slower on Sawada–Kotera, and does not finish on Gardner in minutes.
    """
    values = {}
    while True:
        linear = (
            (e, c)
            for e in sorted(equations, key=lambda e: (len(e.args), sp.default_sort_key(e)))
            for c in reversed(unknowns)
            if e.has(c) and e.diff(c).is_number
        )
        equation, unknown = next(linear, (None, None))
        if unknown is None:
            return equations, values
        step = {unknown: sp.expand(unknown - equation / equation.diff(unknown))}
        equations = {sp.expand(e.xreplace(step)) for e in equations} - {0}
        values = {c: sp.expand(value.xreplace(step)) for c, value in values.items()} | step


def lax_pairs(flow, weight, parameters, order, rank):
    """The solutions (L, M) for u_t = flow, with W(u) = weight and weighted ``parameters``."""
    factors = [(jet, weight + k) for k, jet in enumerate(JETS)] + list(parameters.items())
    unknowns, numbers = [], count(1)

    def general(total, power):
        is_trivial = power % order == 0 or (total, power) == (order, order - 1)
        terms = [m for m in monomials(total - power, factors) if m.has(*JETS) or not is_trivial]
        constants = [sp.Symbol(f"c{next(numbers)}") for _ in terms]
        unknowns.extend(constants)
        return sp.Add(*(c * m for c, m in zip(constants, terms, strict=True)))

    L = [*(general(order, power) for power in range(order)), sp.S.One]
    M = [general(rank, power) for power in range(rank + 1)]
    rates = derivatives(flow, order - weight)
    residual = [a - b for a, b in zip(compose(L, M), compose(M, L), strict=True)]
    for i, a in enumerate(L):
        residual[i] += sum(a.diff(jet) * rate for jet, rate in zip(JETS, rates, strict=False))
    equations = set()
    for coefficient in map(sp.expand, residual):
        if coefficient != 0:
            equations.update(sp.Poly(coefficient, *JETS, *parameters).coeffs())
    equations, values = eliminated(equations, unknowns)
    rest = [c for c in unknowns if c not in values]
    solutions = sp.solve(sorted(equations, key=sp.default_sort_key), rest, dict=True)
    L, M = ([c.xreplace(values) for c in operator] for operator in (L, M))
    return [tuple([sp.expand(c.xreplace(s)) for c in op] for op in (L, M)) for s in solutions]
