"""The two compatibility conditions in plain SymPy."""

import sympy as sp

from tests.oracle import Jets, is_zero, read


def is_lax_pair(solutions, pair, x="x", t="t", settings=None):
    """Whether (L_t + [L, M]) psi vanishes on solutions, for an arbitrary function psi."""
    calculus, psi = Jets([*solutions.fields, "psi"]), sp.Symbol("psi")
    L, M = ([read(c) for c in operator.local] for operator in (pair.L, pair.M))

    def applied(operator, f):
        total = 0
        for k, c in enumerate(operator):
            f = calculus.d(f, x) if k else f
            total += c * f
        return sp.expand(total)

    rate = [solutions.reduce(solutions.d(c, t)) for c in L]
    residual = applied(rate, psi) + applied(L, applied(M, psi)) - applied(M, applied(L, psi))
    return is_zero(residual.subs(settings or {}))


def has_zero_curvature(solutions, pair):
    X, T = (sp.Matrix([[read(entry) for entry in row] for row in m]) for m in (pair.X, pair.T))
    rate = X.applyfunc(lambda entry: solutions.reduce(solutions.d(entry, "t")))
    curvature = rate - T.applyfunc(lambda entry: solutions.d(entry, "x")) + X * T - T * X
    return all(map(is_zero, curvature))
