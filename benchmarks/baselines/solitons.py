"""KdV solitons in SymPy, by substituting Hirota's ansatz for u = 2 (ln f)_xx into the equation.

The equation is integrated once beforehand, the exponentials are plain symbols, and only the
numerator is formed. One version expands it as an ordinary expression, and the other in SymPy's
sparse polynomials. Both finish in the latter.
"""

from itertools import combinations
from math import prod

import sympy


def numerator(k, omega, a, e, tidy):
    """That of 2 (ln f)_xt + 3 u² + u_xx, where the n-th derivative of u is over f^(n+2)."""
    f = 1 + sum(
        prod(e[i] for i in group) * prod(a[pair] for pair in combinations(group, 2))
        for size in range(1, len(e) + 1)
        for group in combinations(range(len(e)), size)
    )

    def derivative(value, rates):
        return sum(z * value.diff(z) * rate for rate, z in zip(rates, e, strict=True))

    def quotient_rule(top, power, rates):
        return tidy(derivative(top, rates) * f - power * top * derivative(f, rates))

    u = [2 * quotient_rule(derivative(f, k), 1, k)]
    for power in (2, 3):
        u.append(quotient_rule(u[-1], power, k))
    return tidy(-2 * quotient_rule(derivative(f, k), 1, omega) * f * f + 3 * u[0] ** 2 + u[2])


def kdv_solitons(n, sparse):
    """The frequencies and the interaction coefficients, checked."""
    pairs = list(combinations(range(n), 2))
    names = [f"{stem}{i + 1}" for stem in ("k", "omega") for i in range(n)]
    constants, *generators = sympy.ring(names + [f"a{i + 1}{j + 1}" for i, j in pairs], sympy.QQ)
    ring, *e = sympy.ring(f"E1:{n + 1}", constants.to_domain())
    c = generators if sparse else constants.symbols
    parts = c[:n], c[n : 2 * n], dict(zip(pairs, c[2 * n :], strict=True))
    if sparse:
        residual = numerator(*parts, e, lambda value: value)
    else:
        expanded = numerator(*parts, ring.symbols, sympy.expand)
        residual = ring.from_dict(
            sympy.Poly(expanded, *ring.symbols, domain=ring.domain).rep.to_dict()
        )
    found, left = {}, residual.coeffs()
    for unknown, term in zip(generators[n:], [*e, *(e[i] * e[j] for i, j in pairs)], strict=True):
        symbol, coefficient = unknown.as_expr(), residual.coeff(term).as_expr().xreplace(found)
        found[symbol] = sympy.factor(-coefficient.subs(symbol, 0) / coefficient.diff(symbol))
        top, bottom = map(constants.from_expr, sympy.fraction(found[symbol]))
        left = [with_quotient(value, unknown, top, bottom) for value in left if value]
    if any(left):
        raise ValueError(f"there is no solution with {n} solitons")
    return found


def with_quotient(value, unknown, top, bottom):
    """The numerator of the value at unknown = top/bottom, by Horner's rule."""
    degree, total = value.degree(unknown), value.ring.zero
    for power in range(degree, -1, -1):
        total = total * top + value.coeff_wrt(unknown, power) * bottom ** (degree - power)
    return total
