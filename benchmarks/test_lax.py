"""Lax pairs beside the same ansatz in plain SymPy."""

import pytest
import sympy as sp

import integrability as ig
from benchmarks.baselines import lax as baseline
from tests.oracle import is_zero, read

# The flow, W(u), the weighted parameters, the order of L and the rank of M.
PROBLEMS = {
    "gardner": ("-alpha*u*u_x - beta*u**2*u_x - u_3x", 1, {sp.Symbol("alpha"): 1}, 2, 3),
    "sawada_kotera": ("-5*u**2*u_x - 5*u_x*u_xx - 5*u*u_3x - u_5x", 2, {}, 3, 5),
}


def without_gauge(solution):
    """The coefficients of a baseline's L and M, with its free constants set to zero."""
    coefficients = [c for operator in solution for c in operator]
    free = {s: 0 for c in coefficients for s in c.free_symbols if s.name.startswith("c")}
    return [c.xreplace(free) for c in coefficients]


@pytest.mark.parametrize("name", PROBLEMS)
def test_lax_pairs(side_by_side, name):
    flow, weight, parameters, order, rank = PROBLEMS[name]
    equation, flow = ig.Equation(name), read(flow)
    pairs, solutions = side_by_side(
        f"Lax pairs of order {order}, {name}",
        lambda: ig.lax_pairs(equation, order=order),
        lambda: baseline.lax_pairs(flow, weight, parameters, order, rank),
        target=50,
    )
    ours = [[read(c) for c in (*p.L.local, *p.M.local)] for p in pairs if not p.free]
    theirs = [s for s in map(without_gauge, solutions) if any(s[:order])]
    assert len(ours) == len(theirs) == 2
    for found in ours:
        assert any(all(map(is_zero, sp.Matrix(found) - sp.Matrix(other))) for other in theirs)
