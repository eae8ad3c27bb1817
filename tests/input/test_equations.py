"""The plain notation, against polynomials built without the parser."""

import pickle
from fractions import Fraction

import pytest

from cas_core import InputError, Ring, imaginary_unit, sqrt
from cas_core.parsing import canonical_name, conjugate, parse_assignments, parse_system

RING = Ring(["u", "v"], ["x", "y", "t"], ["a", "alpha", "b", "c_1", "k"], {"f": ["t"]})
u, v, a, b, k, alpha, c_1, f, x, t = map(RING, [*"uvabk", "alpha", "c_1", *"fxt"])
u_t, u_x, u_xx, u_3x = RING.jet("u", t=1), *(RING.jet("u", x=n) for n in (1, 2, 3))
v_t, v_x = RING.jet("v", t=1), RING.jet("v", x=1)


def read(text, **options):
    (equation,) = parse_system(text, **options).equations
    return equation


@pytest.mark.parametrize(
    ("spellings", "value"),
    [
        ("u_xxx; u_3x; u_{3x}; u_{xxx}; u_x2x; (u_x)_xx; u_{x x x}; uₓₓₓ; u_{,xxx}", u_3x),
        ("u_xxt; u_txx; u_2xt; u_{x,t,x}", RING.jet("u", x=2, t=1)),
        ("u_2xy; u_xyx", RING.jet("u", x=2, y=1)),
        ("6*u*u_x; 6 u u_x; 6uu_x; 6·u·u_x; 6u_xu; 3(u^2)_x; 3[u²]_x; 6×u×u_x", 6 * u * u_x),
        ("u^2; u**2; u²; u^{2}; u^(2); uu; (-u)^2; u^(4/2); u^2.0", u**2),
        ("u_x^2; u^2_x; u_xu_x; (u_x)²", u_x**2),
        ("αuu_x; alpha u u_x; \\alpha uu_x; alphauu_x; 𝛼𝑢𝑢_𝑥", alpha * u * u_x),
        ("auu_x^2; a(u u_x^2); a u(u_x)^2", a * u * u_x**2),
        ("c_1u_x; c_{1}u_x; c₁ u_x", c_1 * u_x),
        ("1/2 u; 1/2u; u/2; 0.5u; .5 u; ½u; 2^-1 u; 2⁻¹u; 5e-1 u", u / 2),
        ("0.1; 1/10; 01/010", Fraction(1, 10)),
        ("2(u+1); 2u - -2; (u+1)2", 2 * u + 2),
        ("-u^2; -(u^2); u*-u; −u²", -(u**2)),
        ("2^3^2; 512", 512),
        ("a/b/k u; a u/(b k)", a * u / (b * k)),
        ("u/(2*t); u/2/t; t^-1 u/2", u / (2 * t)),
        ("(x u)_x; xu_x + u", x * u_x + u),
        ("sqrt(-24 b) u; 2 (-6b)^(1/2) u", sqrt(-24 * b) * u),
        ("sqrt(8) - 2 sqrt(2); I^2 + 1; 1/(1 + √2) + 1 - sqrt(2)", 0),
        ("(f(t) u)_t; f'(t) u + f u_t; f_t u + f(t) u_t", RING.jet("f", t=1) * u + f * u_t),
        ("u(x,t) u_x(x,t); u(x, t)_x u", u * u_x),
    ],
)
def test_spellings(spellings, value):
    for text in spellings.split("; "):
        assert read(f"u_t = {text}") == u_t - value, text


def test_names_that_other_systems_reserve_are_parameters():
    system = parse_system("u_t + beta + gamma + lambda + e + E + S + N + c1 + c_1 + D u_x + mu")
    assert set(system.ring.parameters) == {*"eESND", "beta", "gamma", "lambda", "c1", "c_1", "mu"}
    assert system.ring.fields == ("u",)


@pytest.mark.parametrize(
    "text",
    [
        "u_t = uv_x; v_t = (uv)_x",
        "# a system\n\nu_t = u v_x  # first\r\n\r\nv_t = v u_x +\n u v_x;\n",
        "u_t = uv_x, v_t = u_xv + uv_x.",
        "u_t\n = u v_x\nv_t = (u\n v)_x",
    ],
)
def test_systems(text):
    assert parse_system(text).equations == (u_t - u * v_x, v_t - u * v_x - v * u_x)


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("w_x + v_x = u_t; v_t = w_x; w_x = u", ("u", "v", "w")),
        ("m = u - u_xx; m_t + um_x + 2mu_x = 0", ("m", "u")),
        ("mu_t = u_x; u_t = mu mu_x", ("mu", "u")),
        ("rho_t + (rho w)_x = 0; (rho w)_t + (rho w^2)_x = 0", ("rho", "w")),
        ("(q^2)_t + (q^3)_x", ("q",)),
        ("q_{1,t} = q_2; q_2_t = q_1_x", ("q_1", "q_2")),
        ("u_t + a(x,t) u_x + a_x u", ("u",)),
        ("u_t + uu_t + au_t = u_x", ("u",)),
    ],
)
def test_fields_and_their_order(text, fields):
    assert parse_system(text).ring.fields == fields


def test_declared_fields_and_variables():
    assert read("u_t + (u v)_x", fields="u, v") == u_t + u * v_x + v * u_x
    assert parse_system("u_t = v_x; v_t = u_x", fields=["v", "u"]).ring.fields == ("v", "u")
    for options in ({"fields": ["u"]}, {"variables": ["x", "t"]}):
        ring = parse_system("u_t + c_s u_x", **options).ring
        assert (ring.fields, ring.variables, ring.parameters) == (("u",), ("x", "t"), ("c_s",))
    assert parse_system("u_t + y u_x").ring.parameters == ("y",)
    assert parse_system("u_t + y u_x", variables="x y t").ring.parameters == ()
    assert read("u_x1x1 + u_x2", variables=["x1", "x2"]).order("x1") == 2
    with pytest.raises(InputError, match="y is not among the independent variables"):
        parse_system("u_t + u_y", variables=["x", "t"])
    with pytest.raises(InputError, match="v carries a derivative but is not among the fields"):
        parse_system("u_t + u_x + v_x", fields=["u"])
    with pytest.raises(InputError, match="w does not occur"):
        parse_system("u_t + u_x", fields=["u", "w"])


@pytest.mark.parametrize(
    ("values", "expected", "parameters"),
    [
        ({"α": 6, "c_1": "-1/2"}, 6 * u - u_x / 2, ()),
        ({"\\alpha": Fraction(1, 3), "c_{1}": 0.1}, u / 3 + u_x / 10, ()),
        ({"alpha": "k^2"}, k**2 * u + c_1 * u_x, ("c_1", "k")),
        ({"alpha": "2 c_1", "c_1": "sqrt(2)"}, sqrt(RING(2)) * (2 * u + u_x), ()),
        ({"alpha": "-alpha"}, c_1 * u_x - alpha * u, ("alpha", "c_1")),
        ({"alpha": sqrt(b) / k, "c_1": 0}, sqrt(b) / k * u, ("b", "k")),
    ],
)
def test_values(values, expected, parameters):
    system = parse_system("u_t = alpha u + c_1 u_x", values=values)
    assert system.equations == (u_t - expected,)
    assert system.ring.parameters == parameters


def test_values_reach_exponents_and_given_functions():
    assert read("u_t + u^n u_x", values={"n": 2}) == u_t + u**2 * u_x
    assert read("u_t + f'(t) u_x", values={"f": "t^2"}) == u_t + 2 * t * u_x


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"c": 1}, "cannot set c.*the parameters are a, b"),
        ({"u": 1}, "it is a field"),
        ({"a": 1}, "division by zero when a = 1"),
        ({"a": "b", "b": "a"}, "depend on each other"),
        ({"b": "u"}, "cannot depend on u"),
        ({"b": "x"}, "cannot depend on x"),
        ({"b": "1/0"}, "in the value of b: division by zero"),
        ({"b": "2 +"}, "in the value of b: a term is missing"),
        ({"b": None}, "must be a number or text"),
        ({"b": float("nan")}, "not a finite number"),
    ],
)
def test_bad_values(values, message):
    with pytest.raises(InputError, match=message):
        parse_system("u_t + b u_x/(a - 1)", values=values)


@pytest.mark.parametrize(
    "text",
    [
        "I u_t + u_xx + 2 |u|^2 u",
        "iu_t + u_xx + 2|u|²u",
        "i*u_t + u_xx + 2*abs(u)**2*u",
        "I u_t + u_xx + 2 u^2 conj(u)",
        r"\mathrm{i} u_t + u_{xx} + 2 u^2 \bar{u}",
        r"i u_t + u_xx + 2 \left|u\right|^2 u",
        "i u_t + u_xx + 2 u^* u^2",
        "i u_t + u_xx + 2 ū u^2",
        "i (u_t - i u_xx - 2 i conj(u conj(u)^2))",
        "I D[u[x,t],t] + D[u[x,t],x,x] + 2 Abs[u[x,t]]^2 u[x,t] == 0",
    ],
)
def test_complex_fields(text):
    system = parse_system(text)
    ring = Ring(["u", "ubar"], ["x", "t"])
    q, bar, unit = ring("u"), ring("ubar"), imaginary_unit(ring)
    assert system.conjugates == {"u": "ubar"}
    assert system.equations == (unit * ring.jet("u", t=1) + ring.jet("u", x=2) + 2 * q**2 * bar,)
    assert conjugate(system.equations[0], system.conjugates) == (
        -unit * ring.jet("ubar", t=1) + ring.jet("ubar", x=2) + 2 * q * bar**2
    )


def test_conjugates_only_where_written():
    assert parse_system("i u_t + u_xx").conjugates == {}
    assert parse_system("u_t + i u_xx").ring.parameters == ("i",)
    assert parse_system("I u_t + ubar |u|^2").conjugates == {"u": "ubar1"}
    assert parse_system("I E_t + E_xx = n E; n_t = (|E|^2)_x").conjugates == {"E": "Ebar"}


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("u_t + u/2t", "divided by 2 only"),
        ("u_t + (u v)_x", "v carries no derivative"),
        ("u_t + a(x - t) u_x", "a(x - t) is read as a product"),
        ("u_t + ax u_x", "one parameter"),
        ("u_t + c_s u_x", "c_s is read as a derivative"),
        ("u_t = Δu", "Laplacian"),
        ("u_t + 1e-3 u", "one number"),
        ("u_t + i u_xx", "the imaginary unit is I"),
    ],
)
def test_doubtful_readings_are_told(text, note):
    assert any(note in told for told in parse_system(text).notes)


def test_plain_equations_have_no_notes_and_pickle():
    system = parse_system("u_t + αuu_x + 1/2 u_3x + sqrt(2) u")
    assert system.notes == ()
    assert pickle.loads(pickle.dumps(system)) == system


def test_names_and_assignments():
    assert {canonical_name(name) for name in ("α", r"\alpha", " alpha ", r"\[Alpha]")} == {"alpha"}
    assert parse_assignments("α=6, u = sn(x, m);c_1=−1,") == {
        "alpha": "6",
        "u": "sn(x, m)",
        "c_1": "-1",
    }
    for text in ("a", "a=", "=1", "a=1,a=2", "a=0,5", "a b=1"):
        with pytest.raises(InputError):
            parse_assignments(text)
