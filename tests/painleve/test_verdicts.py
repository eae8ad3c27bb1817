from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import integrability as ig
from tests.known import KNOWN, having
from tests.oracle import is_zero, read
from tests.painleve.equations import CAMASSA_HOLM, COUPLED_KDV, FAILING, PASSING


def resonances(test):
    found = {tuple(r.as_fraction() for r in branch.resonances) for branch in test.branches}
    return sorted(map(list, found))


def exponents(test):
    return sorted(tuple(e.as_fraction() for e in b.exponents.values()) for b in test.branches)


@pytest.mark.parametrize("name", having("painleve"))
def test_known_verdicts_and_resonances(name):
    test = ig.painleve(KNOWN[name]["equation"])
    assert test.passes is KNOWN[name]["painleve"]
    assert not test.undecided
    if "resonances" in KNOWN[name]:
        assert resonances(test) == KNOWN[name]["resonances"]


@pytest.mark.parametrize("equation", PASSING)
def test_equations_that_pass(equation):
    test = ig.painleve(equation)
    assert test.passes
    assert resonances(test) == PASSING[equation]
    for branch in test.branches:
        assert not branch.compatibility
        assert len(branch.free) == sum(r.as_fraction() >= 0 for r in branch.resonances)


@pytest.mark.parametrize("equation", FAILING)
def test_equations_that_do_not_pass(equation):
    test = ig.painleve(equation)
    assert not test
    assert FAILING[equation] in test.reason


def test_unequal_exponents():
    assert exponents(ig.painleve("kaup_newell")) == [(-2, 1), (1, -2)]
    assert exponents(ig.painleve("hirota_satsuma")) == [(-2, -2), (-2, -2), (-2, -1)]


def test_exponents_that_the_leading_coefficients_fix():
    (branch,) = ig.painleve("akns").branches
    assert branch.exponents == {"u": -1, "v": -1}
    assert branch.leading["u"] * branch.leading["v"] == -(branch.manifold.ring.jet("g", x=1) ** 2)


@pytest.mark.parametrize(("c", "count"), [(1, 2), (-6, 1), (-5, 2), ("-3/2", 1)])
def test_irrational_exponents_must_keep_the_terms_dominant(c, count):
    test = ig.painleve(f"p_tt = -2 p q; q_tt = -p^2 + ({c}) q^2")
    found = [read(b.exponents["p"]) for b in test.branches if b.exponents["p"] != -2]
    assert len(found) == count
    assert all(is_zero(sp.Rational(c) * a * (a - 1) + 12) and sp.re(a) > -2 for a in found)


def test_singularity_about_a_finite_value():
    (branch,) = ig.painleve(CAMASSA_HOLM).branches
    assert str(branch.offset["u"]) == "psi_t"
    assert branch.exponents["u"] == Fraction(2, 3)


def test_a_branch_point_at_a_finite_value_outweighs_a_good_pole():
    test = ig.painleve("(u - 1) u_xx = 3 u_x^2/4 + 1 + (u - 1)^3")
    assert test.branches[0].exponents["u"] == -2
    assert not test.passes


def test_condition_on_a_damping_function():
    (branch,) = ig.painleve("u_t + 6 u u_x + u_3x + a(t) u").branches
    (condition,) = map(read, branch.compatibility)
    a, a_t, t = sp.symbols("a a_t t")
    assert branch.compatibility_at == (6,)
    assert is_zero(condition.subs({a: 1 / (2 * t), a_t: -1 / (2 * t**2)}))
    assert not is_zero(condition.subs({a: 1 / t, a_t: -1 / t**2}))


def test_condition_on_a_forcing_function():
    (branch,) = ig.painleve("u_xx = 6 u^2 + f(x)").branches
    assert list(map(str, branch.requires)) == ["f_xx"]


@pytest.mark.parametrize(
    ("equation", "passes"),
    [
        ("u_t + 6 u u_x + t u_3x", True),
        ("u_t + 6 u u_x + t^2 u_3x", False),
        # KdV in the variable x/t, whose manifold meets the explicit x.
        ("u_t - x u_x/t + 6 u u_x/t + u_3x/t^3", True),
        ("u_t - 2 x u_x/t + 6 u u_x + u_3x", False),
    ],
)
def test_explicit_coefficients(equation, passes):
    assert ig.painleve(equation).passes is passes


def test_coupled_system_names_its_condition():
    assert "only if 2*a - 1 = 0" in ig.painleve(COUPLED_KDV).reason


def test_dependent_dominant_terms_are_reported():
    test = ig.painleve("p_t = p (q - r); q_t = q (r - p); r_t = r (p - q)")
    assert exponents(test) == [(-1, -1, 2), (-1, 2, -1), (2, -1, -1)]
    assert "not tested" in test.undecided[0]


def test_named_resonances_have_a_polynomial():
    test = ig.painleve("u_t + u u_x + u_7x")
    (branch,) = test.branches
    r = sp.Symbol("r")
    known = sp.prod(r - read(value) for value in branch.resonances if value.as_fraction())
    leading = sp.ff(-6, 7) / 6
    expected = sp.expand_func(sp.ff(r - 6, 7)) + leading * (r - 12)
    assert sp.cancel(expected / (known * read(*branch.resonance_polynomials))).is_number


@pytest.mark.parametrize(
    "equation",
    [
        "g_t + psi g g_x + g1 g_3x + r g_x + g0 g_x + z0 g_x",
        "w_s + w w_y + w_3y + w4 w_y",
        "u_x + u u_t + u_3t",
    ],
)
def test_names_do_not_matter(equation):
    test = ig.painleve(equation)
    assert test.passes
    assert resonances(test) == [[-1, 4, 6]]
    assert set(test.branches[0].free).isdisjoint(test.equation.ring.names)


nonzero = st.fractions(-4, 4, max_denominator=3).filter(bool)


@given(nonzero, nonzero, nonzero)
def test_scaling_and_order_of_equations_do_not_matter(a, b, c):
    test = ig.painleve(
        f"({c}) q_t + q_xx + ({a}) p q^2 = 0; ({b}) (({c}) p_t - p_xx - ({a}) p^2 q) = 0"
    )
    assert test.passes
    assert resonances(test) == [[-1, 0, 3, 4]]
