import pickle
from fractions import Fraction

import mpmath
import pytest

from cas_core import InputError, Ring, UnsupportedError
from cas_core.closed_forms import ClosedForm
from tests.waves.substitution import evaluate, read


def number(form, **values):
    return evaluate(read(form.render("python")), values)


@pytest.mark.parametrize("text", ["sn(k x, m)^2", "cn(sn(x, m), m)", "x dn(x^2, m)/cosh(x)"])
def test_derivatives_match_numerical_ones(text):
    form, values = ClosedForm(text), {"k": 1.3, "m": 0.6}
    expected = mpmath.diff(lambda x: number(form, **values)(x=x), 0.4)
    assert abs(number(form.diff("x"), **values)(x=0.4) - expected) < 1e-10


def test_jacobi_functions_degenerate():
    form = ClosedForm("cn(x, m) + 2 sn(x, m) + 3 dn(x, m)")
    assert form.substitute({"m": 1}) == ClosedForm("4 sech(x) + 2 tanh(x)")
    assert form.substitute({"m": 0}) == ClosedForm("cos(x) + 2 sin(x) + 3")


def test_substitution_is_exact_and_simultaneous():
    form = ClosedForm("a x + b")
    assert form.substitute({"a": "b", "b": Fraction(1, 3)}) == ClosedForm("b x + 1/3")


def test_refusals():
    with pytest.raises(InputError, match="division by zero"):
        ClosedForm("x/a").substitute({"a": 0})
    with pytest.raises(UnsupportedError, match="parameter"):
        ClosedForm("sn(x, m)").diff("m")
    with pytest.raises(InputError, match="expected a number"):
        ClosedForm("x").substitute({"x": None})


def test_value_semantics():
    form = ClosedForm("2 (a + 1) sech(k x)^2 + cn(x, m)")
    saved = ClosedForm.from_data(form.to_data(str), lambda text: Ring().zero)
    assert {form, saved, pickle.loads(pickle.dumps(form))} == {form}
    assert form.names == ("a", "k", "m", "x")
