"""Expressions in a known ring, and closed forms: what is printed reads back."""

import mpmath
import pytest
import symengine
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from cas_core import (
    InputError,
    LimitError,
    Ring,
    UnsupportedError,
    adjoin_root,
    imaginary_unit,
    sqrt,
    total_derivative,
)
from cas_core.conversion import render_expression
from cas_core.parsing import fold, parse_closed_form, parse_expression, parse_tree
from cas_core.printing import STYLES

NAMES = ["D", "E", "Gamma", "Pi", "amu", "c1", "c_2", "d", "dx", "gamma", "i", "k_x", "mu"]
RING = Ring(["u", "q_1", "eta"], ["x", "xi", "t"], NAMES, {"f": ["t"]})
CUBIC_ROOT = adjoin_root([RING("mu"), RING(-1), RING(0), RING(1)])
FULL = (CUBIC_ROOT * sqrt(-6 * RING("gamma")) * sqrt(RING("d") + 1) * imaginary_unit(RING)).ring
ATOMS = [
    *map(FULL, FULL.fields + FULL.variables + FULL.parameters),
    *(FULL(root.name) for root in FULL.roots),
    FULL.jet("u", x=3),
    FULL.jet("u", x=1, xi=2, t=1),
    FULL.jet("q_1", x=2),
    FULL.jet("eta", xi=3),
    FULL.jet("f", t=1),
    1 / FULL("dx"),
    1 / FULL("t"),
    1 / (FULL("c1") - 2),
]


@st.composite
def elements(draw):
    total = FULL.zero
    for _ in range(draw(st.integers(1, 3))):
        term = FULL(draw(st.fractions(-9, 9, max_denominator=4)))
        for atom in draw(st.lists(st.sampled_from(ATOMS), max_size=4)):
            term *= atom
        total += term
    return total


@given(elements())
@settings(derandomize=True, deadline=None, max_examples=100)
def test_every_style_reads_back(value):
    for style in STYLES:
        assert parse_expression(value.render(style), FULL, new_parameters=False) == value, style


def test_long_saved_results_read_back():
    sums = total_derivative(FULL("u") ** 5 / 7 - FULL("q_1") ** 2, "x", 14)
    for value in (
        sums,
        sums * (sqrt(-6 * FULL("gamma")) / FULL("mu") ** 2 + FULL("I") * CUBIC_ROOT**2 - 3),
        sums / (FULL("c1") + 1),
        sums / FULL("u") ** 2,
    ):
        assert parse_expression(value.render("python"), FULL, stored=True) == value
    assert parse_expression("1" + " + 2*u**2" * 120_000, RING, stored=True) == (
        1 + 240_000 * RING("u") ** 2
    )


@pytest.mark.parametrize("term", ["u**1001", "u**99999999999999", "9**9**12", "u_99999x"])
def test_saved_results_keep_the_other_limits(term):
    with pytest.raises(LimitError):
        parse_expression("u" + " + 2*u" * 500 + f" + {term} + u", RING, stored=True)


def test_options():
    ring = Ring(["u", "ubar"], ["x"])
    u = ring("u")
    assert parse_expression("u^2 + k", ring).ring.parameters == ("k",)
    assert parse_expression("a uu'", ring, values={"a": 2, "b": 3}) == 2 * u * ring.jet("u", x=1)
    assert parse_expression("1/u", ring, rational=True) == 1 / u
    assert parse_expression("|u|^2", ring, conjugates={"u": "ubar"}) == u * ring("ubar")
    with pytest.raises(UnsupportedError, match="field in a denominator"):
        parse_expression("1/u", ring)
    for text, message in [
        ("u + k", "unknown name k"),
        ("v_x", "v is not among the fields"),
        ("u_y", "y is not among the independent variables"),
        ("u = 1", "expected one expression"),
        ("u; u", "expected one expression"),
    ]:
        with pytest.raises(InputError, match=message):
            parse_expression(text, ring, new_parameters=False)


def test_operators_keep_their_written_order():
    tree = parse_tree("[[∂^2 + 2/3 u_x D_x^-1 u, D]]", Ring(["u"], ["x"]), operators=True)
    assert repr(tree.root) == (
        "list(list(sum(power(operator[x], 2), product(2, reciprocal(3), derivative[x](u), "
        "power(operator[x], negative(1)), u)), operator[x]))"
    )


def test_deep_trees_need_no_recursion():
    root = parse_tree("(1 - a " * 200 + "u" + ")^2" * 200).root
    assert fold(root, lambda node, depths: 1 + max(depths, default=0)) == 801


POINT = {"x": 0.3, "t": 0.2, "k": 0.7, "c": 1.1, "m": 0.4, "omega": 0.9}
x, t, k, c, m, omega = POINT.values()
FORMULAS = {
    "2k^2 sech^2(kx - 4k^3 t)": 2 * k**2 * mpmath.sech(k * x - 4 * k**3 * t) ** 2,
    "tanh(omega t - 2kx)^3 - coth(ct - x)": (
        mpmath.tanh(omega * t - 2 * k * x) ** 3 - mpmath.coth(c * t - x)
    ),
    r"\frac{c}{2}\operatorname{sech}^2\left(\frac{\sqrt{c}}{2}(x-ct)\right)": (
        c / 2 * mpmath.sech(c**0.5 / 2 * (x - c * t)) ** 2
    ),
    "(log(1 + e^{kx}))_xx": k**2 * mpmath.exp(k * x) / (1 + mpmath.exp(k * x)) ** 2,
    "m sn(x, m)^2 + (cn(x, m))_x": (
        m * mpmath.ellipfun("sn", x, m) ** 2
        - mpmath.ellipfun("sn", x, m) * mpmath.ellipfun("dn", x, m)
    ),
    "JacobiDN(x, k) + JacobiDN[x, m]": (
        mpmath.ellipfun("dn", x, k=k) + mpmath.ellipfun("dn", x, m=m)
    ),
    "4 arctan(exp(x))/(1 - m) + sin 2x cos x": (
        4 * mpmath.atan(mpmath.exp(x)) / (1 - m) + mpmath.sin(2 * x) * mpmath.cos(x)
    ),
    "(1 + 2I) x - I/2 + 3 + i pi t + exp(1)": (
        (1 + 2j) * x - 0.5j + 3 + 1j * mpmath.pi * t + mpmath.e
    ),
    "(x + 1)^(3/2)/sqrt(2) + 2^x - x^(-1/3) - (k + c)": (
        (x + 1) ** 1.5 / 2**0.5 + 2**x - x ** (-1 / 3) - k - c
    ),
    "(-2)^(1/3) (2/3)^(1/3) |k - c| (-x)^2": (-2) ** (1 / 3) * (2 / 3) ** (1 / 3) * (c - k) * x**2,
}


def value_at_point(expression):
    """Evaluated by SymPy and mpmath from the JSON form."""
    symbols = {name: sympy.Symbol(name) for name in POINT}
    read = sympy.sympify(render_expression(expression, "python"), symbols)
    jacobi = {name: mpmath.ellipfun(name) for name in ("sn", "cn", "dn")}
    return complex(
        sympy.lambdify(list(symbols.values()), read, [jacobi, "mpmath"])(*POINT.values())
    )


@pytest.mark.parametrize("text", FORMULAS)
def test_closed_forms(text):
    expression = parse_closed_form(text)
    assert value_at_point(expression) == pytest.approx(complex(FORMULAS[text]))
    for style in STYLES:
        again = parse_closed_form(render_expression(expression, style), stored=style == "python")
        assert value_at_point(again) == pytest.approx(complex(FORMULAS[text])), style


def test_closed_forms_print_readably():
    wave = parse_closed_form("-a tanh(w t - d - k x) + sech(w t - k x)^2/(1 - m)")
    assert render_expression(wave) == "a*tanh(k*x - w*t + d) + sech(k*x - w*t)^2/(1 - m)"
    wave = parse_closed_form("sn(x, m)^2/(α + 1)")
    assert render_expression(wave, "mathematica") == "JacobiSN[x, m]^2/(alpha + 1)"
    assert render_expression(wave, "maple") == "JacobiSN(x, sqrt(m))^2/(alpha + 1)"
    assert render_expression(wave, "latex") == (
        r"\frac{\operatorname{sn}^{2}\left(x, m\right)}{\alpha + 1}"
    )


def test_names_of_the_equation_win_over_constants():
    ring = Ring(["u"], ["x"], ["e", "i", "pi"])
    assert len(parse_closed_form("e^x + i + pi", ring).free_symbols) == 4
    assert parse_closed_form("e^x + i + pi").free_symbols == {symengine.Symbol("x")}


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        ("1/(x - x)", InputError, "division by zero"),
        ("log(0)", InputError, "infinite"),
        ("tanh k x", InputError, "in brackets"),
        ("sin^-1(x)", InputError, "arctan"),
        ("u + 1", InputError, "explicit"),
        ("k_x", InputError, "constant"),
        ("sn(x)", InputError, "takes two"),
        ("abx", InputError, "could be"),
        ("erf(x)", UnsupportedError, "erf is not a known function"),
        ("Ai(2x)", UnsupportedError, "Ai is not a known function"),
        ("9^(9^12)", LimitError, "exponent"),
        ("((9x)^1000)^1000", LimitError, "exponent"),
        ("((9^999)^999)^999", LimitError, "million digits"),
        ("(tanh(x)/(1 + exp(x^2)))_200x", LimitError, "too large"),
    ],
)
def test_bad_closed_forms(text, kind, message):
    with pytest.raises(kind, match=message):
        parse_closed_form(text, Ring(["u"], ["x", "t"]))
