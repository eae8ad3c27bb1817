import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cas_core import InputError, Prolongation, Ring, UnsupportedError, euler, total_derivative
from cas_core.operators import (
    Operator,
    OperatorMatrix,
    frechet_operator,
    parse_operator,
    parse_operator_matrix,
)
from cas_core.operators.laurent import integrate
from cas_core.parsing import parse_expression
from tests.operators.series import Series, above

RING = Ring(["u", "v"], ["x", "t"], ["a"])
SERIES = Series(["u", "v"], ["a"], depth=-5)
MONOMIALS = ["1", "u", "v", "u_x", "a u", "u v", "u^2", "v_x", "u v_x", "a"]


def value(text):
    return parse_expression(text, RING, rational=True)


def op(text):
    return parse_operator(text, RING)


polynomials = st.lists(st.tuples(st.integers(-2, 2), st.sampled_from(MONOMIALS)), max_size=3).map(
    lambda terms: RING.zero + RING.sum(c * value(m) for c, m in terms)
)
coefficients = st.lists(polynomials, max_size=3)
local_operators = st.builds(Operator, coefficients)
operators = st.builds(
    Operator, coefficients, st.lists(st.tuples(polynomials, polynomials), max_size=3)
)


@given(operators, local_operators)
def test_composition_agrees_with_series(first, second):
    for left, right in [(first, second), (second, first)]:
        expected = SERIES.compose(SERIES.expand(left), SERIES.expand(right))
        assert above(SERIES.expand(left * right), -3) == above(expected, -3)


@given(operators)
def test_adjoint_agrees_with_series(operator):
    assert SERIES.expand(operator.adjoint()) == SERIES.adjoint(SERIES.expand(operator))
    assert operator.adjoint().adjoint() == operator


@given(local_operators, operators, local_operators)
def test_ring_laws(a, b, c):
    assert (a * b) * c == a * (b * c)
    assert (a + c) * b == a * b + c * b
    assert a.commutator(b) == a * b - b * a
    assert (a * b).adjoint() == b.adjoint() * a.adjoint()


@given(polynomials, polynomials, polynomials, polynomials)
def test_nonlocal_terms_are_canonical(a, b, c, d):
    scale = value("a + 2")
    first = Operator((), [(a, b), (c, d)])
    second = Operator((), [(c - a, d), (a * scale, (b + d) / scale)])
    assert first.nonlocal_terms == second.nonlocal_terms
    assert hash(first) == hash(second) and str(first) == str(second)
    assert not first - second


@given(operators)
def test_round_trips(operator):
    assert pickle.loads(pickle.dumps(operator)) == operator
    assert Operator.from_data(operator.to_data(str), value) == operator
    for style in ("text", "python", "latex"):
        assert op(operator.render(style)) == operator


@given(local_operators, polynomials, polynomials)
def test_application_and_adjoint(operator, f, g):
    assert (operator * f)(g) == operator(f * g)
    assert not euler(g * operator(f) - f * operator.adjoint()(g), "u")


@given(operators, local_operators)
def test_time_derivative_is_a_derivation(a, b):
    along = Prolongation({"u": value("u_xx + u v"), "v": value("u_x")})
    expected = a.time_derivative(along) * b + a * b.time_derivative(along)
    assert (a * b).time_derivative(along) == expected


@given(polynomials, polynomials, st.sampled_from(["1", "u^2", "u v", "u_x", "x", "a + 1", "t u"]))
def test_integration_with_negative_exponents(f, g, below):
    f, g = f / value(below), g / value(below)
    integral, rest = integrate(f)
    assert total_derivative(integral) + rest == f
    assert integrate(f + total_derivative(g))[1] == rest


def test_square_of_a_nonlocal_operator():
    lenard = op("D^2 + 4 u + 2 u_x D^-1")
    expected = SERIES.compose(SERIES.expand(lenard), SERIES.expand(lenard))
    assert above(SERIES.expand(lenard**2), -3) == above(expected, -3)
    assert lenard(value("u_x")) == value("u_3x + 6 u u_x")


def test_time_is_a_constant_of_the_operator():
    assert op("D^-1 t u/(1 + t)") == op("t/(1 + t) D^-1 u") != op("x D^-1 u/x")
    assert op("D^-1 t u + D^-1 u").nonlocal_terms == ((value("t + 1"), value("u")),)


def test_inverses():
    assert op("D") * op("D^-1") == op("D^-1") * op("D") == 1
    assert op("D^2") * op("D") ** -2 == 1
    assert op("u D") ** -1 == op("D^-1 u^-1")
    with pytest.raises(UnsupportedError, match="single term"):
        op("D + u") ** -1
    with pytest.raises(InputError, match="zero"):
        op("0") ** -1


def test_what_is_not_weakly_nonlocal_is_refused():
    with pytest.raises(UnsupportedError, match="not weakly non-local"):
        op("D^-1 u") * op("D^-1")
    with pytest.raises(UnsupportedError, match="not local"):
        op("D^-1")(value("u"))


def test_only_the_sum_over_a_row_needs_to_be_exact():
    row = OperatorMatrix([[op("D^-1 v"), op("D^-1 u")]])
    assert row([value("u_x"), value("v_x")]) == (value("u v"),)
    column = OperatorMatrix([[op("u_x D^-1")], [op("v_x D^-1")]])
    assert (row * column)[0][0] == op("u v D^-1 - D^-1 u v")


def test_matrices():
    a = parse_operator_matrix("[[D, u], [v D^-1 u, 0]]", RING)
    b = frechet_operator([value("u v_x"), value("u_xx")], ["u", "v"])
    assert b == parse_operator_matrix("[[v_x, u D], [D^2, 0]]", RING)
    assert (a * b).adjoint() == b.adjoint() * a.adjoint()
    assert a.commutator(b) == a * b - b * a
    assert b**2 == b * b and 2 * a == a + a == a * 2
    assert OperatorMatrix.from_data(a.to_data(str), value) == a == pickle.loads(pickle.dumps(a))
    with pytest.raises(InputError, match="shapes"):
        a * OperatorMatrix([[1]])


def test_equality_ignores_the_order_of_fields():
    text = "u D^-1 (u + v) + v D^-1 (u_x - 2 v_x)"
    other = parse_operator(text, Ring(["v", "u"], ["x", "t"]))
    assert other == op(text) and hash(other) == hash(op(text))


def test_another_variable_survives_and_does_not_mix():
    ring = Ring(["u"], ["x", "y"])
    operator = parse_operator("D_y u", ring)
    assert (
        Operator.from_data(operator.to_data(str), lambda t: parse_expression(t, ring)) == operator
    )
    assert operator != parse_operator("u D_x + u_y", ring)
    with pytest.raises(UnsupportedError, match="mix"):
        operator * parse_operator("D_x", ring)


def test_program_styles_are_functions():
    operator = parse_operator("D^2 - 2 D^-1 a", Ring(variables=["x"]))
    assert operator.render("mathematica") == "(D[#, {x, 2}] - 2*a*Integrate[#, x] &)"
    assert operator.render("maple") == "(_f -> diff(_f, x$2) - 2*a*int(_f, x))"
