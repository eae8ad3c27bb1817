import pickle

import pytest
import symengine
import sympy
from hypothesis import given
from hypothesis import strategies as st

from cas_core import InputError, Ring, total_derivative
from cas_core.closed_forms import ClosedForm
from cas_core.hirota_operators import HirotaOperator, hirota
from cas_core.parsing import parse_expression

RING = Ring(["f", "g"], ["x", "t"], ["a", "b"])
f, g, a, b = map(RING, "fgab")
small = st.integers(0, 3)


@given(small, small)
def test_agrees_with_the_definition(m, n):
    x, t, y, s = sympy.symbols("x t y s")
    first, second = sympy.Function("f"), sympy.Function("g")
    shifted = first(x + y, t + s) * second(x - y, t - s)
    concrete = {
        first: sympy.Lambda((x, t), x**4 * t**3 + t),
        second: sympy.Lambda((x, t), (x + t) ** 5),
    }
    expected = sympy.diff(shifted.subs(concrete), y, m, s, n).subs({y: 0, s: 0})
    found = hirota(f, g, x=m, t=n).to_sympy().subs(concrete).doit()
    assert sympy.expand(found - expected) == 0


@given(small, small)
def test_swapping_the_pair_gives_the_sign_of_the_order(m, n):
    assert hirota(f, g, x=m, t=n) == (-1) ** (m + n) * hirota(g, f, x=m, t=n)


@given(small)
def test_against_one_it_is_the_derivative(m):
    assert hirota(f * g, 1, x=m) == total_derivative(f * g, "x", m)


@pytest.mark.parametrize("library", [symengine, sympy])
def test_exponentials_see_the_difference_of_their_rates(library):
    x, t, k, q = library.symbols("x t k q")
    found = hirota(library.exp(k * x + 2 * t), library.exp(q * x + 5 * t), x=2, t=1)
    expected = -3 * (k - q) ** 2 * library.exp((k + q) * x + 7 * t)
    assert sympy.simplify(sympy.sympify(found - expected)) == 0


def test_operator_on_concrete_expressions_keeps_the_callers_symbols():
    x, t, own = sympy.symbols("x t a", positive=True)
    kdv = HirotaOperator({(("x", 1), ("t", 1)): 1, (("x", 4),): a})
    tau = 1 + sympy.exp(2 * x - 8 * own * t)
    assert sympy.expand(kdv(tau, tau)) == 0
    assert sympy.expand(kdv(tau + sympy.exp(x), tau)) != 0
    form = ClosedForm("1 + exp(2 x - 8 a t)")
    assert sympy.expand(sympy.sympify(kdv(form, form))) == 0


def test_operator_prints_and_reads_back():
    terms = {
        (("x", 3),): -1,
        (("t", 1),): (a + b) / (a - 1),
        (("x", 1),): -(a**2) / (4 * b),
        (): a - 2,
    }
    operator = HirotaOperator(terms)
    text = operator.to_data(lambda value: value.render("python"))
    assert text == "((a + b)/(a - 1))*D_t - D_x**3 - a**2/(4*b)*D_x + (a - 2)"
    assert HirotaOperator.from_data(text, lambda part: parse_expression(part, RING)) == operator
    assert pickle.loads(pickle.dumps(operator)) == operator
    assert HirotaOperator({(("x", 2),): 3}).latex() == "3 D_{x}^{2}"


@pytest.mark.parametrize(
    "call",
    [lambda: hirota(f, g, x=-1), lambda: hirota("f", g, x=1), lambda: HirotaOperator({(): f})],
)
def test_bad_arguments(call):
    with pytest.raises(InputError):
        call()
