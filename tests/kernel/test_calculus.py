import pytest
from hypothesis import given

from cas_core import (
    UnsupportedError,
    euler,
    frechet_adjoint,
    frechet_derivative,
    homotopy,
    integrate_by_parts,
    substitute_fields,
    total_derivative,
)
from cas_core.divergences import divergence, inverse_divergence
from cas_core.parsing import parse_expression
from cas_core.variational import homotopy_vector, is_reduced
from tests.kernel.strategies import RING, polynomials
from tests.oracle import Jets, is_zero, read

ORACLE = Jets("uv")
LINE, PLANE = polynomials(), polynomials(y_order=2, extras=("a", "x", "y"))


def parsed(text):
    return parse_expression(text, RING, rational=True)


@given(PLANE)
def test_total_derivatives_agree_with_sympy(f):
    assert is_zero(read(total_derivative(total_derivative(f), "y")) - ORACLE.d(read(f), "yx"))


@given(PLANE)
def test_euler_agrees_with_sympy(f):
    assert is_zero(read(euler(f, "u")) - ORACLE.euler(read(f), "u"))


@given(LINE, LINE)
def test_frechet_derivative_agrees_with_sympy(f, g):
    expected = ORACLE.frechet(read(f), {"u": read(g), "v": read("0")})
    assert is_zero(read(frechet_derivative(f, {"u": g})) - expected)


@given(LINE, LINE)
def test_quotient_rule(f, g):
    if g:
        expected = (total_derivative(f) * g - f * total_derivative(g)) / g**2
        assert total_derivative(f / g) == expected


@given(PLANE, PLANE, PLANE)
def test_adjoint_differs_by_a_divergence(f, g, h):
    gap = h * frechet_derivative(f, {"u": g}) - g * frechet_adjoint(f, h, "u")
    assert not euler(gap, "u") and not euler(gap, "v")


@given(PLANE)
def test_integration_by_parts_gives_a_normal_form(f):
    integral, remainder = integrate_by_parts(f)
    assert total_derivative(integral) + remainder == f
    assert integrate_by_parts(remainder) == (0, remainder)
    assert integrate_by_parts(total_derivative(f)) == (f, 0)


@given(PLANE)
def test_reduced_monomials_are_their_own_remainder(f):
    for monomial, _ in f.terms():
        term = f.ring.monomial(monomial)
        assert is_reduced(monomial, f.ring) == (integrate_by_parts(term)[1] == term)


@given(LINE)
def test_homotopy_inverts_the_total_derivative(f):
    assert homotopy(total_derivative(f)) == f


@given(PLANE, PLANE)
def test_a_divergence_is_inverted(f, g):
    total = divergence({"x": f, "y": g})
    assert divergence(homotopy_vector(total, ["x", "y"])) == total
    assert divergence(inverse_divergence(total, ["x", "y"])) == total


def test_curls_are_removed():
    stream = parsed("u^2 u_x v_y")
    total = divergence(
        {
            "x": parsed("u v") + total_derivative(stream, "y"),
            "y": parsed("u_y^2 v") - total_derivative(stream),
        }
    )
    assert inverse_divergence(total, ["x", "y"]) == {"x": parsed("u v"), "y": parsed("u_y^2 v")}


@pytest.mark.parametrize("variables", [["x"], ["x", "y"]])
def test_what_is_no_divergence_has_no_flux(variables):
    assert inverse_divergence(parsed("u_x^2"), variables) is None
    assert inverse_divergence(parsed("u v_x"), variables) is None


def test_terms_without_fields_are_integrated():
    assert inverse_divergence(parsed("u_x + 2 x y"), ["x"]) == {"x": parsed("u + x^2 y")}


def test_a_field_in_a_denominator_is_refused():
    with pytest.raises(UnsupportedError, match="denominator"):
        integrate_by_parts(parsed("u_x/u"))


@given(LINE, LINE)
def test_substitution_commutes_with_differentiation(f, g):
    images = {"u": g}
    assert total_derivative(substitute_fields(f, images)) == substitute_fields(
        total_derivative(f), images
    )


def test_jet_order_grows_as_needed():
    ring = RING.extend()
    assert total_derivative(ring("u"), "x", 150) == ring.jet("u", x=150)
