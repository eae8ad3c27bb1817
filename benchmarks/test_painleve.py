"""The Painlevé test beside the same steps in plain SymPy."""

import pytest
import sympy as sp

import integrability as ig
from benchmarks.baselines import painleve as baseline
from benchmarks.conftest import timed
from tests.oracle import read

alpha, beta = sp.symbols("alpha beta")
EQUATIONS = {
    "gardner": lambda u, u_t: u_t + alpha * u(0) * u(1) + beta * u(0) ** 2 * u(1) + u(3),
    "sawada_kotera": lambda u, u_t: (
        u_t + 5 * u(0) ** 2 * u(1) + 5 * u(1) * u(2) + 5 * u(0) * u(3) + u(5)
    ),
}
SEVENTH_ORDER = (
    "u_t + a u^3 u_x + b u_x^3 + c u u_x u_xx + d u^2 u_3x + e u_xx u_3x + f u_x u_4x + g u u_5x"
    " + u_7x = 0"
)
# Numbers for the parameters and the jets of g, at which the two sets of coefficients are compared.
POINT = {"alpha": 3, "beta": -6, "g_x": 2, "g_xx": 3, "g_3x": 5, "g_t": 7}


def at_point(value):
    g, x, t = baseline.g, baseline.x, baseline.t
    jets = {g.diff(x, 3): "g_3x", g.diff(x, 2): "g_xx", g.diff(x): "g_x", g.diff(t): "g_t"}
    plain = value.xreplace({jet: sp.Symbol(name) for jet, name in jets.items()})
    return plain.subs({sp.Symbol(name): number for name, number in POINT.items()})


@pytest.mark.parametrize("name", EQUATIONS)
def test_painleve(name, side_by_side):
    equation = ig.Equation(name)
    terms = len(ig.painleve(equation).branches[0].coefficients["u"])
    test, expected = side_by_side(
        f"Painlevé test of {name}",
        lambda: ig.painleve(equation),
        lambda: baseline.painleve(EQUATIONS[name], terms),
        target=50,
    )
    assert test.passes
    assert all(passes for _, passes, _, _ in expected)
    ours = {
        (tuple(map(read, b.resonances)), *(at_point(read(c)) for c in b.coefficients["u"][:2]))
        for b in test.branches
    }
    assert ours == {(tuple(found), *map(at_point, values[:2])) for found, _, values, _ in expected}


def test_seventh_order_family(record):
    test, seconds = timed(lambda: ig.painleve(SEVENTH_ORDER, classify="a,b,c,d,e,f,g"))
    assert {str(case.values["e"]) for case in test.passes_if} == {"3*g", "5*g", "6*g"}
    assert not test.undecided
    record("Painlevé classification of the seventh-order family", f"{seconds:.3g} s")
