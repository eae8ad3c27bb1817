"""SymPy and SymEngine expressions go in, and come out in the caller's own symbols."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
import symengine
import sympy

from cas_core import InputError, LimitError, Ring, UnsupportedError, sqrt, total_derivative
from cas_core.closed_forms import ClosedForm
from cas_core.conversion import from_expression, from_expressions, to_sympy, with_originals
from cas_core.parsing import parse_closed_form, parse_expression, parse_system


@pytest.fixture(params=[sympy, symengine], ids=["sympy", "symengine"])
def library(request):
    return request.param


def test_expressions_read_like_text(library):
    x, t, a = library.symbols("x t alpha")
    u, v, f = library.Function("u")(x, t), library.Function("v")(x, t), library.Function("f")(t)
    expressions = [
        v.diff(t) + 0.1 * a * library.Derivative(u * v, x) + f.diff(t) * u.diff(x, 3) / (2 * t),
        u.diff(t) - (2 + 3 * library.I) * u.diff(x, x, t) / library.sqrt(2 * a),
    ]
    system = from_expressions(expressions)
    plain = parse_system(
        "v_t + alpha (u v)_x/10 + f'(t) u_3x/(2t); u_t = (2 + 3I) u_xxt/sqrt(2 alpha)"
    )
    assert (system.ring.fields, system.equations) == (("v", "u"), plain.equations)
    (read,) = from_expressions(library.Eq(u.diff(t), a * u.diff(x)), values={a: 2}).equations
    assert read in parse_system("u_t - 2 u_x; 2 u_x - u_t").equations
    chosen = from_expressions(u.diff(t) + v.diff(x), fields=[u], variables=[x, t])
    assert (chosen.ring.fields, dict(chosen.ring.functions)) == (("u",), {"v": ("x", "t")})


def test_results_come_back_in_the_callers_objects(library):
    options = {"positive": True} if library is sympy else {}
    x, t, a, b, i = (library.Symbol(n, **options) for n in ("x", "t", r"\alpha_{0}", "a b", "I"))
    u = library.Function("φ")(t, x)
    expression = u.diff(t) + a * u * u.diff(x) / i + b * library.pi * u.diff(x, 3)
    (equation,) = from_expressions(expression).equations
    assert parse_expression(str(equation), equation.ring) == equation
    grown = Ring(["w"], ["x"], ["k"]).join(equation.ring.extend(parameters=["c"]))
    result = pickle.loads(pickle.dumps(total_derivative(grown(equation)) + grown.jet("w", t=1)))
    converted = result.to_sympy() if library is sympy else result.to_symengine()
    expected = expression.diff(x) + library.Function("w")(t, x).diff(t)
    assert library.expand(converted - expected) == 0
    assert from_expression(converted, grown) == result
    wave = with_originals(parse_closed_form("alpha_0 x"), grown, library.__name__)
    assert wave == a * x


def test_originals_do_not_affect_equality_and_survive_arithmetic():
    x = sympy.Symbol("x", real=True)
    plain, own = Ring(["u"], ["x"]), Ring(["u"], ["x"], originals={"x": x})
    assert (plain, hash(plain)) == (own, hash(own))
    assert plain.join(own).originals == own.join(plain).originals == {"x": x}
    assert (plain.jet("u", x=1) * own("x")).to_sympy().free_symbols == {x}


def test_complex_fields(library):
    x, t = library.symbols("x t")
    u = library.Function("u")(x, t)
    system = from_expressions(library.I * u.diff(t) + u.diff(x, 2) + library.Abs(u) ** 2 * u)
    assert system == parse_system("I u_t + u_xx + |u|^2 u")
    bar_x = system.ring.jet("ubar", x=1)
    assert system.ring("ubar").to_symengine() == symengine.conjugate(symengine.sympify(u))
    for expression in (bar_x.to_sympy(), bar_x.to_symengine()):
        assert from_expression(expression, system.ring, conjugates=system.conjugates) == bar_x


def test_jets_as_symbols(library):
    u, u_t, u_3x = library.symbols("u u_t u_3x")
    (equation,) = from_expressions(u_t + u * u_3x).equations
    assert equation == parse_system("u_t + u u_xxx").equations[0]
    assert total_derivative(equation.ring("u") ** 2).to_sympy() == sympy.sympify("2*u*u_x")


def test_text_converts_to_functions_or_plain_symbols():
    (equation,) = parse_system("u_t + sqrt(-2b) u_xt/(a + 1)").equations
    x, t, a, b = sympy.symbols("x t a b")
    u = sympy.Function("u")(x, t)
    expected = u.diff(t) + sympy.sqrt(-2 * b) * u.diff(x, t) / (a + 1)
    assert sympy.simplify(equation.to_sympy() - expected) == 0
    assert sympy.simplify(sympy.sympify(equation.to_symengine()).doit() - expected) == 0
    assert sympy.simplify(to_sympy(equation, plain=True) - sympy.sympify(str(equation))) == 0


def test_refusals(library):
    x, t, n = library.symbols("x t n")
    field = library.Function("u")
    u = field(x, t)
    for term in (library.sin(u), library.exp(u), 1 / u, u**n, library.sqrt(u), field(x + 1, t)):
        with pytest.raises(UnsupportedError, match=r"u\("):
            from_expressions(u.diff(t) + term)
    with pytest.raises(LimitError):
        from_expressions(u.diff(t) + (u + x + t + n) ** 1000)
    for bad in ([], None, "u_t", [u.diff(t), object()], library.Eq(u, u), u.diff(t) + library.zoo):
        with pytest.raises(InputError):
            from_expressions(bad)


def test_two_symbols_of_one_name_are_refused():
    x, t = sympy.symbols("x t")
    u = sympy.Function("u")(x, t)
    with pytest.raises(InputError, match="both called x"):
        from_expressions(u.diff(t) + sympy.Symbol("x", real=True) * u)


def test_lambdify():
    ring = Ring(["u"], ["x"], ["b"])
    value = parse_expression("u^3 - u_x^2/(2b) + x u_xxx", ring)
    u, u_x = np.arange(3), np.array([0.5, 1, 2])
    function = pickle.loads(pickle.dumps(value.lambdify()))
    assert function.arguments == ("u", "u_x", "u_3x", "x", "b")
    assert function(u, u_x, 1, b=2, x=3) == pytest.approx(u**3 - u_x**2 / 4 + 3)
    assert (sqrt(-6 * ring("b")) * ring("u")).lambdify(["b", "u"])(6, 1) == pytest.approx(6j)
    assert ring(2).lambdify(["u"])(u).tolist() == [2, 2, 2]
    with pytest.raises(InputError, match="must include u_x, u_3x, x, b"):
        value.lambdify(["u"])
    with pytest.raises(InputError, match="takes the arguments u, u_x"):
        function(u)


def test_parsing_loads_no_heavy_library():
    program = (
        "import sys, cas_core.parsing, cas_core.conversion;"
        "print(cas_core.parsing.parse_system('u_t + uu_x').equations[0],"
        " {'sympy', 'symengine', 'numpy'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert run.stdout == "u*u_x + u_t set()\n"


def test_closed_forms_hold_the_rings_names():
    x, t, a = sympy.symbols("x t α", positive=True)
    u = sympy.Function("u")(x, t)
    form = ClosedForm(from_expressions(u.diff(t) + a * u).ring("alpha") + 1)
    assert (form.render("python"), form.to_sympy()) == ("alpha + 1", a + 1)
