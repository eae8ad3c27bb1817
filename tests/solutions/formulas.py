"""Published solutions, and builders for those with many solitons."""

from fractions import Fraction

import symengine

import integrability as ig
from cas_core.closed_forms import ClosedForm

KDV = "u_t + 6 u u_x + u_3x = 0"

# From Hereman and Göktaş (2024).
DEFOCUSING_PAIR = """
u = -α/(2β) + sqrt(-6/β)
    * (sinh(θ + 2δ) e^(-2η) + sinh(θ - 2δ) e^(2η) + 2 sinh(θ) (1 - sinh(2δ)^2) sech(2δ))
    / (cosh(θ + 2δ) e^(-2η) + cosh(θ - 2δ) e^(2η) + 2 cosh(θ) cosh(2δ))
θ = x + (2 + α^2/(4β)) t
η = (x + (2 + α^2/(4β) + 4 sech(2δ)^2) t + x_0) tanh(2δ)
"""
FOCUSING_PAIR = """
u = -α/(2β) + 2 sqrt(6/β) (k1 e^θ1 + k2 e^θ2 + a12 (k1 e^θ2 + k2 e^θ1) e^(θ1 + θ2))
    / (1 + e^(2θ1) + e^(2θ2) + 8 k1 k2/(k1 + k2)^2 e^(θ1 + θ2) + a12^2 e^(2θ1 + 2θ2))
a12 = ((k1 - k2)/(k1 + k2))^2
θ1 = k1 x - (k1^2 - α^2/(4β)) k1 t + δ1
θ2 = k2 x - (k2^2 - α^2/(4β)) k2 t + δ2
"""
KINK_ANTIKINK = """
u = (tanh(k/2 (x - k^2 t + Δ)) - tanh(k/2 (x - k^2 t - Δ)))/2
Δ = 2/k arctanh(1 - sqrt(1 - k^2))
"""


def solution(formulas, variables="xt", free="", **more):
    """A `Solution` from text: one formula for u, or one for each field."""
    formulas = formulas if isinstance(formulas, dict) else {"u": formulas}
    fields = {name: ClosedForm(formula) for name, formula in formulas.items()}
    return ig.Solution(fields=fields, variables=tuple(variables), free=tuple(free.split()), **more)


def kdv_solitons(n):
    """Hirota's 2 (log f)_xx for `KDV`, with the wave numbers 1, …, n."""
    x, t = symengine.symbols("x t")
    terms = [((), Fraction(1))]
    for k in range(1, n + 1):
        for others, weight in terms[:]:
            for j in others:
                weight *= Fraction(k - j, k + j) ** 2
            terms.append(((*others, k), weight))
    waves = [
        (sum(ks), symengine.Rational(w.numerator, w.denominator), sum(k**3 for k in ks))
        for ks, w in terms
    ]
    f, f_x, f_xx = (
        symengine.Add(*(w * k**order * symengine.exp(k * x - omega * t) for k, w, omega in waves))
        for order in range(3)
    )
    return solution(2 * (f * f_xx - f_x**2) / f**2)
