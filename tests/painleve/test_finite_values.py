"""Singularities at which the fields stay finite."""

import pickle
from fractions import Fraction

import mpmath
import pytest
import sympy as sp

import integrability as ig
from tests.oracle import is_zero, read

NOVIKOV = "u_t - u_xxt + 4 u^2 u_x = 3 u u_x u_xx + u^2 u_3x"
SCHWARZIAN_KDV = "u_x u_t = u_x u_3x - 3/2 u_xx^2"


@pytest.mark.parametrize(
    ("equation", "field", "exponent", "zero"),
    [
        ("w_x = v; (w-1) v_x + v^2 = 10 (w-1)^3", "w", "1/2", "c - 1"),
        ("(y^2+1) y_x = y^4", "y", "1/2", "c**2 + 1"),
        ("(y^2-a)^2 y_x = y^6", "y", "1/3", "c**2 - a"),
        ("(y^3+y+1) y_x = y^5", "y", "1/2", "c**3 + c + 1"),
        ("(y^3+x) y_x = y^5 + 1", "y", "1/2", "c**3 + x"),
        ("(y-1) y_x^2 = y^5", "y", "2/3", "c - 1"),
        ("m_t + u m_x + 2 m u_x = 0; m = u - u_xx", "u", "2/3", "c - psi_t"),
        (NOVIKOV, "u", "4/5", "c**2 - psi_t"),
        ("m_t + u^2 m_x + 3 m u u_x = 0; m = u - u_xx", "u", "4/5", "c**2 - psi_t"),
        ("u_xt = u + 1/6 (u^3)_xx", "u", "1/2", "c**2 + 2*psi_t"),
    ],
)
def test_branch_points_about_zeros_of_the_separant(equation, field, exponent, zero):
    test = ig.painleve(equation)
    assert not test.passes and "is not an integer" in test.reason
    branch = next(branch for branch in test.branches if branch.offset)
    assert branch.exponents[field] == Fraction(exponent)
    left = sp.expand(sp.sympify(zero).subs("c", read(branch.offset[field])))
    assert is_zero(left) or any(sp.cancel(left / read(r)).is_number for r in branch.relations)
    assert ig.loads(test.to_json()) == test == pickle.loads(pickle.dumps(test))


def test_the_leading_coefficient_about_an_algebraic_value():
    for branch in ig.painleve("(y^2+1) y_x = y^4").branches[1:]:
        c, a = read(branch.offset["y"]), read(branch.leading["y"])
        # (2 c a √g) (a / (2 √g)) = c⁴
        assert sp.simplify(c * a**2 - c**4) == 0


def test_a_branch_point_at_any_value():
    # x = u log u - u + c u + d, whose inverse has a square root wherever log u = -c.
    branch = ig.painleve("u u_xx = -u_x^3").branches[0]
    assert branch.exponents == {"u": Fraction(1, 2)} and str(branch.offset["u"]) in branch.free


@pytest.mark.parametrize(
    ("equation", "place", "exponent"),
    [
        ("y_x^2 = y^3 + x", "y_x = 0", "1/2"),
        ("y_x^2 = y^3 + x y", "y_x = 0", "1/2"),
        ("y_x^3 = y^4 + x", "y_x = 0", "1/3"),
        ("y_xx^2 = y^4 + x", "y_xx = 0", "1/2"),
        ("u_t = u_x u_xx", "u_x = 0", "1/2"),
        ("u_t = (u v)_x; v_t = u_x + v v_x", "u - v^2 - 2*v*psi_t - psi_t^2 = 0", "1/2"),
    ],
)
def test_folds(equation, place, exponent):
    test = ig.painleve(equation)
    assert not test.passes and place in test.reason and exponent in test.reason


def test_the_fold_is_there():
    # With p = y_x as the parameter, y_x^2 = y^3 + x reads dy/dp = 2 p^2 / (3 y^2 p + 1).
    y = mpmath.odefun(lambda p, y: 2 * p**2 / (3 * y**2 * p + 1), 0, 1)
    p = mpmath.mpf("1e-3")
    assert abs((p**2 - y(p) ** 3 + 1) / p**2 - 1) < 0.01  # x - x0 = p^2


@pytest.mark.parametrize(
    "equation",
    [
        "y_x^2 = 4 y^3 - a y - b",
        "(y^2+1) y_xx = 2 y y_x^2",
        "y_xx^2 + 4 y_x^3 + 2 x y_x - 2 y = 0",
        "u u_xx = u_x^2 + u^3",
        "(4 y^3 - a y - b) y_xx = (6 y^2 - a/2) y_x^2",
        "u_x = v; 2 u v_x = v^2 + 3 u^4 + 8 x u^3 + 4 (x^2 - a) u^2 + 2 b",
    ],
)
def test_harmless_zeros_of_the_separant(equation):
    test = ig.painleve(equation)
    assert test.passes and not test.undecided and test.searched == "all dominant balances"


@pytest.mark.parametrize(
    ("equation", "factor"),
    [
        (SCHWARZIAN_KDV, "u_x"),
        ("y_x^2 = x y^3", "y_x"),
        # Here u_x^2 ~ 2 log u, which is no power of g.
        ("u u_xx = 1", "u"),
        ("(y^2+x) y_xx = y y_x^2", "y^2 + x"),
        ("(y_x - y^2)^2 = y", "y_x - y^2"),
    ],
)
def test_what_was_not_examined_is_stated(equation, factor):
    test = ig.painleve(equation)
    assert any(f"vanishes where {factor} = 0" in line for line in test.undecided)
    assert "not all examined" in test.reason and "undecided" in test.summary()
    assert not test.searched.startswith("all")


@pytest.mark.parametrize("equation", ["y_x^2 = y^3 + 1 + a x", "(a y^2 + 1) y_x = y^2 + a y^4 + a"])
def test_classification_sees_finite_branch_points(equation):
    test = ig.painleve(equation, classify="a", allow_zero=True)
    assert [case.values for case in test.passes_if] == [{"a": 0}]


@pytest.mark.parametrize("equation", ["u_t = u_t", "u_t = u_xx + v_x", "u_t = u_x; u_t = u^2"])
def test_each_field_needs_one_equation(equation, command):
    assert command("painleve", equation).status == 2
