"""Recursion operators beside the same ansatz in plain SymPy."""

import pytest
import sympy as sp

import integrability as ig
from benchmarks.baselines.recursion import Search, U
from benchmarks.conftest import timed
from integrability.recursion.search import operators_by_rank
from integrability.recursion.spaces import Spaces
from integrability.scaling import scaled_system

alpha, beta = sp.symbols("alpha beta")
u, u_x, u_xx, u_3x, u_4x, u_5x = U[:6]
CASES = {
    "gardner": (-(alpha * u * u_x + beta * u**2 * u_x + u_3x), 1, {alpha: 1}),
    "sawada_kotera": (-(5 * u**2 * u_x + 5 * u_x * u_xx + 5 * u * u_3x + u_5x), 2, {}),
}
NAMES = {"u": u, "u_x": u_x, "u_xx": u_xx, "u_3x": u_3x, "u_4x": u_4x, "beta": beta}


def lowest_operator(scaled):
    """The search of `recursion_operators`, up to the first operator.

    Like the baseline, it starts from the right side and the weights, finds the symmetries and
    cosymmetries itself, and ends before the check, the hierarchy and the hereditary property.
    """
    spaces = Spaces(scaled)
    return next((rank, found[0]) for rank, found in operators_by_rank(spaces, None) if found)


@pytest.mark.parametrize("name", CASES)
def test_recursion_operator(name, side_by_side, record):
    scaled = scaled_system(ig.Equation(name))
    (rank, matrix), (expected_rank, expected) = side_by_side(
        f"Recursion operator of {name}",
        lambda: lowest_operator(scaled),
        lambda: Search(*CASES[name]).lowest_operator(),
        target=50,
        known_miss=name == "gardner",
    )
    local = [sp.sympify(c.render("python"), locals=NAMES) for c in matrix[0][0].local]
    assert rank == expected_rank
    assert all(sp.expand(a - b) == 0 for a, b in zip(local, expected, strict=True))
    found, seconds = timed(lambda: ig.recursion_operators(name))
    assert found[0].matrix == matrix and found[0].proves_integrability
    record(f"The same for {name}, with its check, hierarchy and heredity", f"{seconds:.3g} s")
